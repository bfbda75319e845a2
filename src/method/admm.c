/* With X in K1, the dual sigma S in K1* and the penalty sigma, an iteration is
 *
 *     y = the point of K2 nearest to the mean of X + S - cost / sigma
 *     M = alpha Z(y) + (1 - alpha) X - S,    X = P(M),    S = X - M.
 *
 * Only M and S are stored. */
#include "method/admm.h"

#include "base/threads/parallel.h"
#include "base/threads/populate.h"
#include "base/wide.h"
#include "method/penalty.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Over-relaxation; the method converges for any value below 2. */
static const double ALPHA = 1.9;

/* Checks come this many iterations apart, or this share of the run so far, but no further than the
 * limit. Over-relaxation makes the iterates zigzag, so moves are measured over an even number. */
static const double SHORTEST_STRETCH = 4;
static const double STRETCH_SHARE = 0.04;
static const double LONGEST_STRETCH = 30;

/* Between these iterations X and S drift steadily, so at each check they go on by this share of
 * their last move. Later, or after a warm start, that only stirs them up. */
static const double FIRST_EXTRAPOLATION = 10;
static const double LAST_EXTRAPOLATION = 100;
static const double EXTRAPOLATION = 0.4;

/* On a large face they can drift for far longer, and then go on by this share after every so many
 * iterations. */
static const double MOMENTUM = 0.75;
enum { MOMENTUM_STRETCH = 6 };

/* That would only make an easy problem swing, or keep a nearly solved one from settling. So a
 * run has it from the first of these iterations while its primal error is over so many tolerances,
 * and from the second while its bound is so many short. */
static const double EARLY_MOMENTUM = 40;
static const double FAR_ERROR = 300;
static const double LATE_MOMENTUM = 200;
static const double FAR_SHORTFALL = 10;

/* With no momentum to gather the projections' errors, single precision serves this much longer. */
static const double SINGLE_REACH = 4;

/* A proof costs about two tracked iterations. This multiple of the root of the iterations so far is
 * the spacing that best weighs that against ending late. A large face seldom ends outside a dual
 * phase, so there it waits twice as long. */
static const double PROOF_SPACING = 2;

/* The multipliers of cuts change slowly, so a short warm-started projection keeps up with them.
 * Constraints can be nearly parallel, and over-relaxation diverges unless they are swept until the
 * squared move is this share of the squared residual. */
enum { CUT_SWEEPS = 2, CONSTRAINT_SWEEPS = 30 };
static const double SWEEP_SHARE = 0.01;

typedef struct {
    Cones *cones;
    Allowance *allowance;
    Space *space;
    Polyhedron *polyhedron;
    Penalty penalty;
    double carry;           /* the old sigma over the new; the next step multiplies S by it */
    double snapshot_carry;  /* the same, since the snapshot */
    double started_at;      /* by clock_now */
    bool has_stepped;       /* until then X is 0 */
    double accuracy;        /* of the projections */
    double *m, *s;          /* [length] */
    Snapshot snapshot;      /* [length] at the last check outside a dual phase */
    Snapshot mean_snapshot; /* [moments] likewise */
    Sweeps sweeps;
    double *y;                            /* [slots] */
    double *mean_x, *mean_s, *correction; /* [moments] */
    bool has_iterate;                     /* the caller has seen one, with these norms */
    int64_t offered_at; /* the iteration of the last dual point that was not early */
    Norms norms;
    RowNorms rows;
    Arena arena;
} Admm;

WIDE static void aim(void *context, int32_t begin, int32_t end, double *y) {
    const Admm *admm = context;
    const double *mean_x = admm->mean_x;
    const double *mean_s = admm->mean_s;
    const double *mean_cost = admm->space->mean_cost;
    const double step = 1 / admm->penalty.sigma;
    for (int32_t m = begin; m < end; m++)
        y[m] = mean_x[m] + mean_s[m] - step * mean_cost[m];
}

