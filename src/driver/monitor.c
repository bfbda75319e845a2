#include "driver/monitor.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The search's work, against that of the projections. */
static const double SEARCH_SHARE = 0.02;

/* Iterations between searches: each starts with a rounding, which is not charged to that work. */
enum { SEARCH_SPACING = 16 };

/* A proof takes about as long as three iterations. Unless it could end the solve, one is made only
 * every so many. */
enum { FIRST_PROOF = 20, PROOF_SPACING = 60 };

/* The share of the tolerance that a proof may lose, if that makes it quicker. One that cannot end
 * the solve may lose this share of its distance from the estimate. */
static const double NEGLIGIBLE_LOSS = 0.01;

/* Seconds by which the last check may pass the time limit. */
static const double ALLOWED_OVERRUN = 0.1;

/* Of one fast core, so that a guess at the time of a check errs on the short side. */
static const double OPERATIONS_PER_SECOND = 4e10;

/* A solve's work: an iteration's for each moment and term of a row, and its set-up in iterations.
 */
static const double WORK_PER_TERM = 20;
enum { SET_UP_ITERATIONS = 30 };

/* Ending takes a check and a valuation, which on a huge block is too long to start at the limit. */
static void reserve_time(Monitor *monitor, double check_seconds) {
    const double limit = monitor->pipeline->request->settings->deadline.time;
    if (limit > 0)
        monitor->allowance.deadline.time =
            fmin(monitor->allowance.deadline.time, limit + ALLOWED_OVERRUN - 2 * check_seconds);
}

/* Until a check has been timed: an iteration, a few factorizations, and the faces' products. */
static double likely_check_seconds(const Space *space) {
    double operations = 0;
    for (int32_t k = 0; k < space->relaxation->block_count; k++) {
        const Block *block = &space->relaxation->blocks[k];
        operations +=
            (double)block->order * block->order * (block->order + 8.0 * block->face.count);
    }
    return 1e-9 * space->projection_cost / space->threads + operations / OPERATIONS_PER_SECOND;
}

static bool create_cones(Monitor *monitor, const Method *method, Error *error) {
    const Settings *settings = monitor->pipeline->request->settings;
    Relaxation *relaxation = &monitor->pipeline->relaxation;
    Deadline *deadline = &monitor->allowance.deadline;
    Space *space = &monitor->cones.space;
    /* Setting up and iterating once take longer than building the relaxation did. */
    deadline_require(deadline, monitor->pipeline->result->seconds.relax);
    if (!deadline_check(deadline, error) ||
        !space_create(space, relaxation, settings->kernel, settings->threads, deadline, error))
        return false;
    reserve_time(monitor, likely_check_seconds(space));
    deadline_require(deadline, space_seconds_to_end(space));
    return polyhedron_create(&monitor->cones.polyhedron, &space->forest, &relaxation->rows,
                             settings->cuts, space->weight, method->frees_constant, space->threads,
                             error);
}

/* Brings what the method steers by up to date. */
static void take_stock(Monitor *monitor) {
    const Pipeline *pipeline = monitor->pipeline;
    Convergence *convergence = &monitor->convergence;
    const double ceiling = cost_of_objective(&pipeline->relaxation, pipeline->ceiling);
    convergence->iteration = inner_iterations(monitor->allowance.spent);
    convergence->upper = isfinite(pipeline->goal.upper)
                             ? cost_of_objective(&pipeline->relaxation, pipeline->goal.upper)
                             : ceiling + 1 + fabs(ceiling) / 8;
    convergence->lower = monitor->bound.estimate;
    convergence->latest = monitor->bound.latest;
}

bool monitor_create(Monitor *monitor, Pipeline *pipeline, const Method *method, Error *error) {
    const UnitRequest *request = pipeline->request;
    const Settings *settings = request->settings;
    *monitor = (Monitor){
        .pipeline = pipeline,
        .allowance = {.max_iterations = settings->max_iterations, .deadline = settings->deadline},
        .convergence = {&pipeline->relaxation, .tolerance = settings->tolerance,
                        .gap_unit = request->gap_unit, .may_branch = request->role != ROLE_ALONE},
        .next_proof = FIRST_PROOF,
    };
    const int32_t variables = request->unit->variable_count;
    ARENA_NEW(&monitor->arena, monitor->variable_moment, variables);
    ARENA_NEW(&monitor->arena, monitor->guess, variables);
    if (!arena_ok(&monitor->arena, error) || !create_cones(monitor, method, error) ||
        !bound_create(&monitor->bound, &monitor->cones, error))
        return false;
    for (int32_t i = 0; i < variables; i++)
        monitor->variable_moment[i] = moment_find(&pipeline->relaxation.moments, (Monomial){&i, 1});
    take_stock(monitor);
    return true;
}

