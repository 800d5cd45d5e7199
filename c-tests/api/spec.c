/* Lookups that a specification steers. */
#include "objects.h"

static void specify(KeySet *ks, const char *spec, const char *meta, const char *value)
{
    if (!member(ks, spec)) ksAppendKey(ks, new_key(spec));
    CHECK(keySetMeta(member(ks, spec), meta, value) > 0);
}

/* The name of an entry of a list; valid until the next call. */
static const char *numbered_entry(const char *list, size_t number)
{
    static char name[48];
    snprintf(name, sizeof name, "%s/#%zu", list, number);
    return name;
}

/* Links /link/000000 to /link/000001 and so on, through `entries` equal entries of a list each. */
static KeySet *chain(const char *list, size_t links, size_t entries)
{
    KeySet *ks = set_of("");
    for (size_t i = 0; i < links; i++) {
        Key *spec = new_key(numbered("spec:/link", i));
        for (size_t entry = 0; entry < entries; entry++)
            keySetMeta(spec, numbered_entry(list, entry), numbered("/link", i + 1));
        ksAppendKey(ks, spec);
    }
    return ks;
}

static const char *const LISTS[] = {"override", "fallback"};

TEST(overrides_then_namespaces_then_fallbacks_then_the_default)
{
    static const char *const ORDER[] = {"dir:/first", "user:/second", "system:/k", "user:/k",
                                        "proc:/last"};
    KeySet *ks = set_of("/k dir:/first user:/second dir:/k user:/k system:/k proc:/last");
    specify(ks, "spec:/k", "override/#0", "dir:/first");
    specify(ks, "spec:/k", "override/#1", "/second");
    specify(ks, "spec:/k", "namespace/#0", "system");
    specify(ks, "spec:/k", "namespace/#1", "user");
    specify(ks, "spec:/k", "fallback/#0", "/last");
    specify(ks, "spec:/k", "default", "made");
    CHECK_NAME(ksLookupByName(ks, "/k", KDB_O_NOSPEC), "dir:/k");
    for (size_t i = 0; i < COUNT(ORDER); i++) {
        CHECK_NAME(ksLookupByName(ks, "/k", 0), ORDER[i]);
        CHECK_NAME(keep(ksLookupByName(ks, "/k", KDB_O_POP)), ORDER[i]);
    }
    CHECK_NULL(ksLookupByName(ks, "/k", KDB_O_NODEFAULT));
    Key *made = ksLookupByName(ks, "/k", 0);
    CHECK_STR(keyString(made), "made");
    CHECK_NAMES(keyMeta(made), "");
    CHECK_PTR(ksLookupByName(ks, "/k", 0), made);
    CHECK_NAMES(ks, "/k spec:/k dir:/k default:/k");
}

TEST(the_search_key_can_be_the_specification)
{
    KeySet *ks = set_of("dir:/other");
    Key *spec = keep(keyNew("user:/k", KEY_META, "fallback/#0", "dir:/other", KEY_END));
    CHECK_NAME(ksLookup(ks, spec, KDB_O_SPEC), "dir:/other");
    CHECK_NAME(spec, "user:/k");
    keyLock(spec, KEY_LOCK_NAME);
    CHECK_NULL(ksLookup(ks, spec, KDB_O_SPEC));
}

TEST(a_list_runs_past_nine_and_ends_at_a_gap)
{
    KeySet *ks = chain("fallback", 1, 11);
    const char *spec = "spec:/link/000000";
    ksAppendKey(ks, new_key("user:/target"));
    specify(ks, spec, "fallback/#_12", "user:/target");
    CHECK_NULL(ksLookupByName(ks, "/link/000000", 0));
    specify(ks, spec, "fallback/#_11", "");
    CHECK_NULL(ksLookupByName(ks, "/link/000000", 0));
    specify(ks, spec, "fallback/#_11", "/link/000000");
    CHECK_NULL(ksLookupByName(ks, "/link/000000", 0));
    specify(ks, spec, "fallback/#_11", "/absent");
    CHECK_NAME(ksLookupByName(ks, "/link/000000", 0), "user:/target");
}

TEST(an_unknown_namespace_ends_the_list)
{
    KeySet *ks = set_of("user:/k");
    specify(ks, "spec:/k", "namespace/#0", "user:");
    specify(ks, "spec:/k", "namespace/#1", "user");
    CHECK_NULL(ksLookupByName(ks, "/k", 0));
}

TEST(a_link_makes_no_default)
{
    KeySet *ks = chain("override", 1, 1);
    specify(ks, "spec:/link/000001", "default", "unused");
    CHECK_NULL(ksLookupByName(ks, "/link/000000", 0));
    CHECK_INT(ksGetSize(ks), 2);
}

TEST(an_invalid_entry_is_a_miss)
{
    for (size_t i = 0; i < COUNT(LISTS); i++) {
        KeySet *ks = set_of("user:/target");
        specify(ks, "spec:/k", repeated(LISTS[i], "/#0", 1), "not a name");
        specify(ks, "spec:/k", repeated(LISTS[i], "/#1", 1), "/target");
        CHECK_NAME(ksLookupByName(ks, "/k", 0), "user:/target");
    }
}

