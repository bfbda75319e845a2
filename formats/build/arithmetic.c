#include "formats/build/arithmetic.h"

#include <math.h>

static bool check_finite(Ball number, Error *error) {
    return ball_is_finite(number) ||
           FAIL(error, ERROR_INPUT, "a coefficient overflows double precision");
}

/* Most coefficients are such, and a double holds the sum and the product of any two. */
static bool is_small_whole(Ball number) {
    return fabs(number.value) < 0x1p26 && ball_is(number, (int32_t)number.value);
}

bool build_add(Problem *problem, Ball *a, Ball b, Error *error) {
    if (ball_is(*a, 0))
        *a = b;
    else if (is_small_whole(*a) && is_small_whole(b))
        a->value += b.value;
    else if (!ball_is(b, 0))
        return check_finite(*a = exact_sum(problem->numbers, *a, b), error);
    return true;
}

bool build_multiply(Problem *problem, Ball *a, Ball b, Error *error) {
    if (a->radius == 0 && fabs(a->value) == 1)
        *a = (Ball){a->value * b.value, b.radius};
    else if (is_small_whole(*a) && is_small_whole(b))
        a->value = (double)((int64_t)a->value * (int64_t)b.value);
    else if (!ball_is(b, 1))
        return check_finite(*a = exact_product(problem->numbers, *a, b), error);
    return true;
}

bool build_divide(Problem *problem, Ball *a, Ball b, Error *error) {
    if (ball_is(b, 0))
        return FAIL(error, ERROR_INPUT, "division by zero");
    return check_finite(*a = exact_quotient(problem->numbers, *a, b), error);
}

bool build_equals(const Problem *problem, Ball a, Ball b) {
    return a.value == b.value && (a.radius == 0) == (b.radius == 0) &&
           exact_compare(problem->numbers, a, b) == 0;
}

bool build_is_negative(Ball number) {
    return signbit(number.value) && !ball_is(number, 0);
}
