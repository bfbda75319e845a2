#include "reduce/copy.h"

/* Orders of monomials, as bits. In the first two a monomial comes before its extensions. */
enum { ASCENDING = 1, DESCENDING = 2, BY_DEGREE = 4, EVERY_ORDER = 7 };

/* The orders in which a comes strictly before b. */
static unsigned orders_between(Monomial a, Monomial b) {
    int32_t i = 0;
    while (i < a.count && i < b.count && a.items[i] == b.items[i])
        i++;
    if (i == b.count)
        return 0;
    if (i == a.count)
        return EVERY_ORDER;
    const bool ascends = a.items[i] < b.items[i];
    const bool is_by_degree = a.count < b.count || (a.count == b.count && ascends);
    return (ascends ? ASCENDING : DESCENDING) | (is_by_degree ? BY_DEGREE : 0);
}

bool encoding_can_copy(const Encoding *encoding, const Polynomial *polynomial) {
    unsigned orders = EVERY_ORDER;
    Monomial previous = {0};
    for (int32_t term = 0; orders && term < polynomial_term_count(polynomial); term++) {
        const Monomial monomial = polynomial_monomial(polynomial, term);
        for (int32_t i = 0; i < monomial.count; i++) {
            const int32_t digit = encoding->same_as[monomial.items[i]];
            if (digit < 0 || (i > 0 && encoding->unit->is_binary[digit] &&
                              monomial.items[i] == monomial.items[i - 1]))
                return false;
        }
        if (monomial.count > 0) {
            orders &= orders_between(previous, monomial);
            previous = monomial;
        }
    }
    return orders != 0;
}

bool encoding_copy(const Encoding *encoding, int sign, const Polynomial *polynomial,
                   Polynomial *copy, Error *error) {
    const size_t count = (size_t)polynomial_term_count(polynomial);
    Lists *monomials = &copy->monomials;
    if (!polynomial_reserve(copy, count + 1, lists_item_count(&polynomial->monomials), error) ||
        !polynomial_append(copy, ball_exact(0), (Monomial){0}, error))
        return false;
    size_t end = 0;
    for (int32_t term = 0; term < polynomial_term_count(polynomial); term++) {
        const Monomial monomial = polynomial_monomial(polynomial, term);
        const Ball coefficient = polynomial_signed(polynomial, term, sign);
        if (!deadline_check_step(encoding->deadline, (size_t)term, error))
            return false;
        if (monomial.count == 0) {
            copy->coefficients[0] =
                exact_sum(encoding->numbers, copy->coefficients[0], coefficient);
            continue;
        }
        for (int32_t i = 0; i < monomial.count; i++)
            monomials->items[end++] = encoding->same_as[monomial.items[i]];
        copy->coefficients[monomials->count] = coefficient;
        monomials->start[++monomials->count] = end;
    }
    return true;
}
