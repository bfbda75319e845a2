#include "qap/solve.h"

#include "bound/bound.h"
#include "method/admm.h"
#include "qap/table/block.h"

#include <stdlib.h>

/* For each entry of the block: its moment, and the arrays of the method, the proofs and the start.
 */
static const double ENTRY_BYTES = 260;

/* A node's children cost more than this many of its own iterations. */
enum { MOST_ITERATIONS = 400 };

/* The estimate means little in the first iterations. Later it may still rise by this many times its
 * last move. It swings too, so a node gives up only after several checks in a row. */
enum { FEWEST_ITERATIONS = 24, HOPELESS_CHECKS = 2 };
static const double DRIFT_HORIZON = 4;

/* The bound nears the estimate ever more slowly. So it is quicker to branch unless the estimate is
 * past the cutoff by this share of their distance. */
static const double SLACK_SHARE = 0.4;

/* The root's bound is the tree's for long, so it goes on until it lies this share of the gap under
 * the estimate. */
static const double ROOT_LAG = 0.2;

/* Iterations between proofs: if the estimate is past the cutoff, and if they only steer. */
enum { SHORT_WAIT = 8, LONG_WAIT = 24 };

/* The share of the tolerance that a proof may lose, if that makes it quicker. */
static const double NEGLIGIBLE_LOSS = 1e-3;

typedef struct {
    const QapRequest *request;
    UnitResult *result;
    Relaxation relaxation;
    Cones cones;
    Bound bound;
    Allowance allowance;
    Convergence convergence; /* its upper value is the cutoff */
    double cutoff;
    int hopeless_checks; /* in a row */
    int64_t proved_at;
} Solve;

double qap_solve_bytes(int32_t open_count, Kernel kernel, int threads) {
    const PsdBlock shape = {.order = open_count + 1};
    return ENTRY_BYTES * (double)triangle_size(shape.order) +
           (double)psd_bytes(&shape, 1, kernel, threads);
}

static bool set_up(Solve *solve, Error *error) {
    const QapRequest *request = solve->request;
    const Settings *settings = request->settings;
    Relaxation *relaxation = &solve->relaxation;
    Space *space = &solve->cones.space;
    return qap_relax(request->qap, request->states, &settings->deadline, relaxation, error) &&
           space_create(space, relaxation, settings->kernel, settings->threads, &settings->deadline,
                        error) &&
           polyhedron_create(&solve->cones.polyhedron, &space->forest, &relaxation->rows, false,
                             space->weight, false, space->threads, error) &&
           bound_create(&solve->bound, &solve->cones, error);
}

static void *start_method(Solve *solve, Error *error) {
    const QapRequest *request = solve->request;
    if (!request->start)
        return ADMM.create(&solve->cones, &solve->allowance, NULL, error);
    Arena scratch = {0};
    const StartingPoint point = qap_start_resume(request->qap, request->start, request->states,
                                                 &solve->cones.space, &scratch);
    void *state = arena_ok(&scratch, error)
                      ? ADMM.create(&solve->cones, &solve->allowance, &point, error)
                      : NULL;
    arena_free(&scratch);
    return state;
}

static bool take_cutoff(Solve *solve, Error *error) {
    const Client *client = &solve->request->client;
    Goal goal = {INFINITY, INFINITY, INFINITY};
    if (!client->exchange(client->context, NULL, &goal, error))
        return false;
    solve->cutoff = goal.cutoff;
    solve->convergence.upper = cost_of_objective(&solve->relaxation, goal.cutoff);
    solve->convergence.iteration = solve->allowance.spent.admm;
    return true;
}

static bool prove(Solve *solve, const Iterate *iterate, Error *error) {
    Bound *bound = &solve->bound;
    Convergence *convergence = &solve->convergence;
    DualPoint point = iterate->dual;
    point.is_early = false;
    const double negligible =
        NEGLIGIBLE_LOSS * convergence_tolerance(convergence, iterate->estimate.value);
    solve->proved_at = convergence->iteration;
    if (!bound_appraise(bound, &point, negligible, error) ||
        (bound->plain > bound->estimate && !bound_prove_plain(bound, &point, negligible, error)))
        return false;
    convergence->lower = bound->estimate;
    convergence->latest = bound->latest;
    return bound->estimate < convergence->upper || bound_claim(bound, &solve->result->bound, error);
}

static bool show(Solve *solve, const Iterate *iterate, Error *error) {
    const Client *client = &solve->request->client;
    UnitProgress progress = {solve->convergence.iteration,
                             .estimate =
                                 objective_of_cost(&solve->relaxation, iterate->estimate.value)};
    if (!client->show)
        return true;
    if (!bound_value(&solve->bound, &progress.bound, error))
        return false;
    client->show(client->context, &progress);
    return true;
}

