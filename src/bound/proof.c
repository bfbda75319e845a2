/* The one place where a bound is made rigorous. The proof's terms are subtracted from the cost, and
 * what remains is minimized over the forest. Every moment of a feasible point lies in [0, 1], so an
 * error in any coefficient moves the result by no more than its own size, and one budget covers
 * them all. */
#include "bound/proof.h"

#include "base/threads/parallel.h"
#include "base/threads/populate.h"

#include <cblas.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The relative error of one rounding. */
static const double ROUNDOFF = DBL_EPSILON / 2;

/* Covers the rounding of the budget itself, a sum of far fewer than 10^13 positive terms, and the
 * terms of second order that it leaves out. */
static const double BUDGET_MARGIN = 1.01;

/* F F' is taken this many columns at a time: short sums have a small bound on their error. */
enum { PANEL_WIDTH = 96 };

typedef struct {
    double *remainder; /* [moments] */
    double rounded;    /* the total size of the numbers that were rounded once */
    double uncertain;  /* the total error from inexact data and from underflow */
} Ledger;

bool proof_create(Proof *proof, const Relaxation *relaxation, int threads, Error *error) {
    *proof = (Proof){.threads = threads};
    ARENA_NEW(&proof->arena, proof->blocks, relaxation->block_count);
    size_t total = 0;
    for (int32_t k = 0; k < relaxation->block_count; k++) {
        const Block *block = &relaxation->blocks[k];
        total += triangle_size(block->order) + (size_t)block->face.count * (size_t)block->order;
    }
    double *next = ARENA_NEW(&proof->arena, next, total);
    if (!arena_ok(&proof->arena, error))
        return false;
    for (int32_t k = 0; k < relaxation->block_count; k++) {
        const Block *block = &relaxation->blocks[k];
        proof->blocks[k] = (BlockProof){next, next + triangle_size(block->order)};
        next = proof->blocks[k].multipliers + (size_t)block->face.count * (size_t)block->order;
    }
    return true;
}

void proof_free(Proof *proof) {
    rows_free(&proof->rows);
    arena_free(&proof->arena);
}

/* `amount` may be the rounded product of two numbers. */
static inline void subtract(Ledger *ledger, int32_t moment, double amount) {
    if (moment == MOMENT_ZERO)
        return;
    ledger->remainder[moment] -= amount;
    ledger->rounded += fabs(amount) + fabs(ledger->remainder[moment]);
    ledger->uncertain += DBL_MIN;
}

static double ledger_error(const Ledger *ledger) {
    return ROUNDOFF * ledger->rounded + ledger->uncertain;
}

/* F's columns [first, first + width), from row `first` down. */
typedef struct {
    int32_t first, width, height;
    double *entries; /* [height * width] */
} Panel;

static int32_t width_from(int32_t first, int32_t end) {
    return end - first < PANEL_WIDTH ? end - first : PANEL_WIDTH;
}

/* Also charges for all that the panel's square will be off. */
static void unpack_panel(Ledger *ledger, Panel panel, const double *packed) {
    const size_t rows = (size_t)panel.height;
    /* In any order of summation, an entry of P P' is off by at most `width` roundings of that entry
     * of |P| |P'|, and by one more for each sum of panels that it enters, but for a first one to 0.
     * Those entries add up to the squared 1-norms of the columns. */
    const int32_t roundings = panel.width + (panel.height - 1) / PANEL_WIDTH + (panel.first > 0);
    for (size_t j = 0; j < (size_t)panel.width; j++) {
        double *column = panel.entries + j * rows, size = 0;
        memset(column, 0, j * sizeof *column);
        for (size_t i = j; i < rows; i++)
            size += fabs(column[i] = *packed++);
        ledger->rounded += roundings * size * size;
        ledger->uncertain += (double)(rows * rows) * DBL_MIN;
    }
}

/* Adds the columns of P P' from `left` on, a panel wide, to a triangle of the panel's height. BLAS
 * sums each tile apart, since it might add the products to the triangle one by one. */
