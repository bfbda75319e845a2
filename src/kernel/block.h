/* Projects one block from the smaller side of its spectrum: reduce it to tridiagonal form, find
 * that side's eigenpairs there, take them back, and sum them as F F'. */
#ifndef KERNEL_BLOCK_H
#define KERNEL_BLOCK_H

#include "base/threads/parallel.h"
#include "base/threads/strip.h"
#include "kernel/reduce.h"
#include "kernel/restore.h"
#include "kernel/routines.h"
#include "kernel/vectors.h"

/* A team reads m and writes s in so many strips. They go from the end, as the space's tiles do, so
 * that a thread finds its entries in its own cache. */
enum { STRIPS = 32 };

typedef struct {
    const Face *face;
    Projection projection;
    double unit; /* about the norm of m */
    int threads; /* as planned; OpenMP may give only one */
    Tiled a;
    Panel *panels;          /* [tiles] */
    Vector *vectors;        /* [tiles * rows] each panel's rows */
    Vector *factor;         /* F; for each tile of rows, one vector for each column */
    Eliminated *eliminated; /* [rows] for each thread */
    Tridiagonal t;
    Real shift; /* that was added to the diagonal of t */
    bool negative_side;
    atomic_int next_panel; /* of F, for whichever thread is free */
} Block;

static Block block_layout(int32_t order, int32_t normals, int threads, Scratch *scratch) {
    Block block = {.a = tiled_layout(order, normals, threads, scratch)};
    const ptrdiff_t tiles = block.a.tiles, rows = block.a.rows;
    SCRATCH_TAKE(scratch, block.panels, tiles);
    SCRATCH_TAKE(scratch, block.eliminated, rows * threads);
    SCRATCH_TAKE(scratch, block.vectors, tiles * rows);
    SCRATCH_TAKE(scratch, block.factor, tiles * rows);
    return block;
}

static size_t block_bytes(int32_t order, int32_t normals, int threads) {
    Scratch scratch = {0};
    block_layout(order, normals, threads, &scratch);
    return scratch.used;
}

static double sum_of_squares(const double *x, ptrdiff_t count) {
    enum { WAYS = 4 * VECTOR_BYTES / sizeof(double) };
    double sums[WAYS] = {0}, sum = 0;
    ptrdiff_t k = 0;
    for (; k + WAYS <= count; k += WAYS)
        for (int l = 0; l < WAYS; l++)
            sums[l] += x[k + l] * x[k + l];
    for (; k < count; k++)
        sum += x[k] * x[k];
    for (int l = 0; l < WAYS; l++)
        sum += sums[l];
    return sum;
}

static double squares_in_strip(const double *m, ptrdiff_t length, int strip) {
    const ptrdiff_t begin = length * (STRIPS - strip - 1) / STRIPS;
    return sum_of_squares(m + begin, length * (STRIPS - strip) / STRIPS - begin);
}

static double squares_in_block(const double *m, ptrdiff_t order, int threads) {
    const ptrdiff_t length = order * (order + 1) / 2;
    if (threads == 1)
        return sum_of_squares(m, length);
    double parts[STRIPS], total = 0;
    PARALLEL_FOR(strip, STRIPS, threads, parts[strip] = squares_in_strip(m, length, strip));
    for (int strip = 0; strip < STRIPS; strip++)
        total += parts[strip];
    return total;
}

/* Turns panel p into its columns of F. */
static void block_factor(const Block *block, ptrdiff_t p) {
    const Tiled *a = &block->a;
    const Panel *panel = &block->panels[p];
    const Vector roots = square_root(keep(panel->used & (panel->values > 0), panel->values));
    Vector *z = block->vectors + p * a->rows;
    for (ptrdiff_t i = 0; i < a->rows; i++)
        z[i] = i < a->rows - block->t.n ? ZERO : keep(panel->used, roots * z[i]);
    restore_panel(a, z);
    for (ptrdiff_t t = 0; t < a->tiles; t++) {
        Vector *columns = block->factor + t * block->t.wanted + p * LANES, *tile = z + t * LANES;
        transpose(tile);
        for (ptrdiff_t l = 0; l < panel->count; l++)
            columns[l] = tile[l];
    }
}

/* For the columns of tile t: s = F F' - m on the positive side, and F F' + E B' + B E' on the
 * negative. */
