#include "base/threads/contention.h"

#include "base/clock.h"

#include <math.h>
#include <omp.h>
#include <sched.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <unistd.h>

#include <cmocka.h>

/* Only so that a failure is not a hang. */
static const double TIMEOUT_SECONDS = 60;

static void a_team_pays_while_it_is_left_enough_cores(void **state) {
    (void)state;
    assert_true(contention_team_pays((double[]){0.02, 0.05}, 2));
    assert_false(contention_team_pays((double[]){0, 0.5}, 2));
    assert_true(contention_team_pays((double[8]){0.5}, 8));
    assert_false(contention_team_pays((double[]){0.5, 0.5, 0.5, 0.5}, 4));
}

/* Keeps the team busy for a millisecond, and returns its size. */
static int work(void) {
    int size = 0;
#pragma omp parallel num_threads(2) reduction(+ : size)
    {
        for (const double end = clock_now() + 1e-3; clock_now() < end;)
            continue;
        size++;
#pragma omp barrier
    }
    return size;
}

static void work_until_alone(Contention *contention) {
    const double end = clock_now() + TIMEOUT_SECONDS;
    while (work() > 1) {
        assert_true(clock_now() < end);
        contention_review(contention);
    }
}

static void two_threads_on_one_core_become_one_until_the_end(void **state) {
    (void)state;
    if (access("/proc/thread-self/schedstat", R_OK) != 0 || work() != 2)
        skip();
    cpu_set_t core;
    CPU_ZERO(&core);
    CPU_SET((size_t)sched_getcpu(), &core);
#pragma omp parallel num_threads(2)
    sched_setaffinity(0, sizeof core, &core);

    Arena arena = {0};
    Contention contention = contention_create(2, &arena);
    work_until_alone(&contention);
    contention_end(&contention);
    assert_int_equal(work(), 2);
    arena_free(&arena);
}

/* Ends a period in which each thread waited for its core throughout, or never. */
static bool is_alone_after(Contention *contention, bool has_waited) {
    for (int thread = 0; thread < contention->threads; thread++)
        contention->queued[thread] = has_waited ? -INFINITY : INFINITY;
    contention->next_review = 0;
    contention_review(contention);
    return contention->is_alone;
}

static void a_team_that_has_paid_outlasts_one_bad_period(void **state) {
    (void)state;
    double queued[2] = {0}, waiting[2] = {0};
    Contention contention = {2, queued, waiting, .backoff = 2,
                             .active_levels = omp_get_max_active_levels()};
    assert_true(is_alone_after(&contention, true));
    assert_false(is_alone_after(&contention, false)); /* a trial begins */
    for (int round = 0; round < 2; round++) {
        assert_false(is_alone_after(&contention, false));
        assert_false(is_alone_after(&contention, true));
    }
    assert_true(is_alone_after(&contention, true));
    contention_end(&contention);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_team_pays_while_it_is_left_enough_cores),
        cmocka_unit_test(a_team_that_has_paid_outlasts_one_bad_period),
        cmocka_unit_test(two_threads_on_one_core_become_one_until_the_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
