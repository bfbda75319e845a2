/* Serial work that waits for a team with other things to do. */
#ifndef BASE_THREADS_SIDE_TASK_H
#define BASE_THREADS_SIDE_TASK_H

#include <stddef.h>

typedef struct {
    void (*run)(void *context); /* NULL for none */
    void *context;
} SideTask;

/* Leaves none. */
static inline void side_task_run(SideTask *task) {
    if (task->run)
        task->run(task->context);
    task->run = NULL;
}

#endif
