#include "tree/tree.h"

#include "base/threads/parallel.h"
#include "tree/improvement.h"
#include "tree/settle.h"

#include <math.h>

/* Progress is shown when the nodes have grown by this share, or after this long. */
static const double SHOW_GROWTH = 0.02;
static const double SHOW_SECONDS = 0.1;

/* The threads that take nodes from the whole tree's pool. The job's lock guards it. */
typedef struct {
    Tree *tree;
    int64_t shown_nodes;
    double shown_at;
    Error *error;
} Workers;

bool tree_create(Tree *tree, Job *job, const TreeRequest *request, TreeResult *result,
                 Error *error) {
    *tree = (Tree){job, .goal = request->goal, .least_closed = INFINITY};
    return job_create(job, request, result, error);
}

void tree_release(Tree *tree) {
    pool_free(&tree->pool);
    job_free(tree->job);
}

static bool prove_concave(const Tree *tree, Error *error) {
    const Lists *changed = &tree->job->binary.changed;
    return changed->count == 0 ||
           tree_prove(tree, (ProofStep){STEP_CONCAVE, .variables = lists_get(changed, 0)}, error);
}

bool tree_plant(Tree *tree, Error *error) {
    const UnitProblem *unit = tree->job->root;
    Node root = {.bound = -INFINITY};
    /* The report starts from the given form's bound, which may have been rounded more kindly. */
    const ProofStep outright = {
        STEP_BOUND,
        .bound = fmax(polynomial_unit_range(&unit->objective).lower,
                      polynomial_unit_range(&tree->job->request->unit->objective).lower)};
    const bool ok = (root.region = region_whole(unit, error)) &&
                    (root.scope = scope_whole(unit, error)) &&
                    pool_reserve(&tree->pool, 1, error) && prove_concave(tree, error) &&
                    tree_raise_bound(tree, &root, outright, error);
    if (ok) {
        atomic_fetch_add(&tree->job->pool_bytes, node_bytes(unit));
        pool_add(&tree->pool, &root);
    }
    node_free(&root);
    return ok;
}

/* The root stays, since it needs all the threads of its rank. */
int64_t tree_spare_nodes(const Tree *tree) {
    const int64_t spare = (int64_t)tree->pool.count - tree->job->waiting;
    return spare > 0 && tree->job->busy > 0 && tree->pool.nodes[0].number != 0 ? spare : 0;
}

bool tree_wants_nodes(const Tree *tree) {
    return tree->pool.count == 0 && tree->job->waiting > 0;
}

Standing tree_standing(const Tree *tree) {
    const Job *job = tree->job;
    Standing standing = {(int64_t)tree->pool.count + job->busy, tree_spare_nodes(tree),
                         tree_wants_nodes(tree), pool_least_bound(&tree->pool)};
    for (int k = 0; k < job->workers; k++)
        if (job->assignments[k].node)
            standing.bound = fmin(standing.bound, job->assignments[k].bound);
    return standing;
}

void standing_add(Standing *total, Standing more) {
    total->open += more.open;
    total->spare += more.spare;
    total->wants_nodes |= more.wants_nodes;
    total->bound = fmin(total->bound, more.bound);
}

static void count_open(const Node *nodes, size_t count, double cutoff, Profile *profile) {
    for (size_t k = 0; k < count; k++) {
        if (nodes[k].bound >= cutoff)
            continue;
        profile->open[profile_level(nodes[k].depth)]++;
        const Division *division = nodes[k].division;
        if (division)
            count_open(division->open, division->open_count, division->goal.cutoff, profile);
    }
}

Profile tree_profile(Tree *tree) {
    const Job *job = tree->job;
    Profile profile = job->profile;
    count_open(tree->pool.nodes, tree->pool.count, tree_cutoff(tree), &profile);
    for (int k = 0; k < job->workers; k++)
        profile.open[profile_level(job->assignments[k].depth)] += job->assignments[k].node != NULL;
    return profile;
}

