#include "cone/psd.h"

#include "base/memory.h"
#include "base/threads/parallel.h"
#include "cone/fold.h"
#include "cone/psd_lapack.h"
#include "cone/psd_plan.h"
#include "cone/tracker.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

/* About the error of the kernels in single precision. */
static const double SINGLE_ACCURACY = 1e-6;

struct PsdState {
    Arena arena;
    Plan plan;
    const Routines *single, *full; /* by precision; NULL for LAPACK */
    Face *faces;                   /* [block count] */
    Tracker *trackers;             /* [batches] */
    char **scratch;                /* [threads]; the first also serves shared batches */
    bool may_track;
    atomic_long fallbacks;
    /* A block with mirrors has only these, and the arena. */
    Fold fold;
    PsdCone parts;
    double *folded_m, *folded_s; /* [parts.length] */
};

static size_t thread_scratch_bytes(const Plan *plan, int thread) {
    return thread == 0 && plan->shared_bytes > plan->private_bytes ? plan->shared_bytes
                                                                   : plan->private_bytes;
}

/* Threads beyond the number of batches seldom get one. */
static int busy_threads(const Plan *plan, int threads) {
    return threads < plan->job_count ? threads : plan->job_count;
}

static void interleave_normals(const Bundle *bundle, const PsdBlock *block, int32_t lane) {
    for (ptrdiff_t k = 0; k < block->normal_count; k++)
        for (ptrdiff_t i = 0; i < block->order; i++)
            bundle->normals[(k * bundle->order + i) * bundle->stride + lane] =
                block->normals[k * block->order + i];
}

static void place_blocks(PsdCone *cone, const PsdBlock *blocks, double *face_storage) {
    const Plan *plan = &cone->state->plan;
    size_t begin = 0;
    for (int32_t j = 0; j < plan->job_count; j++) {
        Job *job = &plan->jobs[j];
        Bundle *bundle = &job->bundle;
        bundle->normals = face_storage;
        face_storage += job_normal_doubles(job);
        for (int32_t lane = 0; lane < bundle->block_count; lane++) {
            const int32_t b = plan->members[job->first + lane];
            cone->places[b] = (PsdPlace){begin + (size_t)lane, (size_t)bundle->stride,
                                         .padded_order = bundle->order};
            cone->state->faces[b] = face_init(&blocks[b], face_storage);
            face_storage += face_doubles(&blocks[b]);
            if (bundle->stride > 1)
                interleave_normals(bundle, &blocks[b], lane);
        }
        cone->batches[j] = (PsdBatch){begin, begin + job_length(job), job->cost, job->threads > 1};
        begin += job_length(job);
    }
}

static bool create_plain(PsdCone *cone, const PsdBlock *blocks, int32_t block_count, Kernel kernel,
                         int threads, Error *error) {
    struct PsdState *state = cone->state = calloc(1, sizeof *state);
    if (!state || !plan_create(&state->plan, blocks, block_count, kernel, threads))
        return FAIL_MEMORY(error);
    const Plan *plan = &state->plan;
    state->single = kernel_routines(kernel, true);
    state->full = kernel_routines(kernel, false);
    double *face_storage;
    ARENA_NEW(&state->arena, face_storage, plan->face_doubles);
    ARENA_NEW(&state->arena, cone->batches, plan->job_count);
    ARENA_NEW(&state->arena, cone->places, block_count);
    ARENA_NEW(&state->arena, state->faces, block_count);
    ARENA_NEW(&state->arena, state->trackers, plan->job_count);
    for (int32_t j = 0; j < plan->job_count && state->trackers; j++)
        state->trackers[j] = tracker_create(&plan->jobs[j].bundle, kernel, &state->arena);
    ARENA_NEW(&state->arena, state->scratch, threads);
    for (int t = 0; t < threads && state->scratch; t++)
        ARENA_NEW(&state->arena, state->scratch[t], thread_scratch_bytes(plan, t));
    if (!arena_ok(&state->arena, error))
        return false;
    /* Claims the pages now, so that a fallback late in a long run cannot find memory short. */
    for (int t = 0; t < busy_threads(plan, threads); t++)
        memset(state->scratch[t], UINT8_MAX, thread_scratch_bytes(plan, t));
    cone->length = plan->length;
    cone->batch_count = plan->job_count;
    place_blocks(cone, blocks, face_storage);
    return true;
}

static bool create_folded(PsdCone *cone, const PsdBlock *block, Kernel kernel, int threads,
                          Error *error) {
    struct PsdState *state = cone->state = calloc(1, sizeof *state);
    if (!state)
        return FAIL_MEMORY(error);
    if (!fold_create(&state->fold, block, threads, &state->arena, error) ||
        !create_plain(&state->parts, state->fold.parts, state->fold.part_count, kernel, threads,
                      error))
        return false;
    ARENA_NEW(&state->arena, state->folded_m, state->parts.length);
    ARENA_NEW(&state->arena, state->folded_s, state->parts.length);
    ARENA_NEW(&state->arena, cone->batches, 1);
    ARENA_NEW(&state->arena, cone->places, 1);
    if (!arena_ok(&state->arena, error))
        return false;
    cone->length = state->fold.slot_count;
    cone->batch_count = 1;
    cone->places[0] = (PsdPlace){0, 1, block->order, state->fold.slot, state->fold.sharers};
    cone->batches[0] = (PsdBatch){0, cone->length, .shared = threads > 1};
    for (int32_t k = 0; k < state->parts.batch_count; k++)
        cone->batches[0].cost += state->parts.batches[k].cost;
    return true;
}

