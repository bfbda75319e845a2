/* A Cholesky factorization with the constant last. The last pivot is whatever makes the matrix just
 * singular, so the constant's share of the dual is chosen exactly. Where the solution has rank one
 * no shift is needed, and the bound's error is then the square of the iterate's. */
#include "bound/repair.h"

#include "base/wide.h"

#include <cblas.h>
#include <float.h>
#include <math.h>
#include <string.h>

/* The directions off the face get this multiple of the block's norm. More costs accuracy, and less
 * lets them hold the last pivot down. */
static const double OFF_FACE_WEIGHT = 20;

/* Shifts are tried on a ladder with this ratio between rungs. */
static const double SHIFT_STEP = 1.6;

/* Rungs to climb down while that pays; the next check goes on from there. */
enum { MOST_DESCENTS = 3 };

size_t repair_scratch_size(const Block *block) {
    const size_t order = (size_t)block->order;
    const size_t normals = (size_t)block->face.count;
    return order * order + normals * normals;
}

/* With U the normals, takes U T' + T U' from the matrix, such that it keeps its part on the face
 * and is `weight` times the identity off it. What is taken multiplies the null vectors. */
static void separate_face(const Block *block, Symmetric matrix, double weight, double *small,
                          double *multipliers) {
    const int32_t n = block->order;
    const int32_t k = block->face.count;
    const double *normals = block->face.normals;
    double *t = multipliers;
    symmetric_multiply(matrix, normals, k, t);
    cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, k, k, n, 1, normals, n, t, n, 0, small, k);
    for (size_t i = 0; i < (size_t)k; i++)
        small[i * (size_t)k + i] += weight;
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, n, k, k, -0.5, normals, n, small, k, 1,
                t, n);
    symmetric_subtract_products(matrix, normals, t, k);
    cblas_dtrsm(CblasColMajor, CblasRight, CblasUpper, CblasTrans, CblasNonUnit, n, k, 2,
                block->face.triangle, k, t, n);
    for (size_t column = 0; column < (size_t)k; column++)
        for (size_t i = 0; i < (size_t)n; i++)
            multipliers[column * (size_t)n + i] *= block->scale[i];
}

typedef struct {
    const Block *block;
    const double *matrix;
    Symmetric factor;
    double trace;
    double merit, slope; /* at the best shift so far */
    Repair *repair;
    BlockProof *proof;
    bool may_rise; /* a larger shift may win more surplus than it costs */
} Ladder;

static double copy_matrix(const void *context, Strip strip) {
    const Ladder *ladder = context;
    const size_t n = (size_t)ladder->factor.order;
    for (size_t j = (size_t)strip.first; j < (size_t)strip.end; j++)
        memcpy(ladder->factor.entries + j * n + j, ladder->matrix + j * n + j,
               (n - j) * sizeof(double));
    return 0;
}

/* Factors the shifted matrix. Returns the surplus at the constant, or -INFINITY. */
static double factor_shifted(const Ladder *ladder, double shift) {
    double *factor = ladder->factor.entries;
    const size_t n = (size_t)ladder->factor.order;
    const size_t corner = n * n - 1;
    symmetric_by_strips(ladder->factor, copy_matrix, ladder);
    for (size_t j = 0; j < n; j++)
        factor[j * n + j] += shift;
    factor[corner] = DBL_MAX; /* so that the last pivot never fails */
    if (!symmetric_factor(ladder->factor))
        return -INFINITY;
    factor[corner] = 0;
    double surplus = ladder->matrix[corner];
    for (size_t j = 0; j < n; j++)
        surplus -= factor[j * n + n - 1] * factor[j * n + n - 1];
    return isfinite(surplus) ? surplus : -INFINITY;
}

/* The surplus's derivative by the shift, once the matrix is factored: the squared length of its
 * null vector, but for the constant's 1. The vector goes in the last column, above the factor. */
