#include "base/threads/long_loop.h"

#include "base/threads/parallel.h"

/* A thread takes so many steps between looks at the clock, and is worth waking for so many. */
enum { STEPS_PER_LOOK = 1 << 12, STEPS_PER_THREAD = 1 << 15 };

typedef struct {
    LongLoop loop;
    const Deadline *deadline;
    atomic_llong next;
    atomic_bool is_stopped;
} Progress;

static void take_steps(void *context, Member member) {
    (void)member;
    Progress *progress = context;
    const LongLoop loop = progress->loop;
    for (int64_t first; (first = atomic_fetch_add(&progress->next, STEPS_PER_LOOK)) < loop.end;) {
        if (first > loop.first && deadline_passed(progress->deadline)) {
            progress->is_stopped = true;
            return;
        }
        for (int64_t index = first; index < first + STEPS_PER_LOOK && index < loop.end; index++)
            loop.step(loop.context, (int32_t)index);
    }
}

bool long_loop_run(LongLoop loop, int threads, const Deadline *deadline, Error *error) {
    Progress progress = {loop, deadline, .next = loop.first};
    const bool is_shared = threads > 1 && (loop.end - loop.first) / STEPS_PER_THREAD >= threads;
    parallel_run(is_shared ? threads : 1, take_steps, &progress);
    return !progress.is_stopped || deadline_check(deadline, error);
}
