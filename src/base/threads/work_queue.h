/* Hands out the same tasks to threads again and again. Each thread has a range of its own, so that
 * its data stays in its cache between rounds, and helps the others once that is done. */
#ifndef BASE_THREADS_WORK_QUEUE_H
#define BASE_THREADS_WORK_QUEUE_H

#include "base/memory.h"

#include <stdalign.h>
#include <stdatomic.h>

/* Each has a cache line to itself. */
typedef struct {
    alignas(64) atomic_int next;
    int32_t begin, end;
} TaskRange;

typedef struct {
    int threads;
    TaskRange *ranges; /* [threads] */
} WorkQueue;

/* Splits tasks 0 .. count - 1 into ranges of equal cost. Ask the arena whether it worked. */
WorkQueue work_queue_create(int32_t count, double (*cost)(const void *context, int32_t task),
                            const void *context, int threads, Arena *arena);

/* Starts a round. Call it outside the parallel region. */
void work_queue_start(const WorkQueue *queue);

/* A task for the thread of this rank, or -1 once the round has none left. */
int32_t work_queue_take(const WorkQueue *queue, int own);

#endif
