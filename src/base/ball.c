#include "base/ball.h"

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

/* Below this size the rounding error of a product may itself be too small for a double. */
static const double UNDERFLOW_ZONE = 0x1p-960;

static const uint64_t EXPONENT_BITS = UINT64_C(0x7ff) << (DBL_MANT_DIG - 1);

/* The first 20 bits of the fraction, and the last. */
static const uint64_t MARK_BITS = UINT64_C(0x000fffff00000001);

bool ball_is_marked(Ball a) {
    uint64_t bits;
    memcpy(&bits, &a.radius, sizeof bits);
    return (bits & MARK_BITS) == BALL_MARK;
}

Ball ball_enclosure(double value, double radius) {
    const Ball ball = {value, radius};
    return ball_is_marked(ball) ? (Ball){value, nextafter(radius, INFINITY)} : ball;
}

Ball ball_around_rounded(double value) {
    const double radius = fabs(value) * (DBL_EPSILON / 2);
    return ball_enclosure(value, radius > DBL_MIN ? radius : DBL_MIN);
}

Ball ball_half_ulp(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    bits &= EXPONENT_BITS;
    double power;
    memcpy(&power, &bits, sizeof bits);
    const double radius = power * (DBL_EPSILON / 2);
    return (Ball){value, radius > DBL_MIN ? radius : DBL_MIN};
}

/* The radius took a few roundings to compute, and may be that much too small. */
static Ball widen(double value, double radius) {
    return ball_enclosure(value, radius * (1 + 8 * DBL_EPSILON) + DBL_MIN);
}

/* a + b - sum, exactly (Knuth's two-sum). */
static double sum_error(double a, double b, double sum) {
    const double b_share = sum - a;
    return (a - (sum - b_share)) + (b - b_share);
}

Ball ball_add(Ball a, Ball b) {
    const double sum = a.value + b.value;
    const double radius = a.radius + b.radius + fabs(sum_error(a.value, b.value, sum));
    return radius == 0 ? ball_exact(sum) : widen(sum, radius);
}

Ball ball_subtract(Ball a, Ball b) {
    return ball_add(a, ball_negate(b));
}

Ball ball_multiply(Ball a, Ball b) {
    if (ball_is(a, 0) || ball_is(b, 0))
        return ball_exact(0);
    const double product = a.value * b.value;
    const double rounding = fabs(fma(a.value, b.value, -product));
    if (a.radius == 0 && b.radius == 0 && rounding == 0 && fabs(product) >= UNDERFLOW_ZONE)
        return ball_exact(product);
    const double spread = fabs(a.value) * b.radius + fabs(b.value) * a.radius + a.radius * b.radius;
    return widen(product, spread + rounding);
}

Ball ball_divide(Ball a, Ball b) {
    const double least_divisor = ball_lower((Ball){fabs(b.value), b.radius});
    if (!(least_divisor > 0))
        return (Ball){0, INFINITY};
    const double quotient = a.value / b.value;
    const Ball remainder = ball_subtract(a, ball_multiply(ball_exact(quotient), b));
    if (ball_is(remainder, 0))
        return ball_exact(quotient);
    return widen(quotient, (fabs(remainder.value) + remainder.radius) / least_divisor);
}

double ball_lower(Ball a) {
    if (a.radius == 0)
        return a.value;
    const double lower = a.value - a.radius;
    return sum_error(a.value, -a.radius, lower) >= 0 ? lower : nextafter(lower, -INFINITY);
}

double ball_upper(Ball a) {
    return -ball_lower(ball_negate(a));
}
