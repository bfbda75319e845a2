/* A loop of many short and independent steps, which threads share and a deadline can stop. */
#ifndef BASE_THREADS_LONG_LOOP_H
#define BASE_THREADS_LONG_LOOP_H

#include "base/clock.h"

#include <stdint.h>

typedef struct {
    int32_t first, end;
    void (*step)(void *context, int32_t index);
    void *context;
} LongLoop;

/* Fails only with ERROR_STOPPED. A short loop stays on one thread, as it does with `threads` 0. */
bool long_loop_run(LongLoop loop, int threads, const Deadline *deadline, Error *error);

#endif
