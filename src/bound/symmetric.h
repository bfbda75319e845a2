/* Dense algebra on a symmetric matrix of any order, by a team if that pays. Only the lower triangle
 * is used, stored by whole columns. With more than one thread, call it outside any parallel region.
 */
#ifndef BOUND_SYMMETRIC_H
#define BOUND_SYMMETRIC_H

#include "base/threads/strip.h"

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    double *entries; /* [order * order] */
    int32_t order;
    int threads;
} Symmetric;

/* Visits strips that cover the matrix, some at the same time. Returns the sum of their results. */
double symmetric_by_strips(Symmetric matrix, double (*visit)(const void *context, Strip strip),
                           const void *context);

/* The Frobenius norm, but that the diagonal counts twice. */
double symmetric_norm(Symmetric matrix);

/* Overwrites it with its Cholesky factor. False if a pivot is not positive. */
bool symmetric_factor(Symmetric matrix);

/* Sets `product` to the matrix times U. Both are [order * width]. */
void symmetric_multiply(Symmetric matrix, const double *u, int32_t width, double *product);

/* Takes U T' + T U' from the matrix. Both are [order * width]. */
void symmetric_subtract_products(Symmetric matrix, const double *u, const double *t, int32_t width);

#endif
