/* Watches the two sides of a method's error. The primal side is what the point's distance from K1
 * does to its cost; the dual side is how far the bound lies under the estimate of the value. A
 * heavier penalty trades the first for the second, so both methods steer by their ratio. */
#ifndef METHOD_CONVERGENCE_H
#define METHOD_CONVERGENCE_H

#include "cone/cones.h"

/* Where a method stands, with its point scaled so that the constant is 1. */
typedef struct {
    double cost;     /* of the point */
    double value;    /* the Lagrangian there: the cost less the dual's product with the point */
    double residual; /* the point's distance from K1 and the rows, relative to its norm */
    double distance; /* the same, outright */
    double repair;   /* what moving the point to K1 adds to its cost */
} Estimate;

enum { CONVERGENCE_HISTORY = 16 };

typedef struct {
    int64_t iteration;
    double best, value; /* the best bound so far, and the estimate */
} Mark;

/* The caller keeps the first group up to date, in the units of the cost. The rest starts zeroed. */
typedef struct {
    const Relaxation *relaxation;
    double tolerance, gap_unit; /* relative to the objective, or to that unit if it is larger */
    bool may_branch; /* a tree goes on from the iterate, unless the bound reaches `upper` */
    int64_t iteration;
    double upper;  /* the best point's; with none, a cost that only an infeasible problem reaches */
    double lower;  /* of the best proof */
    double latest; /* the bound that the last iterate offers */

    double primal_error, dual_error; /* fading sums */
    double value, drift;             /* the last estimate, and its distance from the one before */
    double best;                     /* of the bounds that the method offered */
    int64_t fruitless;               /* checks in a row whose bound was no better, and far short */
    int64_t spells, agreed_at; /* of agreement so far, and the iteration where the last began */
    double agreed_residual;    /* the residual then */
    int64_t marks;             /* so far */
    Mark history[CONVERGENCE_HISTORY]; /* a ring of the latest marks */
} Convergence;

/* Rows are met only as far as the sweeps over them get, so their multipliers are part of the dual,
 * and what they miss is part of the residual. */
void convergence_add_rows(Norms *norms, RowNorms rows);

/* The squared move of the dual that the rows are still waiting for. Unless the penalty heeds it,
 * it falls when the blocks are slack, and the multipliers all but stop. */
double convergence_row_lag(RowNorms rows);

/* How far apart two costs near this one may be, and count as equal. */
double convergence_tolerance(const Convergence *convergence, double cost);

/* Call it after each step. */
void convergence_record(Convergence *convergence, Estimate estimate);

/* The same, where the point is not to be trusted. */
void convergence_record_bound(Convergence *convergence);

/* The primal error over the dual. */
double convergence_balance(const Convergence *convergence);

/* How far the best bound lies under the estimate. */
static inline double convergence_shortfall(const Convergence *convergence) {
    return convergence->value - convergence->best;
}

/* Whether the primal error is within the tolerance, and the dual error is the greater. */
bool convergence_waits_for_dual(const Convergence *convergence);

/* The penalty, kept within reach of the method's first. Where the dual has no solution it would
 * grow without end, and the dual with it, until rounding swamps the bound. */
double convergence_confine(double penalty, double first);

/* Whether the bound, the point's cost and the last two estimates agree to the tolerance, and the
 * residual shows that they will go on agreeing. */
bool convergence_is_converged(Convergence *convergence, Estimate estimate);

/* Whether the method has gone round in circles for a while, and should be calmed by a step. */
bool convergence_is_swinging(const Convergence *convergence);

/* Whether the bound rises too slowly to be worth waiting for. */
bool convergence_is_stalled(const Convergence *convergence);

#endif
