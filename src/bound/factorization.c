#include "bound/factorization.h"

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

bool factor_lower(double *matrix, int32_t order, int threads) {
    if (order <= SMALL_ORDER)
        return factor_small(matrix, (size_t)order);
    if (threads > 1 && order >= FEWEST_TILES * TILE)
        return factor_together(matrix, order, threads);
    return LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', order, matrix, order) == 0;
}
