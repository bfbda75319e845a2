#include "tree/job.h"

#include <math.h>
#include <stdlib.h>

/* Of the memory. The first node of an assignment problem takes over ten times its table. */
static const double QAP_TABLE_SHARE = 0.1;

/* A method or an order that was named is left to the general nodes. */
static bool recognize_qap(Job *job, Error *error) {
    const Settings *settings = job->request->settings;
    if (settings->relaxation != RELAXATION_AUTO || settings->order > 1)
        return true;
    if (!qap_recognize(&job->qap, job->root, QAP_TABLE_SHARE * job_room_for_node(job),
                       &(Deadline){0}, error))
        return false;
    if (job->qap.size > 0)
        job->symmetries = symmetries_create(&job->qap, &job->qap.arena);
    atomic_fetch_add(&job->pool_bytes, (size_t)qap_bytes(job->qap.size));
    return arena_ok(&job->qap.arena, error);
}

bool job_create(Job *job, const TreeRequest *request, TreeResult *result, Error *error) {
    *result = (TreeResult){
        .summary = {.status = STATUS_STALLED, .size.ordering = request->settings->ordering}};
    *job = (Job){.request = request,
                 .root = request->unit,
                 .result = result,
                 .workers = 1,
                 .incumbent_value = INFINITY,
                 .next_number = 1,
                 .elsewhere.bound = INFINITY,
                 .has_changed = PTHREAD_COND_INITIALIZER};
    pthread_mutexattr_t recursive;
    pthread_mutexattr_init(&recursive);
    pthread_mutexattr_settype(&recursive, PTHREAD_MUTEX_RECURSIVE);
    pthread_mutex_init(&job->lock, &recursive);
    pthread_mutexattr_destroy(&recursive);
    if (!binary_form_of_concave(&job->binary, request->unit, error))
        return false;
    if (job->binary.changed.count > 0)
        job->root = &job->binary.unit;
    if (!recognize_qap(job, error))
        return false;
    job->incumbent = calloc((size_t)job->root->variable_count + 1, sizeof *job->incumbent);
    job->assignments = calloc((size_t)request->settings->threads, sizeof *job->assignments);
    return (job->incumbent && job->assignments) || FAIL_MEMORY(error);
}

void job_free(Job *job) {
    binary_form_free(&job->binary);
    qap_free(&job->qap);
    free(job->incumbent);
    free(job->assignments);
    inheritance_release(job->first_inheritance);
    pthread_cond_destroy(&job->has_changed);
    pthread_mutex_destroy(&job->lock);
}

void job_stop(Job *job, Status status) {
    pthread_mutex_lock(&job->lock);
    if (!job->is_stopped)
        job->result->summary.status = status;
    job->is_stopped = true;
    pthread_cond_broadcast(&job->has_changed);
    pthread_mutex_unlock(&job->lock);
}

void job_fail(Job *job) {
    pthread_mutex_lock(&job->lock);
    job->has_failed = true;
    job_stop(job, STATUS_STALLED);
    pthread_mutex_unlock(&job->lock);
}

int64_t job_nodes_left(const Job *job) {
    return job->request->settings->max_nodes - (job->result->counts.nodes - job->earlier_nodes);
}

int64_t job_iterations_left(Job *job) {
    pthread_mutex_lock(&job->lock);
    const int64_t spent = inner_iterations(job->result->summary.iterations);
    pthread_mutex_unlock(&job->lock);
    const int64_t most = job->request->settings->max_iterations;
    return most > spent ? most - spent : 0;
}

bool job_is_over(Job *job) {
    const Deadline *deadline = &job->request->settings->deadline;
    pthread_mutex_lock(&job->lock);
    if (deadline_passed(deadline) ||
        (job_iterations_left(job) == 0 && job->result->counts.nodes > 0))
        job_stop(job, status_of_limit(deadline));
    const bool is_stopped = job->is_stopped;
    pthread_mutex_unlock(&job->lock);
    return is_stopped;
}

bool job_needs_nodes_back(Job *job) {
    return atomic_load(&job->wants_pause) || job_is_over(job);
}

void job_rest(Job *job) {
    if (!atomic_load(&job->wants_pause))
        return;
    pthread_mutex_lock(&job->lock);
    job->resting++;
    while (atomic_load(&job->wants_pause))
        pthread_cond_wait(&job->has_changed, &job->lock);
    job->resting--;
    pthread_mutex_unlock(&job->lock);
}

bool job_pause(Job *job) {
    pthread_mutex_lock(&job->lock);
    atomic_store(&job->wants_pause, true);
    const bool is_paused = job->resting == job->busy;
    pthread_mutex_unlock(&job->lock);
    return is_paused;
}

void job_go_on(Job *job) {
    pthread_mutex_lock(&job->lock);
    atomic_store(&job->wants_pause, false);
    pthread_cond_broadcast(&job->has_changed);
    pthread_mutex_unlock(&job->lock);
}

bool job_count_node(Job *job, const Node *node) {
    TreeCounts *counts = &job->result->counts;
    pthread_mutex_lock(&job->lock);
    const bool has_room = job_nodes_left(job) > 0;
    if (!has_room)
        job_stop(job, STATUS_NODE_LIMIT);
    counts->nodes += has_room;
    if (has_room && node->depth > counts->depth)
        counts->depth = node->depth;
    pthread_mutex_unlock(&job->lock);
    return has_room;
}

void job_count_settled(Job *job, const Node *node) {
    pthread_mutex_lock(&job->lock);
    job->profile.settled[profile_level(node->depth)]++;
    pthread_mutex_unlock(&job->lock);
}

void job_add_solve(Job *job, UnitResult *solve) {
    pthread_mutex_lock(&job->lock);
    job_note_bytes(job, solve->memory - (double)job->request->held_bytes);
    unit_result_add(&job->result->summary, solve);
    pthread_mutex_unlock(&job->lock);
}

void job_add_work(Job *job, double work) {
    pthread_mutex_lock(&job->lock);
    job->work += work;
    pthread_mutex_unlock(&job->lock);
}

Plan job_plan_node(Job *job, bool has_incumbent) {
    pthread_mutex_lock(&job->lock);
    const Plan plan = strategy_plan(&job->strategy, has_incumbent);
    pthread_mutex_unlock(&job->lock);
    return plan;
}

void job_compare(Job *job, double gain, double linear_work, double block_work) {
    pthread_mutex_lock(&job->lock);
    strategy_compare(&job->strategy, gain, linear_work, block_work);
    pthread_mutex_unlock(&job->lock);
}

static double held_bytes(const Job *job) {
    return (double)(job->request->held_bytes + atomic_load(&job->pool_bytes));
}

double job_room_for_node(Job *job) {
    return fmax(0, (double)job->request->settings->memory_limit - held_bytes(job)) / job->workers;
}

double job_room_for_pools(Job *job) {
    pthread_mutex_lock(&job->lock);
    const double working = job->workers * job->node_bytes;
    pthread_mutex_unlock(&job->lock);
    return (double)(job->request->settings->memory_limit - job->request->held_bytes) - working;
}

void job_note_bytes(Job *job, double node_bytes) {
    pthread_mutex_lock(&job->lock);
    job->node_bytes = fmax(job->node_bytes, node_bytes);
    job->result->peak_bytes =
        fmax(job->result->peak_bytes, held_bytes(job) + job->workers * node_bytes);
    pthread_mutex_unlock(&job->lock);
}