/* The mean of M is linear in means that are known, so only that of S is summed from the blocks. */
WIDE static void follow_blocks_and_aim(void *context, int32_t begin, int32_t end, double *y) {
    Admm *admm = context;
    double *mean_x = admm->mean_x;
    double *mean_s = admm->mean_s;
    const double x_share = admm->has_stepped;
    for (int32_t m = begin; m < end; m++)
        mean_x[m] = ALPHA * y[m] + (1 - ALPHA) * mean_x[m] - mean_s[m];
    space_take_mean(admm->space, begin, end, mean_s);
    for (int32_t m = begin; m < end; m++)
        mean_x[m] = x_share * (mean_x[m] + mean_s[m]);
    aim(admm, begin, end, y);
}

static void rescale_and_aim(void *context, int32_t begin, int32_t end, double *y) {
    Admm *admm = context;
    const double carry = admm->carry;
    for (int32_t m = begin; m < end; m++)
        admm->mean_s[m] *= carry;
    aim(admm, begin, end, y);
}

static void step_moments(Admm *admm, Aim *how) {
    polyhedron_project(admm->polyhedron, how, admm, admm->sweeps, admm->y);
}

static void step_blocks(Admm *admm) {
    const Step step = {
        .of_y = ALPHA,
        .y = admm->y,
        .terms = {{1 - ALPHA - admm->carry, admm->s}, {1 - ALPHA, admm->m}},
        .m = admm->m,
        .s = admm->s,
        .accuracy = admm->accuracy,
    };
    space_step(admm->space, &step);
    admm->carry = 1;
    admm->has_stepped = true;
    admm->allowance->spent.admm++;
}

static Estimate take_estimate(Admm *admm, const Norms *norms, RowNorms rows) {
    Polyhedron *polyhedron = admm->polyhedron;
    const double *y = admm->y;
    PARALLEL_FOR(m, polyhedron->forest->count, polyhedron->threads,
                 admm->correction[m] = admm->mean_x[m] - y[m]);
    const double cost = polyhedron_dot(polyhedron, y, admm->space->mean_cost);
    const double slack = polyhedron_dot(polyhedron, y, admm->mean_s) + rows.slack;
    return (Estimate){cost, cost - admm->penalty.sigma * slack,
                      sqrt(norms->residual / norms->primal), norms_distance(norms, admm->accuracy),
                      norms->cost};
}

static inline void move_mean(const Admm *admm, int32_t m, Drift drift) {
    const Move move =
        snapshot_renew(admm->mean_snapshot, (size_t)m, admm->mean_x[m], admm->mean_s[m], drift);
    admm->mean_x[m] += drift.extrapolation * move.x;
    admm->mean_s[m] += drift.extrapolation * move.s;
}

static bool has_far_to_go(const Convergence *convergence) {
    const double tolerance = convergence_tolerance(convergence, convergence->best);
    const double iteration = (double)convergence->iteration;
    if (iteration >= LATE_MOMENTUM)
        return convergence_shortfall(convergence) > FAR_SHORTFALL * tolerance;
    return iteration >= EARLY_MOMENTUM && convergence->primal_error > FAR_ERROR * tolerance;
}

/* It leaves the iterate unsteady, which costs a tree more in branching than it saves. */
static bool has_momentum(const Admm *admm, const Convergence *convergence) {
    return admm->penalty.is_large_face && !convergence->may_branch && has_far_to_go(convergence);
}

static double extrapolation(const Admm *admm, const Convergence *convergence) {
    const double iteration = (double)convergence->iteration;
    if (iteration < FIRST_EXTRAPOLATION)
        return 0;
    if (has_momentum(admm, convergence))
        return MOMENTUM;
    return iteration <= LAST_EXTRAPOLATION && !admm->penalty.is_warm ? EXTRAPOLATION : 0;
}

static void adapt(Admm *admm, const Convergence *convergence) {
    const Drift drift = {admm->snapshot_carry, extrapolation(admm, convergence)};
    Norms moved = space_movement(admm->space, admm->m, admm->s, admm->snapshot, drift);
    PARALLEL_FOR(m, admm->polyhedron->forest->count, admm->polyhedron->threads,
                 move_mean(admm, m, drift));
    moved.dual += convergence_row_lag(admm->rows);
    penalty_adapt(&admm->penalty, convergence, &admm->norms, &moved);
}