void monitor_free(Monitor *monitor) {
    bound_free(&monitor->bound);
    polyhedron_free(&monitor->cones.polyhedron);
    space_free(&monitor->cones.space);
    arena_free(&monitor->arena);
}

void monitor_end(Monitor *monitor, Status status) {
    monitor->pipeline->result->status = status;
    monitor->is_done = true;
}

static void take_guess(Monitor *monitor, const double *y) {
    monitor->has_guess = y[MOMENT_ONE] > 0;
    const int32_t variables = monitor->pipeline->request->unit->variable_count;
    for (int32_t i = 0; monitor->has_guess && i < variables; i++) {
        const int32_t moment = monitor->variable_moment[i];
        const double value = moment < 0 ? 0 : y[space_moment(&monitor->cones.space, moment)];
        monitor->guess[i] = fmax(0, fmin(1, value / y[MOMENT_ONE]));
    }
}

static void search_near_guess(void *context) {
    Monitor *monitor = context;
    const int64_t iteration = inner_iterations(monitor->allowance.spent);
    const double work = SEARCH_SHARE * search_demand(monitor->pipeline->search) *
                        monitor->cones.space.projection_cost *
                        (double)(iteration - monitor->searched_at);
    monitor->searched_at = iteration;
    if (monitor->has_guess)
        search_round(monitor->pipeline->search, monitor->guess, work / 2);
    search_run(monitor->pipeline->search, work / 2);
}

static bool claim_bound(Monitor *monitor, Error *error) {
    UnitResult *result = monitor->pipeline->result;
    double bound;
    if (!bound_claim(&monitor->bound, &bound, error))
        return false;
    result->bound = fmax(result->bound, bound);
    return true;
}

static bool would_settle(const Monitor *monitor, double cost) {
    Status status;
    return pipeline_settles(monitor->pipeline,
                            objective_of_cost(&monitor->pipeline->relaxation, cost), &status);
}

/* Valuing a proof takes time, so it waits until the estimate says that the solve is over. */
static bool end_if_settled(Monitor *monitor, Error *error) {
    if (!would_settle(monitor, monitor->bound.estimate))
        return true;
    if (!claim_bound(monitor, error))
        return false;
    Status status;
    if (pipeline_settles(monitor->pipeline, monitor->bound.value, &status))
        monitor_end(monitor, status);
    return true;
}

/* Showing a bound must not change the result, so this claims nothing. */
static bool show(Monitor *monitor, double estimate, Error *error) {
    const Pipeline *pipeline = monitor->pipeline;
    const Client *client = &pipeline->request->client;
    if (!client->show)
        return true;
    UnitProgress progress = {
        .iteration = monitor->convergence.iteration,
        .estimate = objective_of_cost(&pipeline->relaxation, estimate),
        .cuts = (int32_t)(pipeline->result->cuts.added - pipeline->result->cuts.dropped),
    };
    if (!bound_value(&monitor->bound, &progress.bound, error))
        return false;
    client->show(client->context, &progress);
    return true;
}

/* Whether a bound of this cost could end the solve. */
static bool is_decisive(const Monitor *monitor, double cost, double estimate) {
    return would_settle(monitor, cost) ||
           fabs(estimate - cost) <= convergence_tolerance(&monitor->convergence, cost);
}

static bool improve_bound(Monitor *monitor, const Iterate *iterate, bool is_last, Error *error) {
    Bound *bound = &monitor->bound;
    const int64_t iteration = monitor->convergence.iteration;
    const double estimate = iterate->estimate.value;
    const double negligible =
        NEGLIGIBLE_LOSS * convergence_tolerance(&monitor->convergence, estimate);
    if (!bound_appraise(bound, &iterate->dual, negligible, error))
        return false;
    if (iterate->wants_proof)
        monitor->next_proof = 0;
    const bool is_final = is_last || is_decisive(monitor, bound->plain, estimate);
    if (bound->plain <= bound->estimate || !(is_final || iteration >= monitor->next_proof))
        return true;
    monitor->next_proof = iteration + PROOF_SPACING;
    const double shortfall = is_final ? 0 : estimate - bound->plain;
    return bound_prove_plain(bound, &iterate->dual, fmax(negligible, NEGLIGIBLE_LOSS * shortfall),
                             error);
}

