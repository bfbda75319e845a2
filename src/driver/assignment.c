#include "driver/assignment.h"

#include "qap/table/block.h"
#include "qap/table/mirrors.h"
#include "search/grid.h"

/* On fewer, folding costs about what it saves, and the general build is quick. */
enum { FEWEST_CELLS = 100 };

/* With this share of all pairs as terms, even disjoint cliques would cost a ninth of one block, and
 * the lines that cross them are worth the rest. */
static const double DENSE_SHARE = 1.0 / 3;

bool assignment_is_dense(const UnitProblem *unit) {
    const double cells = unit->variable_count;
    return cells >= FEWEST_CELLS &&
           polynomial_term_count(&unit->objective) >= DENSE_SHARE * cells * cells / 2 &&
           grid_size(unit) > 0;
}

/* Cuts need the forest, and would lose their force on a folded block. */
static bool wants_one_face(const UnitRequest *request, const Blueprint *blueprint) {
    return !request->settings->cuts && blueprint->order == 1 && blueprint->cliques->count == 1 &&
           blueprint->objective == &blueprint->unit->objective &&
           blueprint->unit->variable_count >= FEWEST_CELLS;
}

static bool uses_warm_starts(const UnitRequest *request) {
    return request->start || request->keep_warm_start || request->role != ROLE_ALONE ||
           request->client.wants_interim;
}

static bool relax_table(const UnitRequest *request, const Qap *qap, Relaxation *relaxation,
                        Error *error) {
    const Deadline *deadline = &request->settings->deadline;
    Arena scratch = {0};
    CellState *states = ARENA_NEW(&scratch, states, qap->cells);
    for (int32_t cell = 0; states && cell < qap->cells; cell++)
        states[cell] = CELL_OPEN;
    const bool ok = arena_ok(&scratch, error) &&
                    qap_relax(qap, states, deadline, relaxation, error) &&
                    mirrors_find(qap, states, deadline, relaxation, error) &&
                    (!uses_warm_starts(request) || qap_name_products(relaxation, deadline, error));
    arena_free(&scratch);
    return ok;
}

bool assignment_relax(const UnitRequest *request, const Blueprint *blueprint,
                      Relaxation *relaxation, bool *is_built, Error *error) {
    /* The table is smaller than the method's arrays, and is freed before they are made. */
    Qap qap = {0};
    const Deadline *deadline = &request->settings->deadline;
    bool ok = !wants_one_face(request, blueprint) ||
              qap_recognize(&qap, blueprint->unit, INFINITY, deadline, error);
    *is_built = qap.size > 0;
    ok = ok && deadline_check(deadline, error) &&
         (!*is_built || relax_table(request, &qap, relaxation, error));
    relaxation->cliques = blueprint->cliques;
    qap_free(&qap);
    return ok;
}
