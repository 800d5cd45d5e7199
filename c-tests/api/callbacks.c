/* Lookup callbacks, including those that change the set under the lookup. */
#include "objects.h"

static char calls[512];

/* Notes "name=" for a miss and "name=hit" for a hit, then any options in hexadecimal. */
static Key *record(KeySet *ks, Key *key, Key *found, elektraLookupFlags options)
{
    (void)ks;
    char *end = strchr(calls, '\0');
    end += sprintf(end, "%s%s=%s", calls[0] ? " " : "", keyName(key), found ? "hit" : "");
    if (options) sprintf(end, "+%x", (unsigned)options);
    return found;
}

static const char *calls_of(KeySet *ks, Key *key, elektraLookupFlags options)
{
    calls[0] = '\0';
    ksLookup(ks, key, options);
    return calls;
}

static Key *with(const char *name, Callback *callback)
{
    return keep(new_callback_key(name, callback));
}

TEST(it_runs_for_every_namespace_tried)
{
    for (size_t i = 0; i < COUNT(POLICIES); i++) {
        KeySet *ks = set_of("user:/k");
        hyks_ks_set_policy(ks, POLICIES[i]);
        CHECK_STR(calls_of(ks, with("/k", record), 0),
                  "spec:/k=+100000 proc:/k= dir:/k= user:/k=hit");
        CHECK_STR(calls_of(ks, with("/x", record), 0),
                  "spec:/x=+100000 proc:/x= dir:/x= user:/x= system:/x= default:/x= /x=+20000");
    }
}

TEST(which_options_it_sees)
{
    KeySet *ks = set_of("user:/k");
    Key *key = with("user:/k", record);
    CHECK_STR(calls_of(ks, key, KDB_O_OPMPHM | KDB_O_CREATE | KDB_O_DEL), "user:/k=hit");
    CHECK_STR(calls_of(ks, key, KDB_O_BINSEARCH | 0x40), "user:/k=hit+40");
}

TEST(when_it_does_not_run)
{
    KeySet *ks = set_of("user:/k");
    CHECK_STR(calls_of(set_of(""), with("user:/k", record), 0), "");
    Key *key = with("/k", record);
    keyLock(key, KEY_LOCK_NAME);
    CHECK_STR(calls_of(ks, key, 0), "");

    static const char *const NEEDED[] = {"callback", "binary"};
    for (size_t i = 0; i < COUNT(NEEDED); i++) {
        key = with("user:/k", record);
        keySetMeta(key, NEEDED[i], NULL);
        CHECK_STR(calls_of(ks, key, 0), "");
    }
    Callback *two[2] = {record, record};
    key = with("user:/k", NULL);
    CHECK_NAME(ksLookup(ks, key, 0), "user:/k");
    keySetBinary(key, two, sizeof two);
    CHECK_STR(calls_of(ks, key, 0), "");
}

TEST(past_a_specification_it_needs_that_keys_consent)
{
    KeySet *ks = set_of("spec:/k dir:/k");
    CHECK_STR(calls_of(ks, with("/k", record), 0), "spec:/k=hit+100000");
    keySetMeta(member(ks, "spec:/k"), "callback", "");
    CHECK_STR(calls_of(ks, with("/k", record), 0),
              "spec:/k=hit+100000 proc:/k=+c0000 dir:/k=hit+c0000");
}

static Key *redirect(KeySet *ks, Key *key, Key *found, elektraLookupFlags options)
{
    (void)key;
    return options == KDB_O_CALLBACK ? ksLookupByName(ks, "/elsewhere", 0) : found;
}

static Key *add_override(KeySet *ks, Key *key, Key *found, elektraLookupFlags options)
{
    (void)ks;
    if (options == KDB_O_CALLBACK) keySetMeta(found, "override/#0", "/elsewhere");
    keySetMeta(key, "visited", "yes");
    return found;
}

TEST(it_can_steer_the_lookup)
{
    KeySet *ks = set_of("spec:/k user:/k system:/elsewhere");
    CHECK_NAME(ksLookup(ks, with("/k", redirect), 0), "system:/elsewhere");
    Key *key = with("/k", add_override);
    CHECK_NAME(ksLookup(ks, key, 0), "system:/elsewhere");
    CHECK_META(key, "visited", "yes");
    CHECK_NAME(key, "/k");
}

static Key *resign(KeySet *ks, Key *key, Key *found, elektraLookupFlags options)
{
    keySetMeta(key, "callback", NULL);
    return record(ks, key, found, options);
}

TEST(it_can_remove_itself)
{
    CHECK_STR(calls_of(set_of("user:/k"), with("/k", resign), 0), "spec:/k=+100000");
}

