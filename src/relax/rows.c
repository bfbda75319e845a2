#include "relax/rows.h"

#include "model/limits.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* When terms cancel, what is left may be mostly rounding. Such a row would mislead the solver. */
static const double MOST_NOISE = 1e-6;

struct RowTerm {
    int32_t moment;
    Ball coefficient;
};

/* One inequality on its way to a row. */
typedef struct {
    Rows *rows;
    const Moments *moments;
    Inequality inequality;
    size_t count; /* of rows->terms */
    bool is_missing;
    Error *error;
} Expansion;

Inequality inequality_of_divisor(const Moments *moments, int32_t divisor, int32_t multiple) {
    const Monomial part = moment_monomial(moments, divisor);
    const Monomial whole = moment_monomial(moments, multiple);
    int32_t quotient[MAX_DEGREE];
    int32_t degree = 0;
    for (int32_t i = 0, j = 0; i < whole.count; i++) {
        if (j < part.count && part.items[j] == whole.items[i])
            j++;
        else
            quotient[degree++] = whole.items[i];
    }
    return (Inequality){
        CORE_ONE, 0, divisor, {moment_find(moments, (Monomial){quotient, degree}), -1}};
}

/* Adds a term of the core, multiplied out with the other factors. */
static bool add_term(Expansion *expansion, Ball coefficient, Monomial monomial) {
    enum { SUBSETS = 4 }; /* of the two complements */
    const Moments *moments = expansion->moments;
    const int32_t *complements = expansion->inequality.complements;
    Rows *rows = expansion->rows;
    if (!RESERVE(rows->terms, rows->term_capacity, expansion->count + SUBSETS, expansion->error))
        return false;
    for (int subset = 0; subset < SUBSETS; subset++) {
        if (((subset & 1) && complements[0] < 0) || ((subset & 2) && complements[1] < 0))
            continue;
        int32_t moment = moment_of_product(moments, monomial,
                                           moment_monomial(moments, expansion->inequality.times));
        Ball signed_coefficient = coefficient;
        for (int k = 0; k < 2 && moment >= 0; k++) {
            if (!(subset >> k & 1))
                continue;
            moment = moment_of_product(moments, moment_monomial(moments, moment),
                                       moment_monomial(moments, complements[k]));
            signed_coefficient = ball_negate(signed_coefficient);
        }
        expansion->is_missing |= moment == MOMENT_MISSING;
        if (moment >= 0)
            rows->terms[expansion->count++] = (struct RowTerm){moment, signed_coefficient};
    }
    return true;
}

/* Adds `coefficient` times up to two distinct variables; -1 stands for none. */
static bool add_product(Expansion *expansion, double coefficient, int32_t x, int32_t y) {
    const int32_t factors[2] = {x < y ? x : y, x < y ? y : x};
    const int32_t degree = (x >= 0) + (y >= 0);
    return add_term(expansion, ball_exact(coefficient), (Monomial){factors + 2 - degree, degree});
}

static bool add_capacity(Expansion *expansion, double capacity, List variables) {
    for (int32_t i = 0; i < variables.count; i++)
        if (!add_product(expansion, -1, variables.items[i], -1))
            return false;
    return add_product(expansion, capacity, -1, -1);
}

static bool add_polynomial(Expansion *expansion, const Polynomial *body) {
    for (int32_t term = 0; term < polynomial_term_count(body); term++)
        if (!add_term(expansion, body->coefficients[term], polynomial_monomial(body, term)))
            return false;
    return true;
}

static bool add_core(Expansion *e, List variables) {
    const int32_t *v = variables.items;
    switch (e->inequality.core) {
    case CORE_CONSTRAINT:
        return add_polynomial(e, &e->moments->unit->constraints[e->inequality.index].body);
    case CORE_GROUP:
        return add_capacity(e, 1, variables);
    case CORE_COVER:
        return add_capacity(e, variables.count - 1, variables);
    case CORE_TRIANGLE:
        return add_capacity(e, 1, variables) && add_product(e, 1, v[0], v[1]) &&
               add_product(e, 1, v[0], v[2]) && add_product(e, 1, v[1], v[2]);
    case CORE_WEDGE:
        return add_product(e, 1, v[0], -1) && add_product(e, -1, v[0], v[1]) &&
               add_product(e, -1, v[0], v[2]) && add_product(e, 1, v[1], v[2]);
    case CORE_ONE:
        break;
    }
    return add_product(e, 1, -1, -1);
}

static int compare_terms(const void *a, const void *b) {
    const int32_t left = ((const struct RowTerm *)a)->moment;
    const int32_t right = ((const struct RowTerm *)b)->moment;
    return (left > right) - (left < right);
}

