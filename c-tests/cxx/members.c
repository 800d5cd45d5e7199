/* Only compiled, by compilers.sh, as C and as C++: the members that HYKS_FIELD takes and refuses. */
#include <hyks_config.h>
#ifdef __cplusplus
#include <chrono>
#endif

enum level { LOW, HIGH };

struct all {
    bool flag;
    int number;
    const uint16_t port;
    volatile int8_t small;
    size_t size;
    int64_t nanoseconds;
    float ratio;
    double exact;
    enum level level;
    const char *text;
    char *mutable_text;
    char buffer[sizeof(char *)];
    const char *const *list;
    const hyks_node *node;
    hyks_array array;
    struct {
        int ports[2];
    } inner;
#ifdef __cplusplus
    std::chrono::nanoseconds timeout;
    std::chrono::seconds seconds;
    struct {
        uint64_t bytes;
    } cache;
#endif
};

#define RIGHT(member, kind) HYKS_FIELD(struct all, member, #member, kind, ""),
#ifdef WITH_WRONG
#define WRONG RIGHT
#else
#define WRONG(member, kind)
#endif

extern const hyks_field fields[];
const hyks_field fields[] = {
    RIGHT(flag, HYKS_BOOL)
    WRONG(flag, HYKS_UINT)
    RIGHT(number, HYKS_BOOL)
    RIGHT(number, HYKS_ENUM)
    RIGHT(number, HYKS_UINT)
    RIGHT(port, HYKS_UINT)
    RIGHT(port, HYKS_MODE)
    RIGHT(port, HYKS_INT)
    RIGHT(small, HYKS_INT)
    RIGHT(size, HYKS_SIZE)
    WRONG(size, HYKS_DURATION)
    RIGHT(nanoseconds, HYKS_DURATION)
    WRONG(nanoseconds, HYKS_DOUBLE)
    WRONG(nanoseconds, HYKS_STRING)
    RIGHT(ratio, HYKS_DOUBLE)
    RIGHT(exact, HYKS_CUSTOM)
    WRONG(exact, HYKS_INT)
    RIGHT(level, HYKS_ENUM)
    RIGHT(text, HYKS_STRING)
    WRONG(text, HYKS_LIST)
    WRONG(text, HYKS_NODE)
    RIGHT(mutable_text, HYKS_PATH)
    WRONG(buffer, HYKS_STRING)
    RIGHT(list, HYKS_LIST)
    WRONG(list, HYKS_STRING)
    RIGHT(node, HYKS_NODE)
    RIGHT(array, HYKS_MAP)
    RIGHT(inner, HYKS_STRUCT)
    RIGHT(inner.ports[1], HYKS_INT)
#ifdef __cplusplus
    RIGHT(timeout, HYKS_DURATION)
    WRONG(seconds, HYKS_DURATION)
    RIGHT(cache, HYKS_SIZE)
#elif defined(WITH_WRONG)
    HYKS_FIELD_WITH(struct all, array, "array", HYKS_ARRAY, "", 0, HYKS_OF(double, HYKS_INT)),
#else
    HYKS_FIELD_WITH(struct all, array, "array", HYKS_ARRAY, "", 0, HYKS_OF(const char *, HYKS_STRING)),
#endif
};
