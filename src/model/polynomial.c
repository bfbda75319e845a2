#include "model/polynomial.h"

#include "base/memory.h"
#include "model/limits.h"

#include <math.h>
#include <stdlib.h>

bool polynomial_allows(int32_t term, Ball coefficient, Monomial monomial, Error *error) {
    if (monomial.count > MAX_DEGREE)
        return FAIL(error, ERROR_LIMIT, "a term of degree %d is past the limit of degree %d",
                    monomial.count, MAX_DEGREE);
    if (term >= MAX_TERMS)
        return FAIL(error, ERROR_LIMIT, "past the limit of 100 million terms");
    if (!ball_is_finite(coefficient))
        return FAIL(error, ERROR_INPUT, "a coefficient overflows double precision");
    return true;
}

bool polynomial_reserve(Polynomial *polynomial, size_t terms, size_t factors, Error *error) {
    Lists *monomials = &polynomial->monomials;
    return RESERVE(polynomial->coefficients, polynomial->capacity, terms, error) &&
           RESERVE(monomials->start, monomials->start_capacity, terms + 1, error) &&
           RESERVE(monomials->items, monomials->item_capacity, factors + 1, error);
}

bool polynomial_append(Polynomial *polynomial, Ball coefficient, Monomial monomial, Error *error) {
    const int32_t term = polynomial_term_count(polynomial);
    if (!polynomial_allows(term, coefficient, monomial, error) ||
        !RESERVE(polynomial->coefficients, polynomial->capacity, term + 1, error) ||
        !lists_append(&polynomial->monomials, monomial, error))
        return false;
    polynomial->coefficients[term] = coefficient;
    return true;
}

bool polynomial_has_sure_signs(const Polynomial *polynomial) {
    for (int32_t term = 1; term < polynomial_term_count(polynomial); term++)
        if (coefficient_sign(polynomial->coefficients[term]) == 0 &&
            !ball_is(polynomial->coefficients[term], 0))
            return false;
    return true;
}

int32_t polynomial_degree(const Polynomial *polynomial) {
    return lists_longest(&polynomial->monomials);
}

/* Long products and Neumaier's compensated sum, so that large terms may cancel. */
double polynomial_value(const Polynomial *polynomial, const double *x) {
    long double sum = 0;
    long double lost = 0;
    for (int32_t term = 0; term < polynomial_term_count(polynomial); term++) {
        const Monomial monomial = polynomial_monomial(polynomial, term);
        if (monomial.count > 0 && x[monomial.items[0]] == 0)
            continue;
        long double product = polynomial->coefficients[term].value;
        for (int32_t i = 0; i < monomial.count; i++)
            product *= x[monomial.items[i]];
        const long double next = sum + product;
        lost += fabsl(sum) >= fabsl(product) ? (sum - next) + product : (product - next) + sum;
        sum = next;
    }
    return (double)(sum + lost);
}

size_t polynomial_bytes(const Polynomial *polynomial) {
    return lists_bytes(&polynomial->monomials) +
           (size_t)polynomial_term_count(polynomial) * sizeof *polynomial->coefficients;
}

void polynomial_free(Polynomial *polynomial) {
    lists_free(&polynomial->monomials);
    free(polynomial->coefficients);
    *polynomial = (Polynomial){0};
}
