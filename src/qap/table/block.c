#include "qap/table/block.h"

#include "relax/face.h"

#include <math.h>

/* Of the constant's row, as in a general relaxation. */
static const double CONSTANT_SCALE = 2;

typedef struct {
    const Qap *qap;
    const CellState *states;
    Relaxation *relaxation;
    int32_t open_count, placed_count;
    int32_t *open, *placed; /* cells, ascending */
    int32_t *list;          /* [2 size] scratch */
    Arena arena;
} Builder;

static bool list_cells(Builder *builder, Error *error) {
    const Qap *qap = builder->qap;
    ARENA_NEW(&builder->arena, builder->open, qap->cells);
    ARENA_NEW(&builder->arena, builder->placed, qap->size);
    ARENA_NEW(&builder->arena, builder->list, 2 * qap->size);
    if (!arena_ok(&builder->arena, error))
        return false;
    for (int32_t cell = 0; cell < qap->cells; cell++)
        if (builder->states[cell] == CELL_OPEN)
            builder->open[builder->open_count++] = cell;
        else if (builder->states[cell] == CELL_PLACED)
            builder->placed[builder->placed_count++] = cell;
    return true;
}

static bool allocate(const Builder *builder, Error *error) {
    Relaxation *relaxation = builder->relaxation;
    Moments *moments = &relaxation->moments;
    const int32_t order = builder->open_count + 1;
    Block *block = ARENA_NEW(&relaxation->arena, relaxation->blocks, 1);
    if (block) {
        block->order = order;
        ARENA_NEW(&relaxation->arena, block->basis, order);
        ARENA_NEW(&relaxation->arena, block->scale, order);
        ARENA_NEW(&relaxation->arena, block->entries, triangle_size(order));
    }
    ARENA_NEW(&relaxation->arena, relaxation->cost, triangle_size(order));
    ARENA_NEW(&moments->arena, moments->forest.parent, triangle_size(order));
    moments->entry = ARENA_NEW(&moments->arena, moments->number, order);
    return arena_ok(&relaxation->arena, error) && arena_ok(&moments->arena, error);
}

static bool name_moments(const Builder *builder, Error *error) {
    Moments *moments = &builder->relaxation->moments;
    Block *block = builder->relaxation->blocks;
    moments->forest.parent[MOMENT_ONE] = -1;
    block->scale[builder->open_count] = CONSTANT_SCALE;
    bool ok = monomial_table_add(&moments->table, (Monomial){0}, error) == MOMENT_ONE;
    for (int32_t i = 0; ok && i < builder->open_count; i++) {
        const Monomial variable = {&builder->qap->variable_of[builder->open[i]], 1};
        block->basis[i] = moments->number[i + 1] = i + 1;
        block->scale[i] = 1;
        ok = monomial_table_add(&moments->table, variable, error) >= 0;
    }
    return ok;
}

/* The cell's own term, and its terms with the first `count` placed cells. */
static Ball slope_of(const Builder *builder, int32_t cell, int32_t count) {
    Ball slope = ball_exact(builder->qap->linear[cell]);
    for (int32_t k = 0; k < count; k++)
        slope = ball_add(slope, ball_exact(qap_terms(builder->qap, cell)[builder->placed[k]]));
    return slope;
}

/* Numbers the column's products from `count` on, and returns the next free number. */
static int32_t fill_column(const Builder *builder, int32_t j, int32_t count) {
    const Qap *qap = builder->qap;
    Relaxation *relaxation = builder->relaxation;
    const int32_t last = builder->open_count, cell = builder->open[j];
    const int32_t row_end = (cell / qap->size + 1) * qap->size;
    int32_t *entries = relaxation->blocks->entries + triangle_index(last + 1, j, j) - j;
    entries[j] = entries[last] = j + 1;
    for (int32_t i = last - 1; i > j; i--) {
        const int32_t other = builder->open[i];
        const bool clashes = other < row_end || (other - cell) % qap->size == 0;
        if (!clashes)
            relaxation->cost[count] = qap_terms(qap, cell)[other];
        entries[i] = clashes ? MOMENT_ZERO : count++;
    }
    return count;
}

/* Sets the costs in the units of the objective. The products are numbered from the block's end, as
 * threads expect. */
