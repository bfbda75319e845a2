#include "base/placement.h"

#include <omp.h>
#include <sched.h>

static size_t next_core(const cpu_set_t *allowed, size_t core) {
    do
        core = (core + 1) % CPU_SETSIZE;
    while (!CPU_ISSET(core, allowed));
    return core;
}

/* A refusal costs only speed. */
static void bind_after(const cpu_set_t *allowed, size_t core, int steps) {
    for (int step = 0; step < steps; step++)
        core = next_core(allowed, core);
    cpu_set_t own;
    CPU_ZERO(&own);
    CPU_SET(core, &own);
    sched_setaffinity(0, sizeof own, &own);
}

void placement_spread_team(int threads) {
    cpu_set_t allowed;
    const int home = sched_getcpu();
    if (threads == 1 || home < 0 || omp_get_proc_bind() != omp_proc_bind_false ||
        sched_getaffinity(0, sizeof allowed, &allowed) != 0 || CPU_COUNT(&allowed) != threads)
        return;
#pragma omp parallel num_threads(threads)
    if (omp_get_thread_num() > 0)
        bind_after(&allowed, (size_t)home, omp_get_thread_num());
}