/* Whether the relaxation's value seems to lie under the cutoff, or too little above it. */
static bool is_hopeless(const Solve *solve, Estimate estimate) {
    const Convergence *convergence = &solve->convergence;
    const bool is_root = solve->request->is_root;
    const double lag = estimate.value - convergence->lower;
    const double gap = convergence->upper - estimate.value + (is_root ? 0 : SLACK_SHARE * lag);
    return convergence->iteration >= FEWEST_ITERATIONS &&
           gap > DRIFT_HORIZON * convergence->drift && (!is_root || lag < ROOT_LAG * gap);
}

static bool check(Solve *solve, const Iterate *iterate, bool *is_done, Error *error) {
    Convergence *convergence = &solve->convergence;
    if (!take_cutoff(solve, error))
        return false;
    *is_done = allowance_is_spent(&solve->allowance, &solve->cones) ||
               (!iterate->is_dual_only && (solve->hopeless_checks >= HOPELESS_CHECKS ||
                                           convergence->iteration >= MOST_ITERATIONS));
    const bool may_close = iterate->is_dual_only || iterate->estimate.value > convergence->upper;
    const int64_t wait = may_close ? SHORT_WAIT : LONG_WAIT;
    if ((*is_done || solve->proved_at == 0 || convergence->iteration >= solve->proved_at + wait) &&
        !(prove(solve, iterate, error) && show(solve, iterate, error)))
        return false;
    *is_done |= solve->result->bound >= solve->cutoff;
    if (iterate->is_dual_only) {
        convergence_record_bound(convergence);
        return true;
    }
    convergence_record(convergence, iterate->estimate);
    solve->hopeless_checks = is_hopeless(solve, iterate->estimate) ? solve->hopeless_checks + 1 : 0;
    return true;
}

/* What a node that stays open needs for its fixing and its branching. */
static bool keep_evidence(Solve *solve, const Iterate *iterate, Error *error) {
    const Qap *qap = solve->request->qap;
    UnitResult *result = solve->result;
    if (!(result->moments = calloc((size_t)qap->cells, sizeof *result->moments)))
        return FAIL_MEMORY(error);
    for (int32_t i = 0; i + 1 < solve->relaxation.blocks->order; i++)
        result->moments[qap->variable_of[qap_cell_at(qap, &solve->relaxation, i)]] =
            fmax(0, fmin(1, iterate->resume_moments[i + 1]));
    return bound_claim(&solve->bound, &result->bound, error) &&
           proof_reduced_costs(&solve->bound.best, &solve->relaxation, &result->reduced_costs,
                               error);
}

static void record_sizes(const Solve *solve) {
    const Relaxation *relaxation = &solve->relaxation;
    const Settings *settings = solve->request->settings;
    UnitResult *result = solve->result;
    const int32_t order = relaxation->blocks->order;
    result->iterations = solve->allowance.spent;
    result->size = (RelaxationSize){.order = 1,
                                    .ordering = ORDERING_DENSE,
                                    .blocks = 1,
                                    .max_block = order,
                                    .moments = moment_count(relaxation),
                                    .faces = 1,
                                    .rho = relaxation->rho.value,
                                    .name = RELAXATION_DNN};
    result->memory = qap_solve_bytes(order - 1, settings->kernel, settings->threads);
    result->work = (double)result->iterations.admm * solve->cones.space.projection_cost;
    if (allowance_is_spent(
            &(Allowance){settings->max_iterations, solve->allowance.deadline, result->iterations},
            &solve->cones))
        result->status = status_of_limit(&solve->allowance.deadline);
}

static bool run(Solve *solve, QapStart *start, Arena *arena, Error *error) {
    void *state = start_method(solve, error);
    Iterate iterate;
    bool ok = state != NULL;
    for (bool is_done = false; ok && !is_done;) {
        iterate = ADMM.step(state, &solve->convergence);
        ok = check(solve, &iterate, &is_done, error);
    }
    if (ok && solve->result->bound < solve->cutoff) {
        *start = qap_start_save(solve->request->qap, &solve->cones.space, &iterate, arena);
        ok = arena_ok(arena, error) && keep_evidence(solve, &iterate, error);
    }
    ADMM.free(state);
    record_sizes(solve);
    return ok;
}

bool qap_solve(const QapRequest *request, UnitResult *result, QapStart *start, Arena *arena,
               Error *error) {
    const Settings *settings = request->settings;
    *result = (UnitResult){STATUS_STALLED, .bound = -INFINITY};
    *start = (QapStart){0};
    Solve solve = {
        request, result,
        .allowance = {.max_iterations = settings->max_iterations, .deadline = settings->deadline},
        .convergence = {&solve.relaxation, .tolerance = settings->tolerance, .may_branch = true}};
    const double began = clock_now();
    bool ok = set_up(&solve, error);
    result->seconds.relax = clock_now() - began;
    ok = ok && run(&solve, start, arena, error) &&
         (!settings->keep_certificate ||
          proof_certificate(&solve.bound.best, &solve.relaxation, &result->certificate, error));
    result->seconds.solve = clock_now() - began - result->seconds.relax;
    bound_free(&solve.bound);
    polyhedron_free(&solve.cones.polyhedron);
    space_free(&solve.cones.space);
    relaxation_free(&solve.relaxation);
    return ok;
}
