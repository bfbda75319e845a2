/* A part's basis has a vector for each orbit: the sum of its images, each times the signs of the
 * mirrors that lead there. So between two orbits, the entries of the parts are the Walsh-Hadamard
 * transform of sums of those of the whole. A thread reads and writes the whole in one range, which
 * stays in its cache. */
#include "cone/fold.h"

#include "base/parallel.h"
#include "base/wide.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

/* The whole matrix is written in so many ranges. */
enum { RANGES = 32 };

/* So many threads at most sum up the whole matrix, since each needs its own slots. */
enum { MOST_SHARES = 4 };

/* Rows of workspace that any singular value decomposition here can do with, for each column. */
enum { SVD_WORK = 5 };

static int sign_of(int32_t part, int32_t product) {
    return __builtin_parity((unsigned)(part & product)) ? -1 : 1;
}

/* Adds the row's orbit, unless an earlier row has it. */
static void add_orbit(Fold *fold, Mirrors mirrors, int32_t row) {
    Orbit orbit = {0};
    int32_t staying = 0;
    for (int32_t g = 0; g < fold->part_count; g++) {
        orbit.images[g] = mirrors.images[(ptrdiff_t)g * fold->order + row];
        staying += orbit.images[g] == row;
        if (orbit.images[g] < row)
            return;
    }
    orbit.scale = sqrt((double)staying / fold->part_count);
    for (int32_t part = 0; part < fold->part_count; part++) {
        bool cancels = false;
        for (int32_t g = 0; g < fold->part_count; g++)
            cancels |= orbit.images[g] == row && sign_of(part, g) < 0;
        orbit.rows[part] = cancels ? -1 : fold->parts[part].order++;
    }
    fold->orbits[fold->orbit_count++] = orbit;
}

static void fold_vector(const Fold *fold, int32_t part, const double *whole, double *folded) {
    for (const Orbit *orbit = fold->orbits; orbit < fold->orbits + fold->orbit_count; orbit++) {
        double sum = 0;
        for (int32_t g = 0; g < fold->part_count; g++)
            sum += sign_of(part, g) * whole[orbit->images[g]];
        if (orbit->rows[part] >= 0)
            folded[orbit->rows[part]] = sum / (orbit->scale * fold->part_count);
    }
}

/* The normals span a space that the mirrors keep, so each singular value in a part is 0 or 1. */
static bool fold_normals(Fold *fold, const PsdBlock *block, int32_t part, Arena *arena,
                         Error *error) {
    PsdBlock *own = &fold->parts[part];
    /* A cone has no empty blocks, so a part that no orbit reaches is a lone 0. */
    own->order += own->order == 0;
    const int32_t count = block->normal_count, work_size = SVD_WORK * (own->order + count);
    double *normals = ARENA_NEW(arena, normals, (size_t)own->order * (size_t)count);
    double *values = ARENA_NEW(arena, values, count + work_size);
    if (!arena_ok(arena, error))
        return false;
    own->normals = normals;
    for (ptrdiff_t k = 0; k < count; k++)
        fold_vector(fold, part, block->normals + k * block->order, normals + k * own->order);
    if (count > 0 &&
        LAPACKE_dgesvd_work(LAPACK_COL_MAJOR, 'O', 'N', own->order, count, normals, own->order,
                            values, NULL, 1, NULL, 1, values + count, work_size) != 0)
        return FAIL(error, ERROR_SYSTEM, "LAPACK could not fold a face");
    while (own->normal_count < count && values[own->normal_count] > 0.5)
        own->normal_count++;
    return true;
}

/* The entries between two orbits. They have a slot for each product that leads from the one's
 * image to the other's. */
typedef struct {
    const Orbit *row, *column;
    size_t first_slot;
} Crossing;

static inline Crossing crossing_of(const Fold *fold, int32_t i, int32_t j) {
    const PsdPlace slots = {0, (size_t)fold->part_count, fold->orbit_count};
    return (Crossing){&fold->orbits[i], &fold->orbits[j], psd_position(slots, i, j)};
}

