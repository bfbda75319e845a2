#include "driver/warm_start.h"

#include <math.h>

/* Entry m of the table is moment m. */
bool warm_start_save_moments(WarmStart *start, const Relaxation *relaxation, const double *y,
                             Error *error) {
    const int32_t count = moment_count(relaxation);
    ARENA_NEW(&start->arena, start->moments, count);
    if (!arena_ok(&start->arena, error) ||
        !monomial_table_reserve(&start->monomials, (size_t)count, error))
        return false;
    for (int32_t m = 0; m < count; m++) {
        start->moments[m] = y[MOMENT_ONE] > 0
                                ? y[moment_orbit(&relaxation->moments, m)] / y[MOMENT_ONE]
                                : m == MOMENT_ONE;
        if (monomial_table_add(&start->monomials, moment_monomial(&relaxation->moments, m), error) <
            0)
            return false;
    }
    start->bytes += monomial_table_bytes(&start->monomials) + (size_t)count * sizeof(double);
    return true;
}

static bool save_blocks(WarmStart *start, const Space *space, const double *s, double scale,
                        Error *error) {
    const Relaxation *relaxation = space->relaxation;
    size_t size = 0;
    for (int32_t k = 0; k < relaxation->block_count; k++)
        size += triangle_size(relaxation->blocks[k].order);
    double *next = ARENA_NEW(&start->arena, start->duals, size);
    if (!arena_ok(&start->arena, error))
        return false;
    for (int32_t k = 0; k < relaxation->block_count; k++) {
        const Block *block = &relaxation->blocks[k];
        if (!lists_append(&start->bases, (List){block->basis, block->order}, error))
            return false;
        for (int32_t j = 0; j < block->order; j++)
            for (int32_t i = j; i < block->order; i++)
                *next++ = scale * block->scale[i] * block->scale[j] *
                          s[psd_position(space->cone.places[k], i, j)];
    }
    start->bytes += size * sizeof(double) + 2 * lists_bytes(&start->bases);
    return true;
}

static bool save_rows(WarmStart *start, const Rows *rows, double scale, Error *error) {
    ARENA_NEW(&start->arena, start->rows, rows_count(rows));
    if (!arena_ok(&start->arena, error))
        return false;
    for (int32_t k = 0; k < rows_count(rows); k++) {
        const Row *row = &rows->rows[k];
        if (row->multiplier == 0)
            continue;
        start->rows[start->row_sets.count] =
            (WarmRow){row->reason, row->family, ldexp(scale * row->multiplier, -row->exponent)};
        if (!lists_append(&start->row_sets, lists_get(&rows->sets, k), error))
            return false;
    }
    start->bytes += (size_t)rows_count(rows) * sizeof(WarmRow) + lists_bytes(&start->row_sets);
    return true;
}

bool warm_start_save(WarmStart *start, const Cones *cones, const Iterate *iterate, Error *error) {
    const Relaxation *relaxation = cones->space.relaxation;
    const double scale = ldexp(iterate->dual.scale, relaxation->exponent);
    *start = (WarmStart){
        .order = relaxation->order,
        .variable_count = relaxation->moments.unit->variable_count,
        .penalty = ldexp(iterate->resume_penalty, relaxation->exponent),
    };
    return lists_copy(relaxation->cliques, &start->cliques, error) &&
           warm_start_save_moments(start, relaxation, iterate->resume_moments, error) &&
           save_blocks(start, &cones->space, iterate->dual.s, scale, error) &&
           save_rows(start, &relaxation->rows, scale, error);
}

double warm_start_moment(const WarmStart *start, Monomial monomial) {
    const int32_t entry = monomial_table_find(&start->monomials, monomial);
    return entry < 0 ? NAN : start->moments[entry];
}

void warm_start_free(WarmStart *start) {
    lists_free(&start->cliques);
    monomial_table_free(&start->monomials);
    lists_free(&start->bases);
    lists_free(&start->row_sets);
    lists_free(&start->cycles);
    factor_start_free(&start->factor);
    arena_free(&start->arena);
    *start = (WarmStart){0};
}
