#include "qap/table/qap.h"

#include "search/grid.h"

#include <math.h>

/* Within this range no sum or scaling of the coefficients overflows or underflows. */
static const double LARGEST_COEFFICIENT = 1e100;

/* The verifier must know what the table takes for granted: exact rows, whose pairs vanish. */
static bool is_plain_line(const UnitProblem *unit, const Polynomial *body) {
    for (int32_t t = 0; t < polynomial_term_count(body); t++)
        if (body->coefficients[t].radius != 0)
            return false;
    const int32_t *members = body->monomials.items;
    for (int32_t k = 1; k + 1 < polynomial_term_count(body); k++)
        for (int32_t j = 0; j < k; j++)
            if (!unit_excludes(unit, members[j], members[k]))
                return false;
    return true;
}

static bool find_lines(Qap *qap, int32_t size) {
    for (int32_t k = 0; k < 2 * size; k++) {
        const Polynomial *body = &qap->unit->constraints[k].body;
        const int32_t first = qap->cell_of[body->monomials.items[0]];
        const int32_t second = qap->cell_of[body->monomials.items[1]];
        qap->constraint_of[first / size == second / size ? first / size : size + first % size] = k;
        if (!is_plain_line(qap->unit, body))
            return false;
    }
    return true;
}

static bool tabulate(Qap *qap, const Deadline *deadline) {
    const Polynomial *objective = &qap->unit->objective;
    Ball errors = ball_exact(0);
    for (int32_t t = 1; t < polynomial_term_count(objective); t++) {
        if (!deadline_check_step(deadline, (size_t)t, &(Error){0}))
            return false;
        const Monomial monomial = polynomial_monomial(objective, t);
        const Ball coefficient = objective->coefficients[t];
        const size_t a = (size_t)qap->cell_of[monomial.items[0]];
        const size_t b = (size_t)qap->cell_of[monomial.items[monomial.count - 1]];
        if (a == b)
            qap->linear[a] = coefficient.value;
        else
            qap->quadratic[a * (size_t)qap->cells + b] =
                qap->quadratic[b * (size_t)qap->cells + a] = coefficient.value;
        if (coefficient.radius != 0)
            errors = ball_add(errors, (Ball){0, coefficient.radius});
        if (!(fabs(coefficient.value) < LARGEST_COEFFICIENT &&
              fabs(coefficient.value) > 1 / LARGEST_COEFFICIENT))
            return false;
    }
    qap->radius = errors.radius == 0 ? 0 : ball_upper(errors);
    return true;
}

bool qap_recognize(Qap *qap, const UnitProblem *unit, double most_bytes, const Deadline *deadline,
                   Error *error) {
    const int32_t size = grid_size(unit);
    *qap = (Qap){unit, .cells = size * size};
    if (size == 0 || qap_bytes(size) > most_bytes)
        return true;
    ARENA_NEW(&qap->arena, qap->cell_of, qap->cells);
    ARENA_NEW(&qap->arena, qap->variable_of, qap->cells);
    ARENA_NEW(&qap->arena, qap->constraint_of, 2 * size);
    ARENA_NEW(&qap->arena, qap->linear, qap->cells);
    ARENA_NEW(&qap->arena, qap->quadratic, (size_t)qap->cells * (size_t)qap->cells);
    if (!arena_ok(&qap->arena, error))
        return false;
    if (!grid_find_cells(unit, size, qap->cell_of) || !find_lines(qap, size) ||
        !tabulate(qap, deadline)) {
        qap_free(qap);
        return true;
    }
    for (int32_t v = 0; v < qap->cells; v++)
        qap->variable_of[qap->cell_of[v]] = v;
    qap->size = size;
    return true;
}

void qap_free(Qap *qap) {
    arena_free(&qap->arena);
    *qap = (Qap){0};
}
