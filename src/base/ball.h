/* A real number known to lie within `radius` of `value`. This is how a decimal such as 0.1 and
 * everything computed from it stay accounted for. An exact result keeps radius 0. */
#ifndef BASE_BALL_H
#define BASE_BALL_H

#include "base/arithmetic.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct {
    double value, radius;
} Ball;

static inline Ball ball_exact(double value) {
    return (Ball){value, 0};
}

static inline Ball ball_negate(Ball a) {
    return (Ball){-a.value, a.radius};
}

static inline bool ball_is(Ball a, double value) {
    return a.value == value && a.radius == 0;
}

static inline bool ball_is_finite(Ball a) {
    return isfinite(a.value) && isfinite(a.radius);
}

static inline bool ball_is_whole(Ball a) {
    return ball_is(a, floor(a.value));
}

/* These bits of a radius mark a stored number; see exact.h. Arithmetic has to step around them, and
 * a certificate of version 1 can depend on a radius's last bit, so the pattern is a rare one. */
static const uint64_t BALL_MARK = UINT64_C(0x000002b700000001);

bool ball_is_marked(Ball a);

/* A ball that is not marked, and at least this wide. */
Ball ball_enclosure(double value, double radius);

/* Two balls around a double that some number was rounded to. The first has the least radius, a
 * power of 2. The second is the one that the parser gives. */
Ball ball_half_ulp(double value);
Ball ball_around_rounded(double value);

/* After an overflow the result is not finite: ask ball_is_finite. */
Ball ball_add(Ball a, Ball b);
Ball ball_subtract(Ball a, Ball b);
Ball ball_multiply(Ball a, Ball b);
Ball ball_divide(Ball a, Ball b); /* not finite if b may be 0 */

/* Doubles that enclose the number. */
double ball_lower(Ball a);
double ball_upper(Ball a);

#endif
