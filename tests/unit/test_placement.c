#include "base/threads/placement.h"

#include <omp.h>
#include <sched.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

static cpu_set_t own_cores(void) {
    cpu_set_t cores;
    CPU_ZERO(&cores);
    sched_getaffinity(0, sizeof cores, &cores);
    return cores;
}

/* How many cores are left to the threads after the first: in all, and for the one with most. */
static void expect_cores(int threads, int in_all, int most) {
    cpu_set_t all;
    CPU_ZERO(&all);
    int largest = 0;
#pragma omp parallel num_threads(threads)
#pragma omp critical
    if (omp_get_thread_num() > 0) {
        const cpu_set_t own = own_cores();
        CPU_OR(&all, &all, &own);
        largest = CPU_COUNT(&own) > largest ? CPU_COUNT(&own) : largest;
    }
    assert_int_equal(CPU_COUNT(&all), in_all);
    assert_int_equal(largest, most);
}

static void only_a_team_that_fills_the_cores_is_bound(void **state) {
    (void)state;
    const cpu_set_t before = own_cores();
    const int cores = CPU_COUNT(&before);
    if (cores < 2 || omp_get_proc_bind() != omp_proc_bind_false)
        skip();
    placement_spread_team(cores + 1);
    expect_cores(cores + 1, cores, cores);
    placement_spread_team(cores);
    expect_cores(cores, cores - 1, 1);
    const cpu_set_t after = own_cores();
    assert_true(CPU_EQUAL(&before, &after));
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(only_a_team_that_fills_the_cores_is_bound)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
