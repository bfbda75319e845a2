#include "base/threads/parallel.h"

/* The last thread then ends about a thirtieth of the loop's time after the first. */
enum { PIECES_PER_THREAD = 16 };

void shared_loop_start(SharedLoop *loop, int count, int threads) {
    const int ranges = threads < MOST_LOOP_RANGES ? threads : MOST_LOOP_RANGES;
    loop->count = count;
    loop->pieces = count < PIECES_PER_THREAD * ranges ? count : PIECES_PER_THREAD * ranges;
    loop->queue = (WorkQueue){ranges, loop->ranges};
    for (int k = 0; k < ranges; k++) {
        loop->ranges[k].begin = loop->pieces * k / ranges;
        loop->ranges[k].end = loop->pieces * (k + 1) / ranges;
    }
    work_queue_start(&loop->queue);
}

bool shared_loop_take(const SharedLoop *loop, int *begin, int *end) {
    const int64_t piece = work_queue_take(&loop->queue, omp_get_thread_num());
    if (piece < 0)
        return false;
    *begin = (int)(loop->count * piece / loop->pieces);
    *end = (int)(loop->count * (piece + 1) / loop->pieces);
    return true;
}
