// kdb.h as C++11: the namespace, types and constants that compiled C++ code depends on.
#include <kdb_private.h>

#include <string>
#include <type_traits>
#include <typeinfo>

#include "expect.h"

// Constants and integer types are global, with Elektra's values.
static_assert(std::is_same<elektraKeyFlags, int>::value, "");
static_assert(std::is_same<elektraLockFlags, int>::value, "");
static_assert(std::is_same<elektraCopyFlags, unsigned>::value, "");
static_assert(std::is_same<elektraNamespace, int>::value, "");
static_assert(std::is_same<elektraLookupFlags, int>::value, "");
static_assert(std::is_same<elektraCursor, ssize_t>::value, "");
static_assert(KEY_VALUE == 2 && KEY_FLAGS == 3 && KEY_BINARY == 0x10 && KEY_SIZE == 0x800, "");
static_assert(KEY_FUNC == 0x1000 && KEY_META == 0x8000 && KEY_NULL == 0x10000, "");
static_assert(KEY_LOCK_NAME == 0x20000 && KEY_LOCK_VALUE == 0x40000, "");
static_assert(KEY_LOCK_META == 0x80000, "");
static_assert(KEY_CP_STRING == 2 && KEY_CP_ALL == 13, "");
static_assert(KEY_NS_CASCADING == 1 && KEY_NS_FIRST == 2 && KEY_NS_LAST == 8, "");
static_assert(KDB_O_DEL == 1 && KDB_O_POP == 2 && KDB_O_SPEC == 0x8000, "");

// The C types do not claim the global names. A binding has classes that are called the same.
class Key;
class KeySet;
class KDB;

namespace binding {

class KeySet {
public:
    explicit KeySet(ckdb::Key *key) : ks(ckdb::ksNew(1, key, KS_END)) {}
    KeySet(const KeySet &) = delete;
    KeySet &operator=(const KeySet &) = delete;
    ~KeySet() { ckdb::ksDel(ks); }

    ckdb::Key *lookup(const char *name) { return ckdb::ksLookupByName(ks, name, KDB_O_NONE); }

private:
    ckdb::KeySet *ks;
};

} // namespace binding

// typeid() shows a type as the Itanium ABI spells it in the symbol of a function that takes it.
template <class T> static std::string mangled()
{
    return typeid(T).name();
}

int main()
{
    EXPECT(mangled<ckdb::Key *>() == "PN4ckdb4_KeyE");
    EXPECT(mangled<ckdb::KeySet *>() == "PN4ckdb7_KeySetE");
    EXPECT(mangled<ckdb::KDB *>() == "PN4ckdb4_KDBE");

    binding::KeySet ks(ckdb::keyNew("user:/a", KEY_BINARY, KEY_VALUE, "bytes", KEY_END));
    ckdb::Key *copy = ckdb::keyDup(ks.lookup("/a"), KEY_CP_ALL);
    EXPECT(std::string(ckdb::keyName(copy)) == "user:/a");
    EXPECT(ckdb::keyIsUser(copy) == 1);
    EXPECT(ckdb::keyDup(copy, KEY_CP_STRING) == nullptr); // must not leak: valgrind checks
    EXPECT(ckdb::keyDel(copy) == 0);
    return EXIT_SUCCESS;
}