bool psd_create(PsdCone *cone, const PsdBlock *blocks, int32_t block_count, Kernel kernel,
                int threads, Error *error) {
    *cone = (PsdCone){0};
    if (!kernel_is_supported(kernel))
        return FAIL(error, ERROR_INPUT, "this processor cannot run the chosen kernel");
    return block_count == 1 && blocks->mirrors.count > 0
               ? create_folded(cone, blocks, kernel, threads, error)
               : create_plain(cone, blocks, block_count, kernel, threads, error);
}

static void free_plain(PsdCone *cone) {
    if (cone->state) {
        plan_free(&cone->state->plan);
        arena_free(&cone->state->arena);
    }
    free(cone->state);
    *cone = (PsdCone){0};
}

void psd_free(PsdCone *cone) {
    if (cone->state)
        free_plain(&cone->state->parts);
    free_plain(cone);
}

size_t psd_bytes(const PsdBlock *blocks, int32_t block_count, Kernel kernel, int threads) {
    Plan plan;
    size_t bytes = SIZE_MAX / 2;
    if (plan_create(&plan, blocks, block_count, kernel, threads)) {
        bytes = (size_t)block_count *
                    (sizeof(PsdPlace) + sizeof(Face) + sizeof(int32_t) + sizeof(Job)) +
                (size_t)plan.job_count * (sizeof(PsdBatch) + sizeof(Tracker)) +
                plan.face_doubles * sizeof(double);
        for (int32_t j = 0; j < plan.job_count; j++)
            bytes += tracker_bytes(&plan.jobs[j].bundle, kernel);
        for (int t = 0; t < busy_threads(&plan, threads); t++)
            bytes += thread_scratch_bytes(&plan, t);
    }
    plan_free(&plan);
    return bytes;
}

/* Only single precision is tracked: the error of tracking would swamp any finer. */
static bool project_alone(struct PsdState *state, int32_t batch, const Routines *routines,
                          Projection projection) {
    const Job *job = &state->plan.jobs[batch];
    const Face *face = &state->faces[state->plan.members[job->first]];
    Tracker *tracker = &state->trackers[batch];
    if (state->may_track && routines == state->single)
        return tracker_project(tracker, routines, face, projection, job->threads);
    tracker->age = 0;
    return routines->project_block(face, projection, job->threads, &tracker->eigenspace.side);
}

static void project_plain(PsdCone *cone, int32_t batch, const double *m, double *s, double accuracy,
                          int thread) {
    struct PsdState *state = cone->state;
    const Job *job = &state->plan.jobs[batch];
    const int32_t *members = state->plan.members + job->first;
    const size_t begin = cone->batches[batch].begin;
    const Projection projection = {m + begin, s + begin, accuracy,
                                   state->scratch[job->threads > 1 ? 0 : thread]};
    const Routines *routines = accuracy >= SINGLE_ACCURACY ? state->single : state->full;
    if (routines) {
        if (job->bundle.stride > 1 ? routines->project_bundle(&job->bundle, projection)
                                   : project_alone(state, batch, routines, projection))
            return;
        state->fallbacks++;
    }
    if (job->bundle.stride > 1)
        memset(projection.s, 0, job_length(job) * sizeof *s);
    for (int32_t lane = 0; lane < job->bundle.block_count; lane++)
        lapack_project(&state->faces[members[lane]], cone->places[members[lane]], m, s,
                       projection.scratch);
}

typedef struct {
    struct PsdState *state;
    double accuracy;
    SideTask *side_task;
    atomic_int next_batch;
} Folding;

static void project_parts(void *context, Member member) {
    Folding *own = context;
    struct PsdState *state = own->state;
    if (own->side_task && member.rank == member.size - 1)
        side_task_run(own->side_task);
    for (int32_t k; (k = atomic_fetch_add(&own->next_batch, 1)) < state->parts.batch_count;)
        project_plain(&state->parts, k, state->folded_m, state->folded_s, own->accuracy,
                      member.rank);
}

void psd_project(PsdCone *cone, int32_t batch, const double *m, double *s, double accuracy,
                 int thread, SideTask *side_task) {
    struct PsdState *state = cone->state;
    PsdCone *parts = &state->parts;
    if (!parts->state) {
        project_plain(cone, batch, m, s, accuracy, thread);
        return;
    }
    Folding folding = {state, accuracy, .side_task = side_task};
    fold_apply(&state->fold, parts->places, m, state->folded_m);
    while (folding.next_batch < parts->batch_count && parts->batches[folding.next_batch].shared)
        project_plain(parts, folding.next_batch++, state->folded_m, state->folded_s, accuracy, 0);
    parallel_run(state->fold.threads, project_parts, &folding);
    fold_undo(&state->fold, parts->places, state->folded_s, s);
}

double psd_thrifty_accuracy(double accuracy, double reach) {
    return accuracy < SINGLE_ACCURACY && reach * accuracy >= SINGLE_ACCURACY ? SINGLE_ACCURACY
                                                                             : accuracy;
}

static struct PsdState *projecting(const PsdCone *cone) {
    return cone->state->parts.state ? cone->state->parts.state : cone->state;
}

void psd_allow_tracking(PsdCone *cone, bool is_allowed) {
    projecting(cone)->may_track = is_allowed;
}

bool psd_is_tracking(const PsdCone *cone) {
    return cone->batch_count > 0 && projecting(cone)->trackers[0].age > 0;
}

int64_t psd_fallbacks(const PsdCone *cone) {
    return projecting(cone)->fallbacks;
}
