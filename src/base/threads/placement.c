#include "base/threads/placement.h"

#include <omp.h>
#include <sched.h>
#include <stdbool.h>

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

static cpu_set_t cores_of_all_places(void) {
    cpu_set_t cores;
    CPU_ZERO(&cores);
    for (int place = 0; place < omp_get_num_places(); place++) {
        int own[CPU_SETSIZE];
        const int count = omp_get_place_num_procs(place);
        if (count > CPU_SETSIZE)
            continue;
        omp_get_place_proc_ids(place, own);
        for (int k = 0; k < count; k++)
            CPU_SET((size_t)own[k], &cores);
    }
    return cores;
}

void placement_release(int threads, int released) {
    if (omp_get_proc_bind() == omp_proc_bind_false)
        return;
    const cpu_set_t cores = cores_of_all_places();
#pragma omp parallel num_threads(threads)
    if (omp_get_thread_num() < released)
        sched_setaffinity(0, sizeof cores, &cores);
}

int placement_core_count(void) {
    const cpu_set_t cores = cores_of_all_places();
    const bool has_places = omp_get_proc_bind() != omp_proc_bind_false && CPU_COUNT(&cores) > 0;
    return has_places ? CPU_COUNT(&cores) : omp_get_num_procs();
}