static void add_strip(Panel panel, int32_t left, double *triangle) {
    double tile[PANEL_WIDTH * PANEL_WIDTH];
    const int32_t height = panel.height, columns = width_from(left, height);
    for (int32_t top = left; top < height; top += PANEL_WIDTH) {
        const int32_t rows = width_from(top, height);
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, rows, columns, panel.width, 1,
                    panel.entries + top, height, panel.entries + left, height, 0, tile, rows);
        for (int32_t j = 0; j < columns; j++) {
            const int32_t above = top == left ? j : 0;
            double *sum = triangle + triangle_index(height, top + above, left + j);
            for (int32_t i = above; i < rows; i++)
                *sum++ += tile[j * rows + i];
        }
    }
}

typedef struct {
    double *panel;  /* [order * PANEL_WIDTH] */
    double *errors; /* [order] of the triangle's columns */
    double *square; /* a block's triangle; zeros between uses */
    int threads;
} Workspace;

static void square_factor(Ledger *ledger, int32_t order, const double *factor, Workspace work) {
    for (int32_t first = 0; first < order; first += PANEL_WIDTH) {
        const Panel panel = {first, width_from(first, order), order - first, work.panel};
        const size_t corner = triangle_index(order, first, first);
        unpack_panel(ledger, panel, factor + corner);
        PARALLEL_FOR(strip, (panel.height - 1) / PANEL_WIDTH + 1, work.threads,
                     add_strip(panel, strip * PANEL_WIDTH, work.square + corner));
    }
}

/* Column j of a block's triangle. Each has a ledger of its own, by rows, so that threads can work
 * apart though entries share a moment. */
typedef struct {
    int32_t j, order;
    const int32_t *moments;
    Ledger ledger;
} Column;

static inline void add_product(Column *column, int32_t i, Ball coefficient, double multiplier) {
    if (multiplier == 0 || column->moments[i] == MOMENT_ZERO)
        return;
    subtract(&column->ledger, i, -coefficient.value * multiplier);
    column->ledger.uncertain += coefficient.radius * fabs(multiplier);
}

/* Adds the column's part of the null vector times the multiples of the basis monomials. */
static void add_null_vector(Column *column, const NullVector *vector, const Polynomial *body,
                            const double *multipliers) {
    for (int32_t term = 0; term < polynomial_term_count(body); term++) {
        const int32_t position = vector->positions[term];
        if (position > column->j)
            add_product(column, position, body->coefficients[term], multipliers[column->j]);
        if (position == column->j)
            for (int32_t i = position; i < column->order; i++)
                add_product(column, i, body->coefficients[term], multipliers[i]);
    }
}

/* Turns column j of F F' into all that the block's proof gives those entries. Returns the error. */
static double complete_column(const Block *block, const double *multipliers,
                              const UnitProblem *unit, int32_t j, double *square) {
    const size_t top = triangle_index(block->order, j, j) - (size_t)j;
    Column column = {j, block->order, block->entries + top, {.remainder = square + top}};
    for (int32_t i = j + 1; i < block->order; i++)
        column.ledger.remainder[i] *= 2;
    for (int32_t k = 0; k < block->face.count; k++, multipliers += block->order) {
        const NullVector *vector = &block->face.vectors[k];
        add_null_vector(&column, vector, &unit->constraints[vector->constraint].body, multipliers);
    }
    return ledger_error(&column.ledger);
}

static void subtract_block(Ledger *ledger, const Block *block, BlockProof proof,
                           const UnitProblem *unit, Workspace work) {
    const int threads = block->order > PANEL_WIDTH ? work.threads : 1;
    square_factor(ledger, block->order, proof.factor, work);
    PARALLEL_FOR(j, block->order, threads,
                 work.errors[j] = complete_column(block, proof.multipliers, unit, j, work.square));
    for (int32_t j = 0; j < block->order; j++)
        ledger->uncertain += work.errors[j];
    for (size_t at = 0; at < triangle_size(block->order); at++) {
        subtract(ledger, block->entries[at], work.square[at]);
        work.square[at] = 0;
    }
}

