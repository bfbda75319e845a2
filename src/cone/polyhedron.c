#include "cone/polyhedron.h"

#include "base/threads/parallel.h"

#include <math.h>

/* With fewer, threads cost more than they save. */
enum { LEAST_PARALLEL_PARTS = 4 };

/* Sweeps end once one moves the point this much less than the first did. */
static const double SWEEP_GAIN = 0.03;

static double part_size(const void *parts, int32_t k) {
    const ForestPart *part = (const ForestPart *)parts + k;
    return part->end - part->begin;
}

bool polyhedron_create(Polyhedron *polyhedron, const Forest *forest, Rows *rows, bool may_have_rows,
                       const double *weight, bool is_cone, int threads, Error *error) {
    *polyhedron = (Polyhedron){forest, rows, weight, is_cone, .threads = threads};
    Arena *arena = &polyhedron->arena;
    const int32_t row_space = may_have_rows || rows_count(rows) > 0 ? forest->count : 0;
    ARENA_NEW(arena, polyhedron->mobility, row_space);
    ARENA_NEW(arena, polyhedron->shift, row_space);
    ARENA_NEW(arena, polyhedron->aimed, row_space);
    forest_partition(&polyhedron->partition, forest, arena);
    if (polyhedron->partition.part_count < LEAST_PARALLEL_PARTS)
        polyhedron->threads = 1;
    polyhedron->queue = work_queue_create(polyhedron->partition.part_count, part_size,
                                          polyhedron->partition.parts, polyhedron->threads, arena);
    ARENA_NEW(arena, polyhedron->above, polyhedron->partition.part_count);
    ARENA_NEW(arena, polyhedron->partial, polyhedron->partition.part_count);
    if (!arena_ok(arena, error))
        return false;
    for (int32_t m = is_cone ? 0 : 1; m < row_space; m++)
        polyhedron->mobility[m] = 1 / weight[m];
    return true;
}

void polyhedron_free(Polyhedron *polyhedron) {
    arena_free(&polyhedron->arena);
}

/* The mean of the root and of the parts' pools. */
static double pooled_root(const Polyhedron *polyhedron, double own) {
    double weight = polyhedron->weight[MOMENT_ONE];
    double sum = weight * own;
    for (int32_t k = 0; k < polyhedron->partition.part_count; k++) {
        weight += polyhedron->above[k].weight;
        sum += polyhedron->above[k].weight * polyhedron->above[k].value;
    }
    return sum / weight;
}

/* A free root absorbs all that lies above it. Newton's method rises to its value after the first
 * step, which the parts have prepared. The whole team calls this. */
static void settle_root(Polyhedron *polyhedron, double *y, Member member) {
    const ForestPart *parts = polyhedron->partition.parts;
    const int32_t first =
        (int32_t)((int64_t)polyhedron->partition.part_count * member.rank / member.size);
    const int32_t end =
        (int32_t)((int64_t)polyhedron->partition.part_count * (member.rank + 1) / member.size);
    const double own = y[MOMENT_ONE];
    member_wait(member);
    double root = -INFINITY;
    for (double next; (next = pooled_root(polyhedron, own)) > root;) {
        root = next;
        member_wait(member);
        for (int32_t k = first; k < end; k++)
            polyhedron->above[k] = forest_above(parts[k], polyhedron->weight, y, root);
        member_wait(member);
    }
    root = fmax(root, 0);
    for (int32_t k = first; k < end; k++)
        for (int32_t m = parts[k].begin; m < parts[k].end; m++)
            y[m] = y[m] < root ? y[m] : root;
    if (member.rank == 0)
        y[MOMENT_ONE] = polyhedron->root = root;
}

typedef struct {
    Polyhedron *polyhedron;
    Aim *aim; /* NULL if y holds the point already */
    void *context;
    double *y;
} ForestProjection;

static void project_parts(void *context, Member member) {
    const ForestProjection *own = context;
    Polyhedron *polyhedron = own->polyhedron;
    const bool is_cone = polyhedron->is_cone;
    for (int32_t k; (k = work_queue_take(&polyhedron->queue, member.rank)) >= 0;) {
        const ForestPart part = polyhedron->partition.parts[k];
        if (own->aim)
            own->aim(own->context, part.begin, part.end, own->y);
        forest_project_part(&polyhedron->partition, part, polyhedron->weight,
                            is_cone ? INFINITY : 1, own->y);
        if (is_cone)
            polyhedron->above[k] = forest_above(part, polyhedron->weight, own->y, polyhedron->root);
    }
    if (is_cone)
        settle_root(polyhedron, own->y, member);
}

static void project_on_forest(Polyhedron *polyhedron, Aim *aim, void *context, double *y) {
    if (aim)
        aim(context, MOMENT_ONE, MOMENT_ONE + 1, y);
    if (!polyhedron->is_cone)
        y[MOMENT_ONE] = 1;
    work_queue_start(&polyhedron->queue);
    parallel_run(polyhedron->threads, project_parts,
                 &(ForestProjection){polyhedron, aim, context, y});
}

static void push(const Polyhedron *polyhedron, int32_t row, double step, double *y) {
    const List moments = lists_get(&polyhedron->rows->moments, row);
    const double *coefficients = row_coefficients(polyhedron->rows, row);
    for (int32_t k = 0; k < moments.count; k++)
        y[moments.items[k]] += step * coefficients[k] * polyhedron->mobility[moments.items[k]];
}

/* The step in the row's multiplier that is best for this row alone. Sets `norm` to the row's
 * squared length. */
