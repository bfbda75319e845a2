#include "base/threads/parallel.h"
#include "base/threads/populate.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

enum { LONGEST = 10007 };

static void assert_each_step_is_taken_once(int count, int threads) {
    uint8_t visits[LONGEST] = {0};
    PARALLEL_FOR(k, count, threads, visits[k]++);
    for (int k = 0; k < LONGEST; k++)
        assert_int_equal(visits[k], k < count);
}

static void any_team_takes_each_step_once(void **state) {
    (void)state;
    const int counts[] = {0, 1, 2, 31, 33, LONGEST}, teams[] = {0, 1, 2, 3, MOST_LOOP_RANGES + 1};
    for (size_t c = 0; c < sizeof counts / sizeof *counts; c++)
        for (size_t t = 0; t < sizeof teams / sizeof *teams; t++)
            assert_each_step_is_taken_once(counts[c], teams[t]);
}

static void a_thread_without_its_team_takes_them_all(void **state) {
    (void)state;
    const int levels = omp_get_max_active_levels();
    omp_set_max_active_levels(0);
    assert_each_step_is_taken_once(LONGEST, 4);
    omp_set_max_active_levels(levels);
}

static void populating_an_array_changes_nothing_in_it(void **state) {
    (void)state;
    const size_t bytes = (5 << 20) + 123;
    Arena arena = {0};
    uint8_t *array = ARENA_NEW(&arena, array, bytes);
    assert_non_null(array);
    array[0] = array[bytes - 1] = 1;
    arena_populate(&arena, 2);
    size_t sum = 0;
    for (size_t at = 0; at < bytes; at++)
        sum += array[at];
    assert_int_equal(sum, 2);
    arena_free(&arena);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_team_takes_each_step_once),
        cmocka_unit_test(a_thread_without_its_team_takes_them_all),
        cmocka_unit_test(populating_an_array_changes_nothing_in_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
