#include "base/threads/contention.h"

#include "base/clock.h"
#include "base/threads/placement.h"

#include <fcntl.h>
#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <unistd.h>

/* A few of the scheduler's time slices, and a thousand times the cost of a review. */
static const double PERIOD_SECONDS = 0.01;

/* A team must be left with this many cores, since it also loses time to its serial steps. */
static const double LEAST_TEAM_CORES = 1.4;

/* A short disturbance costs the team a few periods. While one lasts, trials grow rare. */
static const double LEAST_BACKOFF = 2;
static const double MOST_BACKOFF = 64;

/* A thread that waits for this share of its time even when alone has no core to spare, and puts
 * off the trial by so many seconds. */
static const double CROWDED_SHARE = 0.2;
static const double CROWDED_SECONDS = 0.1;

/* Seconds in the life of a thread. */
typedef struct {
    double running;
    double queued; /* ready to run, but without a core */
} ThreadTimes;

/* Of the calling thread; zero if Linux does not say. */
static ThreadTimes thread_times(void) {
    char text[96] = "";
    const int descriptor = open("/proc/thread-self/schedstat", O_RDONLY);
    if (descriptor < 0)
        return (ThreadTimes){0};
    if (read(descriptor, text, sizeof text - 1) < 0)
        text[0] = '\0';
    close(descriptor);
    char *rest;
    const double running = 1e-9 * (double)strtoull(text, &rest, 10);
    return (ThreadTimes){running, 1e-9 * (double)strtoull(rest, NULL, 10)};
}

/* Measures the period that ends now, and starts another. Returns its length. */
static double end_period(Contention *contention) {
    const double now = clock_now();
    const double length = now - contention->since;
#pragma omp parallel num_threads(contention->threads)
    {
        const int thread = omp_get_thread_num();
        const double queued = thread_times().queued;
        const double share = (queued - contention->queued[thread]) / length;
        contention->waiting[thread] = fmax(0, fmin(1, share));
        contention->queued[thread] = queued;
    }
    contention->since = now;
    contention->next_review = now + PERIOD_SECONDS;
    return length;
}

static void start_team(Contention *contention) {
    contention_end(contention);
    placement_spread_team(contention->threads);
    end_period(contention);
}

/* Without an active level, every parallel region runs on the caller, and the others sleep. */
static void go_alone(Contention *contention, double seconds) {
    omp_set_max_active_levels(0);
    contention->is_alone = true;
    contention->next_review = contention->since + seconds;
}

Contention contention_create(int threads, Arena *arena) {
    Contention contention = {.backoff = LEAST_BACKOFF};
    if (threads == 1 || !ARENA_NEW(arena, contention.queued, threads) ||
        !ARENA_NEW(arena, contention.waiting, threads))
        return contention;
    contention.threads = threads;
    contention.active_levels = omp_get_max_active_levels();
    /* A short solve would be over before a trial of the team had failed. */
    const ThreadTimes past = thread_times();
    if (past.queued > CROWDED_SHARE * (past.running + past.queued)) {
        contention.queued[0] = past.queued;
        contention.since = clock_now();
        go_alone(&contention, PERIOD_SECONDS);
    } else {
        start_team(&contention);
    }
    return contention;
}

/* The team advances only while all its members run. */
bool contention_team_pays(const double *waiting, int threads) {
    double cores = threads;
    for (int thread = 0; thread < threads; thread++)
        cores *= 1 - waiting[thread];
    return cores >= LEAST_TEAM_CORES;
}

void contention_review(Contention *contention) {
    if (contention->threads == 0 || clock_now() < contention->next_review)
        return;
    const double length = end_period(contention);
    if (contention->is_alone && contention->waiting[0] >= CROWDED_SHARE) {
        go_alone(contention, CROWDED_SECONDS);
    } else if (contention->is_alone) {
        start_team(contention);
    } else if (contention_team_pays(contention->waiting, contention->threads)) {
        contention->backoff = fmax(LEAST_BACKOFF, contention->backoff / 2);
        contention->has_paid = true;
    } else if (contention->has_paid) {
        /* A brief visitor, such as the kernel's own work, has mostly left by now. */
        contention->has_paid = false;
    } else {
        go_alone(contention, contention->backoff * length);
        contention->backoff = fmin(MOST_BACKOFF, 4 * contention->backoff);
    }
}

void contention_end(Contention *contention) {
    if (contention->is_alone)
        omp_set_max_active_levels(contention->active_levels);
    contention->is_alone = false;
}
