#include "bound/symmetric.h"

#include "base/threads/parallel.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <stddef.h>

/* Up to this order a plain loop beats LAPACK's overhead. */
enum { SMALL_ORDER = 24 };

/* A team works in square tiles of this order, if there are so many along a side. */
enum { TILE = 96, FEWEST_TILES = 4 };

/* Work on each entry is cut into so many strips, whatever the size of the team. */
enum { STRIPS = 16 };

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

/* Finishes the tile of columns at `first`, which has had all its updates. */
static bool finish_columns(double *matrix, int32_t order, int32_t first) {
    const int32_t width = tile_order(order, first);
    double *corner = matrix + (ptrdiff_t)first * order + first;
    if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', width, corner, order) != 0)
        return false;
    cblas_dtrsm(CblasColMajor, CblasRight, CblasLower, CblasTrans, CblasNonUnit,
                order - first - width, width, 1, corner, order, corner + width, order);
    return true;
}

/* One thread finishes the next columns while the others still update the later ones. */
static bool factor_together(double *matrix, int32_t order, int threads) {
    bool is_positive = finish_columns(matrix, order, 0);
    for (int32_t done = 0; is_positive && done + TILE < order; done += TILE) {
#pragma omp parallel for schedule(dynamic) num_threads(threads)
        for (int32_t first = done + TILE; first < order; first += TILE) {
            update_columns(matrix, order, done, first);
            if (first == done + TILE)
                is_positive = finish_columns(matrix, order, first);
        }
    }
    return is_positive;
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

/* Sets a share of the product's rows, so that no two threads pack the same entries. */
static void multiply_share(Symmetric matrix, const double *u, int32_t width, double *product,
                           int share) {
    const int32_t n = matrix.order, shares = team_size(matrix);
    const int32_t first = n * share / shares, end = n * (share + 1) / shares, rows = end - first;
    const double *corner = matrix.entries + (ptrdiff_t)first * n + first;
    cblas_dsymm(CblasColMajor, CblasLeft, CblasLower, rows, width, 1, corner, n, u + first, n, 0,
                product + first, n);
    if (first > 0)
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, rows, width, first, 1,
                    matrix.entries + first, n, u, n, 1, product + first, n);
    if (end < n)
        cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, rows, width, n - end, 1, corner + rows,
                    n, u + end, n, 1, product + first, n);
}

void symmetric_multiply(Symmetric matrix, const double *u, int32_t width, double *product) {
    const int shares = team_size(matrix);
    PARALLEL_FOR(share, shares, shares, multiply_share(matrix, u, width, product, share));
}

double symmetric_by_strips(Symmetric matrix, double (*visit)(const void *context, Strip strip),
                           const void *context) {
    if (team_size(matrix) == 1)
        return visit(context, (Strip){0, matrix.order});
    double parts[STRIPS], total = 0;
    PARALLEL_FOR(k, STRIPS, matrix.threads,
                 parts[k] = visit(context, strip_of(matrix.order, k, STRIPS)));
    for (int k = 0; k < STRIPS; k++)
        total += parts[k];
    return total;
}

static double squares_in_strip(const void *context, Strip strip) {
    const Symmetric *matrix = context;
    double squares = 0;
    for (int32_t j = strip.first; j < strip.end; j++) {
        const double *column = matrix->entries + (ptrdiff_t)j * matrix->order;
#pragma omp simd reduction(+ : squares)
        for (int32_t i = j; i < matrix->order; i++)
            squares += column[i] * column[i];
    }
    return squares;
}

double symmetric_norm(Symmetric matrix) {
    return sqrt(2 * symmetric_by_strips(matrix, squares_in_strip, &matrix));
}

typedef struct {
    Symmetric matrix;
    const double *u, *t;
    int32_t width;
} Products;

static double subtract_in_strip(const void *context, Strip strip) {
    const Products *own = context;
    const double *u = own->u, *t = own->t;
    const int32_t n = own->matrix.order, width = own->width, first = strip.first, end = strip.end;
    double *corner = own->matrix.entries + (ptrdiff_t)first * n + first;
    double *below = corner + (end - first);
    cblas_dsyr2k(CblasColMajor, CblasLower, CblasNoTrans, end - first, width, -1, u + first, n,
                 t + first, n, 1, corner, n);
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, n - end, end - first, width, -1, u + end,
                n, t + first, n, 1, below, n);
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, n - end, end - first, width, -1, t + end,
                n, u + first, n, 1, below, n);
    return 0;
}

void symmetric_subtract_products(Symmetric matrix, const double *u, const double *t,
                                 int32_t width) {
    symmetric_by_strips(matrix, subtract_in_strip, &(Products){matrix, u, t, width});
}
