/* Inputs and outputs that touch an inaccessible page: one byte too far, either way, crashes. */
#include "objects.h"

#include <hyks_index.h>
#include <sys/mman.h>
#include <unistd.h>

enum { LONGEST = 300 };

static size_t page_size(void)
{
    return (size_t)sysconf(_SC_PAGESIZE);
}

static void unmap(void *pages)
{
    munmap(pages, 3 * page_size());
}

static char *guarded_page(void)
{
    char *pages = mmap(NULL, 3 * page_size(), PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    CHECK(pages != MAP_FAILED);
    test_defer(unmap, pages);
    CHECK_INT(mprotect(pages + page_size(), page_size(), PROT_READ | PROT_WRITE), 0);
    return pages + page_size();
}

static char *last_bytes(char *page, size_t size)
{
    return page + page_size() - size;
}

/* Every function that reads a string must make the same of `edge` as of its copy `plain`. */
static void check_readers(const char *edge, const char *plain)
{
    ssize_t (*const setters[])(Key *, const char *) = {keySetName, keyAddName, keyAddBaseName,
                                                       keySetBaseName, keySetString};
    Key *key = new_key("/k"), *control = new_key("/k");
    for (size_t i = 0; i < COUNT(setters); i++) {
        CHECK_INT(setters[i](key, edge), setters[i](control, plain));
        CHECK_NAME(key, keyName(control));
    }
    CHECK_INT(keySetMeta(key, edge, edge), strlen(plain) + 1);
    CHECK_META(key, edge, plain);
    CHECK_INT(keyCopyMeta(control, key, edge), 1);
    keyDel(control);
    keyDel(key);

    key = keyNew(edge, KEY_VALUE, edge, KEY_END);
    CHECK_INT(key != NULL, elektraKeyNameValidate(plain, true));
    CHECK_INT(elektraKeyNameValidate(edge, false), elektraKeyNameValidate(plain, false));
    KeySet *ks = new_set("dir:/other");
    CHECK_NULL(ksLookupByName(ks, edge, KDB_O_OPMPHM));
    ksAppendKey(ks, key);
    CHECK_PTR(ksLookupByName(ks, edge, KDB_O_OPMPHM), key);
    CHECK_PTR(ksLookupByName(ks, edge, KDB_O_BINSEARCH), key);
    Key *found;
    CHECK_INT(hyks_ks_lookup_many(ks, &edge, 1, &found), key != NULL);
    CHECK_PTR(found, key);

    char *buffer = NULL;
    size_t size = 0;
    if (key) {
        elektraKeyNameCanonicalize(edge, &buffer, &size, 0, NULL);
        CHECK_NAME(key, buffer);
    }
    CHECK(elektraKeyNameEscapePart(edge, &buffer) >= strlen(plain));
    free(buffer);
    ksDel(ks);
}

static void check_at_both_edges(char *page, const char *text)
{
    test_note("\"%s\"", text);
    check_readers(strcpy(page, text), text);
    check_readers(strcpy(last_bytes(page, strlen(text) + 1), text), text);
}

TEST(names_of_every_length_and_ending)
{
    static const char *const ENDINGS[] = {"",     "/",  "/.",  "/..",  "/%",
                                          "/#10", "\\", "\\/", "/\\.", "/\\#1"};
    char *page = guarded_page();
    for (size_t length = 0; length < (test_is_slowed() ? 70 : LONGEST); length++)
        for (size_t i = 0; i < COUNT(ENDINGS); i++) {
            check_at_both_edges(page, repeated(repeated("/", "n", length), ENDINGS[i], 1));
            check_at_both_edges(page, repeated(repeated("user:/", "n", length), ENDINGS[i], 1));
        }
}

TEST(names_cut_short_in_the_namespace)
{
    static const char *const ROOTS[] = {"default:/", "system:/", "spec:/", "user:/",
                                        "proc:/",    "meta:/",   "dir:/",  "\\.."};
    char *page = guarded_page();
    for (size_t i = 0; i < COUNT(ROOTS); i++) {
        char *text = repeated(ROOTS[i], "", 0);
        for (size_t length = strlen(text) + 1; length-- > 0;) {
            text[length] = '\0';
            check_at_both_edges(page, text);
        }
    }
}

/* A name without a terminator. All are of one letter, so they sort by length. */
typedef struct {
    const char *bytes;
    size_t length;
} Span;

static const char *span_name(const void *span, size_t *length, void *context)
{
    (void)context;
    *length = ((const Span *)span)->length;
    return ((const Span *)span)->bytes;
}

static int compare_spans(const void *key, const void *element)
{
    return (int)((const Span *)key)->length - (int)((const Span *)element)->length;
}

TEST(the_names_of_a_hosts_array)
{
    char *page = memset(guarded_page(), 'n', page_size());
    Span spans[LONGEST];
    for (size_t i = 0; i < LONGEST; i++) spans[i] = (Span){i % 2 ? page : last_bytes(page, i), i};
    for (size_t policy = 0; policy < COUNT(POLICIES); policy++) {
        hyks_search *search = hyks_search_new(span_name, span_name, NULL);
        CHECK_INT(hyks_search_set_policy(search, POLICIES[policy]), 0);
        for (size_t i = 0; i < LONGEST; i++) {
            Span key = {i % 2 ? last_bytes(page, i) : page, i};
            CHECK_PTR(hyks_search_find(search, &key, spans, LONGEST, sizeof key, compare_spans),
                      &spans[i]);
        }
        hyks_search_free(search);
    }
}

TEST(buffers_of_exactly_the_size_needed)
{
    char *page = guarded_page();
    for (size_t size = 2; size < LONGEST; size++) {
        test_note("size %zu", size);
        const char *text = repeated("/", "n", size - 2);
        Key *key = keep(keyNew(text, KEY_VALUE, text, KEY_END));
        char *buffer = last_bytes(page, size);
        CHECK_INT(keyGetName(key, buffer, size), size);
        CHECK_INT(keyGetBaseName(key, buffer + 1, size - 1), size - 1);
        CHECK_INT(keyGetString(key, buffer, size), size);
        elektraKeyNameUnescape(text, buffer - 1);
        CHECK_BYTES(buffer - 1, keyUnescapedName(key), size + 1);
        CHECK_INT(keySetBinary(key, memset(buffer, 'b', size), size), size);
        CHECK_INT(keyGetBinary(key, buffer, size), size);
    }
}