static Key *grow(KeySet *ks, Key *key, Key *found, elektraLookupFlags options)
{
    (void)options;
    if (keyIsProc(key)) {
        ksAppend(ks, numbered_set("dir:/filler", 700));
        ksAppendKey(ks, new_key("system:/k"));
        CHECK(is_searchable(ks, 0));
    }
    return found;
}

static Key *empty(KeySet *ks, Key *key, Key *found, elektraLookupFlags options)
{
    (void)key, (void)found, (void)options;
    ksClose(ks);
    return NULL;
}

static Key *swap_contents(KeySet *ks, Key *key, Key *found, elektraLookupFlags options)
{
    (void)options;
    if (keyIsProc(key)) ksCopy(ks, set_of("system:/k"));
    return found;
}

static Key *replace_found(KeySet *ks, Key *key, Key *found, elektraLookupFlags options)
{
    (void)options;
    if (!found) return NULL;
    Key *fresh = keyNew(keyName(key), KEY_VALUE, "fresh", KEY_END);
    ksAppendKey(ks, fresh);
    return fresh;
}

static Key *drop_specification(KeySet *ks, Key *key, Key *found, elektraLookupFlags options)
{
    (void)options;
    if (keyIsProc(key)) ksDel(ksCut(ks, key_of("spec:/")));
    return found;
}

TEST(it_can_alter_the_set)
{
    for (size_t i = 0; i < COUNT(POLICIES) * 2; i++) {
        test_note("%s, shared: %zu", POLICIES[i / 2], i % 2);
        KeySet *ks = set_of("user:/other");
        hyks_ks_set_policy(ks, POLICIES[i / 2]);
        if (i % 2) keep_set(ksDup(ks));
        CHECK_NAME(ksLookup(ks, with("/k", grow), 0), "system:/k");
        CHECK_STR(keyString(ksLookup(ks, with("/k", replace_found), 0)), "fresh");
        CHECK_NAME(ksLookup(ks, with("/k", swap_contents), 0), "system:/k");

        ksAppendKey(ks, keyNew("spec:/x", KEY_META, "callback", "", KEY_META, "fallback/#0", "/k",
                               KEY_END));
        CHECK_NAME(ksLookup(ks, with("/x", drop_specification), 0), "system:/k");
        CHECK_NAMES(ks, "system:/k");
        CHECK_NULL(ksLookup(ks, with("/k", empty), 0));
        CHECK_NAMES(ks, "");
    }
}

static Key *rewrite_lists(KeySet *ks, Key *key, Key *found, elektraLookupFlags options)
{
    (void)ks, (void)options;
    keySetMeta(key, "namespace/#0", NULL);
    keySetMeta(key, "namespace/#1", NULL);
    keySetMeta(key, "default", "late");
    return found;
}

TEST(it_can_alter_the_specification_being_read)
{
    Key *spec = with("/k", rewrite_lists);
    keySetMeta(spec, "namespace/#0", "dir");
    keySetMeta(spec, "namespace/#1", "user");
    keySetMeta(spec, "default", "early");
    CHECK_STR(keyString(ksLookup(set_of("user:/k"), spec, KDB_O_SPEC)), "late");
}

static Key *take_found(KeySet *ks, Key *key, Key *found, elektraLookupFlags options)
{
    (void)key, (void)options;
    if (found) CHECK_NULL(member(ks, keyName(found)));
    keyDel(found);
    return NULL;
}

TEST(a_popped_key_has_left_before_it_runs)
{
    KeySet *ks = set_of("dir:/k user:/k user:/z");
    CHECK_NULL(ksLookup(ks, with("/k", take_found), KDB_O_POP));
    CHECK_NAMES(ks, "user:/z");
}

static Key *answer_with_own_key(KeySet *ks, Key *key, Key *found, elektraLookupFlags options)
{
    (void)ks, (void)options;
    if (!found) return NULL;
    CHECK_INT(keyGetRef(found), 1);
    return keyDup(key, KEY_CP_NAME);
}

TEST(the_lookup_holds_no_reference_on_what_passes_through_it)
{
    KeySet *ks = set_of("user:/k");
    Key *answer = ksLookup(ks, with("/k", answer_with_own_key), 0);
    CHECK_NAME(answer, "user:/k");
    CHECK_INT(keyDel(answer), 0);
    CHECK_INT(keyGetRef(member(ks, "user:/k")), 1);
}

static Key *answer_with_search_key(KeySet *ks, Key *key, Key *found, elektraLookupFlags options)
{
    (void)ks, (void)found;
    return options == KDB_O_CALLBACK ? NULL : key;
}

TEST(it_can_answer_with_the_search_key)
{
    Key *key = new_callback_key("/k", answer_with_search_key);
    CHECK_PTR(ksLookup(set_of("user:/other"), key, 0), key);
    CHECK_NAME(key, "/k");
    CHECK_INT(keyDel(key), 0);
}
