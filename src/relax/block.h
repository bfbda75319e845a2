/* A moment matrix: entry (i, j) is the moment of basis[i] basis[j]. */
#ifndef RELAX_BLOCK_H
#define RELAX_BLOCK_H

#include "base/clock.h"
#include "base/mirrors.h"
#include "relax/moments.h"

/* An equality h times a basis monomial. It is 0 at every feasible point and is a combination of the
 * basis, so its coefficients form a null vector of the block. */
typedef struct {
    int32_t constraint;
    int32_t times;      /* a position in the basis */
    int32_t *positions; /* [terms of h] where each term lands in the basis; -1 if it vanishes */
} NullVector;

/* With the null vectors, each divided by the block's scale, as the columns of E: E = normals R. */
typedef struct {
    int32_t count;
    NullVector *vectors; /* [count], independent */
    double *normals;     /* [order * count] orthonormal columns */
    double *triangle;    /* [count * count] R, upper triangular, by columns */
} Face;

typedef struct {
    int32_t order;
    int32_t *basis;   /* [order] moments by descending degree; the constant is last */
    int32_t *entries; /* the lower triangle by columns: moments, or MOMENT_ZERO */
    double *scale;    /* [order] the solvers work with entry (i, j) times scale[i] scale[j] */
    Face face;
    /* Of the basis: they keep the cost, the face and the zeros. Only with a flat forest and no
     * rows. */
    Mirrors mirrors;
    int32_t penalized_count;
    NullVector *penalized; /* [penalized_count] equalities whose squares are in the cost instead */
} Block;

static inline size_t triangle_size(int32_t order) {
    return (size_t)order * ((size_t)order + 1) / 2;
}

/* Of entry (i, j), in either order, in a lower triangle stored by columns. */
static inline size_t triangle_index(int32_t order, int32_t i, int32_t j) {
    const int32_t column = i < j ? i : j;
    return (size_t)column * (size_t)order - triangle_size(column) + (size_t)(i < j ? j : i);
}

static inline int32_t block_entry(const Block *block, int32_t i, int32_t j) {
    return block->entries[triangle_index(block->order, i, j)];
}

/* Sets `basis` to the monomials in the clique's variables of at most this degree that do not
 * vanish, by ascending degree. It stops once there are more than `most`. */
bool basis_list(const UnitProblem *unit, List clique, int32_t degree, int32_t most, Lists *basis,
                Error *error);

/* How many there would be without complementarity. */
double basis_size_bound(const UnitProblem *unit, List clique, int32_t degree);

/* Fills the block's basis and entries with entries of the moments' table, adding those it lacks.
 * Fails with ERROR_LIMIT when the table grows past `most_moments`. */
bool block_fill(Block *block, const Lists *basis, Moments *moments, int32_t most_moments,
                const Deadline *deadline, Error *error);

/* Turns table entries into moments, once those are numbered. */
bool block_renumber(Block *block, const Moments *moments, const Deadline *deadline, Error *error);

#endif
