/* Marks a function whose plain loops gain from wider vectors. It is built twice, and the loader
 * picks the version that the processor can run. That choice comes too early for ThreadSanitizer. */
#ifndef BASE_WIDE_H
#define BASE_WIDE_H

#if __x86_64__ && __gnu_linux__ && !__clang__ && !__SANITIZE_THREAD__
#define WIDE __attribute__((target_clones("avx2", "default")))
#else
#define WIDE
#endif

/* Marks a function that should be built into each version of its caller. */
#define WIDE_PART static inline __attribute__((always_inline))

/* For loops over arrays that should live in registers. */
#define UNROLLED_FOR _Pragma("GCC unroll 16") for

#endif