/* Where several products lead to an entry it gets the first, so the diagonal has only slots 0. */
static void assign_slots(const Fold *fold, Crossing at) {
    const PsdPlace whole = {0, 1, fold->order};
    for (int32_t g = fold->part_count - 1; g >= 0; g--) {
        for (int32_t h = 0; h < fold->part_count; h++) {
            const int32_t a = at.row->images[h], b = at.column->images[g ^ h];
            fold->slot[a > b ? psd_position(whole, a, b) : psd_position(whole, b, a)] =
                (uint32_t)at.first_slot + (uint32_t)g;
        }
    }
}

static void assign_column(const Fold *fold, int32_t j) {
    for (int32_t i = j; i < fold->orbit_count; i++)
        assign_slots(fold, crossing_of(fold, i, j));
}

bool fold_create(Fold *fold, const PsdBlock *block, int threads, Arena *arena, Error *error) {
    const size_t order = (size_t)block->order;
    *fold = (Fold){block->order, 1 << block->mirrors.count, .length = order * (order + 1) / 2,
                   .threads = threads, .shares = threads < MOST_SHARES ? threads : MOST_SHARES};
    if (!ARENA_NEW(arena, fold->orbits, order))
        return FAIL_MEMORY(error);
    for (int32_t row = 0; row < block->order; row++)
        add_orbit(fold, block->mirrors, row);
    const int32_t last = fold->orbit_count - 1;
    fold->slot_count = crossing_of(fold, last, last).first_slot + (size_t)fold->part_count;
    if (fold->slot_count > UINT32_MAX)
        return FAIL(error, ERROR_LIMIT, "a folded block has over 4 billion entries");
    ARENA_NEW(arena, fold->slot, fold->length);
    ARENA_NEW(arena, fold->sums, (size_t)fold->shares * fold->slot_count);
    arena_populate(arena, threads);
    for (int32_t part = 0; part < fold->part_count; part++)
        if (!fold_normals(fold, block, part, arena, error))
            return false;
    PARALLEL_FOR(j, fold->orbit_count, threads, assign_column(fold, j));
    return true;
}

/* Here and below, `count` is the number of parts as a constant, so that the short loops unroll. */
WIDE_PART void transform(double *values, int32_t count) {
    UNROLLED_FOR (int mirror = 0; mirror < MOST_MIRRORS; mirror++) {
        UNROLLED_FOR (int32_t g = 0; g < count; g++) {
            const int32_t partner = g ^ (1 << mirror);
            if (partner < g) {
                const double own = values[g];
                values[g] = values[partner] - own;
                values[partner] += own;
            }
        }
    }
}

/* An orbit's column in each part. */
typedef struct {
    const Orbit *orbit;
    size_t start[MOST_PARTS], stride[MOST_PARTS];
} Columns;

static Columns columns_of(const Fold *fold, const PsdPlace *places, int32_t j) {
    Columns columns = {.orbit = &fold->orbits[j]};
    for (int32_t part = 0; part < fold->part_count; part++) {
        columns.start[part] = psd_position(places[part], 0, columns.orbit->rows[part]);
        columns.stride[part] = places[part].stride;
    }
    return columns;
}

static inline bool is_in_part(const Columns *columns, const Orbit *row, int32_t part) {
    return row->rows[part] >= 0 && columns->orbit->rows[part] >= 0;
}

static inline size_t part_position(const Columns *columns, const Orbit *row, int32_t part) {
    return columns->start[part] + (size_t)row->rows[part] * columns->stride[part];
}

