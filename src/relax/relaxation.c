#include "relax/relaxation.h"

#include "base/threads/long_loop.h"
#include "base/threads/populate.h"
#include "relax/constraints.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* A block of this order would take hundreds of gigabytes, so larger ones are not even listed. */
enum { LARGEST_BLOCK = 100000 };

/* The constant's row of each block is scaled by this. It weighs the first moments up against the
 * many others, which saves iterations at every degree. A power of 2 keeps the scaling exact. */
static const double CONSTANT_SCALE = 2;

/* Costs are below about 2, so with this weight the hint decides between two parents, and the costs
 * break ties. */
static const double HINT_WEIGHT = 8;

bool relaxation_plan(const Blueprint *blueprint, const Deadline *deadline, double *orders,
                     Error *error) {
    const UnitProblem *unit = blueprint->unit;
    const bool may_shrink = blueprint->order > 1 && unit->complementarities.monomials.count > 0;
    Lists basis = {0};
    bool ok = true;
    for (int32_t k = 0; ok && k < blueprint->cliques->count; k++) {
        const List clique = lists_get(blueprint->cliques, k);
        orders[k] = basis_size_bound(unit, clique, blueprint->order);
        if (!may_shrink)
            continue;
        ok = deadline_check(deadline, error) &&
             basis_list(unit, clique, blueprint->order, LARGEST_BLOCK, &basis, error);
        if (basis.count <= LARGEST_BLOCK)
            orders[k] = basis.count;
    }
    lists_free(&basis);
    return ok;
}

static bool allocate_block(Block *block, int32_t order, Arena *arena, Error *error) {
    if (order > LARGEST_BLOCK)
        return FAIL(error, ERROR_LIMIT, "a block's order is over %d", LARGEST_BLOCK);
    block->order = order;
    ARENA_NEW(arena, block->basis, triangle_size(order) + (size_t)order);
    ARENA_NEW(arena, block->scale, order);
    if (!arena_ok(arena, error))
        return false;
    block->entries = block->basis + order;
    for (int32_t i = 0; i < order; i++)
        block->scale[i] = i == order - 1 ? CONSTANT_SCALE : 1;
    return true;
}

static bool build_blocks(const Blueprint *blueprint, int32_t most_moments, const Deadline *deadline,
                         Relaxation *relaxation, Error *error) {
    Moments *moments = &relaxation->moments;
    ARENA_NEW(&relaxation->arena, relaxation->blocks, relaxation->block_count);
    const double expected = fmax(blueprint->moments, polynomial_term_count(blueprint->objective));
    Lists basis = {0};
    bool ok = arena_ok(&relaxation->arena, error) &&
              monomial_table_reserve(&moments->table, (size_t)expected, error) &&
              monomial_table_add(&moments->table, (Monomial){0}, error) == MOMENT_ONE;
    for (int32_t k = 0; ok && k < relaxation->block_count; k++) {
        Block *block = &relaxation->blocks[k];
        ok = basis_list(blueprint->unit, lists_get(blueprint->cliques, k), blueprint->order,
                        LARGEST_BLOCK, &basis, error) &&
             allocate_block(block, basis.count, &relaxation->arena, error) &&
             block_fill(block, &basis, moments, most_moments, deadline, error);
    }
    lists_free(&basis);
    return ok;
}

/* The base-2 logarithm of the norm of the objective less its constant, or 0 if there is none. */
static double log_norm(const Polynomial *objective) {
    double largest = 0;
    for (int32_t term = 1; term < polynomial_term_count(objective); term++)
        largest = fmax(largest, fabs(objective->coefficients[term].value));
    if (largest == 0)
        return 0;
    double squares = 0;
    for (int32_t term = 1; term < polynomial_term_count(objective); term++) {
        const double ratio = objective->coefficients[term].value / largest;
        squares += ratio * ratio;
    }
    return log2(largest) + log2(squares) / 2;
}

typedef struct {
    const Polynomial *objective;
    const MonomialTable *table;
    int32_t *entries; /* [terms] */
} TermLookup;

static void find_term(void *context, int32_t term) {
    const TermLookup *own = context;
    own->entries[term] = monomial_table_find(own->table, polynomial_monomial(own->objective, term));
}

/* Sets `cost`, by table entry, and the relaxation's constant and exponent. */
static bool scale_objective(const Polynomial *objective, const int32_t *entries,
                            Relaxation *relaxation, double *cost, const Deadline *deadline,
                            Error *error) {
    const double size = log_norm(objective);
    const Polynomial *plain = &relaxation->moments.unit->objective;
    relaxation->exponent = 2 * (int)lround(size / 2);
    relaxation->objective_share = objective == plain ? 1 : fmin(1, exp2(log_norm(plain) - size));
    Ball errors = ball_exact(0);
    for (int32_t term = 1; term < polynomial_term_count(objective); term++) {
        if (!deadline_check_step(deadline, (size_t)term, error))
            return false;
        const Ball coefficient = objective->coefficients[term];
        const int32_t entry = entries[term];
        if (entry < 0)
            return FAIL(error, ERROR_SYSTEM, "no block holds a term of the objective");
        cost[entry] = ldexp(coefficient.value, -relaxation->exponent);
        /* Scaling is exact unless it underflows. */
        const double lost = fabs(cost[entry]) < DBL_MIN ? fabs(coefficient.value) : 0;
        if (coefficient.radius != 0 || lost != 0)
            errors = ball_add(errors, (Ball){coefficient.radius, lost});
    }
    relaxation->constant = ball_add(objective->coefficients[0], (Ball){0, ball_upper(errors)});
    return true;
}

