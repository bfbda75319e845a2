/* The part of an iteration that lies in the space of the blocks. A batch is formed, projected and
 * summed up in one go, while it is in the cache. */
#include "cone/space.h"

#include "base/threads/parallel.h"
#include "base/wide.h"

#include <math.h>

/* One more, and a proof, which takes about as long as three. */
static const double ITERATIONS_TO_END = 4;

WIDE static void form(const Space *space, const Tile *tile, const Step *step) {
    space_fill_spares(space, tile, step->y);
    const int32_t *slot = space->slot;
    const float *lift = space->lift;
    const double of_y = step->of_y;
    const double *y = step->y;
    const Term a = step->terms[0];
    const Term b = step->terms[1];
    double *m = step->m;
#pragma omp simd
    for (size_t at = tile->begin; at < tile->end; at++)
        m[at] = of_y * lift[at] * y[slot[at]] + a.weight * a.vector[at] + b.weight * b.vector[at];
}

static void add_up(const Space *space, const Tile *tile, const double *s) {
    double *sums = space->sums;
    const int32_t *slot = space->slot;
    const float *lift = space->lift;
    const uint8_t *multiplicity = space->multiplicity;
    for (int32_t spare = tile->first_spare; spare < tile->spare_end; spare++)
        sums[spare] = 0;
    for (size_t at = tile->begin; at < tile->end; at++)
        sums[slot[at]] += (double)((float)multiplicity[at] * lift[at]) * s[at];
}

static void step_together(Space *space, int32_t batch, const Step *step) {
    const Tile *tiles = &space->tiles[space->first_tile[batch]];
    const int32_t count = space->first_tile[batch + 1] - space->first_tile[batch];
    PARALLEL_FOR(k, count, space->threads, form(space, &tiles[k], step));
    psd_project(&space->cone, batch, step->m, step->s, step->accuracy, 0, &space->side_task);
    PARALLEL_FOR(k, count, space->threads, add_up(space, &tiles[k], step->s));
}

static void step_alone(Space *space, int32_t batch, const Step *step, int thread) {
    const Tile *tile = &space->tiles[space->first_tile[batch]];
    form(space, tile, step);
    psd_project(&space->cone, batch, step->m, step->s, step->accuracy, thread, NULL);
    add_up(space, tile, step->s);
}

typedef struct {
    Space *space;
    const Step *step;
} Stepping;

static void step_unshared(void *context, Member member) {
    Space *space = ((Stepping *)context)->space;
    if (member.rank == member.size - 1)
        side_task_run(&space->side_task);
    for (int32_t batch; (batch = work_queue_take(&space->queue, member.rank)) >= 0;)
        if (!space->cone.batches[batch].shared)
            step_alone(space, batch, ((Stepping *)context)->step, member.rank);
}

void space_step(Space *space, const Step *step) {
    const PsdCone *cone = &space->cone;
    contention_review(&space->contention);
    int32_t unshared = cone->batch_count;
    for (int32_t batch = 0; batch < cone->batch_count; batch++) {
        if (cone->batches[batch].shared) {
            step_together(space, batch, step);
            unshared--;
        }
    }
    work_queue_start(&space->queue);
    const bool needs_team = unshared + (space->side_task.run != NULL) > 1;
    parallel_run(needs_team ? space->threads : 1, step_unshared, &(Stepping){space, step});
}

/* One of the two intervals may have held a check. */
double space_seconds_to_end(const Space *space) {
    return ITERATIONS_TO_END * fmin(space->intervals[0], space->intervals[1]);
}

/* Adds weight h h' for the equality's coefficients h, in scaled form. */
static void add_square(const Block *block, PsdPlace place, const Polynomial *body,
                       const int32_t *positions, double weight, double *s) {
    for (int32_t a = 0; a < polynomial_term_count(body); a++) {
        for (int32_t b = 0; b < polynomial_term_count(body); b++) {
            const int32_t i = positions[a];
            const int32_t j = positions[b];
            if (i >= j && j >= 0)
                s[psd_position(place, i, j)] += weight * body->coefficients[a].value /
                                                block->scale[i] * body->coefficients[b].value /
                                                block->scale[j];
        }
    }
}

void space_start(Space *space, double scale, double *y, double *m, double *s) {
    const Relaxation *relaxation = space->relaxation;
    if (relaxation->penalty == 0)
        return;
    const double weight = scale * ldexp(relaxation->penalty, -relaxation->exponent);
    for (int32_t k = 0; k < relaxation->block_count; k++) {
        const Block *block = &relaxation->blocks[k];
        for (int32_t e = 0; e < block->penalized_count; e++)
            add_square(block, space->cone.places[k],
                       &relaxation->moments.unit->constraints[block->penalized[e].constraint].body,
                       block->penalized[e].positions, weight, s);
    }
    space_step(space, &(Step){0, y, {{-1, s}, {0, s}}, m, s, projection_accuracy(space, NULL)});
}

void space_resume(Space *space, double *y, double *m, double *s) {
    const Step step = {1, y, {{-1, s}, {0, s}}, m, s, 0};
    for (int32_t k = 0; k < space_tile_count(space); k++) {
        form(space, &space->tiles[k], &step);
        add_up(space, &space->tiles[k], s);
    }
}

/* The first link of this moment or a later one. */
static int32_t first_link(const Space *space, int32_t moment) {
    int32_t low = 0;
    for (int32_t high = space->link_count; low < high;) {
        const int32_t middle = low + (high - low) / 2;
        if (space->links[middle].moment < moment)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

WIDE void space_take_mean(Space *space, int32_t begin, int32_t end, double *mean) {
    double *sums = space->sums;
    const SpareLink *links = space->links;
    for (int32_t k = first_link(space, begin); k < space->link_count && links[k].moment < end; k++)
        sums[links[k].moment] += sums[links[k].slot];
    for (int32_t m = begin; m < end; m++) {
        mean[m] = sums[m] / space->weight[m];
        sums[m] = 0;
    }
}