WIDE_PART void fold_columns(const Fold *fold, const Columns *columns, const double *sums,
                            double *folded, int32_t count) {
    for (const Orbit *row = columns->orbit; row < fold->orbits + fold->orbit_count;
         row++, sums += count) {
        double values[MOST_PARTS] = {0};
        for (size_t share = 0; share < (size_t)fold->shares; share++)
            UNROLLED_FOR (int32_t g = 0; g < count; g++)
                values[g] += sums[share * fold->slot_count + (size_t)g];
        /* Within one orbit, an entry off the diagonal stands for two. */
        UNROLLED_FOR (int32_t g = 1; g < count; g++)
            values[g] *= row == columns->orbit ? 2 : 1;
        transform(values, count);
        const double scale = row->scale * columns->orbit->scale;
        UNROLLED_FOR (int32_t part = 0; part < count; part++)
            if (is_in_part(columns, row, part))
                folded[part_position(columns, row, part)] = scale * values[part];
    }
}

WIDE_PART void unfold_columns(const Fold *fold, const Columns *columns, const double *folded,
                              double *sums, int32_t count) {
    for (const Orbit *row = columns->orbit; row < fold->orbits + fold->orbit_count;
         row++, sums += count) {
        double values[MOST_PARTS] = {0};
        const double scale = row->scale * columns->orbit->scale;
        UNROLLED_FOR (int32_t part = 0; part < count; part++)
            if (is_in_part(columns, row, part))
                values[part] = scale * folded[part_position(columns, row, part)];
        transform(values, count);
        UNROLLED_FOR (int32_t g = 0; g < count; g++)
            sums[g] = values[g];
    }
}

static void fold_orbit(const Fold *fold, const PsdPlace *places, int32_t j, double *folded) {
    const Columns columns = columns_of(fold, places, j);
    const double *sums = fold->sums + crossing_of(fold, j, j).first_slot;
    if (fold->part_count == 2)
        fold_columns(fold, &columns, sums, folded, 2);
    else if (fold->part_count == 4)
        fold_columns(fold, &columns, sums, folded, 4);
    else
        fold_columns(fold, &columns, sums, folded, MOST_PARTS);
}

static void unfold_orbit(const Fold *fold, const PsdPlace *places, int32_t j,
                         const double *folded) {
    const Columns columns = columns_of(fold, places, j);
    double *sums = fold->sums + crossing_of(fold, j, j).first_slot;
    if (fold->part_count == 2)
        unfold_columns(fold, &columns, folded, sums, 2);
    else if (fold->part_count == 4)
        unfold_columns(fold, &columns, folded, sums, 4);
    else
        unfold_columns(fold, &columns, folded, sums, MOST_PARTS);
}

/* Ranges of the whole go from the end, as the space's tiles do. */
static size_t end_of_range(const Fold *fold, int range, int ranges) {
    return fold->length * (size_t)(ranges - range) / (size_t)ranges;
}

static void sum_share(const Fold *fold, int share, const double *whole) {
    double *sums = fold->sums + (size_t)share * fold->slot_count;
    const size_t end = end_of_range(fold, share, fold->shares);
    memset(sums, 0, fold->slot_count * sizeof *sums);
    for (size_t at = end_of_range(fold, share + 1, fold->shares); at < end; at++)
        sums[fold->slot[at]] += whole[at];
}

static void spread_range(const Fold *fold, int range, double *whole) {
    const size_t end = end_of_range(fold, range, RANGES);
    for (size_t at = end_of_range(fold, range + 1, RANGES); at < end; at++)
        whole[at] = fold->sums[fold->slot[at]];
}

void fold_apply(const Fold *fold, const PsdPlace *places, const double *whole, double *folded) {
    PARALLEL_FOR(share, fold->shares, fold->threads, sum_share(fold, share, whole));
    PARALLEL_FOR(k, fold->orbit_count, fold->threads,
                 fold_orbit(fold, places, fold->orbit_count - 1 - k, folded));
}

void fold_undo(const Fold *fold, const PsdPlace *places, const double *folded, double *whole) {
    PARALLEL_FOR(k, fold->orbit_count, fold->threads,
                 unfold_orbit(fold, places, fold->orbit_count - 1 - k, folded));
    PARALLEL_FOR(range, RANGES, fold->threads, spread_range(fold, range, whole));
}
