/* A sparse polynomial: a list of terms, in which a monomial may repeat. */
#ifndef MODEL_POLYNOMIAL_H
#define MODEL_POLYNOMIAL_H

#include "base/ball.h"
#include "model/monomial.h"

/* A zeroed Polynomial is 0. */
typedef struct {
    Lists monomials;
    Ball *coefficients; /* [monomials.count] */
    size_t capacity;
} Polynomial;

static inline int32_t polynomial_term_count(const Polynomial *polynomial) {
    return polynomial->monomials.count;
}

static inline Monomial polynomial_monomial(const Polynomial *polynomial, int32_t term) {
    return lists_get(&polynomial->monomials, term);
}

/* The sign of the coefficient, or 0 if it may be 0. */
static inline int coefficient_sign(Ball coefficient) {
    return (coefficient.value > coefficient.radius) - (coefficient.value < -coefficient.radius);
}

/* The term's coefficient times `sign`, which is 1 or -1. */
static inline Ball polynomial_signed(const Polynomial *polynomial, int32_t term, int sign) {
    return (Ball){sign * polynomial->coefficients[term].value,
                  polynomial->coefficients[term].radius};
}

/* Refuses a term with this number that is past MAX_DEGREE or MAX_TERMS, or not finite. */
bool polynomial_allows(int32_t term, Ball coefficient, Monomial monomial, Error *error);

/* Makes room for so many terms and factors in all, which spares the copies of growing. */
bool polynomial_reserve(Polynomial *polynomial, size_t terms, size_t factors, Error *error);

/* Adds a term at the end, if it is allowed. */
bool polynomial_append(Polynomial *polynomial, Ball coefficient, Monomial monomial, Error *error);

/* Whether each coefficient but the first is exactly 0, or has a sure sign. */
bool polynomial_has_sure_signs(const Polynomial *polynomial);

int32_t polynomial_degree(const Polynomial *polynomial);
double polynomial_value(const Polynomial *polynomial, const double *x);
size_t polynomial_bytes(const Polynomial *polynomial);
void polynomial_free(Polynomial *polynomial);

#endif
