/* Projects a block from the eigenvectors of the last projection, for a matrix that has moved
 * little.
 *
 * The columns V span both ends of the spectrum on the face: the wanted side, a few guards just past
 * 0, and one panel at the far end. A Rayleigh-Ritz step gives the eigenvalues to second order. Then
 * a Chebyshev polynomial, small between the guards and the far panel, refines the vectors. The far
 * panel tells where that interval ends, and keeps outlying eigenvalues from stretching it.
 *
 * The sum F F' is always semidefinite and on the face, but it is only near the projection. */
#ifndef KERNEL_TRACKED_H
#define KERNEL_TRACKED_H

#include "kernel/ritz.h"

/* With fewer guards a panel is added, and with this many to spare beyond a panel one is dropped. */
enum { FEWEST_GUARDS = 6, SPARE_GUARDS = 4 };

/* The far panel's innermost values converge last, so the interval ends at this lane's. */
enum { FAR_LANE = LANES / 8 };

/* A new guard starts far from 0. The interval's near end is at most this share of the way. */
static const Real NEAR_END_SHARE = (Real)0.1;

/* The most that the filter may stretch a vector, times the rounding that it stretches too. */
static const Real MOST_GROWTH = (Real)0.01 / EPSILON;

typedef struct {
    Block block; /* its vectors hold all of M, by panels */
    Ritz ritz;
    Eigenspace *eigenspace;
    ptrdiff_t normal_panels;
    Vector *normals, *columns; /* the eigenspace's */
    Vector *products[2];       /* as large as the columns */
    Vector *rows;              /* [capacity] for each thread: a tile of rows, transposed */
    Vector *sides;             /* two panels for each thread */
    Scratch rest;              /* for the Ritz step */
    Meeting meetings[3];
} Tracking;

static ptrdiff_t panels_for(ptrdiff_t columns) {
    return (columns + LANES - 1) / LANES;
}

static size_t eigenspace_bytes(int32_t order, int32_t normals, int32_t capacity) {
    return (size_t)((panels_for(normals) + capacity / LANES) * panels_for(order) * LANES) *
           sizeof(Vector);
}

static void tracking_layout(Tracking *own, int32_t order, int32_t normals, int32_t capacity,
                            int threads) {
    own->block = block_layout(order, normals, threads, &own->rest);
    own->normal_panels = panels_for(normals);
    /* The factor has at most half of the columns, and the reduction is over before the filter. */
    const ptrdiff_t size = capacity / LANES * own->block.a.rows;
    own->products[0] = own->block.a.columns;
    own->products[1] = own->block.factor ? own->block.factor + size : NULL;
    SCRATCH_TAKE(&own->rest, own->rows, (ptrdiff_t)capacity * threads);
    SCRATCH_TAKE(&own->rest, own->sides, 2 * own->block.a.rows * threads);
}

static size_t tracked_bytes(int32_t order, int32_t normals, int32_t capacity, int threads) {
    Tracking own = {0};
    tracking_layout(&own, order, normals, capacity, threads);
    ritz_layout(capacity, threads, &own.rest);
    return own.rest.used;
}

/* Sets a panel to the face's normals from number `first` on. */
static void find_normals(const Tiled *a, ptrdiff_t first, Vector *z) {
    for (ptrdiff_t i = 0; i < a->rows; i++)
        z[i] = keep(row_at(0, i - a->first - first), splat(i - a->first < a->normals));
    restore_panel(a, z);
}

static double signed_scale(const Tracking *own) {
    return (own->eigenspace->side.is_negative ? -1 : 1) / own->block.unit;
}

/* Takes the columns from a full decomposition. Returns how many, or 0. */
static int32_t start_columns(Tracking *own, Team team) {
    Block *block = &own->block;
    const Tiled *a = &block->a;
    tiled_load(a, block->projection.m, signed_scale(own), team);
    block_tridiagonalize(block, team, &own->meetings[1]);
    const ptrdiff_t panels = panels_for(block->t.wanted + FEWEST_GUARDS);
    team_wait(team);
    if ((panels + 1) * LANES > own->eigenspace->capacity ||
        !leading_eigenpairs(block, panels, own->columns, team))
        return 0;
    for (ptrdiff_t i = 0; team.rank == 0 && i < block->t.n; i++) {
        block->t.diagonal[i] = block->shift - block->t.diagonal[i];
        block->t.off[i] = -block->t.off[i];
    }
    for (ptrdiff_t p = team.rank; p < own->normal_panels; p += team.size)
        find_normals(a, p * LANES, own->normals + p * a->rows);
    return leading_eigenpairs(block, 1, own->columns + panels * a->rows, team)
               ? (int32_t)(panels + 1) * LANES
               : 0;
}

