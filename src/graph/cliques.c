#include "graph/cliques.h"

#include "graph/merge.h"
#include "graph/pattern.h"
#include "graph/supports.h"
#include "graph/tree.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* One block is taken over an extension with fill unless it costs this many times more. It needs
 * fewer iterations, gives a tighter bound, and has room for every cut. */
static const double DENSE_ALLOWANCE = 4;

/* A linear equality whose own block would have at most this order always gets a clique. */
static const double SHORT_EQUALITY_BLOCK = 32;

/* Longer ones do if that multiplies the cost by at most this much, or keeps it under that of one
 * block of order 400, some milliseconds an iteration. */
static const double EQUALITY_ALLOWANCE = 8;
static const double AFFORDABLE_COST = 400.0 * 400 * 400;

/* On so few, nested dissection takes longer than its smaller fill can save. */
enum { FEW_VARIABLES = 12 };

/* The arrays of a graph, a tree and its elimination. */
static const double BYTES_PER_VARIABLE = 56;

typedef struct {
    const CliqueRequest *request;
    bool *is_used; /* [variable_count] */
    int32_t used_count;
    Budget budget;
} Planner;

/* Cliques chosen and priced, but not yet written out. A zeroed Plan is empty. */
typedef struct {
    Ordering ordering;
    Lists graph;
    CliqueTree tree; /* unless the ordering is dense */
    double cost;
} Plan;

static void plan_free(Plan *plan) {
    lists_free(&plan->graph);
    tree_free(&plan->tree);
}

static bool plan_graph(Planner *planner, int32_t longest_equality, Plan *plan, Error *error) {
    const CliqueRequest *request = planner->request;
    Lists supports = {0};
    const bool ok =
        supports_collect(request, longest_equality, &planner->budget, &supports, error) &&
        pattern_build(&supports, request->unit->variable_count, &planner->budget, &plan->graph,
                      error);
    lists_free(&supports);
    return ok;
}

static bool plan_tree(Planner *planner, Ordering ordering, Plan *plan, Error *error) {
    tree_free(&plan->tree);
    plan->ordering = ordering;
    return tree_build(&plan->graph, planner->is_used,
                      ordering == ORDERING_METIS ? order_by_dissection : order_by_cardinality,
                      &planner->budget, &plan->tree, error);
}

/* About the least that cliques with so many edges can cost: they are disjoint, and of one size. */
static double least_cost(const Planner *planner, const Lists *graph, const CostModel *model) {
    const int32_t size = (int32_t)(lists_item_count(graph) / (size_t)planner->used_count) + 1;
    return cost_of_clique(model, size) * planner->used_count / size;
}

/* Leaves the plan dense, as it came, unless a tree is cheaper. */
static bool plan_cheapest(Planner *planner, const CostModel *model, Plan *plan, Error *error) {
    const size_t used = (size_t)planner->used_count;
    if (lists_item_count(&plan->graph) + used == used * used)
        return true;
    if (!plan_tree(planner, ORDERING_CHORDAL, plan, error))
        return false;
    const double to_beat = plan->tree.has_fill ? plan->cost / DENSE_ALLOWANCE : plan->cost;
    if (plan->tree.has_fill && least_cost(planner, &plan->graph, model) >= to_beat) {
        plan->ordering = ORDERING_DENSE;
        return true;
    }
    if ((plan->tree.has_fill && !plan_tree(planner, ORDERING_METIS, plan, error)) ||
        !tree_merge(&plan->tree, model, &planner->budget, error))
        return false;
    const double cost = tree_cost(&plan->tree, model);
    if (cost < to_beat)
        plan->cost = cost;
    else
        plan->ordering = ORDERING_DENSE;
    return true;
}

static bool plan_unmerged(Planner *planner, Plan *plan, Error *error) {
    return planner->used_count == 0 ||
           (plan_tree(planner, ORDERING_CHORDAL, plan, error) &&
            (!plan->tree.has_fill || planner->used_count <= FEW_VARIABLES ||
             plan_tree(planner, ORDERING_METIS, plan, error)));
}

static bool make_plan(Planner *planner, int32_t longest_equality, Plan *plan, Error *error) {
    const CliqueRequest *request = planner->request;
    plan->ordering = ORDERING_DENSE;
    if (request->ordering == ORDERING_DENSE && request->needs_no_graph)
        return true;
    if (!plan_graph(planner, longest_equality, plan, error))
        return false;
    const CostModel model =
        cost_model(request, planner->is_used, (double)lists_item_count(&plan->graph) / 2);
    plan->cost = cost_of_clique(&model, planner->used_count);
    if (request->ordering == ORDERING_DENSE)
        return true;
    if (request->ordering != ORDERING_METIS)
        return request->is_minimal ? plan_unmerged(planner, plan, error)
                                   : plan_cheapest(planner, &model, plan, error);
    if (!plan_tree(planner, ORDERING_METIS, plan, error))
        return false;
    plan->cost = tree_cost(&plan->tree, &model);
    return true;
}

