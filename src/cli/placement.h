/* Keeps the threads of a team on different cores. Under a hypervisor, Linux often wakes a thread on
 * its waker's core although another is idle, and two threads then run slower than one. */
#ifndef CLI_PLACEMENT_H
#define CLI_PLACEMENT_H

/* Starts the calling thread's OpenMP team. If the team has a thread for every core that the process
 * may use, each of the others is bound to a core of its own. The caller stays free, or several
 * processes could all do their serial work on one core. */
void placement_start_team(int threads);

#endif
