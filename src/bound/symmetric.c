#include "bound/symmetric.h"

#include "base/parallel.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <stddef.h>

/* Up to this order a plain loop beats LAPACK's overhead. */
enum { SMALL_ORDER = 24 };

/* A team works in square tiles of this order, if there are so many along a side. */
enum { TILE = 96, FEWEST_TILES = 4 };

static bool factor_small(double *matrix, size_t order) {
    for (size_t j = 0; j < order; j++) {
        double *restrict column = matrix + j * order;
        for (size_t k = 0; k < j; k++) {
            const double *restrict earlier = matrix + k * order;
            for (size_t i = j; i < order; i++)
                column[i] -= earlier[i] * earlier[j];
        }
        if (!(column[j] > 0))
            return false;
        const double inverse = 1 / sqrt(column[j]);
        for (size_t i = j; i < order; i++)
            column[i] *= inverse;
    }
    return true;
}

static int32_t tile_order(int32_t order, int32_t first) {
    return order - first < TILE ? order - first : TILE;
}

/* Takes the finished columns from `done` on, a tile wide, from the tile of columns at `first`. */
static void update_columns(double *matrix, int32_t order, int32_t done, int32_t first) {
    const int32_t width = tile_order(order, first);
    const double *left = matrix + (ptrdiff_t)done * order + first;
    double *corner = matrix + (ptrdiff_t)first * order + first;
    cblas_dsyrk(CblasColMajor, CblasLower, CblasNoTrans, width, TILE, -1, left, order, 1, corner,
                order);
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, order - first - width, width, TILE, -1,
                left + width, order, left, order, 1, corner + width, order);
}

static bool factor_together(double *matrix, int32_t order, int threads) {
    for (int32_t k = 0; k < order; k += TILE) {
        double *corner = matrix + (ptrdiff_t)k * order + k;
        if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', tile_order(order, k), corner, order) != 0)
            return false;
#pragma omp parallel num_threads(threads)
        {
#pragma omp for schedule(static)
            for (int32_t i = k + TILE; i < order; i += TILE)
                cblas_dtrsm(CblasColMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit,
                            tile_order(order, i), TILE, 1, corner, order, corner + (i - k), order);
#pragma omp for schedule(dynamic) nowait
            for (int32_t j = k + TILE; j < order; j += TILE)
                update_columns(matrix, order, k, j);
        }
    }
    return true;
}

static int team_size(Symmetric matrix) {
    return matrix.order >= FEWEST_TILES * TILE ? matrix.threads : 1;
}

bool symmetric_factor(Symmetric matrix) {
    const int32_t order = matrix.order;
    if (order <= SMALL_ORDER)
        return factor_small(matrix.entries, (size_t)order);
    if (team_size(matrix) > 1)
        return factor_together(matrix.entries, order, matrix.threads);
    return LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', order, matrix.entries, order) == 0;
}

static void multiply_share(Symmetric matrix, const double *u, int32_t width, double *product,
                           int share) {
    const int32_t n = matrix.order, shares = team_size(matrix);
    const ptrdiff_t first = width * share / shares, end = width * (share + 1) / shares;
    cblas_dsymm(CblasColMajor, CblasLeft, CblasLower, n, (int32_t)(end - first), 1, matrix.entries,
                n, u + first * n, n, 0, product + first * n, n);
}

void symmetric_multiply(Symmetric matrix, const double *u, int32_t width, double *product) {
    const int shares = team_size(matrix);
    PARALLEL_FOR(share, shares, shares, multiply_share(matrix, u, width, product, share));
}

/* The shares hold equal parts of the triangle. */
static int32_t first_column(Symmetric matrix, int share) {
    return matrix.order - (int32_t)(matrix.order * sqrt(1 - (double)share / team_size(matrix)));
}

static void subtract_share(Symmetric matrix, const double *u, const double *t, int32_t width,
                           int share) {
    const int32_t n = matrix.order;
    const int32_t first = first_column(matrix, share), end = first_column(matrix, share + 1);
    double *corner = matrix.entries + (ptrdiff_t)first * n + first, *below = corner + (end - first);
    cblas_dsyr2k(CblasColMajor, CblasLower, CblasNoTrans, end - first, width, -1, u + first, n,
                 t + first, n, 1, corner, n);
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, n - end, end - first, width, -1, u + end,
                n, t + first, n, 1, below, n);
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, n - end, end - first, width, -1, t + end,
                n, u + first, n, 1, below, n);
}

void symmetric_subtract_products(Symmetric matrix, const double *u, const double *t,
                                 int32_t width) {
    const int shares = team_size(matrix);
    PARALLEL_FOR(share, shares, shares, subtract_share(matrix, u, t, width, share));
}