static void end_dual_phase(Admm *admm) {
    const size_t moments = (size_t)admm->polyhedron->forest->count;
    space_restore_primal(admm->space, admm->m, admm->s, admm->snapshot);
    memcpy(admm->mean_x, admm->mean_snapshot.x, moments * sizeof *admm->mean_x);
    memcpy(admm->mean_snapshot.s, admm->mean_s, moments * sizeof *admm->mean_s);
    penalty_end_dual_phase(&admm->penalty);
}

/* The iteration at which a limit will end the run, at its pace so far. */
static double horizon(const Admm *admm) {
    const Allowance *allowance = admm->allowance;
    const double pace = (double)allowance->spent.admm / (clock_now() - admm->started_at);
    const double in_time = allowance->deadline.time > 0
                               ? pace * (allowance->deadline.time - admm->started_at)
                               : INFINITY;
    return fmin((double)allowance->max_iterations, in_time);
}

static void steer(Admm *admm, const Convergence *convergence) {
    admm->accuracy =
        psd_thrifty_accuracy(projection_accuracy(admm->space, &admm->norms), SINGLE_REACH);
    admm->penalty.horizon = horizon(admm);
    const double former = admm->penalty.sigma;
    if (!penalty_in_dual_phase(&admm->penalty))
        adapt(admm, convergence);
    else if (penalty_dual_phase_is_over(&admm->penalty, convergence->iteration))
        end_dual_phase(admm);
    else
        penalty_continue_dual_phase(&admm->penalty, convergence->iteration);
    /* The error of tracking would be all that is left of the bound's. */
    psd_allow_tracking(&admm->space->cone, !penalty_is_cooling(&admm->penalty));
    admm->carry = admm->snapshot_carry = former / admm->penalty.sigma;
    polyhedron_rescale(admm->polyhedron, admm->carry);
    /* Else the two halves of the next iteration would use different penalties. */
    step_moments(admm, rescale_and_aim);
}

static double proof_spacing(const Admm *admm) {
    if (admm->penalty.is_large_face)
        return penalty_in_dual_phase(&admm->penalty) ? PROOF_SPACING : 2 * PROOF_SPACING;
    return psd_is_tracking(&admm->space->cone) ? PROOF_SPACING : 0;
}

static bool is_early(Admm *admm) {
    const int64_t iteration = admm->allowance->spent.admm;
    if ((double)(iteration - admm->offered_at) < proof_spacing(admm) * sqrt((double)iteration) &&
        !penalty_dual_phase_is_over(&admm->penalty, iteration) &&
        !allowance_is_spent(admm->allowance, admm->cones))
        return true;
    admm->offered_at = iteration;
    return false;
}

static Iterate take_iterate(Admm *admm) {
    const Penalty *penalty = &admm->penalty;
    admm->has_iterate = true;
    admm->norms = space_measure(admm->space, admm->m, admm->s, 1, admm->y);
    admm->sweeps.enough = SWEEP_SHARE * admm->norms.residual;
    admm->rows = polyhedron_measure_rows(admm->polyhedron, admm->y);
    convergence_add_rows(&admm->norms, admm->rows);
    const bool is_dual_only = penalty_in_dual_phase(penalty);
    return (Iterate){
        .dual = {penalty->sigma, admm->s, admm->mean_s, admm->correction, is_early(admm)},
        .moments = admm->y,
        .estimate = take_estimate(admm, &admm->norms, admm->rows),
        .is_dual_only = is_dual_only,
        .wants_proof = penalty_dual_phase_is_over(penalty, admm->allowance->spent.admm),
        .resume_moments = is_dual_only ? admm->mean_snapshot.x : admm->y,
        .resume_penalty = is_dual_only ? penalty->before_phase : penalty->sigma,
    };
}

static int stretch(int64_t iteration) {
    const double share = STRETCH_SHARE * (double)iteration;
    return 2 * (int)(fmin(LONGEST_STRETCH, fmax(SHORTEST_STRETCH, share)) / 2);
}