static inline double best_step(const Polyhedron *polyhedron, int32_t k, const double *y,
                               double *norm) {
    const Row *row = &polyhedron->rows->rows[k];
    const List moments = lists_get(&polyhedron->rows->moments, k);
    const double *coefficients = row_coefficients(polyhedron->rows, k);
    double value = 0;
    double squares = 0;
    for (int32_t i = 0; i < moments.count; i++) {
        value += coefficients[i] * y[moments.items[i]];
        squares += coefficients[i] * coefficients[i] * polyhedron->mobility[moments.items[i]];
    }
    *norm = squares;
    const double step = squares > 0 ? -value / squares : 0;
    return !row->is_equality && step < -row->multiplier ? -row->multiplier : step;
}

/* Gives each row in turn its best multiplier. Returns the sum of the squared moves. */
static double sweep_rows(Polyhedron *polyhedron, double *y) {
    Rows *rows = polyhedron->rows;
    double moved = 0;
    for (int32_t k = 0; k < rows_count(rows); k++) {
        double norm;
        const double step = best_step(polyhedron, k, y, &norm);
        if (step != 0) {
            rows->rows[k].multiplier += step;
            push(polyhedron, k, step, y);
            moved += step * step * norm;
        }
    }
    return moved;
}

/* y is the point aimed at, plus the pushes of the rows, plus the forest's shift. */
static void aim_with_rows(Polyhedron *polyhedron, Aim *aim, void *context, double *y) {
    const int32_t count = polyhedron->forest->count;
    aim(context, 0, count, y);
    for (int32_t m = 0; m < count; m++)
        y[m] += polyhedron->shift[m];
    if (!polyhedron->is_cone)
        y[MOMENT_ONE] = 1;
    for (int32_t row = 0; row < rows_count(polyhedron->rows); row++)
        if (polyhedron->rows->rows[row].multiplier != 0)
            push(polyhedron, row, polyhedron->rows->rows[row].multiplier, y);
}

static void renew_shift(Polyhedron *polyhedron, double *y) {
    const int32_t count = polyhedron->forest->count;
    double *shift = polyhedron->shift;
    double *aimed = polyhedron->aimed;
    for (int32_t m = 0; m < count; m++)
        y[m] = aimed[m] = y[m] - shift[m];
    project_on_forest(polyhedron, NULL, NULL, y);
    for (int32_t m = 0; m < count; m++)
        shift[m] = y[m] - aimed[m];
}

/* Dykstra's method between the rows and the forest. */
static void project_with_rows(Polyhedron *polyhedron, Aim *aim, void *context, Sweeps sweeps,
                              double *y) {
    aim_with_rows(polyhedron, aim, context, y);
    double first_move = 0;
    for (int sweep = 0; sweep < sweeps.most; sweep++) {
        const double move = sweep_rows(polyhedron, y);
        renew_shift(polyhedron, y);
        if (sweep == 0)
            first_move = move;
        else if (move <= fmax(SWEEP_GAIN * SWEEP_GAIN * first_move, sweeps.enough))
            break;
    }
}

void polyhedron_project(Polyhedron *polyhedron, Aim *aim, void *context, Sweeps sweeps, double *y) {
    if (rows_count(polyhedron->rows) > 0)
        project_with_rows(polyhedron, aim, context, sweeps, y);
    else
        project_on_forest(polyhedron, aim, context, y);
}

void polyhedron_resume(Polyhedron *polyhedron, Aim *aim, void *context, double *y) {
    if (rows_count(polyhedron->rows) == 0) {
        project_on_forest(polyhedron, aim, context, y);
        return;
    }
    aim_with_rows(polyhedron, aim, context, y);
    renew_shift(polyhedron, y);
}

RowNorms polyhedron_measure_rows(const Polyhedron *polyhedron, const double *y) {
    const Rows *rows = polyhedron->rows;
    RowNorms total = {0};
    for (int32_t k = 0; k < rows_count(rows); k++) {
        const double multiplier = rows->rows[k].multiplier;
        double norm;
        const double step = best_step(polyhedron, k, y, &norm);
        total.residual += step * step * norm;
        total.dual += multiplier * multiplier * norm;
        total.slack += multiplier * row_value(rows, k, y);
    }
    return total;
}

static double plus_partials(const Polyhedron *polyhedron, double total) {
    for (int32_t k = 0; k < polyhedron->partition.part_count; k++)
        total += polyhedron->partial[k];
    return total;
}

static double dot_of_part(ForestPart part, const double *weight, const double *a, const double *b) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int32_t m = part.begin; m < part.end; m++)
        sum += weight[m] * a[m] * b[m];
    return sum;
}

double polyhedron_dot(Polyhedron *polyhedron, const double *a, const double *b) {
    const ForestPart *parts = polyhedron->partition.parts;
    const double *weight = polyhedron->weight;
    PARALLEL_FOR(k, polyhedron->partition.part_count, polyhedron->threads,
                 polyhedron->partial[k] = dot_of_part(parts[k], weight, a, b));
    return plus_partials(polyhedron, weight[MOMENT_ONE] * a[MOMENT_ONE] * b[MOMENT_ONE]);
}

double polyhedron_minimum(Polyhedron *polyhedron, double *cost) {
    const ForestPart *parts = polyhedron->partition.parts;
    PARALLEL_FOR(k, polyhedron->partition.part_count, polyhedron->threads,
                 polyhedron->partial[k] =
                     forest_minimum(polyhedron->forest, parts[k].begin, parts[k].end, cost));
    return plus_partials(polyhedron, cost[MOMENT_ONE]);
}

void polyhedron_rescale(Polyhedron *polyhedron, double factor) {
    if (rows_count(polyhedron->rows) == 0)
        return;
    for (int32_t row = 0; row < rows_count(polyhedron->rows); row++)
        polyhedron->rows->rows[row].multiplier *= factor;
    for (int32_t m = 0; m < polyhedron->forest->count; m++)
        polyhedron->shift[m] *= factor;
}