static double estimate_nodes(Tree *tree) {
    const Profile profile = tree_profile(tree);
    return profile_estimate(&profile, tree->job->result->counts.nodes);
}

static void show_progress(Workers *workers) {
    Tree *tree = workers->tree;
    const Job *job = tree->job;
    const TreeClient *client = &job->request->client;
    const TreeResult *result = job->result;
    if (!client->show ||
        ((double)result->counts.nodes < (1 + SHOW_GROWTH) * (double)workers->shown_nodes &&
         clock_now() < workers->shown_at + SHOW_SECONDS))
        return;
    workers->shown_nodes = result->counts.nodes;
    workers->shown_at = clock_now();
    Standing standing = tree_standing(tree);
    standing_add(&standing, job->elsewhere);
    const double bound = fmin(tree->least_closed, standing.bound);
    TreeCounts counts = result->counts;
    counts.open = standing.open;
    counts.estimate = estimate_nodes(tree);
    const UnitProgress progress = {inner_iterations(result->summary.iterations),
                                   tree_round_up(tree, bound), .estimate = NAN};
    if (isfinite(bound))
        client->show(client->context, progress, counts);
}

/* With the lock held. False once there will be no node. */
static bool wait_for_node(Tree *tree) {
    Job *job = tree->job;
    job->waiting++;
    while (!job->is_stopped && (tree->pool.count == 0 ? job->busy > 0 || job->expects_nodes
                                                      : atomic_load(&job->wants_pause)))
        pthread_cond_wait(&job->has_changed, &job->lock);
    job->waiting--;
    return tree->pool.count > 0 && !job->is_stopped;
}

/* The caller holds the lock, which is free meanwhile. `improvement` may be NULL. */
static void work_on_node(Workers *workers, int worker, Node node, int threads,
                         Improvement *improvement) {
    Job *job = workers->tree->job;
    job->assignments[worker] = (Assignment){&node, node.bound, node.depth};
    job->busy++;
    pthread_mutex_unlock(&job->lock);
    Error error;
    const bool ok = settle_node(workers->tree, &node, threads, &error) &&
                    (!improvement || improvement_run(improvement, &error));
    pthread_mutex_lock(&job->lock);
    if (!ok && !job->has_failed)
        *workers->error = error;
    if (!ok)
        job_fail(job);
    job->assignments[worker].node = NULL;
    job->busy--;
    pthread_cond_broadcast(&job->has_changed);
}

static void work(void *context, Member member) {
    Workers *workers = context;
    Tree *tree = workers->tree;
    Improvement improvement = {.tree = tree};
    pthread_mutex_lock(&tree->job->lock);
    while (wait_for_node(tree)) {
        show_progress(workers);
        work_on_node(workers, member.rank, tree_take_node(tree), 1,
                     member.rank == 0 ? &improvement : NULL);
    }
    pthread_mutex_unlock(&tree->job->lock);
    improvement_free(&improvement);
}

/* The root has all the threads to itself. Then as many work as the memory allows. */
bool tree_search(Tree *tree, Error *error) {
    Job *job = tree->job;
    const int threads = job->request->settings->threads;
    Workers workers = {tree, .error = error};
    pthread_mutex_lock(&job->lock);
    bool has_node;
    while ((has_node = wait_for_node(tree)) && tree->pool.nodes[0].number == 0) {
        atomic_fetch_sub(&job->pool_bytes, node_bytes(job->root));
        work_on_node(&workers, 0, pool_take(&tree->pool), threads, NULL);
    }
    job->workers = (int)fmax(1, fmin(threads, job_room_for_node(job) / (2 * job->node_bytes + 1)));
    pthread_mutex_unlock(&job->lock);
    if (has_node)
        parallel_run(job->workers, work, &workers);
    return !job->has_failed;
}

bool tree_conclude(Tree *tree, Error *error) {
    TreeResult *result = tree->job->result;
    result->counts.estimate = estimate_nodes(tree);
    const bool ok = conclude_tree(tree, &result->counts.open, error);
    result->summary.bound = tree_round_up(tree, tree->least_closed);
    return ok;
}