bool monitor_check(Monitor *monitor, const Iterate *iterate, Error *error) {
    const bool was_at_limit = allowance_is_spent(&monitor->allowance, &monitor->cones);
    const double start = clock_now();
    take_stock(monitor);
    take_guess(monitor, iterate->moments);
    /* The search runs on one thread, so it goes beside the next step. */
    if (monitor->convergence.iteration >= monitor->searched_at + SEARCH_SPACING)
        monitor->cones.space.side_task = (SideTask){search_near_guess, monitor};
    if (!pipeline_exchange(monitor->pipeline, error) ||
        !improve_bound(monitor, iterate, was_at_limit, error) || !end_if_settled(monitor, error))
        return false;
    take_stock(monitor);
    if (!monitor->is_done && was_at_limit)
        monitor_end(monitor, status_of_limit(&monitor->allowance.deadline));
    reserve_time(monitor, clock_now() - start);
    return monitor->is_done || show(monitor, iterate->estimate.value, error);
}

bool monitor_prove_last(Monitor *monitor, const Iterate *iterate, Error *error) {
    Bound *bound = &monitor->bound;
    const double negligible =
        NEGLIGIBLE_LOSS * convergence_tolerance(&monitor->convergence, bound->plain);
    return monitor->pipeline->result->status != STATUS_STALLED || bound->plain <= bound->estimate ||
           bound_prove_plain(bound, &iterate->dual, negligible, error);
}

static void search_once_more(Monitor *monitor) {
    const Status status = monitor->pipeline->result->status;
    if (status != STATUS_OPTIMAL)
        search_near_guess(monitor);
    if (status == STATUS_CONVERGED || status == STATUS_STALLED || status == STATUS_ITERATION_LIMIT)
        pipeline_search_at_length(monitor->pipeline);
}

static bool keep_guess(const Monitor *monitor, Error *error) {
    if (!monitor->has_guess)
        return true;
    const size_t count = (size_t)monitor->pipeline->request->unit->variable_count;
    double *moments = monitor->pipeline->result->moments = calloc(count + 1, sizeof *moments);
    if (!moments)
        return FAIL_MEMORY(error);
    memcpy(moments, monitor->guess, count * sizeof *moments);
    return true;
}

static bool keep_reduced_costs(const Monitor *monitor, Error *error) {
    const Pipeline *pipeline = monitor->pipeline;
    UnitResult *result = pipeline->result;
    return pipeline->request->role == ROLE_ALONE || result->status == STATUS_OPTIMAL ||
           monitor->bound.value < result->bound ||
           proof_reduced_costs(&monitor->bound.best, &pipeline->relaxation, &result->reduced_costs,
                               error);
}

static double work_of(const Monitor *monitor) {
    const Relaxation *relaxation = &monitor->pipeline->relaxation;
    const double terms =
        moment_count(relaxation) + (double)lists_item_count(&relaxation->rows.moments);
    return (double)(inner_iterations(monitor->allowance.spent) + SET_UP_ITERATIONS) *
           (monitor->cones.space.projection_cost + WORK_PER_TERM * terms);
}

bool monitor_conclude(Monitor *monitor, Error *error) {
    Pipeline *pipeline = monitor->pipeline;
    UnitResult *result = pipeline->result;
    result->iterations = monitor->allowance.spent;
    result->work = work_of(monitor);
    if (!claim_bound(monitor, error))
        return false;
    search_once_more(monitor);
    const bool wants_certificate =
        pipeline->request->settings->keep_certificate && monitor->bound.value >= result->bound;
    return pipeline_exchange(pipeline, error) && keep_guess(monitor, error) &&
           keep_reduced_costs(monitor, error) &&
           (!wants_certificate || proof_certificate(&monitor->bound.best, &pipeline->relaxation,
                                                    &result->certificate, error));
}
