/* A part's basis has a vector for each orbit: the sum of its images, each times the signs of the
 * mirrors that lead there. So between two orbits, the entries of the parts are the Walsh-Hadamard
 * transform of sums of those of the whole. */
#include "cone/fold.h"

#include "base/threads/parallel.h"
#include "base/threads/populate.h"
#include "base/threads/strip.h"
#include "base/wide.h"

#include <lapacke.h>
#include <math.h>

enum { STRIPS = 32 }; /* of columns, for threads to share */

/* Rows of workspace that a QR with pivoting can do with, for each column. */
enum { QR_WORK = 4 };

/* Far above rounding, and far below any pivot of a matrix whose singular values are 0 or 1. */
static const double LEAST_PIVOT = 1e-6;

static int sign_of(int32_t part, int32_t product) {
    return __builtin_parity((unsigned)(part & product)) ? -1 : 1;
}

static void add_orbit(Fold *fold, Mirrors mirrors, int32_t row) {
    Orbit orbit = {0};
    int32_t staying = 0;
    for (int32_t g = 0; g < fold->part_count; g++) {
        orbit.images[g] = mirrors.images[(ptrdiff_t)g * fold->order + row];
        staying += orbit.images[g] == row;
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
    const int32_t order = own->order, count = block->normal_count, work_size = QR_WORK * count;
    double *normals = ARENA_NEW(arena, normals, (size_t)order * (size_t)count);
    double *tau = ARENA_NEW(arena, tau, count), *work = ARENA_NEW(arena, work, work_size);
    lapack_int *pivots = ARENA_NEW(arena, pivots, count);
    if (!arena_ok(arena, error))
        return false;
    own->normals = normals;
    if (count == 0)
        return true;
    for (ptrdiff_t k = 0; k < count; k++)
        fold_vector(fold, part, block->normals + k * block->order, normals + k * order);
    LAPACKE_dgeqp3_work(LAPACK_COL_MAJOR, order, count, normals, order, pivots, tau, work,
                        work_size);
    int32_t rank = 0;
    while (rank < count && rank < order &&
           fabs(normals[(ptrdiff_t)rank * (order + 1)]) > LEAST_PIVOT)
        rank++;
    LAPACKE_dorgqr_work(LAPACK_COL_MAJOR, order, rank, rank, normals, order, tau, work, work_size);
    own->normal_count = rank;
    return true;
}

/* The entries between two orbits. They have a slot for each product that leads from the one's
 * image to the other's. */
typedef struct {
    const Orbit *row, *column;
    size_t first_slot;
} Crossing;

static inline Crossing crossing_of(const Fold *fold, int32_t i, int32_t j) {
    const PsdPlace slots = {0, (size_t)fold->part_count, .padded_order = fold->orbit_count};
    return (Crossing){&fold->orbits[i], &fold->orbits[j], psd_position(slots, i, j)};
}

/* Where several products lead to an entry it gets the first, so the diagonal has only slots 0. */
static void assign_slots(const Fold *fold, Crossing at) {
    const PsdPlace whole = {0, 1, .padded_order = fold->order};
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
    const size_t length = order * (order + 1) / 2;
    *fold = (Fold){block->order, 1 << block->mirrors.count, .threads = threads};
    if (!ARENA_NEW(arena, fold->orbits, order))
        return FAIL_MEMORY(error);
    for (int32_t row = 0; row < block->order; row++)
        if (leads_its_images(block->mirrors, block->order, row))
            add_orbit(fold, block->mirrors, row);
    const int32_t last = fold->orbit_count - 1;
    fold->slot_count = crossing_of(fold, last, last).first_slot + (size_t)fold->part_count;
    if (fold->slot_count > UINT32_MAX)
        return FAIL(error, ERROR_LIMIT, "a folded block has over 4 billion entries");
    ARENA_NEW(arena, fold->slot, length);
    ARENA_NEW(arena, fold->sharers, fold->slot_count);
    arena_populate(arena, threads);
    for (int32_t part = 0; part < fold->part_count; part++)
        if (!fold_normals(fold, block, part, arena, error))
            return false;
    PARALLEL_FOR(j, fold->orbit_count, threads, assign_column(fold, j));
    for (size_t entry = 0; entry < length; entry++)
        fold->sharers[fold->slot[entry]]++;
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
    size_t first_slot; /* of its crossings */
    size_t start[MOST_PARTS], stride[MOST_PARTS];
} Columns;

static Columns columns_of(const Fold *fold, const PsdPlace *places, int32_t j) {
    Columns columns = {&fold->orbits[j], .first_slot = crossing_of(fold, j, j).first_slot};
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

WIDE_PART void fold_columns(const Fold *fold, const Columns *columns, const double *whole,
                            double *folded, int32_t count) {
    size_t slot = columns->first_slot;
    for (const Orbit *row = columns->orbit; row < fold->orbits + fold->orbit_count; row++) {
        double values[MOST_PARTS] = {0};
        UNROLLED_FOR (int32_t g = 0; g < count; g++, slot++)
            values[g] = fold->sharers[slot] * whole[slot];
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
                              double *whole, int32_t count) {
    size_t slot = columns->first_slot;
    for (const Orbit *row = columns->orbit; row < fold->orbits + fold->orbit_count; row++) {
        double values[MOST_PARTS] = {0};
        const double scale = row->scale * columns->orbit->scale;
        UNROLLED_FOR (int32_t part = 0; part < count; part++)
            if (is_in_part(columns, row, part))
                values[part] = scale * folded[part_position(columns, row, part)];
        transform(values, count);
        UNROLLED_FOR (int32_t g = 0; g < count; g++, slot++)
            whole[slot] = fold->sharers[slot] ? values[g] : 0;
    }
}

static void fold_orbit(const Fold *fold, Columns columns, const double *whole, double *folded) {
    if (fold->part_count == 2)
        fold_columns(fold, &columns, whole, folded, 2);
    else if (fold->part_count == 4)
        fold_columns(fold, &columns, whole, folded, 4);
    else
        fold_columns(fold, &columns, whole, folded, MOST_PARTS);
}

static void unfold_orbit(const Fold *fold, Columns columns, const double *folded, double *whole) {
    if (fold->part_count == 2)
        unfold_columns(fold, &columns, folded, whole, 2);
    else if (fold->part_count == 4)
        unfold_columns(fold, &columns, folded, whole, 4);
    else
        unfold_columns(fold, &columns, folded, whole, MOST_PARTS);
}

static void fold_strip(const Fold *fold, const PsdPlace *places, int strip, const double *whole,
                       double *folded) {
    const Strip orbits = strip_from_end(fold->orbit_count, strip, STRIPS);
    for (int32_t j = orbits.first; j < orbits.end; j++)
        fold_orbit(fold, columns_of(fold, places, j), whole, folded);
}

static void unfold_strip(const Fold *fold, const PsdPlace *places, int strip, const double *folded,
                         double *whole) {
    const Strip orbits = strip_from_end(fold->orbit_count, strip, STRIPS);
    for (int32_t j = orbits.first; j < orbits.end; j++)
        unfold_orbit(fold, columns_of(fold, places, j), folded, whole);
}

void fold_apply(const Fold *fold, const PsdPlace *places, const double *whole, double *folded) {
    PARALLEL_FOR(strip, STRIPS, fold->threads, fold_strip(fold, places, strip, whole, folded));
}

void fold_undo(const Fold *fold, const PsdPlace *places, const double *folded, double *whole) {
    PARALLEL_FOR(strip, STRIPS, fold->threads, unfold_strip(fold, places, strip, folded, whole));
}
