#include "tree/qap_node.h"

#include "qap/choice.h"
#include "qap/rounding.h"
#include "qap/solve.h"
#include "search/search.h"
#include "tree/branching.h"
#include "tree/fixing.h"
#include "tree/relaxing.h"

#include <math.h>

/* With fewer free rows, elimination finishes the node. */
enum { FEWEST_ROWS = 4 };

/* The root's search, in work for each pair of cells: about as much as ten of its iterations. */
static const double SEARCH_WORK = 150;

typedef struct {
    Tree *tree;
    Node *node;
    const Qap *qap;
    CellState *states;     /* [cells] */
    int32_t *leaders;      /* [2 size] as in qap/table/symmetry.h */
    int32_t *image;        /* [size] scratch */
    int32_t *list;         /* [cells] scratch */
    double *point;         /* [cells] scratch */
    Narrowing *narrowings; /* [cells] scratch */
    UnitResult result;
    Arena arena;
} Visit;

static bool visit_allocate(Visit *visit, Error *error) {
    const Qap *qap = visit->qap;
    ARENA_NEW(&visit->arena, visit->states, qap->cells);
    ARENA_NEW(&visit->arena, visit->leaders, 2 * qap->size);
    ARENA_NEW(&visit->arena, visit->image, qap->size);
    ARENA_NEW(&visit->arena, visit->list, qap->cells);
    ARENA_NEW(&visit->arena, visit->point, qap->cells);
    ARENA_NEW(&visit->arena, visit->narrowings, qap->cells);
    return arena_ok(&visit->arena, error);
}

/* Sets the states. False unless each line is either settled or has a choice of cells, enough are
 * free, and the relaxation fits. */
static bool read_region(const Visit *visit, int threads) {
    const Qap *qap = visit->qap;
    int32_t open = 0;
    int32_t free_lines = 0;
    for (int32_t v = 0; v < qap->cells; v++) {
        const Span span = visit->node->region[v];
        if (span.is_tied)
            return false;
        visit->states[qap->cell_of[v]] = span.lower > 0   ? CELL_PLACED
                                         : span.upper > 0 ? CELL_OPEN
                                                          : CELL_FORBIDDEN;
        open += !span_is_fixed(span);
    }
    for (int32_t line = 0; line < 2 * qap->size; line++) {
        int32_t placed = 0;
        for (int32_t k = 0; k < qap->size; k++)
            placed += visit->states[qap_cell(qap, line, k)] == CELL_PLACED;
        const int32_t choices = qap_open_in_line(qap, visit->states, line);
        if (placed == 0 ? choices < 2 : placed > 1 || choices > 0)
            return false;
        free_lines += placed == 0;
    }
    Job *job = visit->tree->job;
    return free_lines >= 2 * FEWEST_ROWS &&
           qap_solve_bytes(open, job->request->settings->kernel, threads) <= job_room_for_node(job);
}

static bool search_at_root(const Visit *visit, Error *error) {
    const Settings *settings = visit->tree->job->request->settings;
    Search *search =
        search_create(visit->qap->unit, (Judge){0}, settings->seed, &settings->deadline, error);
    if (!search)
        return false;
    search_run(search, SEARCH_WORK * visit->qap->cells * visit->qap->cells);
    double value;
    const bool ok = !search_best_point(search) ||
                    tree_offer_whole(visit->tree, search_best_point(search), &value, error);
    search_free(search);
    return ok;
}

static bool round_marginals(Visit *visit, Error *error) {
    const Qap *qap = visit->qap;
    if (!qap_round(qap, visit->states, visit->result.moments, visit->point, error))
        return false;
    double value = polynomial_value(&qap->unit->objective, visit->point);
    return value >= tree_goal(visit->tree).upper ||
           tree_offer_whole(visit->tree, visit->point, &value, error);
}