/* Both triangles, so that a product reads each panel straight through. */
static void load_whole(const Tracking *own, Team team) {
    const Tiled *a = &own->block.a;
    const double *m = own->block.projection.m, scale = signed_scale(own);
    Vector *whole = own->block.vectors;
    for (ptrdiff_t t = team.rank; t < a->tiles; t += team.size) {
        const ptrdiff_t top = t * LANES, first = t == 0 ? a->first : 0;
        Vector *corner = whole + t * a->rows + top;
        memset(corner, 0, LANES * sizeof *corner);
        for (ptrdiff_t l = first; l < LANES; l++)
            for (ptrdiff_t i = l; i < LANES; i++)
                corner[l][i] = corner[i][l] =
                    (Real)(scale * m[packed_column(a, top + l) + top + i]);
        for (ptrdiff_t r = t + 1; r < a->tiles; r++) {
            Vector *tile = whole + r * a->rows + top;
            for (ptrdiff_t l = 0; l < LANES; l++)
                tile[l] = l < first
                              ? ZERO
                              : NARROW(*(const Doubles *)&m[packed_column(a, top + l) + r * LANES] *
                                       scale);
            copy_transposed(tile, whole + t * a->rows + r * LANES);
        }
    }
}

static void confine_to_face(const Tracking *own, Vector *z) {
    const ptrdiff_t rows = own->block.a.rows;
    for (ptrdiff_t p = 0; p < own->normal_panels; p++)
        remove_span(own->normals + p * rows, z, rows);
}

/* out = of_product M x + of_x x + of_before before. `before` may be `out`. */
typedef struct {
    Real of_product, of_x, of_before;
    const Vector *x, *before;
    Vector *out;
} Recurrence;

static void multiply(const Tracking *own, Recurrence step, Team team) {
    const Tiled *a = &own->block.a;
    for (ptrdiff_t t = a->tiles * team.rank / team.size; t < a->tiles * (team.rank + 1) / team.size;
         t++)
        for (ptrdiff_t q = 0; q < own->ritz.panels; q++) {
            Vector tile[LANES];
            tile_product(own->block.vectors + t * a->rows, step.x + q * a->rows, a->rows, tile);
            for (ptrdiff_t l = 0, at = q * a->rows + t * LANES; l < LANES; l++, at++)
                step.out[at] = step.of_product * tile[l] + step.of_x * step.x[at] +
                               step.of_before * step.before[at];
        }
    team_wait(team);
}

/* The Chebyshev polynomial of (x - centre) / radius. */
typedef struct {
    Real centre, radius;
    int32_t degree;
} Filter;

static Vector filter_at(Filter filter, Vector values) {
    const Vector x = (values - filter.centre) / filter.radius;
    Vector before = splat(1), value = x;
    for (int32_t d = 1; d < filter.degree; d++) {
        const Vector next = 2 * x * value - before;
        before = value;
        value = next;
    }
    return value;
}

static Real ritz_value(const Tracking *own, ptrdiff_t j) {
    return own->ritz.small.panels[j / LANES].values[j % LANES];
}

static ptrdiff_t count_wanted(const Tracking *own) {
    ptrdiff_t count = 0;
    while (ritz_value(own, count) > own->ritz.small.t.tolerance)
        count++;
    return count;
}

static Filter choose_filter(const Tracking *own) {
    const ptrdiff_t far = own->ritz.k - LANES;
    const Real low = smaller(ritz_value(own, far + FAR_LANE), -own->ritz.small.t.tolerance);
    const Real high = larger(ritz_value(own, far - 1), NEAR_END_SHARE * low);
    Filter filter = {(low + high) / 2, (high - low) / 2, own->eigenspace->degree};
    const Real extreme = larger(ritz_value(own, 0), -ritz_value(own, own->ritz.k - 1));
    while (filter.degree > 1 && !(filter_at(filter, splat(extreme))[0] < MOST_GROWTH))
        filter.degree--;
    return filter;
}

