#include "method/apgr.h"

#include "base/threads/populate.h"
#include "base/wide.h"

#include <math.h>
#include <string.h>

/* The paper's L_1, eta_r and K_0: steps start longer than is safe and shorten at each restart, and
 * restarts keep a growing distance. */
static const double FIRST_LIPSCHITZ = 0.8;
static const double LIPSCHITZ_GROWTH = 1.1;
enum { FIRST_RESTART_GAP = 2, LONGEST_RESTART_GAP = 512 };

/* The gradient needs a nearly exact projection on the rows: the last sweep's squared move is this
 * share of the squared residual. */
enum { MOST_SWEEPS = 30 };
static const double SWEEP_SHARE = 0.001;

static void start_warm(Apgr *apgr, const StartingPoint *start) {
    Space *space = &apgr->cones->space;
    const int32_t moments = space_moment_count(space);
    memcpy(apgr->y, start->moments, (size_t)moments * sizeof *apgr->y);
    memcpy(apgr->s, start->dual, space->cone.length * sizeof *apgr->s);
    space_resume(space, apgr->y, apgr->m, apgr->s);
}

bool apgr_create(Apgr *apgr, Cones *cones, Allowance *allowance, const StartingPoint *start,
                 Error *error) {
    Space *space = &cones->space;
    const int32_t moments = space_moment_count(space);
    *apgr = (Apgr){cones,
                   allowance,
                   .lipschitz = FIRST_LIPSCHITZ,
                   .t = 1,
                   .restart_gap = FIRST_RESTART_GAP,
                   .accuracy = projection_accuracy(space, NULL)};
    ARENA_NEW(&apgr->arena, apgr->s, space->cone.length);
    ARENA_NEW(&apgr->arena, apgr->previous_s, space->cone.length);
    ARENA_NEW(&apgr->arena, apgr->m, space->cone.length);
    ARENA_NEW(&apgr->arena, apgr->y, space->slot_count);
    ARENA_NEW(&apgr->arena, apgr->mean_s, moments);
    ARENA_NEW(&apgr->arena, apgr->previous_mean_s, moments);
    ARENA_NEW(&apgr->arena, apgr->correction, moments);
    ARENA_NEW(&apgr->arena, apgr->centre, moments);
    if (!arena_ok(&apgr->arena, error))
        return false;
    arena_populate(&apgr->arena, space->threads);
    if (start)
        start_warm(apgr, start);
    else
        space_start(space, 1, apgr->y, apgr->m, apgr->s);
    apgr->has_stepped = true;
    return true;
}

void apgr_free(Apgr *apgr) {
    arena_free(&apgr->arena);
}

static void swap(double **a, double **b) {
    double *first = *a;
    *a = *b;
    *b = first;
}

/* S - G, with S carried on by `momentum`. */
typedef struct {
    Apgr *apgr;
    double momentum;
} Extrapolation;

WIDE static void aim(void *context, int32_t begin, int32_t end, double *y) {
    const Apgr *apgr = ((Extrapolation *)context)->apgr;
    const double momentum = ((Extrapolation *)context)->momentum;
    Space *space = &apgr->cones->space;
    if (apgr->has_stepped)
        space_take_mean(space, begin, end, apgr->mean_s);
    for (int32_t m = begin; m < end; m++)
        y[m] = (1 + momentum) * apgr->mean_s[m] - momentum * apgr->previous_mean_s[m] -
               space->mean_cost[m] + apgr->centre[m];
    if (begin == MOMENT_ONE)
        y[MOMENT_ONE] += apgr->trial_value / space->weight[MOMENT_ONE];
}

/* Sets y to the gradient, and returns its norm. */
static double take_gradient(Apgr *apgr, double momentum) {
    Cones *cones = apgr->cones;
    Extrapolation extrapolation = {apgr, momentum};
    const Sweeps sweeps = {MOST_SWEEPS, SWEEP_SHARE * apgr->norms.residual};
    polyhedron_project(&cones->polyhedron, aim, &extrapolation, sweeps, apgr->y);
    apgr->has_stepped = false;
    return sqrt(polyhedron_dot(&cones->polyhedron, apgr->y, apgr->y));
}

