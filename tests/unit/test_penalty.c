#include "method/penalty.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

enum { CHECK_SPACING = 10, ITERATIONS = 2000 };

typedef struct {
    int phases;
    int64_t first_phase, phase_iterations;
    double highest, lowest; /* sigma over the first, outside the dual phases */
} Course;

/* Steers a run of this order, in which S always moves `ratio` times as far as X. */
static Course steer(int32_t order, double ratio) {
    Relaxation relaxation = {.order = order,
                             .objective_share = 1,
                             .block_count = 1,
                             .blocks = &(Block){0},
                             .rho.value = 9};
    Convergence convergence = {&relaxation,       1e-5,           1, .upper = 1,
                               .primal_error = 1, .dual_error = 1};
    Penalty penalty = penalty_create(&relaxation);
    Course course = {.highest = 1, .lowest = 1};
    for (int64_t k = CHECK_SPACING; k <= ITERATIONS; k += CHECK_SPACING) {
        convergence.iteration = k;
        if (penalty_in_dual_phase(&penalty)) {
            assert_true(penalty.sigma < penalty.first);
            course.phase_iterations += CHECK_SPACING;
            if (penalty_dual_phase_is_over(&penalty, k))
                penalty_end_dual_phase(&penalty);
            continue;
        }
        course.highest = fmax(course.highest, penalty.sigma / penalty.first);
        course.lowest = fmin(course.lowest, penalty.sigma / penalty.first);
        penalty_adapt(&penalty, &convergence, &(Norms){.primal = 1, .dual = 1},
                      &(Norms){.primal = 1, .dual = ratio * ratio});
        if (penalty_in_dual_phase(&penalty) && course.phases++ == 0)
            course.first_phase = k;
    }
    return course;
}

static void the_penalty_follows_the_side_that_moves_but_stays_in_range(void **state) {
    (void)state;
    const Course up = steer(1, 100);
    const Course down = steer(1, 0.01);
    assert_true(up.lowest == 1 && fabs(log10(up.highest) - 4) < 1e-9);
    assert_true(down.highest == 1 && fabs(log10(down.lowest) + 4) < 1e-9);
}

static void dual_phases_take_a_small_share_and_restore_the_penalty(void **state) {
    (void)state;
    const Course course = steer(2, 2);
    assert_int_equal(course.first_phase, 200);
    assert_in_range(course.phases, 3, 5);
    assert_in_range(course.phase_iterations, ITERATIONS / 10, ITERATIONS / 3);
    assert_true(course.lowest == 1);
}

static void a_first_order_or_a_light_penalty_gets_no_dual_phase(void **state) {
    (void)state;
    assert_int_equal(steer(1, 2).phases, 0);
    assert_int_equal(steer(2, 1).phases, 0);
}

static const Relaxation LARGE_FACE = {.order = 1,
                                      .objective_share = 1,
                                      .block_count = 1,
                                      .blocks = &(Block){.order = 401, .face.count = 39},
                                      .rho.value = 21};
static const Norms EVEN = {.primal = 1, .dual = 1};

/* The best bound is 0. */
static Convergence lagging_at(int64_t iteration, double value, double upper) {
    return (Convergence){&LARGE_FACE,
                         1e-5,
                         1,
                         .iteration = iteration,
                         .upper = upper,
                         .primal_error = 1,
                         .dual_error = 10,
                         .value = value};
}

static bool starts_cooling(Convergence convergence) {
    Penalty penalty = penalty_create(&LARGE_FACE);
    penalty_adapt(&penalty, &convergence, &EVEN, &EVEN);
    return penalty_is_cooling(&penalty);
}

static void a_large_face_is_cooled_only_while_its_bound_lags(void **state) {
    (void)state;
    assert_true(starts_cooling(lagging_at(200, 10, 11)));
    assert_false(starts_cooling(lagging_at(50, 10, 11)));
    assert_false(starts_cooling(lagging_at(200, 1e-6, 11)));
    Convergence convergence = lagging_at(200, 10, 11);
    convergence.primal_error = 20;
    assert_false(starts_cooling(convergence));
}

static void a_node_that_may_yet_close_is_not_cooled(void **state) {
    (void)state;
    Convergence convergence = lagging_at(200, 10, 11);
    convergence.may_branch = true;
    assert_false(starts_cooling(convergence));
    convergence.upper = 30;
    assert_true(starts_cooling(convergence));
}

static void a_cooling_is_steady_and_restores_the_penalty(void **state) {
    (void)state;
    Convergence convergence = lagging_at(200, 10, 20);
    Penalty penalty = penalty_create(&LARGE_FACE);
    penalty_adapt(&penalty, &convergence, &EVEN, &EVEN);
    int checks_with_primal = 0, checks_without = 0;
    while (!penalty_dual_phase_is_over(&penalty, convergence.iteration += CHECK_SPACING)) {
        const double former = penalty.sigma;
        if (penalty_in_dual_phase(&penalty)) {
            penalty_continue_dual_phase(&penalty, convergence.iteration);
            checks_without++;
        } else {
            penalty_adapt(&penalty, &convergence, &EVEN, &EVEN);
            checks_with_primal++;
        }
        assert_true(penalty.sigma < former && penalty.sigma > former / 2);
    }
    assert_true(checks_with_primal > 0 && checks_without > checks_with_primal);
    assert_true(penalty.sigma < penalty.first / 1000);
    penalty_end_dual_phase(&penalty);
    assert_true(penalty.sigma == penalty.first);
}

static void a_cooling_is_timed_to_end_at_a_limit(void **state) {
    (void)state;
    const int64_t horizons[] = {60, 150, 220, 700};
    for (size_t k = 0; k < sizeof horizons / sizeof *horizons; k++) {
        Convergence convergence = lagging_at(0, 10, 20);
        Penalty penalty = penalty_create(&LARGE_FACE);
        penalty.horizon = (double)horizons[k];
        while (++convergence.iteration < horizons[k]) {
            if (!penalty_in_dual_phase(&penalty))
                penalty_adapt(&penalty, &convergence, &EVEN, &EVEN);
            else if (penalty_dual_phase_is_over(&penalty, convergence.iteration))
                penalty_end_dual_phase(&penalty);
            else
                penalty_continue_dual_phase(&penalty, convergence.iteration);
        }
        assert_true(penalty.sigma < penalty.first / 1000);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_penalty_follows_the_side_that_moves_but_stays_in_range),
        cmocka_unit_test(dual_phases_take_a_small_share_and_restore_the_penalty),
        cmocka_unit_test(a_first_order_or_a_light_penalty_gets_no_dual_phase),
        cmocka_unit_test(a_large_face_is_cooled_only_while_its_bound_lags),
        cmocka_unit_test(a_node_that_may_yet_close_is_not_cooled),
        cmocka_unit_test(a_cooling_is_steady_and_restores_the_penalty),
        cmocka_unit_test(a_cooling_is_timed_to_end_at_a_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