static bool exchange(void *context, const double *point, Goal *goal, Error *error) {
    (void)point;
    (void)error;
    goal->cutoff = tree_raw_cutoff(context);
    return true;
}

static bool relax(Visit *visit, int threads, Error *error) {
    Job *job = visit->tree->job;
    Node *node = visit->node;
    const Settings settings = node_settings(visit->tree, node, threads);
    const bool is_root = node->number == 0;
    const bool is_warm = node->inheritance && node->inheritance->qap.order > 0;
    const QapRequest request = {
        visit->qap,
        visit->states,
        &settings,
        is_warm ? &node->inheritance->qap : NULL,
        is_root,
        {visit->tree, .exchange = exchange,
         .show = is_root && job->request->client.show ? show_root : NULL},
    };
    Arena arena = {0};
    QapStart start;
    bool ok = qap_solve(&request, &visit->result, &start, &arena, error);
    job_add_solve(job, &visit->result);
    job_add_work(job, visit->result.work);
    if (visit->result.status == STATUS_TIME_LIMIT)
        job_stop(job, STATUS_TIME_LIMIT); /* what is left would not hold an iteration */
    if (ok && start.order > 0) {
        inheritance_release(node->inheritance);
        ok = (node->inheritance = inheritance_of_qap(start, &arena, &job->pool_bytes, error));
    }
    arena_free(&arena);
    return ok;
}

static int32_t orbit_of(const Visit *visit, int32_t variable) {
    const int32_t size = visit->qap->size;
    const int32_t cell = visit->qap->cell_of[variable];
    return visit->leaders[cell / size] * size + visit->leaders[size + cell % size] - size;
}

/* Forbids the cells that the gap cannot pay for. Only whole orbits go, so the symmetries stay. */
static int32_t find_narrowings(const Visit *visit, double cutoff) {
    const Qap *qap = visit->qap;
    const double gap = fixing_gap(&qap->unit->objective, visit->result.bound, cutoff);
    int32_t *kept = visit->list;
    for (int32_t cell = 0; cell < qap->cells; cell++)
        kept[cell] = false;
    for (int32_t v = 0; v < qap->cells; v++)
        kept[orbit_of(visit, v)] |= !(visit->result.reduced_costs[v] > gap);
    int32_t count = 0;
    for (int32_t v = 0; v < qap->cells; v++)
        if (!kept[orbit_of(visit, v)])
            visit->narrowings[count++] = (Narrowing){v, 1, 0};
    return count;
}

static bool take_result(Visit *visit, Error *error) {
    const Qap *qap = visit->qap;
    ProofStep step = {STEP_BOUND, .bound = visit->result.bound,
                      .certificate = &visit->result.certificate, .cutoff = tree_cutoff(visit->tree),
                      .narrowings = visit->narrowings};
    /* The branching needs them too, even where the bound lies within its margin of the cutoff. */
    if (visit->result.moments)
        symmetry_orbits(&visit->tree->job->symmetries, visit->states, visit->leaders, visit->image);
    if (visit->result.reduced_costs && step.bound < step.cutoff)
        step.narrowing_count = find_narrowings(visit, step.cutoff);
    if (!bound_and_narrow(visit->tree, visit->node, step, error))
        return false;
    for (int32_t k = 0; k < step.narrowing_count; k++)
        visit->states[qap->cell_of[step.narrowings[k].variable]] = CELL_FORBIDDEN;
    return true;
}

