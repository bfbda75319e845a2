#include "method/penalty.h"

#include <math.h>

/* The penalty follows three ratios of dual to primal, each damped by its power: how far S and X
 * moved, which finds the side that has further to go; their sizes, which keeps it from running
 * away; and the balance of the errors. */
static const double MOVEMENT_POWER = 0.7;
static const double SIZE_POWER = 0.08;
static const double BALANCE_POWER = 0.05;
static const double MOST_CHANGE = 4;

/* Easy problems are over within this many iterations. Until then the steering is bolder, and there
 * is no dual phase. */
static const double OPENING = 200;

/* Near the solution, bold swings feed the error. So a warm run's opening is damped by this power.
 */
static const double WARM_POWER = 0.25;

/* The value cannot lie above the best point, so an estimate there shows too heavy a penalty. A
 * warm run's opening is damped, so its factor is smaller. */
static const double OVERSHOOT_FACTOR = 0.6;
static const double WARM_OVERSHOOT_FACTOR = 0.15;

/* In multiples of the first penalty: X is worth keeping from one level up, and a dual phase runs at
 * the other. */
static const double KEPT_LEVEL = 6;
static const double DUAL_PHASE_LEVEL = 0.08;

/* A dual phase's length, and the rest after it, as shares of the run so far. */
static const double DUAL_PHASE_SHARE = 0.2;
static const double REST_SHARE = 0.5;

/* A block of order 1 on a face is cooled if it is this large, from this iteration on, whenever its
 * bound lags. */
enum { LARGE_BLOCK = 400 };
static const double FIRST_COOLING = 100;

/* A cooling's length, and the rest after it, as shares of the run so far. */
static const double COOLING_SHARE = 0.75;
static const double COOLING_REST = 0.3;
static const double SHORTEST_COOLING = 12; /* iterations; a few checks */

/* It ends at this share of the penalty. After this share of its length it is a dual phase. */
static const double COOLING_DEPTH = 5e-4;
static const double PRIMAL_SHARE = 0.35;

/* Blocks of order 1 converge well as they are, and wide swings only delay them. */
static bool is_degenerate(const Convergence *convergence) {
    return convergence->relaxation->order > 1;
}

Penalty penalty_create(const Relaxation *relaxation) {
    /* The cost has norm 1, and this is about 1 / |X| if the blocks have rank one. */
    const double sigma =
        relaxation->objective_share * sqrt(relaxation->block_count) / relaxation->rho.value;
    const Block *block = relaxation->blocks;
    return (Penalty){sigma, sigma, .next_phase = relaxation->order > 1 ? OPENING : FIRST_COOLING,
                     .horizon = INFINITY,
                     .is_large_face = relaxation->order == 1 && block->order >= LARGE_BLOCK &&
                                      block->face.count > 0};
}

/* Most runs end at a light penalty that only polishes the dual, and is no guide to the next. */
void penalty_resume(Penalty *penalty, double sigma, bool may_be_light) {
    penalty->sigma =
        convergence_confine(may_be_light ? sigma : fmax(sigma, penalty->first), penalty->first);
    penalty->is_warm = true;
}

static double steered(const Penalty *penalty, const Convergence *convergence, const Norms *sizes,
                      const Norms *moved) {
    const bool is_opening = (double)convergence->iteration < OPENING;
    double factor =
        pow(norms_ratio(moved), is_opening && is_degenerate(convergence) ? 1 : MOVEMENT_POWER) *
        pow(convergence->relaxation->objective_share * norms_ratio(sizes), SIZE_POWER) *
        pow(convergence_balance(convergence), BALANCE_POWER);
    if (is_opening && convergence->value > convergence->upper + convergence_tolerance(
                                                                    convergence, convergence->best))
        factor *= penalty->is_warm ? WARM_OVERSHOOT_FACTOR : OVERSHOOT_FACTOR;
    /* Once only the dual error is left, a lighter penalty ends the run, whatever moves most. Short
     * of that, light penalties are left to the dual phases, which do X no harm. */
    if (convergence_waits_for_dual(convergence))
        factor = fmin(factor, convergence_balance(convergence));
    else if (penalty->phase_end > 0 && is_degenerate(convergence))
        factor = fmax(factor, fmin(1, KEPT_LEVEL * penalty->first / penalty->sigma));
    factor = fmax(1 / MOST_CHANGE, fmin(MOST_CHANGE, factor));
    if (is_opening && penalty->is_warm)
        factor = pow(factor, WARM_POWER);
    return convergence_confine(penalty->sigma * factor, penalty->first);
}

static void start_dual_phase(Penalty *penalty, double iteration) {
    penalty->before_phase = penalty->sigma;
    penalty->phase_end = (1 + DUAL_PHASE_SHARE) * iteration;
    penalty->next_phase = (1 + REST_SHARE) * penalty->phase_end;
    penalty->sigma = DUAL_PHASE_LEVEL * penalty->first;
}

/* Until a tree's node is plainly going to branch, cooling would only interrupt its closing. */
static bool needs_cooling(const Convergence *convergence) {
    const double shortfall = convergence_shortfall(convergence);
    if (convergence->may_branch && convergence->upper - convergence->value < shortfall)
        return false;
    return convergence_balance(convergence) < 1 &&
           shortfall > convergence_tolerance(convergence, convergence->best);
}

static void start_cooling(Penalty *penalty, double iteration) {
    penalty->cooling = (Cooling){iteration, penalty->sigma};
    penalty->next_phase = (1 + COOLING_REST) * (1 + COOLING_SHARE) * iteration;
}

/* A run that a limit will end has its best bound if a cooling ends with it. */
static bool is_time_to_cool(const Penalty *penalty, double iteration) {
    const double left = penalty->horizon - iteration;
    return left >= SHORTEST_COOLING &&
           (iteration >= penalty->next_phase || left <= COOLING_SHARE * iteration);
}

static void cool(Penalty *penalty, double iteration) {
    const Cooling cooling = penalty->cooling;
    penalty->phase_end =
        fmax(iteration, fmin(penalty->horizon, (1 + COOLING_SHARE) * cooling.start));
    const double done = (iteration - cooling.start) / (penalty->phase_end - cooling.start);
    penalty->sigma = convergence_confine(cooling.from * pow(COOLING_DEPTH, done), penalty->first);
    if (done >= PRIMAL_SHARE)
        penalty->before_phase = cooling.from;
}

void penalty_adapt(Penalty *penalty, const Convergence *convergence, const Norms *sizes,
                   const Norms *moved) {
    const double iteration = (double)convergence->iteration;
    if (penalty_is_cooling(penalty))
        cool(penalty, iteration);
    else if (iteration >= penalty->next_phase && is_degenerate(convergence) &&
             penalty->sigma >= KEPT_LEVEL * penalty->first)
        start_dual_phase(penalty, iteration);
    else if (penalty->is_large_face && is_time_to_cool(penalty, iteration) &&
             needs_cooling(convergence))
        start_cooling(penalty, iteration);
    else
        penalty->sigma = steered(penalty, convergence, sizes, moved);
}

void penalty_continue_dual_phase(Penalty *penalty, int64_t iteration) {
    if (penalty_is_cooling(penalty))
        cool(penalty, (double)iteration);
}

bool penalty_dual_phase_is_over(const Penalty *penalty, int64_t iteration) {
    return penalty_in_dual_phase(penalty) && (double)iteration >= penalty->phase_end;
}

void penalty_end_dual_phase(Penalty *penalty) {
    penalty->sigma = penalty->before_phase;
    penalty->before_phase = 0;
    penalty->cooling = (Cooling){0};
}