/* Drops the momentum when |X| rises, but each time waits twice as long before it may again. */
static void update_momentum(Apgr *apgr, double norm) {
    if (++apgr->since_restart > apgr->restart_gap && norm > apgr->last_norm) {
        apgr->t = 1;
        apgr->since_restart = 0;
        apgr->restart_gap *= apgr->restart_gap < LONGEST_RESTART_GAP ? 2 : 1;
        apgr->lipschitz = fmin(1, apgr->lipschitz * LIPSCHITZ_GROWTH);
    }
    apgr->last_norm = norm;
    const double next_t = (1 + sqrt(1 + 4 * apgr->t * apgr->t)) / 2;
    apgr->momentum = (apgr->t - 1) / next_t;
    apgr->t = next_t;
}

/* The paper's g. X is a projection on K2, so only its conditions with K1 and S can fail. The
 * step's own point meets both, and its distance from X bounds the two. */
static double violation(const Apgr *apgr) {
    return apgr->lipschitz * sqrt(apgr->norms.residual);
}

/* If it ends the trial, it has taken the norms. */
static TrialState iterate(Apgr *apgr) {
    const double momentum = apgr->momentum;
    const double norm = take_gradient(apgr, momentum);
    const Step step = {
        .of_y = 1 / apgr->lipschitz,
        .y = apgr->y,
        .terms = {{-(1 + momentum), apgr->s}, {momentum, apgr->previous_s}},
        .m = apgr->m,
        .s = apgr->previous_s,
        .accuracy = apgr->accuracy,
    };
    space_step(&apgr->cones->space, &step);
    Reading reading = {norm, NAN};
    if (trial_wants_violation(&apgr->trial, norm)) {
        apgr->norms = space_measure(&apgr->cones->space, step.m, step.s, step.of_y, step.y);
        reading.violation = violation(apgr);
    }
    swap(&apgr->s, &apgr->previous_s);
    swap(&apgr->mean_s, &apgr->previous_mean_s);
    apgr->has_stepped = true;
    apgr->allowance->spent.apg++;
    update_momentum(apgr, norm);
    return trial_record(&apgr->trial, reading);
}

/* Reads S itself, without the momentum. */
static Estimate take_estimate(Apgr *apgr) {
    Polyhedron *polyhedron = &apgr->cones->polyhedron;
    const double norm = take_gradient(apgr, 0);
    const double *y = apgr->y;
    for (int32_t m = 0; m < polyhedron->forest->count; m++)
        apgr->correction[m] = apgr->centre[m] - y[m];
    const double step = polyhedron_dot(polyhedron, y, apgr->correction);
    apgr->rows = polyhedron_measure_rows(polyhedron, y);
    convergence_add_rows(&apgr->norms, apgr->rows);
    const double slack = polyhedron_dot(polyhedron, y, apgr->mean_s) + apgr->rows.slack;
    if (trial_is_feasible(norm))
        return (Estimate){NAN, NAN, NAN, NAN, NAN};
    const double value = apgr->trial_value + step / y[MOMENT_ONE];
    return (Estimate){value + slack / y[MOMENT_ONE], value, sqrt(apgr->norms.residual) / norm,
                      norms_distance(&apgr->norms, apgr->accuracy) / y[MOMENT_ONE],
                      apgr->norms.cost / y[MOMENT_ONE]};
}

Estimate apgr_run(Apgr *apgr, Pace pace, double tolerance) {
    apgr->t = 1 + pace.kept_momentum * (apgr->t - 1);
    apgr->last_norm = INFINITY;
    trial_start(&apgr->trial, pace.length, tolerance);
    for (TrialState state = TRIAL_OPEN;
         state == TRIAL_OPEN && !allowance_is_spent(apgr->allowance, apgr->cones);)
        state = iterate(apgr);
    const double accuracy = projection_accuracy(&apgr->cones->space, &apgr->norms);
    const Estimate estimate = take_estimate(apgr);
    apgr->accuracy = accuracy;
    return estimate;
}

Norms apgr_speeds(Apgr *apgr) {
    Cones *cones = apgr->cones;
    return (Norms){
        .primal = polyhedron_dot(&cones->polyhedron, apgr->correction, apgr->correction),
        .dual = space_squared_distance(&cones->space, apgr->s, apgr->previous_s) +
                convergence_row_lag(apgr->rows),
    };
}

double apgr_recentre(Apgr *apgr, double height) {
    Polyhedron *polyhedron = &apgr->cones->polyhedron;
    const double factor = height / apgr->y[MOMENT_ONE];
    for (int32_t m = 0; m < polyhedron->forest->count; m++)
        apgr->centre[m] = factor * apgr->y[m];
    return polyhedron_dot(polyhedron, apgr->centre, apgr->centre) / height;
}
