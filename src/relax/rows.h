/* Linear conditions on the moments, a'y >= 0 or a'y = 0, each with the reason that it holds. */
#ifndef RELAX_ROWS_H
#define RELAX_ROWS_H

#include "proof/certificate.h"
#include "relax/moments.h"

typedef enum {
    CUT_NONE = -1, /* part of the problem */
    CUT_DIVISIBILITY,
    CUT_BOUND_PRODUCT,
    CUT_TRIANGLE,
    CUT_ROW_PRODUCT,
    CUT_GROUP_PRODUCT,
    CUT_FAMILY_COUNT,
} CutFamily;

typedef struct {
    Inequality reason; /* its monomials are moments; its variables are in `sets` */
    bool is_equality;
    int exponent;      /* the coefficients are the reason's times 2^-exponent: at most 1 */
    double radius;     /* bounds the sum of their errors */
    double multiplier; /* in the units of whoever holds the rows */
    CutFamily family;
    int32_t idle_rounds; /* since the multiplier was last positive */
} Row;

/* A zeroed Rows is empty. */
typedef struct {
    Lists moments;        /* of each row, distinct */
    double *coefficients; /* beside moments.items */
    Lists sets;           /* one for each row: the variables of its core */
    Row *rows;            /* [moments.count] */
    size_t coefficient_capacity, row_capacity;
    struct RowTerm *terms; /* scratch */
    size_t term_capacity;
} Rows;

static inline int32_t rows_count(const Rows *rows) {
    return rows->moments.count;
}

static inline const double *row_coefficients(const Rows *rows, int32_t row) {
    return rows->coefficients + rows->moments.start[row];
}

/* The plain form of a core. */
static inline Inequality inequality_of(CoreKind core, int32_t index) {
    return (Inequality){core, index, MOMENT_ONE, {-1, -1}};
}

/* y[divisor] - y[multiple] >= 0 */
Inequality inequality_of_divisor(const Moments *moments, int32_t divisor, int32_t multiple);

/* Expands the inequality, whose core is over `variables`, and appends it with multiplier 0. It is
 * left out if it needs a missing moment, or says nothing. */
bool rows_add(Rows *rows, const Moments *moments, Inequality inequality, List variables,
              CutFamily family, Error *error);

/* Whether a constraint with this body gives a row. */
bool rows_would_add(const Polynomial *body);

bool rows_copy_row(Rows *rows, const Rows *source, int32_t row, Error *error);

/* a'y */
double row_value(const Rows *rows, int32_t row, const double *y);

/* Subtracts `weight` times each row times its multiplier from `vector`, where each moment has its
 * entry of `places`, or its own number if that is NULL. */
void rows_subtract(const Rows *rows, double weight, const int32_t *places, double *vector);

/* Empties the rows, and keeps their memory. */
void rows_clear(Rows *rows);
void rows_free(Rows *rows);

#endif