TEST(a_cycle_is_a_miss_and_the_search_goes_on)
{
    for (size_t i = 0; i < COUNT(LISTS); i++)
        for (size_t links = 1; links < 6; links++) {
            test_note("%s, %zu links", LISTS[i], links);
            KeySet *ks = chain(LISTS[i], links, 1);
            const char *last = repeated(numbered("spec:/link", links), "", 0);
            specify(ks, last, repeated(LISTS[i], "/#0", 1), "/link/000000");
            CHECK_NULL(ksLookupByName(ks, "/link/000000", 0));
            specify(ks, last, repeated(LISTS[i], "/#1", 1), "user:/exit");
            ksAppendKey(ks, new_key("user:/exit"));
            CHECK_NAME(ksLookupByName(ks, "/link/000000", 0), "user:/exit");
        }
}

TEST(a_cycle_does_not_change_which_key_wins)
{
    KeySet *ks = set_of("user:/a user:/b");
    specify(ks, "spec:/a", "override/#0", "/b");
    specify(ks, "spec:/b", "override/#0", "/a");
    CHECK_NAME(ksLookupByName(ks, "/a", 0), "user:/b");
    CHECK_NAME(ksLookupByName(ks, "/b", 0), "user:/a");
}

TEST(chains_are_followed_to_the_stated_depth)
{
    static const size_t LINKS[] = {1, HYKS_MAX_SPEC_DEPTH - 1, HYKS_MAX_SPEC_DEPTH + 2, 5000};
    for (size_t i = 0; i < COUNT(LINKS); i++) {
        test_note("%zu links", LINKS[i]);
        KeySet *ks = chain("override", LINKS[i], 1);
        Key *end = new_key(numbered("user:/link", LINKS[i]));
        ksAppendKey(ks, end);
        CHECK_PTR(ksLookupByName(ks, "/link/000000", 0),
                  LINKS[i] < HYKS_MAX_SPEC_DEPTH ? end : NULL);
    }
}

TEST(links_that_fan_out_exponentially_end)
{
    KeySet *ks = chain("override", 40, 3);
    CHECK_NULL(ksLookupByName(ks, "/link/000000", 0));
    /* The next lookup has its full allowance again. */
    ksAppendKey(ks, new_key("user:/link/000040"));
    CHECK_NAME(ksLookupByName(ks, "/link/000000", 0), "user:/link/000040");
}

static Key *look_up_both_ways(KeySet *ks, const char *name)
{
    Key *in_batch;
    CHECK(hyks_ks_lookup_many(ks, &name, 1, &in_batch) >= 0);
    CHECK_PTR(ksLookupByName(ks, name, 0), in_batch);
    return in_batch;
}

/* Looks up /k, which reaches spec:/often through `visits` links before it finds user:/k. */
static Key *visit(KeySet *ks, size_t visits)
{
    for (size_t i = 0; i < visits; i++)
        specify(ks, "spec:/k", numbered_entry("override", i), "/often");
    return look_up_both_ways(ks, "/k");
}

TEST(a_long_list_of_namespaces_counts_each_time_it_is_read)
{
    KeySet *ks = set_of("user:/k");
    for (size_t i = 0; i < 1000; i++)
        specify(ks, "spec:/often", numbered_entry("namespace", i), "dir");
    CHECK_NAME(visit(ks, 2), "user:/k");
    if (!test_is_slowed()) CHECK_NULL(visit(ks, HYKS_MAX_SPEC_LINKS / 900));
}

TEST(a_long_entry_counts_each_time_it_is_read)
{
    static const char *const ENTRIES[] = {"override/#0", "namespace/#0", "fallback/#0"};
    test_skip_if_slowed();
    for (size_t i = 0; i < COUNT(ENTRIES); i++) {
        KeySet *ks = set_of("user:/k");
        specify(ks, "spec:/often", ENTRIES[i], repeated("", "x", 1000 * 4096));
        CHECK_NAME(visit(ks, 2), "user:/k");
        CHECK_NULL(visit(ks, HYKS_MAX_SPEC_LINKS / 900));
    }
}

TEST(a_long_name_counts_for_each_namespace_it_is_sought_in)
{
    test_skip_if_slowed();
    const char *name = repeated("/", "x", 1000 * 4096), *spec = repeated("spec:", name, 1);
    KeySet *ks = set_of(repeated("user:", name, 1));
    for (size_t i = 0; i < HYKS_MAX_SPEC_LINKS / 900; i++) {
        specify(ks, spec, numbered_entry("namespace", i), "dir");
        specify(ks, spec, numbered_entry("namespace", i + 1), "user");
        if (i == 2) CHECK(look_up_both_ways(ks, name) != NULL);
    }
    CHECK_NULL(look_up_both_ways(ks, name));
}

TEST(no_value_is_taken_for_a_callback_but_the_callers_function)
{
    const char *not_a_function = repeated("", "x", sizeof(Callback *) - 1);
    KeySet *ks = set_of("spec:/k user:/k");
    keySetBinary(member(ks, "spec:/k"), not_a_function, sizeof(Callback *));
    specify(ks, "spec:/k", "callback", "");
    CHECK_NAME(ksLookupByName(ks, "/k", 0), "user:/k");
    CHECK_NAME(ksLookup(ks, keyNew("/k", KEY_VALUE, not_a_function, KEY_END), KDB_O_DEL), "user:/k");
}
