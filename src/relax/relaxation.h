/* The DNN relaxation: minimize cost'y over moments y whose blocks are PSD and on their faces (the
 * cone K1), that lie in the forest and meet the rows (the cone K2), with the constant at 1. */
#ifndef RELAX_RELAXATION_H
#define RELAX_RELAXATION_H

#include "relax/block.h"
#include "relax/blueprint.h"
#include "relax/rho.h"
#include "relax/rows.h"

#include <math.h>

/* The objective is constant + 2^exponent cost'y. A zeroed or half-built Relaxation can be freed. */
typedef struct {
    int32_t order;
    const Lists *cliques;
    double penalty;
    Moments moments;
    int32_t block_count;
    Block *blocks; /* [block_count], one for each clique */
    Rows rows;
    TraceBound rho;
    Ball constant;          /* its radius also covers the errors of all the costs */
    int exponent;           /* even */
    double *cost;           /* [moments], of norm about 1, with 0 at the constant */
    double objective_share; /* of that norm: 1, but tiny under a heavy penalty */
    Arena arena;
} Relaxation;

/* Sets orders[k] to the order of clique k's block, or to an estimate where that is past all use. */
bool relaxation_plan(const Blueprint *blueprint, const Deadline *deadline, double *orders,
                     Error *error);

/* Lists the moments and the blocks, for which it needs no hint. Fails with ERROR_LIMIT, before
 * taking the memory, if there are over `most_moments` moments. */
bool relaxation_begin(const Blueprint *blueprint, int32_t most_moments, const Deadline *deadline,
                      Relaxation *relaxation, Error *error);

/* Adds the forest, the costs and the constraints. */
bool relaxation_finish(const Blueprint *blueprint, const Deadline *deadline, Relaxation *relaxation,
                       Error *error);

/* Once the moments' table is full: numbers the moments, and gives each its cost. */
bool relaxation_set_costs(const Blueprint *blueprint, const Deadline *deadline,
                          Relaxation *relaxation, Error *error);

/* Makes the cost negligible, and the objective no different. A method then looks only for feasible
 * moments, and a dual point that shows there are none proves a bound past any objective. */
void relaxation_mute(Relaxation *relaxation);

void relaxation_free(Relaxation *relaxation);

int32_t relaxation_largest_block(const Relaxation *relaxation);

static inline int32_t moment_count(const Relaxation *relaxation) {
    return relaxation->moments.forest.count;
}

/* Between the units of the cost and those of the objective, but for rounding. */
static inline double objective_of_cost(const Relaxation *relaxation, double cost) {
    return relaxation->constant.value + ldexp(cost, relaxation->exponent);
}

static inline double cost_of_objective(const Relaxation *relaxation, double objective) {
    return ldexp(objective - relaxation->constant.value, -relaxation->exponent);
}

#endif
