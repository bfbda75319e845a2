/* One branch and bound, with the trees of its parts: its counts, its limits and its memory. */
#ifndef TREE_JOB_H
#define TREE_JOB_H

#include "model/concave.h"
#include "qap/table/symmetry.h"
#include "tree/node/node.h"
#include "tree/profile.h"
#include "tree/request.h"
#include "tree/strategy.h"

#include <pthread.h>

/* What a thread is working on. */
typedef struct {
    const Node *node; /* NULL for none; others may read it only while the job is paused */
    double bound;     /* of that node when it was taken */
    int32_t depth;
} Assignment;

typedef struct {
    const TreeRequest *request;
    const UnitProblem *root; /* the request's unit form, with its concave variables binary */
    TreeResult *result;
    BinaryForm binary;
    Qap qap; /* of size 0 unless the tree treats the problem as one */
    Symmetries symmetries;
    pthread_mutex_t lock; /* recursive; for the client, the result, every Tree, and what follows */
    bool is_stopped;      /* the result has its status */
    bool has_failed;      /* so its nodes and its proof may not agree */
    int workers;          /* nodes that are worked on at once */
    double node_bytes;    /* the most that the work on one node has needed */
    Strategy strategy;
    double work;            /* of all relaxations, as in UnitResult */
    double *incumbent;      /* [root variables] a unit point */
    double incumbent_value; /* INFINITY while there is none */
    atomic_int_least64_t next_number;
    atomic_size_t pool_bytes;       /* of the open nodes and their warm starts */
    Inheritance *first_inheritance; /* for nodes that had to give up their own */
    pthread_cond_t has_changed;     /* the pool, the counts below, or whether to go on */
    Assignment *assignments;        /* [threads] */
    int busy, waiting;              /* threads that have a node, and those that wait for one */
    int resting;                    /* of the busy ones, in job_rest */
    atomic_bool wants_pause;
    bool expects_nodes;    /* from other ranks, so an empty pool does not end the search */
    Standing elsewhere;    /* in those */
    Profile profile;       /* but for the open nodes of this rank */
    int64_t earlier_nodes; /* of the runs before this one, which its limit does not count */
} Job;

/* Free it either way. It must not move. */
bool job_create(Job *job, const TreeRequest *request, TreeResult *result, Error *error);
void job_free(Job *job);

/* The first status given stands. */
void job_stop(Job *job, Status status);

/* Stops the job in a state from which nothing may go on. */
void job_fail(Job *job);

/* Stops the job if it is out of time or iterations, and tells whether it is stopped. */
bool job_is_over(Job *job);

/* Whether a node that takes many steps should return to its pool now. */
bool job_needs_nodes_back(Job *job);

/* Waits while a pause is wanted. For a thread whose node of the whole tree agrees with the steps
 * written so far, and that does not hold the lock. */
void job_rest(Job *job);

/* Asks for a pause, and tells whether it has begun: then no node changes, and no step is written,
 * until job_go_on. */
bool job_pause(Job *job);
void job_go_on(Job *job);

/* Counts the node as taken up. At the node limit it stops the job instead, and returns false. */
bool job_count_node(Job *job, const Node *node);

/* Counts a node that was worked on as closed or branched. */
void job_count_settled(Job *job, const Node *node);

/* Adds a solve's counts and times. The first also gives its sizes, and hands over its cliques. */
void job_add_solve(Job *job, UnitResult *solve);

void job_add_work(Job *job, double work);

/* As in strategy.h. */
Plan job_plan_node(Job *job, bool has_incumbent);
void job_compare(Job *job, double gain, double linear_work, double block_work);

int64_t job_iterations_left(Job *job);

/* The caller holds the lock. */
int64_t job_nodes_left(const Job *job);

/* The bytes that the work on one node may take, and those that are left for the pools. */
double job_room_for_node(Job *job);
double job_room_for_pools(Job *job);

void job_note_bytes(Job *job, double node_bytes);

#endif
