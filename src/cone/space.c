#include "cone/space.h"

#include "base/threads/populate.h"

#include <stdlib.h>

/* A shared batch is cut into this many tiles, whatever the number of threads. */
enum { TILES_PER_SHARED_BATCH = 32 };

/* Entries that are always 0 take turns among this many unread slots, so that none waits for the
 * store before it. */
enum { IDLE_SLOTS = 8 };

enum { COLUMNS_PER_LOOK = 16 }; /* at the clock */

/* Nanoseconds of projections below which a second thread costs more than it saves. */
static const double LEAST_PARALLEL_COST = 2e4;

static bool create_cone(Space *space, Kernel kernel, Error *error) {
    const Relaxation *relaxation = space->relaxation;
    Arena scratch = {0};
    PsdBlock *shapes = ARENA_NEW(&scratch, shapes, relaxation->block_count);
    for (int32_t k = 0; shapes && k < relaxation->block_count; k++) {
        const Block *block = &relaxation->blocks[k];
        shapes[k] =
            (PsdBlock){block->order, block->face.count, block->face.normals, block->mirrors};
    }
    const bool ok =
        arena_ok(&scratch, error) &&
        psd_create(&space->cone, shapes, relaxation->block_count, kernel, space->threads, error);
    arena_free(&scratch);
    return ok;
}

/* Orbits come only with a flat forest, of which any start will do. */
static void take_moments(Space *space) {
    const Relaxation *relaxation = space->relaxation;
    space->forest = relaxation->moments.forest;
    space->cost = relaxation->cost;
    if (!relaxation->moments.orbit)
        return;
    space->forest.count = relaxation->moments.orbit_count;
    double *cost = ARENA_NEW(&space->arena, cost, space->forest.count);
    for (int32_t m = 0; cost && m < moment_count(relaxation); m++)
        cost[space_moment(space, m)] += relaxation->cost[m];
    space->cost = cost;
}

/* Leaves each entry's moment in its slot. */
static bool place_block(Space *space, const Block *block, PsdPlace place, const Deadline *deadline,
                        Error *error) {
    const int32_t *entry = block->entries;
    for (int32_t j = 0; j < block->order; j++) {
        if (j % COLUMNS_PER_LOOK == 0 && !deadline_check(deadline, error))
            return false;
        for (int32_t i = j; i < block->order; i++, entry++) {
            const size_t at = psd_position(place, i, j);
            if (space->multiplicity[at] > 0) /* by an image */
                continue;
            space->multiplicity[at] = (uint8_t)((i == j ? 1 : 2) * psd_sharers(place, at));
            if (*entry == MOMENT_ZERO)
                continue;
            const double lift = block->scale[i] * block->scale[j];
            space->slot[at] = space_moment(space, *entry);
            space->lift[at] = (float)lift;
            space->weight[space->slot[at]] += space->multiplicity[at] * lift * lift;
        }
    }
    return true;
}

static size_t tiles_of(const PsdBatch *batch) {
    return batch->shared ? TILES_PER_SHARED_BATCH : 1;
}

/* A block's last columns hold its first moments. So its tiles go from the end, and a thread has
 * much the same moments here as in the forest. */
static int32_t cut_tiles(Space *space) {
    int32_t count = 0;
    for (int32_t k = 0; k < space->cone.batch_count; k++) {
        const PsdBatch *batch = &space->cone.batches[k];
        const size_t parts = tiles_of(batch);
        const size_t length = batch->end - batch->begin;
        for (size_t part = parts; part-- > 0;)
            space->tiles[count++] = (Tile){.begin = batch->begin + length * part / parts,
                                           .end = batch->begin + length * (part + 1) / parts};
        space->first_tile[k + 1] = count;
        space->projection_cost += batch->cost;
    }
    return count;
}

/* Which tile last held a moment, and in which slot. */
typedef struct {
    const Tile *tile;
    int32_t slot;
} Visit;

static bool assign_slots(Space *space, Tile *tile, Visit *visits, size_t *capacity, Error *error) {
    const int32_t moments = space_moment_count(space);
    if (tile->end - tile->begin + IDLE_SLOTS > (size_t)(INT32_MAX - space->slot_count))
        return FAIL(error, ERROR_LIMIT, "the relaxation has over 2 billion entries");
    tile->first_spare = space->slot_count + IDLE_SLOTS;
    int32_t next = tile->first_spare;
    if (!RESERVE(space->spare_moment, *capacity, next - moments, error))
        return false;
    for (size_t at = tile->begin; at < tile->end; at++) {
        if (space->lift[at] == 0) {
            space->slot[at] = space->slot_count + (int32_t)(at % IDLE_SLOTS);
            continue;
        }
        const int32_t moment = space->slot[at];
        if (!visits[moment].tile) {
            visits[moment] = (Visit){tile, moment};
        } else if (visits[moment].tile != tile) {
            if (!RESERVE(space->spare_moment, *capacity, next - moments + 1, error))
                return false;
            space->spare_moment[next - moments] = moment;
            visits[moment] = (Visit){tile, next++};
        }
        space->slot[at] = visits[moment].slot;
    }
    space->link_count += next - tile->first_spare;
    space->slot_count = tile->spare_end = next;
    return true;
}

