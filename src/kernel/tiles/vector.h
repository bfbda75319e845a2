/* The vector type of the kernels. The including file defines REAL_BYTES, 4 or 8; the width is the
 * widest that its compiler flags allow. */
#ifndef KERNEL_TILES_VECTOR_H
#define KERNEL_TILES_VECTOR_H

#include "base/wide.h"

#include <float.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <tgmath.h>

#if defined(__AVX512F__)
#define VECTOR_BYTES 64
#define INTRINSIC(name) _mm512_##name
#elif defined(__AVX2__)
#define VECTOR_BYTES 32
#define INTRINSIC(name) _mm256_##name
#elif defined(__SSE2__)
#define VECTOR_BYTES 16
#define INTRINSIC(name) _mm_##name
#else
#define VECTOR_BYTES 16
#endif

#ifdef INTRINSIC
#include <immintrin.h>
#endif

#if REAL_BYTES == 4
typedef float Real;
typedef uint32_t Word;
typedef int32_t Flag;
#define EPSILON FLT_EPSILON
#define SQUARE_ROOTS INTRINSIC(sqrt_ps)
#else
typedef double Real;
typedef uint64_t Word;
typedef int64_t Flag;
#define EPSILON DBL_EPSILON
#define SQUARE_ROOTS INTRINSIC(sqrt_pd)
#endif

enum { LANES = VECTOR_BYTES / REAL_BYTES };

#if VECTOR_BYTES == 2 * REAL_BYTES
#define EVERY_OTHER(from) (from)
#elif VECTOR_BYTES == 4 * REAL_BYTES
#define EVERY_OTHER(from) (from), (from) + 2
#elif VECTOR_BYTES == 8 * REAL_BYTES
#define EVERY_OTHER(from) (from), (from) + 2, (from) + 4, (from) + 6
#else
#define EVERY_OTHER(from)                                                                          \
    (from), (from) + 2, (from) + 4, (from) + 6, (from) + 8, (from) + 10, (from) + 12, (from) + 14
#endif

typedef Real Vector __attribute__((vector_size(VECTOR_BYTES)));
typedef Word Words __attribute__((vector_size(VECTOR_BYTES)));
typedef Flag Mask __attribute__((vector_size(VECTOR_BYTES)));

/* As many doubles as a Vector has lanes, at any address. */
typedef double Doubles __attribute__((vector_size(LANES * sizeof(double)), aligned(8)));
#define NARROW(doubles) __builtin_convertvector(doubles, Vector)
#define WIDEN(vector) __builtin_convertvector(vector, Doubles)

#ifdef __clang__
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (Mask){__VA_ARGS__})
#endif

static const Vector ZERO = {0};

/* The kernels scale each matrix to a norm near 1. An entry below this is lost in its rounding. */
#define NEGLIGIBLE (EPSILON / 256)

static inline Vector splat(Real x) {
    return x - ZERO;
}

/* 0, 1, 2 and so on. */
static inline Vector lane_numbers(void) {
    return (Vector){EVERY_OTHER(0), EVERY_OTHER(LANES)} / 2;
}

static inline Vector choose(Mask mask, Vector yes, Vector no) {
    return (Vector)((mask & (Mask)yes) | (~mask & (Mask)no));
}

static inline Vector keep(Mask mask, Vector x) {
    return (Vector)(mask & (Mask)x);
}

static inline Vector magnitude(Vector x) {
    return (Vector)((Mask)x & ~(Mask)-ZERO);
}

/* The nonnegative x with the sign of `sign`. */
static inline Vector signed_like(Vector x, Vector sign) {
    return (Vector)((Mask)x | ((Mask)sign & (Mask)-ZERO));
}

static inline Vector away_from_zero(Vector x, Real step) {
    return x + signed_like(splat(step), x);
}

static inline Vector square_root(Vector x) {
#ifdef INTRINSIC
    return SQUARE_ROOTS(x);
#else
    for (int l = 0; l < LANES; l++)
        x[l] = sqrt(x[l]);
    return x;
#endif
}

static inline Vector even_lanes(Vector a, Vector b) {
    return SHUFFLE(a, b, EVERY_OTHER(0), EVERY_OTHER(LANES));
}

static inline Vector odd_lanes(Vector a, Vector b) {
    return SHUFFLE(a, b, EVERY_OTHER(1), EVERY_OTHER(LANES + 1));
}

/* The sums of neighbouring lanes: a's in the first half, b's in the second. */
static inline Vector fold(Vector a, Vector b) {
    return even_lanes(a, b) + odd_lanes(a, b);
}

/* Each round moves one bit of the lane's number into the vector's. */
static inline void transpose(Vector x[LANES]) {
    UNROLLED_FOR (int round = 1; round < LANES; round *= 2) {
        Vector dealt[LANES];
        UNROLLED_FOR (ptrdiff_t l = 0; l < LANES / 2; l++) {
            dealt[l] = even_lanes(x[2 * l], x[2 * l + 1]);
            dealt[l + LANES / 2] = odd_lanes(x[2 * l], x[2 * l + 1]);
        }
        UNROLLED_FOR (ptrdiff_t l = 0; l < LANES; l++)
            x[l] = dealt[l];
    }
}

static inline Real total(Vector x) {
    UNROLLED_FOR (int width = LANES; width > 1; width /= 2)
        x = fold(x, x);
    return x[0];
}

/* Lane l is the total of x[l]. Overwrites x. */
static inline Vector totals(Vector x[LANES]) {
    UNROLLED_FOR (int width = LANES / 2; width > 0; width /= 2) {
        UNROLLED_FOR (ptrdiff_t l = 0; l < width; l++)
            x[l] = fold(x[2 * l], x[2 * l + 1]);
    }
    return x[0];
}

static inline bool any(Mask mask) {
#if defined(__AVX512F__)
    return _mm512_test_epi32_mask((__m512i)mask, (__m512i)mask) != 0;
#elif defined(INTRINSIC)
    return INTRINSIC(movemask_epi8)((__typeof__(INTRINSIC(set1_epi8)(0)))mask) != 0;
#else
    return total(keep(mask, splat(1))) > 0;
#endif
}

static inline Real larger(Real a, Real b) {
    return a > b ? a : b;
}

static inline Real smaller(Real a, Real b) {
    return a < b ? a : b;
}

/* The error allowed to each of n eigenpairs, so that together they stay well within `accuracy`. */
static inline Real tolerance_for(double accuracy, ptrdiff_t n) {
    return (Real)(accuracy / (4 * sqrt((double)n)));
}

/* Subnormal numbers can cost a hundred cycles each, and lie far below any accuracy. Returns the
 * thread's mode, for restore_subnormals. */
static inline unsigned flush_subnormals(void) {
#ifdef INTRINSIC
    const unsigned mode = _mm_getcsr();
    _mm_setcsr(mode | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
    return mode;
#else
    return 0;
#endif
}

static inline void restore_subnormals(unsigned mode) {
#ifdef INTRINSIC
    _mm_setcsr(mode);
#else
    (void)mode;
#endif
}

#endif
