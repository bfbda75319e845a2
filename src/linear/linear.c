#include "linear/linear.h"

#include "linear/envelope.h"
#include "relax/monomials.h"

#include <math.h>
#include <stdlib.h>

/* A pivot takes time in the square of this. */
enum { MOST_MOMENTS = 1200 };

/* Room for the rows that bind, and as many new ones. */
enum { ROWS_PER_MOMENT = 2, SPARE_ROWS = 16 };

/* A tenth of a second or so, which also keeps the deadline. */
static const double MOST_WORK = 1e8;

/* Set-up and proof, for each moment and each term of a row. */
static const double WORK_PER_TERM = 150;

/* Tangents are added while a round closes this share of the gap, and for the first few anyway. */
static const double LEAST_GAIN = 0.01;
enum { FREE_ROUNDS = 4, MOST_ROUNDS = 200 };

/* The objective runs this far past the cutoff, which pays for its perturbation. */
static const double OVERSHOOT = 1e-8;

typedef struct {
    const UnitRequest *request;
    Relaxation relaxation;
    Envelope envelope;
    Tableau tableau;
    Proof proof;
    double *y; /* [moments] */
    Arena arena;
} Program;

static bool optimize(Program *program, double cutoff, Error *error) {
    Tableau *tableau = &program->tableau;
    double before = -INFINITY;
    for (int round = 0; round < MOST_ROUNDS; round++) {
        const SimplexState state = tableau_solve(tableau, cutoff, MOST_WORK);
        tableau_values(tableau, program->y);
        program->y[MOMENT_ONE] = 1;
        if (state != SIMPLEX_OPTIMAL)
            break;
        if (2 * tableau->height > tableau->capacity)
            tableau_drop_slack(tableau);
        const bool pays = round < FREE_ROUNDS ||
                          tableau->objective - before > LEAST_GAIN * (cutoff - tableau->objective);
        const int32_t height = tableau->height;
        before = tableau->objective;
        if (!envelope_separate(&program->envelope, program->y, pays, tableau, error))
            return false;
        if (tableau->height == height)
            break;
    }
    return true;
}

/* A conflict's ray must lift the bound from the least objective past the greatest. */
static bool prove(Program *program, double span, UnitResult *result, Error *error) {
    const Relaxation *relaxation = &program->relaxation;
    double bound;
    if (!proof_create(&program->proof, relaxation, 1, error) ||
        !envelope_prove(&program->envelope, &program->tableau, 8 * (1 + span), &program->proof,
                        error) ||
        !proof_value(&program->proof, relaxation, &bound, error))
        return false;
    if (bound < result->bound)
        return true;
    result->bound = bound;
    return (bound >= program->request->goal.cutoff ||
            proof_reduced_costs(&program->proof, relaxation, &result->reduced_costs, error)) &&
           (!program->request->settings->keep_certificate ||
            proof_certificate(&program->proof, relaxation, &result->certificate, error));
}

static bool run(Program *program, Interval range, UnitResult *result, Error *error) {
    Relaxation *relaxation = &program->relaxation;
    const int32_t count = moment_count(relaxation);
    tableau_create(&program->tableau, relaxation->cost, count, ROWS_PER_MOMENT * count + SPARE_ROWS,
                   &program->arena);
    ARENA_NEW(&program->arena, program->y, count);
    const double cutoff =
        cost_of_objective(relaxation, fmin(program->request->goal.cutoff, range.upper));
    const bool ok =
        arena_ok(&program->arena, error) &&
        envelope_create(&program->envelope, relaxation, error) &&
        optimize(program, cutoff + OVERSHOOT, error) &&
        prove(program, ldexp(range.upper - range.lower, -relaxation->exponent), result, error) &&
        warm_start_save_moments(&result->warm_start, relaxation, program->y, error);
    result->work = program->tableau.work +
                   WORK_PER_TERM * (count + (double)lists_item_count(&relaxation->rows.moments));
    return ok;
}

bool solve_linear(const UnitRequest *request, UnitResult *result, Error *error) {
    const Interval range = polynomial_unit_range(&request->unit->objective);
    *result = (UnitResult){STATUS_CONVERGED, .bound = range.lower};
    const double room = (double)(request->settings->memory_limit - request->held_bytes);
    const double most_moments =
        fmin(MOST_MOMENTS, sqrt(room / (2 * ROWS_PER_MOMENT * sizeof(double))));
    Program program = {.request = request};
    const bool ok =
        relaxation_build_linear(request->unit, (int32_t)most_moments, &program.relaxation, error)
            ? run(&program, range, result, error)
            : error->kind == ERROR_LIMIT;
    proof_free(&program.proof);
    envelope_free(&program.envelope);
    relaxation_free(&program.relaxation);
    arena_free(&program.arena);
    return ok;
}
