/* Whatever the relaxation says of the moments must hold at every feasible point. */
#include "bound/proof.h"
#include "cone/forest.h"
#include "graph/cliques.h"
#include "proof/verify.h"
#include "relax/separator.h"
#include "support/unit_form.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

enum { TRIALS = 150, VARIABLES = 6, STEPS = 2 };
static const double CLOSE = 1e-9;
static const Deadline NEVER = {0};

typedef struct {
    UnitProblem unit;
    Cliques cliques;
    Relaxation relaxation;
    double *y, *scratch; /* [moments] */
    Arena arena;
} Sample;

static void draw(Sample *sample, Random *random) {
    *sample = (Sample){.unit = form_random(VARIABLES, random_below(random, VARIABLES + 1), random)};
    if (random_below(random, 2))
        form_add_random_rows(&sample->unit, random);
    const int32_t degree = unit_degree(&sample->unit);
    const int32_t order = (degree < 2 ? 1 : (degree + 1) / 2) + (random_below(random, 4) == 0);
    const CliqueRequest request = {&sample->unit, &sample->unit.objective, order, ORDERING_METIS,
                                   .memory_limit = SIZE_MAX};
    const Blueprint blueprint = {&sample->unit, &sample->unit.objective,
                                 .cliques = &sample->cliques.sets, .order = order};
    Error error;
    assert_true(unit_index_complementarities(&sample->unit, &error));
    assert_true(cliques_build(&request, &NEVER, &sample->cliques, &error));
    assert_true(relaxation_begin(&blueprint, INT32_MAX, &NEVER, &sample->relaxation, &error));
    assert_true(relaxation_finish(&blueprint, &NEVER, &sample->relaxation, &error));
    ARENA_NEW(&sample->arena, sample->y, moment_count(&sample->relaxation));
    ARENA_NEW(&sample->arena, sample->scratch, moment_count(&sample->relaxation));
    assert_true(arena_ok(&sample->arena, &error));
}

static void release(Sample *sample) {
    arena_free(&sample->arena);
    relaxation_free(&sample->relaxation);
    cliques_free(&sample->cliques);
    unit_free(&sample->unit);
}

/* Steps `code` to the next feasible point of the grid, and sets x and y to it. */
static bool next_point(Sample *sample, int *code, double *x) {
    for (int rest = 0; rest == 0;) {
        rest = (*code)++;
        for (int32_t i = 0; i < VARIABLES; i++) {
            const int steps = sample->unit.is_binary[i] ? 1 : STEPS;
            x[i] = (double)(rest % (steps + 1)) / steps;
            rest /= steps + 1;
        }
        if (rest == 0 && form_is_feasible(&sample->unit, x, 1e-12)) {
            for (int32_t m = 0; m < moment_count(&sample->relaxation); m++)
                sample->y[m] = monomial_value(moment_monomial(&sample->relaxation.moments, m), x);
            return true;
        }
    }
    return false;
}

static void assert_rows_hold(const Rows *rows, const double *y) {
    for (int32_t k = 0; k < rows_count(rows); k++) {
        const double value = row_value(rows, k, y);
        assert_true(value >= -CLOSE && (!rows->rows[k].is_equality || value <= CLOSE));
    }
}

/* Returns the block's trace. */
static double assert_block_holds(const Block *block, const double *y) {
    double trace = 0;
    for (int32_t i = 0; i < block->order; i++) {
        for (int32_t j = 0; j <= i; j++) {
            const int32_t moment = block_entry(block, i, j);
            assert_true((moment == MOMENT_ZERO ? 0 : y[moment]) ==
                        y[block->basis[i]] * y[block->basis[j]]);
        }
        trace += y[block_entry(block, i, i)];
    }
    for (int32_t k = 0; k < block->face.count; k++) {
        double product = 0;
        for (int32_t i = 0; i < block->order; i++)
            product +=
                block->face.normals[k * block->order + i] * block->scale[i] * y[block->basis[i]];
        assert_true(fabs(product) <= 1e-7);
    }
    return trace;
}

static void assert_point_is_relaxed(const Sample *sample, const double *x) {
    const Relaxation *relaxation = &sample->relaxation;
    const double *y = sample->y;
    double cost = 0;
    for (int32_t m = 1; m < moment_count(relaxation); m++) {
        assert_true(y[m] <= y[relaxation->moments.forest.parent[m]]);
        cost += relaxation->cost[m] * y[m];
    }
    const double objective = relaxation->constant.value + ldexp(cost, relaxation->exponent);
    assert_true(fabs(objective - polynomial_value(&sample->unit.objective, x)) <= CLOSE);
    double trace = 0;
    for (int32_t k = 0; k < relaxation->block_count; k++)
        trace += assert_block_holds(&relaxation->blocks[k], y);
    assert_true(trace <= relaxation->rho.value + CLOSE || relaxation->block_count == 0);
    assert_rows_hold(&relaxation->rows, y);
    assert_rows_hold(&relaxation->rho.rows, y);
}