static bool fill_entries(const Builder *builder, const Deadline *deadline, Error *error) {
    enum { COLUMNS_PER_LOOK = 64 }; /* at the clock */
    const Qap *qap = builder->qap;
    Relaxation *relaxation = builder->relaxation;
    Ball constant = ball_add(qap->unit->objective.coefficients[0], (Ball){0, qap->radius});
    for (int32_t k = 0; k < builder->placed_count; k++)
        constant = ball_add(constant, slope_of(builder, builder->placed[k], k));
    int32_t count = builder->open_count + 1;
    for (int32_t j = builder->open_count - 1; j >= 0; j--) {
        if ((j + 1) % COLUMNS_PER_LOOK == 0 && !deadline_check(deadline, error))
            return false;
        const Ball slope = slope_of(builder, builder->open[j], builder->placed_count);
        relaxation->cost[j + 1] = slope.value;
        constant = ball_add(constant, (Ball){0, slope.radius});
        count = fill_column(builder, j, count);
    }
    relaxation->moments.forest.count = count;
    relaxation->constant = constant;
    return true;
}

/* By a power of 2, which is exact. */
static void scale_costs(Relaxation *relaxation) {
    double squares = 0;
    for (int32_t m = 1; m < moment_count(relaxation); m++)
        squares += relaxation->cost[m] * relaxation->cost[m];
    relaxation->exponent = squares > 0 ? 2 * (int)lround(log2(squares) / 4) : 0;
    const double scale = ldexp(1, -relaxation->exponent);
    for (int32_t m = 1; m < moment_count(relaxation); m++)
        relaxation->cost[m] *= scale;
}

/* Each free row adds 1 to the trace. */
static bool bound_trace(const Builder *builder, Error *error) {
    const Qap *qap = builder->qap;
    Relaxation *relaxation = builder->relaxation;
    Rows *rows = &relaxation->rho.rows;
    for (int32_t i = 0; i < builder->open_count;) {
        const int32_t row = builder->open[i] / qap->size;
        List group = {builder->list, 0};
        for (; i < builder->open_count && builder->open[i] / qap->size == row; i++)
            builder->list[group.count++] = qap->variable_of[builder->open[i]];
        if (!rows_add(rows, &relaxation->moments, inequality_of(CORE_GROUP, 0), group, CUT_NONE,
                      error))
            return false;
    }
    for (int32_t k = 0; k < rows_count(rows); k++)
        rows->rows[k].multiplier = ldexp(1, rows->rows[k].exponent);
    relaxation->rho.value = rows_count(rows) + 1;
    return true;
}

static bool build_face(const Builder *builder, const Deadline *deadline, Error *error) {
    const Qap *qap = builder->qap;
    Relaxation *relaxation = builder->relaxation;
    List equalities = {builder->list, 0};
    for (int32_t line = 0; line < 2 * qap->size; line++)
        if (qap_open_in_line(qap, builder->states, line) > 0)
            builder->list[equalities.count++] = qap->constraint_of[line];
    return face_build(relaxation->blocks, equalities, 1, &relaxation->moments, deadline,
                      &relaxation->arena, error);
}

bool qap_relax(const Qap *qap, const CellState *states, const Deadline *deadline,
               Relaxation *relaxation, Error *error) {
    *relaxation =
        (Relaxation){.order = 1, .moments.unit = qap->unit, .block_count = 1, .objective_share = 1};
    Builder builder = {qap, states, .relaxation = relaxation};
    bool ok = list_cells(&builder, error) && allocate(&builder, error) &&
              name_moments(&builder, error) && fill_entries(&builder, deadline, error);
    if (ok)
        scale_costs(relaxation);
    ok = ok && bound_trace(&builder, error) && build_face(&builder, deadline, error);
    arena_free(&builder.arena);
    return ok;
}

static bool name_product(Moments *moments, int32_t a, int32_t b, Error *error) {
    int32_t factors[2];
    const Monomial product =
        monomial_multiply(moment_monomial(moments, a), moment_monomial(moments, b), NULL, factors);
    return monomial_table_add(&moments->table, product, error) >= 0;
}

bool qap_name_products(Relaxation *relaxation, const Deadline *deadline, Error *error) {
    Moments *moments = &relaxation->moments;
    const Block *block = relaxation->blocks;
    moments->entry = ARENA_NEW(&moments->arena, moments->number, moment_count(relaxation));
    bool ok = arena_ok(&moments->arena, error) &&
              monomial_table_reserve(&moments->table, (size_t)moment_count(relaxation), error);
    for (int32_t m = 0; ok && m < moment_count(relaxation); m++)
        moments->number[m] = m;
    for (int32_t j = block->order - 2; ok && j >= 0; j--) {
        ok = deadline_check(deadline, error);
        for (int32_t i = block->order - 2; ok && i > j; i--)
            ok = block_entry(block, i, j) == MOMENT_ZERO ||
                 name_product(moments, i + 1, j + 1, error);
    }
    return ok;
}