/* A counting sort of the spares by moment; `start` [moments + 1] is zeroed scratch. */
static void link_spares(Space *space, int32_t tile_count, int32_t *start) {
    const int32_t moments = space_moment_count(space);
    for (const Tile *tile = space->tiles; tile < space->tiles + tile_count; tile++)
        for (int32_t slot = tile->first_spare; slot < tile->spare_end; slot++)
            start[space->spare_moment[slot - moments] + 1]++;
    for (int32_t m = 0; m < moments; m++)
        start[m + 1] += start[m];
    for (const Tile *tile = space->tiles; tile < space->tiles + tile_count; tile++) {
        for (int32_t slot = tile->first_spare; slot < tile->spare_end; slot++) {
            const int32_t moment = space->spare_moment[slot - moments];
            space->links[start[moment]++] = (SpareLink){moment, slot};
        }
    }
}

static bool share_out(Space *space, const Deadline *deadline, Error *error) {
    const int32_t tile_count = cut_tiles(space);
    space->slot_count = space_moment_count(space);
    Arena scratch = {0};
    Visit *visits = ARENA_NEW(&scratch, visits, space->slot_count);
    int32_t *start = ARENA_NEW(&scratch, start, space->slot_count + 1);
    arena_populate(&scratch, space->threads);
    size_t capacity = 0;
    bool ok = arena_ok(&scratch, error);
    for (int32_t k = 0; ok && k < tile_count; k++)
        ok = deadline_check(deadline, error) &&
             assign_slots(space, &space->tiles[k], visits, &capacity, error);
    ARENA_NEW(&space->arena, space->links, space->link_count);
    ARENA_NEW(&space->arena, space->sums, space->slot_count);
    ARENA_NEW(&space->arena, space->mean_cost, space->slot_count);
    arena_populate(&space->arena, space->threads);
    ok = ok && arena_ok(&space->arena, error);
    if (ok)
        link_spares(space, tile_count, start);
    arena_free(&scratch);
    return ok;
}

static double cost_alone(const void *cone, int32_t batch) {
    const PsdBatch *own = &((const PsdCone *)cone)->batches[batch];
    return own->shared ? 0 : own->cost;
}

bool space_create(Space *space, const Relaxation *relaxation, Kernel kernel, int threads,
                  const Deadline *deadline, Error *error) {
    const double start = clock_now();
    *space = (Space){relaxation, .threads = threads};
    if (!create_cone(space, kernel, error))
        return false;
    Arena *arena = &space->arena;
    take_moments(space);
    size_t tile_count = 0;
    for (int32_t k = 0; k < space->cone.batch_count; k++)
        tile_count += tiles_of(&space->cone.batches[k]);
    ARENA_NEW(arena, space->tiles, tile_count);
    ARENA_NEW(arena, space->first_tile, space->cone.batch_count + 1);
    ARENA_NEW(arena, space->slot, space->cone.length);
    ARENA_NEW(arena, space->lift, space->cone.length);
    ARENA_NEW(arena, space->multiplicity, space->cone.length);
    ARENA_NEW(arena, space->weight, space_moment_count(space));
    if (!arena_ok(arena, error))
        return false;
    arena_populate(arena, threads);
    for (int32_t k = 0; k < relaxation->block_count; k++)
        if (!place_block(space, &relaxation->blocks[k], space->cone.places[k], deadline, error))
            return false;
    if (!share_out(space, deadline, error))
        return false;
    for (int32_t m = 1; m < space_moment_count(space); m++)
        space->mean_cost[m] = space->cost[m] / space->weight[m];
    for (int32_t k = 0; k < space_tile_count(space); k++)
        space_fill_spares(space, &space->tiles[k], space->mean_cost);
    /* While one thread projects a lone batch the others fall asleep, and waking them for the rest
     * costs all that they save. */
    const bool is_lone = space->cone.batch_count == 1 && !space->cone.batches[0].shared;
    if (is_lone || space->projection_cost < LEAST_PARALLEL_COST)
        space->threads = 1;
    space->contention = contention_create(space->threads, arena);
    space->queue =
        work_queue_create(space->cone.batch_count, cost_alone, &space->cone, space->threads, arena);
    space->stepped_at = clock_now();
    space->intervals[0] = space->intervals[1] = space->stepped_at - start;
    return arena_ok(arena, error);
}

void space_free(Space *space) {
    contention_end(&space->contention);
    psd_free(&space->cone);
    free(space->spare_moment);
    arena_free(&space->arena);
    *space = (Space){0};
}