static void subtract_rows(Ledger *ledger, const Rows *rows, double weight) {
    for (int32_t row = 0; row < rows_count(rows); row++) {
        const double multiplier = weight * rows->rows[row].multiplier;
        if (multiplier <= 0 && !rows->rows[row].is_equality)
            continue;
        const List moments = lists_get(&rows->moments, row);
        for (int32_t k = 0; k < moments.count; k++)
            subtract(ledger, moments.items[k], multiplier * row_coefficients(rows, row)[k]);
        ledger->uncertain += fabs(multiplier) * rows->rows[row].radius;
    }
}

/* As y[m] <= y[parent], a negative coefficient can move up; as y[m] >= 0, a positive one can go. */
static void climb_forest(Ledger *ledger, const Forest *forest) {
    for (int32_t m = forest->count - 1; m > 0; m--)
        if (ledger->remainder[m] < 0)
            subtract(ledger, forest->parent[m], -ledger->remainder[m]);
}

double proof_remainder(const Proof *proof, const Relaxation *relaxation, double *remainder) {
    const int32_t largest = relaxation_largest_block(relaxation);
    Arena scratch = {0};
    Workspace work = {.threads = proof->threads};
    ARENA_NEW(&scratch, work.panel, (size_t)largest * PANEL_WIDTH);
    ARENA_NEW(&scratch, work.errors, largest);
    ARENA_NEW(&scratch, work.square, triangle_size(largest));
    arena_populate(&scratch, proof->threads);
    Ledger ledger = {remainder, .uncertain = NAN};
    if (!scratch.failed) {
        ledger.uncertain = 0;
        memcpy(remainder, relaxation->cost, (size_t)moment_count(relaxation) * sizeof *remainder);
        for (int32_t k = 0; k < relaxation->block_count; k++)
            subtract_block(&ledger, &relaxation->blocks[k], proof->blocks[k],
                           relaxation->moments.unit, work);
        subtract_rows(&ledger, &proof->rows, 1);
        subtract_rows(&ledger, &relaxation->rho.rows, proof->rho_weight);
        climb_forest(&ledger, &relaxation->moments.forest);
        /* A NaN or an overflow anywhere has reached these totals. */
        if (!isfinite(ledger.rounded + ledger.uncertain))
            ledger.rounded = ledger.uncertain = INFINITY;
    }
    arena_free(&scratch);
    return BUDGET_MARGIN * ledger_error(&ledger);
}

bool proof_value(const Proof *proof, const Relaxation *relaxation, double *bound, Error *error) {
    Arena scratch = {0};
    double *remainder = ARENA_NEW(&scratch, remainder, moment_count(relaxation));
    arena_populate(&scratch, proof->threads);
    const double budget = remainder ? proof_remainder(proof, relaxation, remainder) : NAN;
    if (!isnan(budget)) {
        /* In two halves, since the whole power may not be a double. */
        const Ball half = ball_exact(ldexp(1, relaxation->exponent / 2));
        const Ball minimum = {remainder[MOMENT_ONE], budget};
        const Ball total =
            ball_add(relaxation->constant, ball_multiply(ball_multiply(minimum, half), half));
        *bound = ball_is_finite(total) ? ball_lower(total) : -INFINITY;
    }
    arena_free(&scratch);
    return !isnan(budget) || FAIL_MEMORY(error);
}

bool proof_reduced_costs(const Proof *proof, const Relaxation *relaxation, double **costs,
                         Error *error) {
    const int32_t count = relaxation->moments.unit->variable_count;
    double *remainder = calloc((size_t)moment_count(relaxation), sizeof *remainder);
    *costs = calloc((size_t)count + 1, sizeof **costs);
    const bool ok = remainder && *costs && !isnan(proof_remainder(proof, relaxation, remainder));
    for (int32_t i = 0; ok && i < count; i++) {
        const int32_t moment = moment_find(&relaxation->moments, (Monomial){&i, 1});
        (*costs)[i] = moment < 0 ? 0 : ldexp(remainder[moment], relaxation->exponent);
    }
    free(remainder);
    return ok || FAIL_MEMORY(error);
}
