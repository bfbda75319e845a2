/* Cholesky's factorization of a dense matrix of any order, by a team if that pays. */
#ifndef BOUND_FACTORIZATION_H
#define BOUND_FACTORIZATION_H

#include <stdbool.h>
#include <stdint.h>

/* Overwrites the lower triangle, stored by whole columns. False if a pivot is not positive. With
 * more than one thread, call it outside any parallel region. */
bool factor_lower(double *matrix, int32_t order, int threads);

#endif
