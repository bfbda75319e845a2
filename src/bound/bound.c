/* A dual point is never quite feasible, and there are two places to put its error. Left in K2, it
 * costs its negative part over the forest. Moved to K1, it costs a shift of the diagonal times the
 * trace, which is the paper's y0 + rho lambda_min. */
#include "bound/bound.h"

#include "base/threads/parallel.h"
#include "base/threads/populate.h"

#include <cblas.h>
#include <float.h>
#include <math.h>
#include <stdatomic.h>
#include <string.h>

/* Each time the corrected form loses, it waits this many times as long for its next try. */
enum { CORRECTION_BACKOFF = 3, LONGEST_CORRECTION_GAP = 100 };

/* Checks before its first try, where it is expected to lose. */
enum { UNPROMISING_WAIT = 27 };

/* One way to make a proof from a point. */
typedef struct {
    const DualPoint *point;
    double share; /* of the correction: 0 or 1 */
    double negligible;
} Attempt;

bool bound_create(Bound *bound, Cones *cones, Error *error) {
    const Space *space = &cones->space;
    const Relaxation *relaxation = space->relaxation;
    *bound = (Bound){.space = space, .polyhedron = &cones->polyhedron, .claimed = -INFINITY};
    for (int32_t k = 0; k < relaxation->block_count; k++) {
        const Block *block = &relaxation->blocks[k];
        const size_t size =
            (size_t)block->order * (size_t)block->order + repair_scratch_size(block);
        if (size > bound->scratch_size)
            bound->scratch_size = size;
    }
    ARENA_NEW(&bound->arena, bound->remainder, space_moment_count(space));
    ARENA_NEW(&bound->arena, bound->trial, space_moment_count(space));
    arena_populate(&bound->arena, space->threads); /* not the scratch, much of which lies unused */
    ARENA_NEW(&bound->arena, bound->repairs, relaxation->block_count);
    ARENA_NEW(&bound->arena, bound->scratch, bound->scratch_size * (size_t)space->threads);
    /* The correction mostly wins where equalities fix the trace, and loses where many entries share
     * a moment. There it waits for its first try. */
    if ((relaxation->block_count > 1 || relaxation->order > 1) &&
        relaxation->moments.unit->constraint_count == 0)
        bound->correction_wait = bound->correction_gap = UNPROMISING_WAIT;
    if (!arena_ok(&bound->arena, error))
        return false;
    memcpy(bound->trial, space->cost, (size_t)space_moment_count(space) * sizeof(double));
    bound->estimate = polyhedron_minimum(bound->polyhedron, bound->trial);
    return proof_create(&bound->best, relaxation, space->threads, error) &&
           proof_create(&bound->candidate, relaxation, space->threads, error);
}

void bound_free(Bound *bound) {
    proof_free(&bound->best);
    proof_free(&bound->candidate);
    arena_free(&bound->arena);
}

typedef struct {
    const Space *space;
    int32_t block;
    Attempt attempt;
    double *matrix;
} Unpacking;

static double unpack_strip(const void *context, Strip strip) {
    const Unpacking *own = context;
    const Space *space = own->space;
    const DualPoint *point = own->attempt.point;
    const double share = own->attempt.share;
    const Block *block = &space->relaxation->blocks[own->block];
    const PsdPlace place = space->cone.places[own->block];
    const int32_t *entry = &block->entries[triangle_index(block->order, strip.first, strip.first)];
    double squares = 0;
    for (int32_t j = strip.first; j < strip.end; j++) {
        double *column = own->matrix + (size_t)j * (size_t)block->order;
        for (int32_t i = j; i < block->order; i++, entry++) {
            const size_t at = psd_position(place, i, j);
            const int32_t moment = space_moment(space, *entry < 0 ? 0 : *entry);
            const double change = share * space->lift[at] * point->correction[moment];
            column[i] = point->scale * (point->s[at] + change);
            squares += change * change;
        }
    }
    return squares;
}

/* Writes block k of s + share Z(correction) to `matrix`; returns the norm of the second part. */
static double unpack(const Space *space, int32_t k, Attempt attempt, Symmetric matrix) {
    const Unpacking unpacking = {space, k, attempt, matrix.entries};
    return attempt.point->scale * sqrt(2 * symmetric_by_strips(matrix, unpack_strip, &unpacking));
}

