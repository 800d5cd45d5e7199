/* Weak references, which stable Rust cannot declare. See sanitizer.rs. */

extern void __tsan_acquire(const void *address) __attribute__((weak));
extern void __tsan_release(const void *address) __attribute__((weak));

/* A library that is itself instrumented says nothing, so that its atomics are what is checked. */
#ifdef __SANITIZE_THREAD__
enum { instrumented = 1 };
#else
enum { instrumented = 0 };
#endif

__attribute__((visibility("hidden"))) void hyks_sanitizer_acquire(const void *address) {
    if (!instrumented && __tsan_acquire) __tsan_acquire(address);
}

__attribute__((visibility("hidden"))) void hyks_sanitizer_release(const void *address) {
    if (!instrumented && __tsan_release) __tsan_release(address);
}