WIDE static double surplus_slope(Symmetric factor) {
    const ptrdiff_t last = factor.order - 1;
    double *null_vector = factor.entries + last * factor.order, squares = 0;
    for (ptrdiff_t j = last - 1; j >= 0; j--) {
        const double *column = factor.entries + j * factor.order;
        double sum = column[last];
#pragma omp simd reduction(+ : sum)
        for (ptrdiff_t i = j + 1; i < last; i++)
            sum += column[i] * null_vector[i];
        null_vector[j] = -sum / column[j];
        squares += null_vector[j] * null_vector[j];
    }
    return squares;
}

static double keep_factor(const void *context, Strip strip) {
    const Ladder *ladder = context;
    const int32_t order = ladder->factor.order;
    double *packed = ladder->proof->factor + triangle_index(order, strip.first, strip.first);
    for (ptrdiff_t j = strip.first; j < strip.end; j++)
        for (ptrdiff_t i = j; i < order; i++)
            *packed++ = ladder->block->scale[i] * ladder->factor.entries[j * order + i];
    return 0;
}

/* Keeps the shift if it is the best so far. */
static bool try_shift(Ladder *ladder, double shift) {
    const double surplus = factor_shifted(ladder, shift);
    const double merit = surplus - shift * ladder->trace;
    if (!(merit > ladder->merit))
        return false;
    ladder->merit = merit;
    ladder->slope = surplus_slope(ladder->factor) - ladder->trace;
    ladder->repair->shift = shift;
    ladder->repair->surplus = surplus;
    symmetric_by_strips(ladder->factor, keep_factor, ladder);
    return true;
}

/* The merit is concave, so its tangent bounds the gain. A trial needs more than a rounding's. */
static bool move_if_better(Ladder *ladder, double shift) {
    const double most_gain = ladder->slope * (shift - ladder->repair->shift);
    return most_gain > FLT_EPSILON * shift * ladder->trace && try_shift(ladder, shift);
}

/* Climbs with growing strides until the matrix factors. From there a search in one direction finds
 * the best rung. */
static bool find_shift(Ladder *ladder, double start, double least, double most) {
    double shift = start;
    double stride = SHIFT_STEP;
    while (!try_shift(ladder, shift)) {
        if (!(shift < most))
            return false;
        least = shift * SHIFT_STEP;
        shift *= stride;
        stride *= SHIFT_STEP;
    }
    const double first = shift;
    stride = SHIFT_STEP;
    for (int descents = 0; descents < MOST_DESCENTS && shift > least; descents++) {
        if (!move_if_better(ladder, fmax(shift / stride, least)))
            break;
        shift = ladder->repair->shift;
        stride *= stride;
    }
    while (shift >= first && ladder->may_rise && move_if_better(ladder, shift * SHIFT_STEP))
        shift *= SHIFT_STEP;
    return true;
}

bool repair_block(const Block *block, Symmetric matrix, RepairCosts costs, double *scratch,
                  Repair *repair, BlockProof *proof) {
    /* The cost has norm 1, so a smaller block than this is 0 to all purposes. */
    const double norm = symmetric_norm(matrix) + DBL_EPSILON;
    if (!isfinite(norm))
        return false;
    if (block->face.count > 0)
        separate_face(block, matrix, OFF_FACE_WEIGHT * norm, scratch, proof->multipliers);
    const double least = fmax(4 * DBL_EPSILON * norm, fmin(costs.negligible, norm));
    const double expected = (repair->ratio > 0 ? repair->ratio : 1) * costs.error;
    Ladder ladder = {
        .block = block,
        .matrix = matrix.entries,
        .factor = {scratch, block->order, matrix.threads},
        .trace = costs.trace,
        .merit = -INFINITY,
        .repair = repair,
        .proof = proof,
        .may_rise = costs.error > least,
    };
    if (!find_shift(&ladder, fmax(least, fmin(norm, expected)), least, 2 * norm))
        return false;
    /* About what rounding will cost, so that a huge dual does not pass for a better one. */
    repair->surplus -= DBL_EPSILON * block->order * norm;
    if (costs.error > 0)
        repair->ratio = fmin(1, repair->shift / costs.error);
    return true;
}
