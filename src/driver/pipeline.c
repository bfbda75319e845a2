#include "driver/pipeline.h"

#include "base/threads/parallel.h"
#include "driver/assignment.h"
#include "driver/footprint.h"
#include "driver/resume.h"
#include "driver/resume_rows.h"
#include "model/limits.h"
#include "relax/constraints.h"
#include "relax/counting.h"

#include <math.h>

/* By default the order is raised to hold every complementarity, as in the paper, but not if that
 * makes a block larger than this. Sets that are too large then enter as rows. */
static const double LARGEST_OPTIONAL_BLOCK = 500;

/* The first search gets this much work for each term of the objective, up to a limit. */
static const double FIRST_SEARCH_PER_TERM = 100;
static const double FIRST_SEARCH_MOST = 1e8;

/* The last search gets this much work for each term, variable and complementarity, and no more than
 * the limit. If it finds no point, it gets the limit once more. */
static const double LAST_SEARCH_PER_TERM = 4e3;
static const double LAST_SEARCH_MOST = 3e7;

/* So many moments are counted first, since no deadline can stop their table while it grows. */
static const double MANY_MOMENTS = 1e6;

/* So many take long enough to list that another thread can make the first search meanwhile. */
static const double SLOW_MOMENTS = 2e4;

Pipeline pipeline_start(const UnitRequest *request, UnitResult *result) {
    const Interval range = polynomial_unit_range(&request->unit->objective);
    *result = (UnitResult){.bound = range.lower, .size.ordering = request->settings->ordering};
    return (Pipeline){request, result, request->goal, range.upper, .last_offer = INFINITY};
}

bool pipeline_exchange(Pipeline *pipeline, Error *error) {
    const Client *client = &pipeline->request->client;
    const double value = pipeline->search ? search_best_value(pipeline->search) : INFINITY;
    const double *point = value < pipeline->last_offer ? search_best_point(pipeline->search) : NULL;
    pipeline->last_offer = value;
    if (client->exchange)
        return client->exchange(client->context, point, &pipeline->goal, error);
    pipeline->goal.upper = value;
    return true;
}

bool pipeline_settles(const Pipeline *pipeline, double bound, Status *status) {
    return goal_settles(pipeline->goal, pipeline->ceiling, bound, status);
}

static bool choose_objective(Pipeline *pipeline, Error *error) {
    const UnitProblem *unit = pipeline->request->unit;
    pipeline->blueprint = (Blueprint){unit, &unit->objective, .cliques = &pipeline->cliques.sets,
                                      .threads = pipeline->request->settings->threads};
    if (pipeline->request->settings->lambda == 0)
        return true;
    pipeline->blueprint.objective = &pipeline->penalized;
    return unit_penalized_objective(unit, pipeline->request->settings->lambda, &pipeline->penalized,
                                    &pipeline->blueprint.penalty, error);
}

static bool cliques_for_order(Pipeline *pipeline, int32_t order, Error *error) {
    Blueprint *blueprint = &pipeline->blueprint;
    const Settings *settings = pipeline->request->settings;
    const bool is_dense =
        settings->ordering == ORDERING_AUTO && assignment_is_dense(blueprint->unit);
    const CliqueRequest request = {blueprint->unit,
                                   blueprint->objective,
                                   order,
                                   is_dense ? ORDERING_DENSE : settings->ordering,
                                   settings->memory_limit,
                                   .needs_no_graph = !settings->keep_cliques};
    cliques_free(&pipeline->cliques);
    pipeline->result->size.order = blueprint->order = order;
    return cliques_build(&request, &settings->deadline, &pipeline->cliques, error);
}

static bool blocks_are_small(const Blueprint *blueprint) {
    for (int32_t k = 0; k < blueprint->cliques->count; k++)
        if (basis_size_bound(blueprint->unit, lists_get(blueprint->cliques, k), blueprint->order) >
            LARGEST_OPTIONAL_BLOCK)
            return false;
    return true;
}

static int32_t order_for_degree(int32_t degree) {
    return degree < 2 ? 1 : (degree + 1) / 2;
}

static bool least_order(const UnitRequest *request, const Polynomial *objective, int32_t *order,
                        Error *error) {
    const int32_t degree = (int32_t)fmax(unit_degree(request->unit), polynomial_degree(objective));
    const int32_t least = order_for_degree(degree);
    const int32_t asked = request->settings->order;
    if (asked > MAX_DEGREE / 2)
        return FAIL(error, ERROR_LIMIT, "order %d is past the limit of degree %d", asked,
                    MAX_DEGREE);
    if (asked != 0 && asked < least)
        return FAIL(error, ERROR_INPUT, "order %d is too low: degree %d needs --order %d or more",
                    asked, degree, least);
    *order = asked != 0 ? asked : least;
    return true;
}

