/* A matrix that its mirrors leave as it is falls apart, in another basis, into smaller ones: a part
 * for each choice of a sign for every mirror. Two mirrors leave a sixteenth of a projection's work.
 */
#ifndef CONE_FOLD_H
#define CONE_FOLD_H

#include "base/memory.h"
#include "base/parallel.h"
#include "cone/psd_place.h"
#include "kernel/psd_block.h"

enum { MOST_PARTS = 1 << MOST_MIRRORS };

/* The images of one row. Each array is by the number of a product, or of a choice of signs. */
typedef struct {
    int32_t images[MOST_PARTS];
    size_t starts[MOST_PARTS]; /* where row 0 of that column would lie in the whole */
    int32_t rows[MOST_PARTS];  /* its row in that part, or -1 */
    double root_size;
} Orbit;

typedef struct {
    int32_t order, part_count, orbit_count;
    Orbit *orbits;
    PsdBlock parts[MOST_PARTS];
} Fold;

/* The mirrors must keep the block's face. The fold's arrays go in `arena`. */
bool fold_create(Fold *fold, const PsdBlock *block, Arena *arena, Error *error);

/* Folding sets the parts to those of the mean of the whole matrix's images. Unfolding sets the
 * whole matrix from its parts. */
typedef struct {
    bool is_unfolding;
    const double *from;
    double *to;
    const PsdPlace *places; /* of the parts */
} Transfer;

/* Does the member's share. */
void fold_transfer(const Fold *fold, Transfer transfer, Member member);

#endif
