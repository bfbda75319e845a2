#include "base/threads/work_queue.h"

WorkQueue work_queue_create(int32_t count, double (*cost)(const void *context, int32_t task),
                            const void *context, int threads, Arena *arena) {
    WorkQueue queue = {.threads = threads};
    if (!ARENA_NEW(arena, queue.ranges, threads))
        return queue;
    double total = 0;
    for (int32_t task = 0; task < count; task++)
        total += cost(context, task);
    double assigned = 0;
    for (int32_t thread = 0, task = 0; thread < threads; thread++) {
        queue.ranges[thread].begin = task;
        const double quota = total * (thread + 1) / threads;
        while (task < count &&
               (thread == threads - 1 || assigned + cost(context, task) / 2 < quota))
            assigned += cost(context, task++);
        queue.ranges[thread].end = task;
    }
    return queue;
}

void work_queue_start(const WorkQueue *queue) {
    for (TaskRange *range = queue->ranges; range < queue->ranges + queue->threads; range++)
        atomic_store_explicit(&range->next, range->begin, memory_order_relaxed);
}

int32_t work_queue_take(const WorkQueue *queue, int own) {
    for (int turn = 0; turn < queue->threads; turn++) {
        TaskRange *range = &queue->ranges[(own + turn) % queue->threads];
        if (atomic_load_explicit(&range->next, memory_order_relaxed) >= range->end)
            continue;
        const int32_t task = atomic_fetch_add_explicit(&range->next, 1, memory_order_relaxed);
        if (task < range->end)
            return task;
    }
    return -1;
}