/* The first product is M V. Returns the filter's polynomial of M, times V. */
static const Vector *apply_filter(const Tracking *own, Filter filter, Team team) {
    const ptrdiff_t rows = own->block.a.rows;
    const Vector *before = own->columns;
    Vector *x = own->products[0];
    const Real slope = 1 / filter.radius;
    for (int32_t d = 1; d <= filter.degree; d++) {
        if (d > 1) {
            Vector *out = own->products[(d - 1) % 2];
            multiply(own, (Recurrence){2 * slope, -2 * slope * filter.centre, -1, x, before, out},
                     team);
            before = x;
            x = out;
        }
        for (ptrdiff_t q = team.rank; q < own->ritz.panels; q += team.size) {
            for (ptrdiff_t at = q * rows; d == 1 && at < (q + 1) * rows; at++)
                x[at] = slope * (x[at] - filter.centre * before[at]);
            confine_to_face(own, x + q * rows);
        }
        team_wait(team);
    }
    return x;
}

/* Makes the columns the filtered Ritz vectors of tile t's rows, and sets the same rows of F. */
static void rotate_rows(const Tracking *own, Filter filter, const Vector *filtered, ptrdiff_t t,
                        Vector *across) {
    const Ritz *ritz = &own->ritz;
    const ptrdiff_t rows = own->block.a.rows, rank = own->block.t.wanted;
    for (ptrdiff_t p = 0; p < ritz->panels; p++)
        copy_transposed(filtered + p * rows + t * LANES, across + p * LANES);
    for (ptrdiff_t q = 0; q < ritz->panels; q++) {
        const Vector values = ritz->small.panels[q].values;
        const Vector growth = magnitude(filter_at(filter, values));
        const Vector scale = 1 / choose(growth > 1, growth, splat(1));
        const Vector roots = square_root(keep(values > 0, values));
        Vector tile[LANES];
        tile_product(across, tile_at(ritz, ritz->rotation, 0, q), ritz->k, tile);
        for (ptrdiff_t l = 0; l < LANES; l++)
            tile[l] = roots * (own->columns[q * rows + t * LANES + l] = scale * tile[l]);
        if (q * LANES >= rank)
            continue;
        transpose(tile);
        for (ptrdiff_t l = 0; l < LANES && q * LANES + l < rank; l++)
            own->block.factor[t * rank + q * LANES + l] = tile[l];
    }
}

/* What a column has of a huge eigenvalue's vector, the filter stretches far more than the rest.
 * Returns how far that has taken a term of F F' from its Ritz value, at most. */
static Real worst_stretch(const Tracking *own, Team team) {
    const ptrdiff_t rows = own->block.a.rows;
    Real worst = 0;
    for (ptrdiff_t q = team.rank; q * LANES < own->block.t.wanted; q += team.size) {
        Vector squares = ZERO;
        for (ptrdiff_t at = q * rows; at < (q + 1) * rows; at++)
            squares += own->columns[at] * own->columns[at];
        for (ptrdiff_t l = 0; l < LANES; l++)
            worst = larger(worst, own->ritz.small.panels[q].values[l] * (squares[l] - 1));
    }
    return worst;
}

/* The axes U and the border M U - U (U'M U) / 2, with U the normals: M is -m here, so their sum is
 * that of restore_border. */
static void find_border(const Tracking *own, Team team) {
    const Tiled *a = &own->block.a;
    for (ptrdiff_t p = team.rank; p < own->normal_panels; p += team.size) {
        const Vector *u = own->normals + p * a->rows;
        Vector *whole = own->sides + 2 * team.rank * a->rows, *on_face = whole + a->rows;
        for (ptrdiff_t t = 0; t < a->tiles; t++)
            tile_product(own->block.vectors + t * a->rows, u, a->rows, whole + t * LANES);
        memcpy(on_face, whole, (size_t)a->rows * sizeof *whole);
        confine_to_face(own, on_face);
        for (ptrdiff_t t = 0; t < a->tiles; t++) {
            Vector axes[LANES], border[LANES];
            for (ptrdiff_t l = 0, i = t * LANES; l < LANES; l++, i++) {
                axes[l] = u[i];
                border[l] = (whole[i] + on_face[i]) / 2;
            }
            transpose(axes);
            transpose(border);
            for (ptrdiff_t l = 0; l < LANES && p * LANES + l < a->normals; l++) {
                a->axes[t * a->normals + p * LANES + l] = axes[l];
                a->border[t * a->normals + p * LANES + l] = border[l];
            }
        }
    }
}