/* Proves that the line's k-th cell can do no better than its orbit's leader, if that is so. */
static bool try_symmetry(Visit *visit, int32_t line, int32_t k, bool *is_spared, Error *error) {
    const Qap *qap = visit->qap;
    const int32_t from = qap_crossing(qap, line, k);
    *is_spared =
        visit->leaders[from] != from && symmetry_find(&visit->tree->job->symmetries, visit->states,
                                                      from, visit->leaders[from], visit->image);
    if (!*is_spared)
        return true;
    for (int32_t j = 0; j < qap->size; j++)
        for (int32_t i = 0; i < qap->size; i++)
            visit->list[qap->variable_of[qap_cell(qap, from - k + j, i)]] =
                qap->variable_of[qap_cell(qap, from - k + visit->image[j], i)];
    const ProofStep step = {STEP_SYMMETRY, visit->node->number,
                            .variable = qap->variable_of[qap_cell(qap, line, k)],
                            .variables = {visit->list, qap->cells}};
    if (!tree_prove(visit->tree, step, error))
        return false;
    narrow_region(qap->unit, visit->node->region, (Narrowing){step.variable, 1, 0});
    return true;
}

/* Lists the line's open variables by falling marginals, without those that a symmetry spares. */
static bool list_members(Visit *visit, int32_t line, int32_t *members, int32_t *count,
                         Error *error) {
    const Qap *qap = visit->qap;
    const double *marginals = visit->result.moments;
    *count = 0;
    for (int32_t k = 0; k < qap->size; k++) {
        const int32_t variable = qap->variable_of[qap_cell(qap, line, k)];
        bool is_spared = true;
        if (visit->states[qap_cell(qap, line, k)] == CELL_OPEN &&
            !try_symmetry(visit, line, k, &is_spared, error))
            return false;
        if (is_spared)
            continue;
        int32_t at = (*count)++;
        for (; at > 0 && marginals[members[at - 1]] < marginals[variable]; at--)
            members[at] = members[at - 1];
        members[at] = variable;
    }
    return true;
}

static bool branch_on_line(Visit *visit, QapOutcome *outcome, Error *error) {
    const Qap *qap = visit->qap;
    const QapStart *iterate = &visit->node->inheritance->qap;
    QapEvidence evidence = {qap, .marginals = visit->result.moments};
    ARENA_NEW(&visit->arena, evidence.savings, qap->cells);
    int32_t *members = ARENA_NEW(&visit->arena, members, qap->size);
    int32_t *sizes = ARENA_NEW(&visit->arena, sizes, qap->size);
    if (!arena_ok(&visit->arena, error))
        return false;
    qap_weigh_cells(&evidence, iterate);
    const int32_t line = qap_choose_line(&evidence, visit->states, visit->leaders);
    int32_t count = 0;
    if (line >= 0 && !list_members(visit, line, members, &count, error))
        return false;
    if (count < 2)
        return true;
    const double gap = tree_raw_cutoff(visit->tree) - iterate->estimate;
    const List groups = {sizes, qap_group_members(&evidence, (List){members, count}, gap, sizes)};
    *outcome = QAP_BRANCHED;
    return branch_on_groups(visit->tree, visit->node, (List){members, count}, groups, error);
}

static bool visit_node(Visit *visit, int threads, QapOutcome *outcome, Error *error) {
    Tree *tree = visit->tree;
    *outcome = QAP_CHANGED;
    if ((visit->node->number == 0 && !visit->node->inheritance && !search_at_root(visit, error)) ||
        !relax(visit, threads, error) ||
        (visit->result.moments && !round_marginals(visit, error)) || !take_result(visit, error))
        return false;
    return visit->node->bound >= tree_cutoff(tree) || !visit->result.moments ||
           job_is_over(tree->job) || branch_on_line(visit, outcome, error);
}

bool work_on_qap_node(Tree *tree, Node *node, int threads, QapOutcome *outcome, Error *error) {
    const Qap *qap = &tree->job->qap;
    *outcome = QAP_DECLINED;
    if (qap->size == 0 || tree->is_part ||
        scope_list(node->scope, SCOPE_VARIABLES).count < qap->cells)
        return true;
    Visit visit = {tree, node, .qap = qap};
    const bool ok = visit_allocate(&visit, error) &&
                    (!read_region(&visit, threads) || visit_node(&visit, threads, outcome, error));
    unit_result_free(&visit.result);
    arena_free(&visit.arena);
    return ok;
}
