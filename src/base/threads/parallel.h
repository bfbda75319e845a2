/* OpenMP makes a system call for every parallel region, even one of a single thread, and that is
 * most of a tiny problem's iteration. These stay clear of it where there is one thread. */
#ifndef BASE_THREADS_PARALLEL_H
#define BASE_THREADS_PARALLEL_H

#include "base/threads/work_queue.h"

#include <omp.h>

enum { MOST_LOOP_RANGES = 64 };

/* The steps of a PARALLEL_FOR, in pieces that a queue hands out. */
typedef struct {
    TaskRange ranges[MOST_LOOP_RANGES];
    WorkQueue queue;
    int count, pieces;
} SharedLoop;

void shared_loop_start(SharedLoop *loop, int count, int threads);

/* Gives the calling thread the steps [begin, end). False if none are left. */
bool shared_loop_take(const SharedLoop *loop, int *begin, int *end);

#define PRAGMA(text) _Pragma(#text)

/* Runs the statement for each `index` below `count`. Threads start on equal ranges and then help
 * each other, since cores that are shared with others seldom keep the same pace. */
// NOLINTBEGIN(bugprone-macro-parentheses): neither a name nor a statement can have them
#define PARALLEL_FOR(index, count, threads, statement)                                             \
    do {                                                                                           \
        const int index##_count = (count);                                                         \
        if ((threads) <= 1 || index##_count <= 1) {                                                \
            for (int index = 0; index < index##_count; index++)                                    \
                statement;                                                                         \
        } else {                                                                                   \
            SharedLoop index##_loop;                                                               \
            shared_loop_start(&index##_loop, index##_count, threads);                              \
            PRAGMA(omp parallel num_threads(threads))                                              \
            for (int begin_, end_; shared_loop_take(&index##_loop, &begin_, &end_);)               \
                for (int index = begin_; index < end_; index++)                                    \
                    statement;                                                                     \
        }                                                                                          \
    } while (0)
// NOLINTEND(bugprone-macro-parentheses)

/* One of the threads that run a function together. */
typedef struct {
    int rank, size;
} Member;

/* The team may be smaller than was asked for. */
static inline void parallel_run(int threads, void (*run)(void *context, Member member),
                                void *context) {
    if (threads == 1) {
        run(context, (Member){0, 1});
        return;
    }
#pragma omp parallel num_threads(threads)
    run(context, (Member){omp_get_thread_num(), omp_get_num_threads()});
}

/* Waits for the rest of the team. */
static inline void member_wait(Member member) {
    if (member.size > 1) {
#pragma omp barrier
    }
}

#endif