static Iterate admm_step(void *state, const Convergence *convergence) {
    Admm *admm = state;
    if (admm->has_iterate)
        steer(admm, convergence);
    /* After steering, only a step makes the point fit to be looked at again. */
    const int fewest = admm->has_stepped;
    const int most =
        has_momentum(admm, convergence) ? MOMENTUM_STRETCH : stretch(convergence->iteration);
    for (int k = 0; k < fewest || (k < most && !allowance_is_spent(admm->allowance, admm->cones));
         k++) {
        step_blocks(admm);
        step_moments(admm, follow_blocks_and_aim);
    }
    return take_iterate(admm);
}

static void start_cold(Admm *admm) {
    space_start(admm->space, 1 / admm->penalty.sigma, admm->y, admm->m, admm->s);
    step_moments(admm, follow_blocks_and_aim);
}

static void start_warm(Admm *admm, const StartingPoint *start) {
    const int32_t moments = admm->polyhedron->forest->count;
    penalty_resume(&admm->penalty, start->penalty, start->is_dual_near);
    const double sigma = admm->penalty.sigma;
    memcpy(admm->y, start->moments, (size_t)moments * sizeof *admm->y);
    for (size_t at = 0; at < admm->space->cone.length; at++)
        admm->s[at] = start->dual[at] / sigma;
    space_resume(admm->space, admm->y, admm->m, admm->s);
    for (size_t at = 0; at < admm->space->cone.length; at++)
        snapshot_renew(admm->snapshot, at, admm->m[at] + admm->s[at], admm->s[at], (Drift){0});
    memcpy(admm->mean_x, start->moments, (size_t)moments * sizeof *admm->mean_x);
    space_take_mean(admm->space, 0, moments, admm->mean_s);
    polyhedron_rescale(admm->polyhedron, 1 / sigma);
    polyhedron_resume(admm->polyhedron, aim, admm, admm->y);
    admm->snapshot_carry = 1;
    admm->has_stepped = true;
}

static void admm_free(void *state) {
    Admm *admm = state;
    if (admm)
        arena_free(&admm->arena);
    free(admm);
}

static bool has_constraint_rows(const Rows *rows) {
    return rows_count(rows) > 0 && rows->rows[0].family == CUT_NONE;
}

static void *admm_create(Cones *cones, Allowance *allowance, const StartingPoint *start,
                         Error *error) {
    Admm *admm = malloc(sizeof *admm);
    if (!admm) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    Space *space = &cones->space;
    const Relaxation *relaxation = space->relaxation;
    *admm = (Admm){
        .cones = cones,
        .allowance = allowance,
        .space = space,
        .polyhedron = &cones->polyhedron,
        .penalty = penalty_create(relaxation),
        .carry = 1,
        .started_at = clock_now(),
        .accuracy = projection_accuracy(space, NULL),
        .sweeps = {has_constraint_rows(&relaxation->rows) ? CONSTRAINT_SWEEPS : CUT_SWEEPS,
                   INFINITY},
    };
    ARENA_NEW(&admm->arena, admm->m, space->cone.length);
    ARENA_NEW(&admm->arena, admm->s, space->cone.length);
    ARENA_NEW(&admm->arena, admm->snapshot.x, space->cone.length);
    ARENA_NEW(&admm->arena, admm->snapshot.s, space->cone.length);
    ARENA_NEW(&admm->arena, admm->y, space->slot_count);
    ARENA_NEW(&admm->arena, admm->mean_x, space_moment_count(space));
    ARENA_NEW(&admm->arena, admm->mean_s, space_moment_count(space));
    ARENA_NEW(&admm->arena, admm->mean_snapshot.x, space_moment_count(space));
    ARENA_NEW(&admm->arena, admm->mean_snapshot.s, space_moment_count(space));
    ARENA_NEW(&admm->arena, admm->correction, space_moment_count(space));
    if (!arena_ok(&admm->arena, error)) {
        admm_free(admm);
        return NULL;
    }
    arena_populate(&admm->arena, space->threads);
    psd_allow_tracking(&space->cone, true);
    if (start)
        start_warm(admm, start);
    else
        start_cold(admm);
    return admm;
}

const Method ADMM = {false, admm_create, admm_step, admm_free};