bool relaxation_set_costs(const Blueprint *blueprint, const Deadline *deadline,
                          Relaxation *relaxation, Error *error) {
    Moments *moments = &relaxation->moments;
    const int32_t count = moments->table.monomials.count;
    Arena scratch = {0};
    double *cost = ARENA_NEW(&scratch, cost, count);
    double *pressure = ARENA_NEW(&scratch, pressure, count);
    const int32_t terms = polynomial_term_count(blueprint->objective);
    TermLookup lookup = {blueprint->objective, .table = &moments->table};
    ARENA_NEW(&scratch, lookup.entries, terms);
    ARENA_NEW(&relaxation->arena, relaxation->cost, count);
    arena_populate(&scratch, blueprint->threads);
    arena_populate(&relaxation->arena, blueprint->threads);
    bool ok =
        arena_ok(&scratch, error) && arena_ok(&relaxation->arena, error) &&
        long_loop_run((LongLoop){1, terms, find_term, &lookup}, blueprint->threads, deadline,
                      error) &&
        scale_objective(blueprint->objective, lookup.entries, relaxation, cost, deadline, error);
    for (int32_t entry = 0; ok && entry < count; entry++) {
        pressure[entry] = cost[entry];
        const Monomial monomial = monomial_table_get(&moments->table, entry);
        if (blueprint->hint)
            for (int32_t i = 0; i < monomial.count; i++)
                pressure[entry] -= HINT_WEIGHT * blueprint->hint[monomial.items[i]];
        ok = deadline_check_step(deadline, (size_t)entry, error);
    }
    ok = ok && moments_arrange(moments, pressure, blueprint->threads, deadline, error);
    for (int32_t entry = 0; ok && entry < count; entry++) {
        relaxation->cost[moments->number[entry]] = cost[entry];
        ok = deadline_check_step(deadline, (size_t)entry, error);
    }
    arena_free(&scratch);
    return ok;
}

bool relaxation_begin(const Blueprint *blueprint, int32_t most_moments, const Deadline *deadline,
                      Relaxation *relaxation, Error *error) {
    *relaxation = (Relaxation){
        .order = blueprint->order,
        .cliques = blueprint->cliques,
        .penalty = blueprint->penalty,
        .moments.unit = blueprint->unit,
        .block_count = blueprint->cliques->count,
    };
    return build_blocks(blueprint, most_moments, deadline, relaxation, error);
}

bool relaxation_finish(const Blueprint *blueprint, const Deadline *deadline, Relaxation *relaxation,
                       Error *error) {
    if (!relaxation_set_costs(blueprint, deadline, relaxation, error))
        return false;
    for (int32_t k = 0; k < relaxation->block_count; k++)
        if (!block_renumber(&relaxation->blocks[k], &relaxation->moments, deadline, error))
            return false;
    const Bases bases = {blueprint->unit, blueprint->cliques, blueprint->order};
    const ConstraintTarget target = {&relaxation->moments, relaxation->blocks, &relaxation->rows,
                                     &relaxation->arena};
    return deadline_check(deadline, error) &&
           constraints_place(blueprint, deadline, target, error) &&
           trace_bound_build(&relaxation->rho, &bases, &relaxation->moments, deadline, error);
}

void relaxation_mute(Relaxation *relaxation) {
    enum { BITS = 40, LARGEST_EXPONENT = DBL_MAX_EXP - 2 * BITS };
    if (relaxation->exponent > LARGEST_EXPONENT)
        return;
    Ball lost = ball_exact(0);
    for (int32_t m = 0; m < moment_count(relaxation); m++) {
        const double muted = ldexp(relaxation->cost[m], -BITS);
        if (ldexp(muted, BITS) != relaxation->cost[m])
            lost = ball_add(lost, (Ball){0, ldexp(DBL_MIN, relaxation->exponent + BITS) + DBL_MIN});
        relaxation->cost[m] = muted;
    }
    relaxation->constant = ball_add(relaxation->constant, lost);
    relaxation->exponent += BITS;
}

void relaxation_free(Relaxation *relaxation) {
    moments_free(&relaxation->moments);
    rows_free(&relaxation->rows);
    rows_free(&relaxation->rho.rows);
    arena_free(&relaxation->arena);
    *relaxation = (Relaxation){0};
}

int32_t relaxation_largest_block(const Relaxation *relaxation) {
    int32_t largest = 0;
    for (int32_t k = 0; k < relaxation->block_count; k++)
        if (relaxation->blocks[k].order > largest)
            largest = relaxation->blocks[k].order;
    return largest;
}