/* The length of the longest linear equality whose own block costs at most `cost`. */
static int32_t longest_equality(const Planner *planner, double cost) {
    const UnitProblem *unit = planner->request->unit;
    if (unit->constraint_count == 0)
        return 0;
    const CostModel model = cost_model(planner->request, planner->is_used, INFINITY);
    int32_t longest = 0;
    for (int32_t k = 0; k < unit->constraint_count; k++) {
        const int32_t length = supports_equality_length(&unit->constraints[k]);
        if (length > longest && cost_of_clique(&model, length) <= cost)
            longest = length;
    }
    return longest;
}

/* The least that cliques can cost if they hold the equalities of up to `longest` variables. Each
 * variable bears at least its share of the longest that it is in. */
static bool least_equality_cost(const Planner *planner, int32_t longest, double *cost,
                                Error *error) {
    const UnitProblem *unit = planner->request->unit;
    const CostModel model = cost_model(planner->request, planner->is_used, INFINITY);
    Arena arena = {0};
    double *charged;
    ARENA_NEW(&arena, charged, unit->variable_count);
    const bool ok = arena_ok(&arena, error);
    *cost = 0;
    for (int32_t k = 0; ok && k < unit->constraint_count; k++) {
        const int32_t length = supports_equality_length(&unit->constraints[k]);
        if (length == 0 || length > longest)
            continue;
        const double share = cost_of_clique(&model, length) / length;
        for (int32_t i = 0; i < length; i++) {
            const int32_t v = unit->constraints[k].body.monomials.items[i];
            *cost += fmax(share - charged[v], 0);
            charged[v] = fmax(share, charged[v]);
        }
    }
    arena_free(&arena);
    return ok;
}

/* Plans with the short equalities, then with the longer ones too, if they are worth their cost. */
static bool choose_plan(Planner *planner, Plan *plan, Error *error) {
    if (planner->request->is_minimal)
        return make_plan(planner, 0, plan, error);
    const int32_t short_length = longest_equality(planner, pow(SHORT_EQUALITY_BLOCK, 3));
    if (!make_plan(planner, short_length, plan, error))
        return false;
    if (plan->ordering == ORDERING_DENSE)
        return true;
    const double allowed = fmax(EQUALITY_ALLOWANCE * plan->cost, AFFORDABLE_COST);
    const int32_t long_length = longest_equality(planner, allowed);
    if (long_length == short_length)
        return true;
    double least;
    if (!least_equality_cost(planner, long_length, &least, error))
        return false;
    if (least > allowed)
        return true;
    Plan wider = {0};
    const bool ok = make_plan(planner, long_length, &wider, error);
    if (ok && wider.cost <= allowed) {
        plan_free(plan);
        *plan = wider;
    } else {
        plan_free(&wider);
    }
    return ok;
}

static bool write_dense(const Planner *planner, Cliques *cliques, Error *error) {
    const int32_t n = planner->request->unit->variable_count;
    int32_t count = 0;
    for (int32_t v = 0; v < n; v++)
        if (planner->is_used[v])
            cliques->position[count++] = v;
    const bool ok =
        count == 0 || lists_append(&cliques->sets, (List){cliques->position, count}, error);
    for (int32_t v = 0; v < n; v++)
        cliques->position[v] = v;
    return ok;
}

/* Takes over the graph. */
static bool write_cliques(Plan *plan, Planner *planner, Cliques *cliques, Error *error) {
    const size_t n = (size_t)planner->request->unit->variable_count;
    cliques->ordering = plan->ordering;
    cliques->graph = plan->graph;
    plan->graph = (Lists){0};
    cliques->position = malloc((n + 1) * sizeof *cliques->position);
    if (!cliques->position)
        return FAIL_MEMORY(error);
    if (plan->ordering == ORDERING_DENSE)
        return write_dense(planner, cliques, error);
    memcpy(cliques->position, plan->tree.position, n * sizeof *cliques->position);
    return tree_sets(&plan->tree, &cliques->graph, &planner->budget, &cliques->sets, error);
}

bool cliques_build(const CliqueRequest *request, const Deadline *deadline, Cliques *cliques,
                   Error *error) {
    const int32_t n = request->unit->variable_count;
    Planner planner = {.request = request, .budget = {deadline, request->memory_limit, 0}};
    *cliques = (Cliques){0};
    if (!budget_allows(&planner.budget, BYTES_PER_VARIABLE * n, "ordering the variables", error))
        return false;
    Arena arena = {0};
    Plan plan = {0};
    ARENA_NEW(&arena, planner.is_used, n);
    bool ok = arena_ok(&arena, error);
    if (ok) {
        planner.used_count = supports_mark_used(request, planner.is_used);
        ok = choose_plan(&planner, &plan, error) && write_cliques(&plan, &planner, cliques, error);
    }
    plan_free(&plan);
    arena_free(&arena);
    if (!ok)
        cliques_free(cliques);
    return ok;
}

void cliques_free(Cliques *cliques) {
    lists_free(&cliques->sets);
    lists_free(&cliques->graph);
    free(cliques->position);
    *cliques = (Cliques){0};
}
