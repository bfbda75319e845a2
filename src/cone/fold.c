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

static inline void transform(double *values, int32_t count) {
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

static inline size_t whole_position(const Fold *fold, int32_t i, int32_t j) {
    return psd_position((PsdPlace){0, 1, fold->order}, i > j ? i : j, i > j ? j : i);
}

/* The entries between two orbits. */
typedef struct {
    const Orbit *row, *column;
} Crossing;

static inline bool is_in_part(Crossing at, int32_t part) {
    return at.row->rows[part] >= 0 && at.column->rows[part] >= 0;
}

static inline size_t part_position(const PsdPlace *places, Crossing at, int32_t part) {
    return psd_position(places[part], at.row->rows[part], at.column->rows[part]);
}

static inline void fold_crossing(const Fold *fold, const PsdPlace *places, Crossing at,
                                 const double *whole, double *folded) {
    const int32_t count = fold->part_count;
    double values[MOST_PARTS] = {0};
    for (int32_t g = 0; g < count; g++)
        for (int32_t h = 0; h < count; h++)
            values[g] += whole[whole_position(fold, at.row->images[h], at.column->images[g ^ h])];
    transform(values, count);
    const double scale = at.row->root_size * at.column->root_size / (count * count);
    for (int32_t part = 0; part < count; part++)
        if (is_in_part(at, part))
            folded[part_position(places, at, part)] = scale * values[part];
}

static inline void unfold_crossing(const Fold *fold, const PsdPlace *places, Crossing at,
                                   const double *folded, double *whole) {
    const int32_t count = fold->part_count;
    const double scale = 1 / (at.row->root_size * at.column->root_size);
    double values[MOST_PARTS] = {0};
    for (int32_t part = 0; part < count; part++)
        if (is_in_part(at, part))
            values[part] = scale * folded[part_position(places, at, part)];
    transform(values, count);
    for (int32_t g = 0; g < count; g++)
        for (int32_t h = 0; h < count; h++)
            whole[whole_position(fold, at.row->images[h], at.column->images[g ^ h])] = values[g];
}

static bool is_own_column(int32_t column, Member member) {
    return column / COLUMN_RUN % member.size == member.rank;
}

void fold_apply(const Fold *fold, const PsdPlace *places, const double *whole, double *folded,
                Member member) {
    const Orbit *orbits = fold->orbits;
    for (int32_t j = 0; j < fold->orbit_count; j++)
        for (int32_t i = j; is_own_column(j, member) && i < fold->orbit_count; i++)
            fold_crossing(fold, places, (Crossing){&orbits[i], &orbits[j]}, whole, folded);
}

void fold_undo(const Fold *fold, const PsdPlace *places, const double *folded, double *whole,
               Member member) {
    const Orbit *orbits = fold->orbits;
    for (int32_t j = 0; j < fold->orbit_count; j++)
        for (int32_t i = j; is_own_column(j, member) && i < fold->orbit_count; i++)
            unfold_crossing(fold, places, (Crossing){&orbits[i], &orbits[j]}, folded, whole);
}