typedef struct {
    Bound *bound;
    Attempt attempt;
    double total_order;
    int threads_per_block;
    atomic_int next_block;
    atomic_bool has_failed;
} Repairing;

static void repair_some(void *context, Member member) {
    Repairing *own = context;
    Bound *bound = own->bound;
    const Relaxation *relaxation = bound->space->relaxation;
    double *entries = bound->scratch + (size_t)member.rank * bound->scratch_size;
    for (int32_t k; (k = atomic_fetch_add(&own->next_block, 1)) < relaxation->block_count;) {
        const Block *block = &relaxation->blocks[k];
        const double corner = block->scale[block->order - 1] * block->scale[block->order - 1];
        const Symmetric matrix = {entries, block->order, own->threads_per_block};
        RepairCosts costs = {unpack(bound->space, k, own->attempt, matrix),
                             own->attempt.negligible / own->total_order, 0};
        for (int32_t i = 0; i + 1 < block->order; i++)
            costs.trace += block->scale[i] * block->scale[i];
        costs.trace *= relaxation->rho.value / own->total_order / corner;
        if (!repair_block(block, matrix, costs,
                          entries + (size_t)block->order * (size_t)block->order, &bound->repairs[k],
                          &bound->candidate.blocks[k]))
            own->has_failed = true;
    }
}

static bool repair_blocks(Bound *bound, Attempt attempt) {
    const Relaxation *relaxation = bound->space->relaxation;
    const int threads = bound->space->threads;
    const bool is_lone = relaxation->block_count == 1;
    Repairing repairing = {bound, attempt, .threads_per_block = is_lone ? threads : 1};
    for (int32_t k = 0; k < relaxation->block_count; k++)
        repairing.total_order += relaxation->blocks[k].order;
    parallel_run(is_lone ? 1 : threads, repair_some, &repairing);
    return !repairing.has_failed;
}

/* Takes the repairs from the remainder. Returns their mean shift of a diagonal moment. */
static double charge_repairs(Bound *bound) {
    const Relaxation *relaxation = bound->space->relaxation;
    double total = 0;
    double count = 0;
    for (int32_t k = 0; k < relaxation->block_count; k++) {
        const Block *block = &relaxation->blocks[k];
        const int32_t last = block->order - 1;
        for (int32_t i = 0; i < last; i++) {
            const double shift = bound->repairs[k].shift * block->scale[i] * block->scale[i];
            bound->remainder[space_moment(bound->space, block_entry(block, i, i))] -= shift;
            total += shift;
        }
        count += last;
        bound->remainder[MOMENT_ONE] +=
            bound->repairs[k].surplus * block->scale[last] * block->scale[last];
    }
    return total / count;
}

static double minimum_with_rho(Bound *bound, double rho_weight) {
    const Space *space = bound->space;
    memcpy(bound->trial, bound->remainder, (size_t)space_moment_count(space) * sizeof(double));
    rows_subtract(&space->relaxation->rho.rows, rho_weight, space->relaxation->moments.orbit,
                  bound->trial);
    return polyhedron_minimum(bound->polyhedron, bound->trial);
}

static void set_remainder(Bound *bound, const DualPoint *point, double share) {
    const Space *space = bound->space;
    const Relaxation *relaxation = space->relaxation;
    const double scale = point->scale;
    PARALLEL_FOR(m, space_moment_count(space), bound->polyhedron->threads,
                 bound->remainder[m] =
                     space->cost[m] -
                     scale * space->weight[m] * (point->mean[m] + share * point->correction[m]));
    rows_subtract(&relaxation->rows, point->scale, relaxation->moments.orbit, bound->remainder);
}