static void block_store(const Block *block, ptrdiff_t t) {
    const Tiled *a = &block->a;
    const double *m = block->projection.m, unit = block->unit;
    const double share_of_m = block->negative_side ? 0 : 1;
    double *s = block->projection.s;
    const ptrdiff_t rank = block->t.wanted, first = t == 0 ? a->first : 0;
    const ptrdiff_t width = block->negative_side ? a->normals : 0;
    for (ptrdiff_t r = t; r < a->tiles; r++) {
        Vector tile[LANES] = {0};
        add_tile_product(block->factor + t * rank, block->factor + r * rank, rank, tile);
        add_tile_product(a->axes + t * width, a->border + r * width, width, tile);
        add_tile_product(a->border + t * width, a->axes + r * width, width, tile);
        for (ptrdiff_t l = first; l < LANES; l++) {
            const ptrdiff_t at = packed_column(a, t * LANES + l) + r * LANES;
            if (r > t)
                *(Doubles *)&s[at] = WIDEN(tile[l]) * unit - share_of_m * *(const Doubles *)&m[at];
            else
                for (ptrdiff_t i = l; i < LANES; i++)
                    s[at + i] = ((const Real *)&tile[l])[i] * unit - share_of_m * m[at + i];
        }
    }
}

static void store_strip(const Block *block, int strip, int strips) {
    const unsigned mode = flush_subnormals();
    const Strip tiles = strip_from_end((int32_t)block->a.tiles, strip, strips);
    for (ptrdiff_t t = tiles.first; t < tiles.end; t++)
        block_store(block, t);
    restore_subnormals(mode);
}

static void store_all(const Block *block) {
    const int strips = block->threads > 1 ? STRIPS : 1;
    PARALLEL_FOR(strip, strips, block->threads, store_strip(block, strip, strips));
}

/* What the reduction left on the face. */
static Tridiagonal tridiagonal_of(const Tiled *a) {
    const ptrdiff_t top = a->first + a->normals;
    return (Tridiagonal){.n = a->rows - top, .diagonal = a->diagonal + top, .off = a->off + top};
}

/* The meeting must be a fresh one. */
static void block_reduce(const Block *block, Team team, Meeting *meeting) {
    tiled_reduce(&block->a, block->face, (Team){team.rank, team.size, meeting},
                 team.size == 1 ? block->threads : team.size);
}

static void block_choose_side(Block *block) {
    const Tiled *a = &block->a;
    const ptrdiff_t top = a->first + a->normals;
    block->t = tridiagonal_of(a);
    /* On the negative side each normal costs about two thirds of an eigenvector. */
    if (block->t.n > 0)
        block->negative_side =
            tridiagonal_prepare(&block->t, block->projection.accuracy, 2 * a->normals / 3);
    for (ptrdiff_t p = 0; p * LANES < block->t.wanted; p++)
        block->panels[p].z = block->vectors + p * a->rows + top;
}

static bool block_decompose(Block *block, int rank, int size, Meeting meetings[2]) {
    const Team team = {rank, size, &meetings[0]};
    const unsigned mode = flush_subnormals();
    const Tiled *a = &block->a;
    tiled_load(a, block->projection.m, 1 / block->unit, team);
    block_reduce(block, team, &meetings[1]);
    if (team.rank == 0)
        block_choose_side(block);
    team_wait(team);
    find_overlaps(a, team);
    if (block->negative_side)
        restore_border(a, team);
    const ptrdiff_t panels = (block->t.wanted + LANES - 1) / LANES;
    const bool sure = find_eigenpairs(block->panels, panels, &block->t,
                                      block->eliminated + team.rank * a->rows, team);
    for (ptrdiff_t p; sure && (p = atomic_fetch_add(&block->next_panel, 1)) < panels;)
        block_factor(block, p);
    restore_subnormals(mode);
    return sure;
}

/* False if m is out of range. */
static bool block_start(Block *block, const Face *face, Projection projection, int threads) {
    const double squares = squares_in_block(projection.m, face->order, threads);
    block->face = face;
    block->projection = projection;
    block->unit = sqrt(squares);
    block->threads = threads;
    return kernel_can_scale(squares);
}

static bool project_block(const Face *face, Projection projection, int threads, Side *side) {
    Block block =
        block_layout(face->order, face->count, threads, &(Scratch){projection.scratch, 0});
    if (!block_start(&block, face, projection, threads))
        return false;
    tiled_arrange(&block.a, threads);
    Meeting meetings[2] = {0};
    bool sure = true;
    if (threads == 1) {
        sure = block_decompose(&block, 0, 1, meetings);
    } else {
#pragma omp parallel num_threads(threads) reduction(&& : sure)
        sure = block_decompose(&block, omp_get_thread_num(), omp_get_num_threads(), meetings);
    }
    if (sure)
        store_all(&block);
    *side = (Side){(int32_t)block.t.wanted, block.negative_side};
    return sure;
}

#endif
