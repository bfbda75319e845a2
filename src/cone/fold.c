/* A part's basis has a vector for each orbit: the sum of its images, each times the signs of the
 * mirrors that lead there. So between two orbits, the entries of the parts are the Walsh-Hadamard
 * transform of those of the whole. */
#include "cone/fold.h"

#include <lapacke.h>
#include <math.h>

/* Columns that a thread takes at a time, so that two seldom write to one cache line. */
enum { COLUMN_RUN = 16 };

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
        orbit.starts[g] = psd_position((PsdPlace){0, 1, fold->order}, 0, orbit.images[g]);
        staying += orbit.images[g] == row;
        if (orbit.images[g] < row)
            return;
    }
    orbit.root_size = sqrt((double)fold->part_count / staying);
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
            folded[orbit->rows[part]] = sum * orbit->root_size / fold->part_count;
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

bool fold_create(Fold *fold, const PsdBlock *block, Arena *arena, Error *error) {
    *fold = (Fold){block->order, .part_count = 1 << block->mirrors.count};
    if (!ARENA_NEW(arena, fold->orbits, block->order))
        return FAIL_MEMORY(error);
    for (int32_t row = 0; row < block->order; row++)
        add_orbit(fold, block->mirrors, row);
    for (int32_t part = 0; part < fold->part_count; part++)
        if (!fold_normals(fold, block, part, arena, error))
            return false;
    return true;
}

/* The loops below are quick only if they are unrolled, so each is built for every count of parts.
 */
#define SPECIALIZED static inline __attribute__((always_inline)) void

SPECIALIZED transform(double *values, int32_t count) {
    for (int32_t bit = 1; bit < count; bit *= 2) {
        for (int32_t g = 0; g < count; g++) {
            if (g & bit)
                continue;
            const double other = values[g | bit];
            values[g | bit] = values[g] - other;
            values[g] += other;
        }
    }
}

/* The entries between two orbits. */
typedef struct {
    const Orbit *row, *column;
} Crossing;

/* Of the two ways to place an entry, the one in the lower triangle comes first. */
static inline size_t whole_position(Crossing at, int32_t of_row, int32_t of_column) {
    const size_t down = at.column->starts[of_column] + (size_t)at.row->images[of_row];
    const size_t across = at.row->starts[of_row] + (size_t)at.column->images[of_column];
    return down < across ? down : across;
}

static inline bool is_in_part(Crossing at, int32_t part) {
    return (at.row->rows[part] | at.column->rows[part]) >= 0;
}

static inline size_t part_position(const PsdPlace *places, Crossing at, int32_t part) {
    return psd_position(places[part], at.row->rows[part], at.column->rows[part]);
}

SPECIALIZED fold_crossing(const Transfer *transfer, Crossing at, int32_t count) {
    double values[MOST_PARTS] = {0};
    for (int32_t g = 0; g < count; g++)
        for (int32_t h = 0; h < count; h++)
            values[g] += transfer->from[whole_position(at, h, g ^ h)];
    transform(values, count);
    const double scale = at.row->root_size * at.column->root_size / (count * count);
    for (int32_t part = 0; part < count; part++)
        if (is_in_part(at, part))
            transfer->to[part_position(transfer->places, at, part)] = scale * values[part];
}

SPECIALIZED unfold_crossing(const Transfer *transfer, Crossing at, int32_t count) {
    const double scale = 1 / (at.row->root_size * at.column->root_size);
    double values[MOST_PARTS] = {0};
    for (int32_t part = 0; part < count; part++)
        if (is_in_part(at, part))
            values[part] = scale * transfer->from[part_position(transfer->places, at, part)];
    transform(values, count);
    for (int32_t g = 0; g < count; g++)
        for (int32_t h = 0; h < count; h++)
            transfer->to[whole_position(at, h, g ^ h)] = values[g];
}

SPECIALIZED transfer_column(const Fold *fold, const Transfer *transfer, const Orbit *column,
                            int32_t count) {
    for (const Orbit *row = column; row < fold->orbits + fold->orbit_count; row++)
        if (transfer->is_unfolding)
            unfold_crossing(transfer, (Crossing){row, column}, count);
        else
            fold_crossing(transfer, (Crossing){row, column}, count);
}

void fold_transfer(const Fold *fold, Transfer transfer, Member member) {
    for (int32_t j = 0; j < fold->orbit_count; j++) {
        if (j / COLUMN_RUN % member.size != member.rank)
            continue;
        if (fold->part_count == 2)
            transfer_column(fold, &transfer, &fold->orbits[j], 2);
        else if (fold->part_count == 4)
            transfer_column(fold, &transfer, &fold->orbits[j], 4);
        else
            transfer_column(fold, &transfer, &fold->orbits[j], MOST_PARTS);
    }
}
