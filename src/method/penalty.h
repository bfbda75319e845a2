/* Steers ADMM's penalty sigma. A heavy one serves the primal point and a light one the dual, and
 * each level clears another part of the error, so it is left to swing widely.
 *
 * On degenerate problems, and on large faces, the swings leave the bound far behind the estimate.
 * So now and then comes a dual phase: a spell at a very light penalty, which makes the dual
 * feasible but lets X run wild. Afterwards the dual is kept, and X is put back as it was. On a
 * large face the penalty gets there by cooling: it falls steadily, through every level in turn. */
#ifndef METHOD_PENALTY_H
#define METHOD_PENALTY_H

#include "method/convergence.h"

typedef struct {
    double start; /* the iteration; 0 if none is under way */
    double from;  /* sigma then */
} Cooling;

typedef struct {
    double sigma, first;
    double before_phase;          /* sigma then; 0 outside a dual phase */
    double phase_end, next_phase; /* iterations */
    double horizon;               /* where a limit is likely to end the run; the caller's to set */
    Cooling cooling;
    bool is_warm, is_large_face;
} Penalty;

Penalty penalty_create(const Relaxation *relaxation);

/* Goes on from the penalty at which an earlier run ended. */
void penalty_resume(Penalty *penalty, double sigma, bool may_be_light);

static inline bool penalty_in_dual_phase(const Penalty *penalty) {
    return penalty->before_phase > 0;
}

static inline bool penalty_is_cooling(const Penalty *penalty) {
    return penalty->cooling.start > 0;
}

/* At a check outside a dual phase. `moved` is since the last such check. It may start a dual phase.
 */
void penalty_adapt(Penalty *penalty, const Convergence *convergence, const Norms *sizes,
                   const Norms *moved);

/* At a check within a dual phase that is not over. */
void penalty_continue_dual_phase(Penalty *penalty, int64_t iteration);

/* Whether a dual phase is under way, and has run its length. */
bool penalty_dual_phase_is_over(const Penalty *penalty, int64_t iteration);

void penalty_end_dual_phase(Penalty *penalty);

#endif