static void feasible_points_are_feasible_moments(void **state) {
    (void)state;
    Random random = {1};
    int points = 0;
    int faces = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        Sample sample;
        draw(&sample, &random);
        double x[VARIABLES];
        for (int code = 0; next_point(&sample, &code, x); points++)
            assert_point_is_relaxed(&sample, x);
        for (int32_t k = 0; k < sample.relaxation.block_count; k++)
            faces += sample.relaxation.blocks[k].face.count > 0;
        release(&sample);
    }
    assert_true(points > 10 * TRIALS && faces > 10);
}

static void the_rows_of_rho_prove_it(void **state) {
    (void)state;
    Random random = {2};
    int savings = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        Sample sample;
        draw(&sample, &random);
        const Relaxation *relaxation = &sample.relaxation;
        for (const Block *block = relaxation->blocks;
             block < relaxation->blocks + relaxation->block_count; block++)
            for (int32_t i = 0; i < block->order; i++)
                sample.y[block_entry(block, i, i)]--;
        rows_subtract(&relaxation->rho.rows, 1, NULL, sample.y);
        assert_true(sample.y[MOMENT_ONE] + forest_minimum(&relaxation->moments.forest, 1,
                                                          moment_count(relaxation), sample.y) >=
                    -relaxation->rho.value - CLOSE);
        savings += rows_count(&relaxation->rho.rows) > 0;
        release(&sample);
    }
    assert_true(savings > 10);
}

static void cuts_are_violated_and_valid(void **state) {
    (void)state;
    Random random = {3};
    int found[CUT_FAMILY_COUNT] = {0};
    for (int trial = 0; trial < TRIALS; trial++) {
        Sample sample;
        draw(&sample, &random);
        for (int32_t m = 0; m < moment_count(&sample.relaxation); m++)
            sample.scratch[m] = m == MOMENT_ONE ? 1 : random_unit(&random);
        Separator separator;
        Rows cuts = {0};
        Error error;
        assert_true(separator_create(&separator, &sample.relaxation, &error));
        if (sample.relaxation.block_count > 0)
            assert_true(separator_run(&separator, sample.scratch, 1e-3, &NEVER, &cuts, &error));
        for (int32_t k = 0; k < rows_count(&cuts); k++) {
            const double value = row_value(&cuts, k, sample.scratch);
            assert_true(cuts.rows[k].is_equality ? value != 0 : value < 0);
            found[cuts.rows[k].family]++;
        }
        double x[VARIABLES];
        for (int code = 0; next_point(&sample, &code, x);)
            assert_rows_hold(&cuts, sample.y);
        rows_free(&cuts);
        separator_free(&separator);
        release(&sample);
    }
    for (int family = 0; family < CUT_FAMILY_COUNT; family++)
        assert_true(found[family] > 0);
}

static void fill_at_random(Proof *proof, const Relaxation *relaxation, Random *random) {
    const double size = pow(10, 3 * random_unit(random) - 3);
    for (int32_t k = 0; k < relaxation->block_count; k++) {
        const Block *block = &relaxation->blocks[k];
        for (size_t at = 0; at < triangle_size(block->order); at++)
            proof->blocks[k].factor[at] = size * (random_unit(random) - 0.5);
        for (int32_t at = 0; at < block->face.count * block->order; at++)
            proof->blocks[k].multipliers[at] = size * (random_unit(random) - 0.5);
    }
    Error error;
    for (int32_t k = 0; k < rows_count(&relaxation->rows); k++) {
        assert_true(rows_copy_row(&proof->rows, &relaxation->rows, k, &error));
        proof->rows.rows[k].multiplier = size * (random_unit(random) - 0.5);
    }
    proof->rho_weight = size * random_unit(random);
}

static void any_proof_is_valid_and_its_certificate_agrees(void **state) {
    (void)state;
    Random random = {4};
    for (int trial = 0; trial < TRIALS; trial++) {
        Sample sample;
        draw(&sample, &random);
        Proof proof;
        Certificate certificate;
        Verdict verdict;
        Error error;
        double bound;
        double x[MOST_VARIABLES];
        assert_true(proof_create(&proof, &sample.relaxation, 1, &error));
        fill_at_random(&proof, &sample.relaxation, &random);
        assert_true(proof_value(&proof, &sample.relaxation, &bound, &error));
        const double optimum = form_brute_force(&sample.unit, STEPS, x);
        assert_true(isfinite(bound) && bound <= optimum);
        assert_true(proof_certificate(&proof, &sample.relaxation, &certificate, &error));
        assert_true(verify_certificate(&sample.unit, &certificate, SIZE_MAX, &(Deadline){0},
                                       &verdict, &error));
        const double slack = CLOSE * (ldexp(1, sample.relaxation.exponent) + fabs(bound));
        assert_true(verdict.lbv >= bound - slack && verdict.lbv <= optimum);

        if (sample.relaxation.block_count > 0) {
            proof.blocks[0].factor[0] = trial % 2 ? NAN : 1e200;
            assert_true(proof_value(&proof, &sample.relaxation, &bound, &error));
            assert_true(bound == -INFINITY);
        }
        certificate_free(&certificate);
        proof_free(&proof);
        release(&sample);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(feasible_points_are_feasible_moments),
        cmocka_unit_test(the_rows_of_rho_prove_it),
        cmocka_unit_test(cuts_are_violated_and_valid),
        cmocka_unit_test(any_proof_is_valid_and_its_certificate_agrees),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
