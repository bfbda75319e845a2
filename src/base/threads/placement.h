/* Keeps the threads of a team on different cores. Under a hypervisor, Linux often wakes a thread on
 * its waker's core although another is idle, and two threads then run slower than one. */
#ifndef BASE_THREADS_PLACEMENT_H
#define BASE_THREADS_PLACEMENT_H

/* If the caller's OpenMP team has a thread for every core that the process may use, binds each of
 * the others to a core of its own. The caller stays free, or several processes could all do their
 * serial work on one core. */
void placement_spread_team(int threads);

/* Under OMP_PROC_BIND, OpenMP binds the first thread of every team to the same core. This lets the
 * first `released` threads of the caller's team run on any of OpenMP's places. */
void placement_release(int threads, int released);

/* The cores that the process may use, even if OpenMP has bound the caller to one of them. */
int placement_core_count(void);

#endif