static void add_random_panel(const Tracking *own, Vector *z) {
    const Tiled *a = &own->block.a;
    Random random = {own->eigenspace->seed++};
    for (ptrdiff_t i = 0; i < a->rows; i++)
        for (ptrdiff_t l = 0; l < LANES; l++)
            z[i][l] = i < a->first ? 0 : (Real)(random_unit(&random) - 0.5) / sqrt((Real)a->rows);
    confine_to_face(own, z);
}

/* Keeps a few guards, as the rank changes. */
static void resize_columns(const Tracking *own) {
    Eigenspace *eigenspace = own->eigenspace;
    const ptrdiff_t rows = own->block.a.rows, guards = own->ritz.k - LANES - own->block.t.wanted;
    Vector *end = own->columns + own->ritz.panels * rows;
    eigenspace->side.rank = (int32_t)own->block.t.wanted;
    eigenspace->columns = (int32_t)own->ritz.k;
    if (guards < FEWEST_GUARDS && eigenspace->columns + LANES <= eigenspace->capacity) {
        add_random_panel(own, end);
        eigenspace->columns += LANES;
    } else if (guards >= FEWEST_GUARDS + LANES + SPARE_GUARDS) {
        memcpy(end - 2 * rows, end - rows, (size_t)rows * sizeof *end);
        eigenspace->columns -= LANES;
    }
}

static bool track(Tracking *own, Team team) {
    Block *block = &own->block;
    const int32_t kept = own->eigenspace->columns;
    const int32_t k = kept > 0 ? kept : start_columns(own, team);
    if (k == 0)
        return false;
    if (team.rank == 0) {
        own->ritz = ritz_layout(k, block->threads, &own->rest);
        own->ritz.small.projection.accuracy = block->projection.accuracy;
        tiled_arrange(&own->ritz.small.a, block->threads);
    }
    load_whole(own, team);
    team_wait(team);
    multiply(own, (Recurrence){1, 0, 0, own->columns, own->columns, own->products[0]}, team);
    if (!ritz_solve(&own->ritz, own->columns, own->products[0], block->a.rows, team,
                    &own->meetings[2]) ||
        ritz_value(own, k - LANES - 1) > own->ritz.small.t.tolerance)
        return false;
    if (team.rank == 0)
        block->t.wanted = count_wanted(own);
    const Filter filter = choose_filter(own);
    if (team.rank == 0 && kept == 0 && block->t.wanted > 0)
        own->eigenspace->spread = 2 * filter.radius / ritz_value(own, block->t.wanted / 2);
    const Vector *filtered = apply_filter(own, filter, team);
    for (ptrdiff_t t = team.rank; t < block->a.tiles; t += team.size)
        rotate_rows(own, filter, filtered, t, own->rows + (ptrdiff_t)team.rank * k);
    if (block->negative_side)
        find_border(own, team);
    team_wait(team);
    if (!team_agree(team, worst_stretch(own, team) <= own->eigenspace->most_error))
        return false;
    if (team.rank == team.size - 1)
        resize_columns(own);
    return true;
}

static bool track_as_member(Tracking *own, int rank, int size) {
    const unsigned mode = flush_subnormals();
    const bool sure = track(own, (Team){rank, size, &own->meetings[0]});
    restore_subnormals(mode);
    return sure;
}

static bool project_tracked(const Face *face, Projection projection, int threads,
                            Eigenspace *eigenspace) {
    Tracking own = {.eigenspace = eigenspace, .rest = {projection.scratch, 0}};
    tracking_layout(&own, face->order, face->count, eigenspace->capacity, threads);
    if (!block_start(&own.block, face, projection, threads))
        return false;
    tiled_arrange(&own.block.a, threads);
    own.block.negative_side = eigenspace->side.is_negative;
    own.normals = eigenspace->vectors;
    own.columns = own.normals + own.normal_panels * own.block.a.rows;
    bool sure = true;
    if (threads == 1) {
        sure = track_as_member(&own, 0, 1);
    } else {
#pragma omp parallel num_threads(threads) reduction(&& : sure)
        sure = track_as_member(&own, omp_get_thread_num(), omp_get_num_threads());
    }
    if (sure)
        store_all(&own.block);
    return sure;
}

#endif
