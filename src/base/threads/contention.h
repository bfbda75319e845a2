/* Notices when other processes keep a team from its cores. Every barrier then waits for a thread
 * that is not running, so the caller works alone for a while, and tries the team again later.
 * Nothing that a team computes may depend on which of the two it is. */
#ifndef BASE_THREADS_CONTENTION_H
#define BASE_THREADS_CONTENTION_H

#include "base/memory.h"

/* A zeroed Contention does nothing. */
typedef struct {
    int threads;
    double *queued;     /* [threads] seconds that each had waited for a core at `since` */
    double *waiting;    /* [threads] the share of the last period that each waited */
    double since;       /* the start of the present period, by clock_now */
    double next_review; /* its earliest end */
    double backoff;     /* the next period alone, over the period that was lost before it */
    bool is_alone;
    bool has_paid;     /* the team, in the last period */
    int active_levels; /* the caller's OpenMP setting */
} Contention;

/* Starts the calling thread's team, unless the caller has had to wait for its own core. Ask the
 * arena whether it worked. */
Contention contention_create(int threads, Arena *arena);

/* Call it often, outside any parallel region. It decides whether the calling thread's next parallel
 * regions get their team. */
void contention_review(Contention *contention);

/* Gives the calling thread its team back. */
void contention_end(Contention *contention);

/* Whether a team beats one thread, given the share of the time that each member waits for a core.
 */
bool contention_team_pays(const double *waiting, int threads);

#endif
