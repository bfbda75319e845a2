/* The two large products with a factor: the entries of V V' on a pattern, and a matrix on that
 * pattern times V. They follow the edges, unless those are so many that whole matrices are faster.
 */
#ifndef LOWRANK_PRODUCTS_H
#define LOWRANK_PRODUCTS_H

#include "base/threads/parallel.h"
#include "kernel/kernel.h"
#include "lowrank/factor/loops.h"
#include "lowrank/pattern.h"

/* A zeroed Products can be freed. Its arrays are NULL if it follows the edges. */
typedef struct {
    const SpinPattern *pattern;
    const Loops *loops;
    int32_t count, rank;
    int32_t stride;     /* the count, rounded up to whole lines */
    float *transpose;   /* [rank][stride] of V */
    float *moments;     /* [count][stride] V V', from the diagonal on */
    float *weights;     /* [count][stride] */
    size_t *first_edge; /* [count + 1] of each spin */
    Arena arena;
} Products;

const Loops *loops_for(Kernel kernel);

bool products_create(Products *products, const SpinPattern *pattern, const Loops *loops,
                     const Factor *factor, Error *error);

/* A team calls these together, and has its results once it has waited. The first sets each edge's
 * entry. The second sets the gradient of the weights times those, plus `scale` V `square`, along
 * the spheres; and the `pull` on each row that keeps it there. */
void products_find_entries(Products *products, const Factor *factor, float *entries, Member member);
void products_differentiate(Products *products, const Factor *factor, const float *weights,
                            float scale, const float *square, float *gradient, float *pull,
                            Member member);

/* Of both, in about nanoseconds. */
double products_work(const Products *products);

void products_free(Products *products);

#endif