static bool keep_candidate(Bound *bound, double scale, double estimate, Error *error) {
    const Rows *rows = &bound->space->relaxation->rows;
    Rows *kept = &bound->candidate.rows;
    rows_clear(kept);
    for (int32_t row = 0; row < rows_count(rows); row++) {
        if (rows->rows[row].multiplier == 0)
            continue;
        if (!rows_copy_row(kept, rows, row, error))
            return false;
        kept->rows[rows_count(kept) - 1].multiplier *= scale;
    }
    double value = -INFINITY;
    const bool must_value = isfinite(bound->claimed);
    if (must_value && !proof_value(&bound->candidate, bound->space->relaxation, &value, error))
        return false;
    if (value < bound->claimed)
        return true;
    const Proof former = bound->best;
    bound->best = bound->candidate;
    bound->candidate = former;
    bound->estimate = estimate;
    bound->is_valued = must_value;
    bound->value = value;
    return true;
}

/* About what the errors of the constraints' coefficients will cost the candidate. A dual that has
 * run off to huge multipliers would else pass for the best. */
static double uncertainty(const Bound *bound, double scale) {
    const Relaxation *relaxation = bound->space->relaxation;
    double total = 0;
    for (int32_t row = 0; row < rows_count(&relaxation->rows); row++) {
        const Row *own = &relaxation->rows.rows[row];
        total += fabs(scale * own->multiplier) * (own->radius + DBL_EPSILON);
    }
    for (int32_t k = 0; k < relaxation->block_count; k++) {
        const Block *block = &relaxation->blocks[k];
        const double *multipliers = bound->candidate.blocks[k].multipliers;
        for (int32_t e = 0; e < block->face.count; e++, multipliers += block->order) {
            const Polynomial *body =
                &relaxation->moments.unit->constraints[block->face.vectors[e].constraint].body;
            double radius = 0;
            for (int32_t term = 0; term < polynomial_term_count(body); term++)
                radius += body->coefficients[term].radius +
                          DBL_EPSILON * fabs(body->coefficients[term].value);
            total += radius * cblas_dasum(block->order, multipliers, 1);
        }
    }
    return total;
}

/* Sets `estimate` to the attempt's. */
static bool make_proof(Bound *bound, Attempt attempt, double *estimate, Error *error) {
    *estimate = -INFINITY;
    if (!repair_blocks(bound, attempt))
        return true;
    set_remainder(bound, attempt.point, attempt.share);
    const double shift = charge_repairs(bound);
    *estimate = minimum_with_rho(bound, 0);
    bound->candidate.rho_weight = 0;
    if (rows_count(&bound->space->relaxation->rho.rows) > 0) {
        const double with_rho = minimum_with_rho(bound, shift);
        if (with_rho > *estimate) {
            *estimate = with_rho;
            bound->candidate.rho_weight = shift;
        }
    }
    *estimate -= uncertainty(bound, attempt.point->scale);
    return !(*estimate > bound->estimate) ||
           keep_candidate(bound, attempt.point->scale, *estimate, error);
}

bool bound_appraise(Bound *bound, const DualPoint *point, double negligible, Error *error) {
    if (point->is_early && bound->latest > bound->plain)
        return true;
    set_remainder(bound, point, 0);
    bound->latest = bound->plain = polyhedron_minimum(bound->polyhedron, bound->remainder);
    if (bound->correction_wait-- > 0)
        return true;
    double corrected;
    if (!make_proof(bound, (Attempt){point, 1, negligible}, &corrected, error))
        return false;
    bound->latest = fmax(bound->plain, corrected);
    if (corrected > bound->plain)
        bound->correction_gap = 0;
    else if (bound->correction_gap < LONGEST_CORRECTION_GAP)
        bound->correction_gap = CORRECTION_BACKOFF * (bound->correction_gap + 1);
    bound->correction_wait = bound->correction_gap;
    return true;
}

bool bound_prove_plain(Bound *bound, const DualPoint *point, double negligible, Error *error) {
    double estimate;
    return make_proof(bound, (Attempt){point, 0, negligible}, &estimate, error);
}

bool bound_value(Bound *bound, double *value, Error *error) {
    if (!bound->is_valued &&
        !proof_value(&bound->best, bound->space->relaxation, &bound->value, error))
        return false;
    bound->is_valued = true;
    *value = bound->value;
    return true;
}

bool bound_claim(Bound *bound, double *value, Error *error) {
    if (!bound_value(bound, value, error))
        return false;
    bound->claimed = *value;
    return true;
}