/* Adds up the terms of each moment; returns how many are left. */
static size_t merge_terms(struct RowTerm *terms, size_t count) {
    qsort(terms, count, sizeof *terms, compare_terms);
    size_t kept = 0;
    for (size_t at = 0; at < count;) {
        struct RowTerm sum = terms[at++];
        while (at < count && terms[at].moment == sum.moment)
            sum.coefficient = ball_add(sum.coefficient, terms[at++].coefficient);
        if (!ball_is(sum.coefficient, 0))
            terms[kept++] = sum;
    }
    return kept;
}

/* Makes room for a row of `length` terms at the end; its moments and coefficients are unset. */
static bool append_row(Rows *rows, Row row, size_t length, List variables, Error *error) {
    Lists *lists = &rows->moments;
    const size_t end = lists_item_count(lists) + length;
    if (!RESERVE(rows->rows, rows->row_capacity, lists->count + 1, error) ||
        !RESERVE(rows->coefficients, rows->coefficient_capacity, end, error) ||
        !RESERVE(lists->items, lists->item_capacity, end + 1, error) ||
        !lists_append(&rows->sets, variables, error) || !lists_append(lists, (List){0}, error))
        return false;
    lists->start[lists->count] = end;
    rows->rows[lists->count - 1] = row;
    return true;
}

static bool outweighs_noise(double largest, double noise) {
    return isfinite(largest) && largest * MOST_NOISE > noise;
}

bool rows_would_add(const Polynomial *body) {
    double largest = 0;
    double noise = 0;
    for (int32_t term = 0; term < polynomial_term_count(body); term++) {
        largest = fmax(largest, fabs(body->coefficients[term].value));
        noise += body->coefficients[term].radius;
    }
    return outweighs_noise(largest, noise);
}

bool rows_add(Rows *rows, const Moments *moments, Inequality inequality, List variables,
              CutFamily family, Error *error) {
    Expansion expansion = {rows, moments, inequality, .error = error};
    if (!add_core(&expansion, variables))
        return false;
    const size_t length = expansion.is_missing ? 0 : merge_terms(rows->terms, expansion.count);
    double largest = 0;
    double noise = 0;
    for (size_t at = 0; at < length; at++) {
        largest = fmax(largest, fabs(rows->terms[at].coefficient.value));
        noise += rows->terms[at].coefficient.radius;
    }
    if (!outweighs_noise(largest, noise))
        return true;

    Row row = {inequality, .exponent = ilogb(largest) + 1, .family = family};
    row.is_equality = inequality.core == CORE_CONSTRAINT &&
                      moments->unit->constraints[inequality.index].is_equality;
    const size_t start = lists_item_count(&rows->moments);
    if (!append_row(rows, row, length, variables, error))
        return false;
    Ball errors = ball_exact(0);
    for (size_t at = 0; at < length; at++) {
        const Ball coefficient = rows->terms[at].coefficient;
        rows->moments.items[start + at] = rows->terms[at].moment;
        rows->coefficients[start + at] = ldexp(coefficient.value, -row.exponent);
        /* Scaling is exact but for underflow. */
        errors = ball_add(errors, (Ball){ldexp(coefficient.radius, -row.exponent), DBL_MIN});
    }
    rows->rows[rows_count(rows) - 1].radius = ball_upper(errors);
    return true;
}

bool rows_copy_row(Rows *rows, const Rows *source, int32_t row, Error *error) {
    const List moments = lists_get(&source->moments, row);
    const size_t length = (size_t)moments.count;
    const size_t start = lists_item_count(&rows->moments);
    if (!append_row(rows, source->rows[row], length, lists_get(&source->sets, row), error))
        return false;
    memcpy(rows->moments.items + start, moments.items, length * sizeof *moments.items);
    memcpy(rows->coefficients + start, row_coefficients(source, row), length * sizeof(double));
    return true;
}

double row_value(const Rows *rows, int32_t row, const double *y) {
    double value = 0;
    for (size_t at = rows->moments.start[row]; at < rows->moments.start[row + 1]; at++)
        value += rows->coefficients[at] * y[rows->moments.items[at]];
    return value;
}

void rows_subtract(const Rows *rows, double weight, const int32_t *places, double *vector) {
    for (int32_t row = 0; row < rows_count(rows); row++) {
        const double multiplier = weight * rows->rows[row].multiplier;
        if (multiplier == 0)
            continue;
        for (size_t at = rows->moments.start[row]; at < rows->moments.start[row + 1]; at++) {
            const int32_t moment = rows->moments.items[at];
            vector[places ? places[moment] : moment] -= multiplier * rows->coefficients[at];
        }
    }
}

void rows_clear(Rows *rows) {
    rows->moments.count = 0;
    rows->sets.count = 0;
}

void rows_free(Rows *rows) {
    lists_free(&rows->moments);
    lists_free(&rows->sets);
    free(rows->coefficients);
    free(rows->rows);
    free(rows->terms);
    *rows = (Rows){0};
}