bool pipeline_least_order(const Pipeline *pipeline, int32_t *order, Error *error) {
    return least_order(pipeline->request, &pipeline->request->unit->objective, order, error);
}

static bool choose_cliques(Pipeline *pipeline, Error *error) {
    const Blueprint *blueprint = &pipeline->blueprint;
    const UnitRequest *request = pipeline->request;
    if (request->start) {
        pipeline->result->size.order = pipeline->blueprint.order = request->start->order;
        return resume_cliques(request->start, request->renaming, request->unit->variable_count,
                              &pipeline->cliques.sets, error);
    }
    int32_t least;
    if (!least_order(request, blueprint->objective, &least, error))
        return false;
    if (request->settings->order != 0)
        return cliques_for_order(pipeline, least, error);
    const int32_t full =
        order_for_degree(lists_longest(&blueprint->unit->complementarities.monomials));
    if (full > least && full <= MAX_DEGREE / 2) {
        if (!cliques_for_order(pipeline, full, error))
            return false;
        if (blocks_are_small(blueprint))
            return true;
    }
    return cliques_for_order(pipeline, least, error);
}

bool pipeline_create_search(Pipeline *pipeline, Error *error) {
    const UnitRequest *request = pipeline->request;
    const Settings *settings = request->settings;
    pipeline->search = search_create(request->unit, request->client.judge, settings->seed,
                                     &settings->deadline, error);
    if (pipeline->search && request->role == ROLE_NODE)
        search_make_brief(pipeline->search, request->goal.cutoff);
    return pipeline->search != NULL;
}

bool pipeline_find_first_point(Pipeline *pipeline, Error *error) {
    const UnitRequest *request = pipeline->request;
    if (!pipeline->search && !pipeline_create_search(pipeline, error))
        return false;
    const double work = FIRST_SEARCH_PER_TERM * polynomial_term_count(&request->unit->objective);
    search_run(pipeline->search, fmin(FIRST_SEARCH_MOST, work));
    pipeline->blueprint.hint = search_best_point(pipeline->search);
    return true;
}

void pipeline_search_at_length(Pipeline *pipeline) {
    const UnitProblem *unit = pipeline->request->unit;
    Search *search = pipeline->search;
    if (pipeline->request->role == ROLE_NODE)
        return;
    const double size = (double)unit_term_count(unit) + unit->variable_count +
                        unit->complementarities.monomials.count;
    search_run(search, fmin(LAST_SEARCH_MOST, LAST_SEARCH_PER_TERM * size));
    if (!search_best_point(search))
        search_run(search, LAST_SEARCH_MOST);
}

/* Sets the result's sizes to estimates, which stand if the relaxation is too large to count. */
static bool plan_sizes(Pipeline *pipeline, Footprint *footprint, Error *error) {
    UnitResult *result = pipeline->result;
    if (!footprint_plan(pipeline->request->held_bytes, &pipeline->blueprint,
                        pipeline->request->settings, footprint, error))
        return false;
    result->size.blocks = pipeline->cliques.sets.count;
    result->size.max_block = (int64_t)fmin(footprint->largest_block, 0x1p62);
    result->size.moments = (int64_t)fmin(footprint->likely_moments, 0x1p62);
    result->size.rho = footprint->total_order;
    result->memory = footprint_bytes(footprint, footprint->likely_moments);
    return true;
}

static void record_sizes(const Relaxation *relaxation, RelaxationSize *size) {
    size->moments = moment_count(relaxation);
    size->rows = rows_count(&relaxation->rows);
    size->rho = relaxation->rho.value;
    for (int32_t k = 0; k < relaxation->block_count; k++)
        size->faces += relaxation->blocks[k].face.count > 0;
}

/* The search and the listing of the moments, of which neither touches what the other does. */
typedef struct {
    Pipeline *pipeline;
    int32_t most_moments;
    bool has_searched, has_listed;
    bool is_built; /* the listing left nothing to finish */
    double list_seconds;
    Error search_error, list_error;
} Opening;

static bool list_moments(Opening *opening, Error *error) {
    Pipeline *pipeline = opening->pipeline;
    const UnitRequest *request = pipeline->request;
    if (!pipeline->needs_forest &&
        !assignment_relax(request, &pipeline->blueprint, &pipeline->relaxation, &opening->is_built,
                          error))
        return false;
    return opening->is_built ||
           relaxation_begin(&pipeline->blueprint, opening->most_moments,
                            &request->settings->deadline, &pipeline->relaxation, error);
}

