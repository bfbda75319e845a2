#include "reduce/reduce.h"

#include "reduce/constraints.h"
#include "reduce/copy.h"
#include "reduce/epigraph.h"
#include "reduce/open_ranges.h"
#include "reduce/ranges.h"
#include "reduce/substitute.h"

#include <math.h>
#include <stdlib.h>

/* What the term is a whole multiple of at every point, or NAN. */
static double term_spacing(const Encoding *encoding, Ball coefficient, Monomial monomial) {
    for (int32_t i = 0; i < monomial.count; i++) {
        const double steps = unit_steps(encoding->unit, monomial.items[i]);
        if (steps == 0)
            return NAN;
        if (steps > 1)
            coefficient = exact_quotient(encoding->numbers, coefficient, ball_exact(steps));
    }
    return ball_is_whole(coefficient) ? fabs(coefficient.value) : NAN;
}

/* Of whole numbers from 0 up; fmod is many times slower than a division. */
static double whole_remainder(double a, double b) {
    return a < 0x1p63 && b < 0x1p63 ? (double)((int64_t)a % (int64_t)b) : fmod(a, b);
}

static double common_divisor(double a, double b) {
    while (b != 0) {
        const double remainder = whole_remainder(a, b);
        a = b;
        b = remainder;
    }
    return a;
}

static void find_spacing(const Encoding *encoding) {
    UnitProblem *unit = encoding->unit;
    const Polynomial *objective = &unit->objective;
    double spacing = 0;
    for (int32_t term = 0; term < polynomial_term_count(objective); term++) {
        const double own = term_spacing(encoding, objective->coefficients[term],
                                        polynomial_monomial(objective, term));
        if (isnan(own))
            return;
        if (term > 0 && spacing != 1)
            spacing = common_divisor(own, spacing);
    }
    unit->objective_is_integer = true;
    unit->objective_spacing = spacing;
}

static bool substitute_objective(const Draft *draft, Encoding *encoding, Polynomial *objective,
                                 Error *error) {
    const Polynomial *stated = &draft->problem->objective;
    const int sign = draft->problem->sense == SENSE_MAXIMIZE ? -1 : 1;
    if (draft->epigraph_count == 0 && encoding_can_copy(encoding, stated))
        return encoding_copy(encoding, sign, stated, objective, error);
    TermSum sum = {.numbers = draft->numbers};
    bool ok = encoding_substitute(encoding, ball_exact(sign), stated, &sum, error);
    for (int32_t k = 0; ok && k < draft->epigraph_count; k++) {
        const Epigraph *epigraph = &draft->epigraphs[k];
        ok = encoding_substitute(encoding, draft->variables[epigraph->variable].cost,
                                 &epigraph->value, &sum, error);
    }
    *objective = term_sum_take(&sum);
    return ok;
}

static bool build_objective(const Draft *draft, Encoding *encoding, Error *error) {
    UnitProblem *unit = encoding->unit;
    if (!substitute_objective(draft, encoding, &unit->objective, error))
        return false;
    unit_tidy(unit, &unit->objective);
    find_spacing(encoding);
    return ball_is_finite(unit->objective.coefficients[0]) ||
           FAIL(error, ERROR_INPUT, "the objective's constant overflows double precision");
}

static bool build_unit(const Draft *draft, const Deadline *deadline, UnitProblem *unit,
                       Error *error) {
    Encoding encoding;
    const bool ok = encoding_create(draft, deadline, unit, &encoding, error) &&
                    constraints_build(draft, &encoding, error) &&
                    (unit->is_infeasible || build_objective(draft, &encoding, error));
    encoding_free(&encoding);
    return ok;
}

static bool start_draft(const Problem *problem, bool eliminates_defined, const Deadline *deadline,
                        Draft *draft, Error *error) {
    return draft_load(problem, deadline, draft, error) &&
           (draft->is_infeasible ||
            (draft_eliminate_epigraphs(draft, deadline, error) &&
             (!eliminates_defined || draft_eliminate_defined(draft, deadline, error)) &&
             draft_infer_ranges(draft, deadline, error)));
}

/* Most problems need only the cheap rules. The others start again, since a variable that those have
 * capped is no longer free to be replaced. */
static bool build_draft(const Problem *problem, const Deadline *deadline, Draft *draft,
                        Error *error) {
    if (!start_draft(problem, false, deadline, draft, error))
        return false;
    if (!draft->numbers || !draft_has_open_range(draft))
        return true;
    draft_free(draft);
    return start_draft(problem, true, deadline, draft, error) &&
           (!draft_has_open_range(draft) || draft_close_ranges(draft, deadline, error)) &&
           (!draft_has_open_range(draft) || problem->assumed_bound == 0 ||
            draft_assume_ranges(draft, deadline, error));
}

static void free_unit_and_draft(Reduction *reduction) {
    unit_free(&reduction->unit);
    if (reduction->draft)
        draft_free(reduction->draft);
    free(reduction->draft);
    reduction->draft = NULL;
}

bool reduce_problem(const Problem *problem, const Deadline *deadline, Reduction *reduction,
                    Error *error) {
    *reduction = (Reduction){0};
    Draft *draft = reduction->draft = malloc(sizeof *draft);
    if (!draft)
        return FAIL_MEMORY(error);
    bool ok = build_draft(problem, deadline, draft, error);
    reduction->has_open_range = ok && draft->numbers && draft_has_open_range(draft);
    ok = ok && draft_check_bounded(draft, error) &&
         (draft->is_infeasible || build_unit(draft, deadline, &reduction->unit, error)) &&
         exact_store_ok(draft->numbers, error);
    const bool is_infeasible = ok && (draft->is_infeasible || reduction->unit.is_infeasible);
    draft_free_rows(draft);
    ok = ok && draft_list_assumed(draft, &reduction->assumed, error);
    if (!ok || is_infeasible)
        free_unit_and_draft(reduction);
    reduction->unit.level = problem->level;
    reduction->unit.is_infeasible = is_infeasible;
    return ok;
}

bool reduction_has_epigraph(const Reduction *reduction) {
    const Draft *draft = reduction->draft;
    return draft->epigraph_count > 0 && !draft->epigraphs[0].is_defined;
}

void reduction_free(Reduction *reduction) {
    free_unit_and_draft(reduction);
    lists_free(&reduction->assumed);
}