static void search_and_list(void *context, Member member) {
    Opening *own = context;
    if (member.rank == member.size - 1)
        own->has_searched = pipeline_find_first_point(own->pipeline, &own->search_error);
    if (member.rank == 0) {
        const double start = clock_now();
        own->has_listed = list_moments(own, &own->list_error);
        own->list_seconds = clock_now() - start;
    }
}

static bool build(Pipeline *pipeline, const Footprint *footprint, int32_t most_moments,
                  Error *error) {
    const Settings *settings = pipeline->request->settings;
    Opening opening = {pipeline, .most_moments = most_moments};
    const bool is_shared = settings->threads > 1 && footprint->likely_moments >= SLOW_MOMENTS;
    const double start = clock_now();
    parallel_run(is_shared ? 2 : 1, search_and_list, &opening);
    pipeline->result->seconds.solve = clock_now() - start - opening.list_seconds;
    if (!opening.has_searched) {
        *error = opening.search_error;
        return false;
    }
    if (!opening.has_listed)
        *error = opening.list_error;
    else if (opening.is_built || relaxation_finish(&pipeline->blueprint, &settings->deadline,
                                                   &pipeline->relaxation, error))
        return true;
    return error->kind == ERROR_LIMIT &&
           footprint_refuse(footprint, &pipeline->blueprint, settings, error);
}

static bool build_if_it_fits(Pipeline *pipeline, Error *error) {
    const Settings *settings = pipeline->request->settings;
    Blueprint *blueprint = &pipeline->blueprint;
    UnitResult *result = pipeline->result;
    Footprint footprint;
    if (!plan_sizes(pipeline, &footprint, error))
        return false;
    const double most_moments = footprint_most_moments(&footprint, settings->memory_limit);
    const bool needs_count = footprint.fewest_moments <= most_moments &&
                             footprint.likely_moments > fmin(most_moments, MANY_MOMENTS);
    if (needs_count && !count_moments(blueprint, &settings->deadline, &blueprint->moments, error))
        return false;
    if (fmax(blueprint->moments, footprint.fewest_moments) > most_moments)
        return footprint_refuse(&footprint, blueprint, settings, error);
    if (!build(pipeline, &footprint, (int32_t)most_moments, error))
        return false;
    record_sizes(&pipeline->relaxation, &result->size);
    if (pipeline->request->ignores_objective)
        relaxation_mute(&pipeline->relaxation);
    result->memory = footprint_bytes(&footprint, moment_count(&pipeline->relaxation));
    const UnitRequest *request = pipeline->request;
    return !request->start || resume_rows(request->start, request->renaming, settings->cuts,
                                          &pipeline->relaxation, error);
}

static bool count_if_it_fits(Pipeline *pipeline, Error *error) {
    const Blueprint *blueprint = &pipeline->blueprint;
    const Deadline *deadline = &pipeline->request->settings->deadline;
    Footprint footprint;
    if (!plan_sizes(pipeline, &footprint, error))
        return false;
    const double most_moments =
        footprint_most_moments(&footprint, pipeline->request->settings->memory_limit);
    double moments = footprint.fewest_moments;
    if (moments <= most_moments && !count_moments(blueprint, deadline, &moments, error))
        return false;
    if (moments > most_moments)
        return true;
    RelaxationSize *size = &pipeline->result->size;
    const Bases bases = {blueprint->unit, blueprint->cliques, blueprint->order};
    TraceBound rho;
    if (!constraints_count(blueprint, deadline, &size->faces, &size->rows, error) ||
        !trace_bound_build(&rho, &bases, NULL, deadline, error))
        return false;
    size->moments = (int64_t)moments;
    size->rho = rho.value;
    pipeline->result->memory = footprint_bytes(&footprint, moments);
    return true;
}

static bool order_and_then(bool (*relax)(Pipeline *, Error *), Pipeline *pipeline, Error *error) {
    UnitResult *result = pipeline->result;
    const double start = clock_now();
    const bool ordered = choose_objective(pipeline, error) && choose_cliques(pipeline, error);
    result->seconds.order = clock_now() - start;
    if (!ordered)
        return false;
    result->size.ordering = pipeline->cliques.ordering;
    const bool relaxed = relax(pipeline, error);
    result->seconds.relax = clock_now() - start - result->seconds.order - result->seconds.solve;
    return relaxed;
}

bool pipeline_relax(Pipeline *pipeline, Error *error) {
    return order_and_then(build_if_it_fits, pipeline, error);
}

bool pipeline_count(Pipeline *pipeline, Error *error) {
    return order_and_then(count_if_it_fits, pipeline, error);
}

void pipeline_free(Pipeline *pipeline) {
    relaxation_free(&pipeline->relaxation);
    search_free(pipeline->search);
    cliques_free(&pipeline->cliques);
    polynomial_free(&pipeline->penalized);
}
