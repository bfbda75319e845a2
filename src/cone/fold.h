/* A matrix that its mirrors leave as it is falls apart, in another basis, into smaller ones: a part
 * for each choice of a sign for every mirror. Two leave a sixteenth of a projection's work. */
#ifndef CONE_FOLD_H
#define CONE_FOLD_H

#include "base/memory.h"
#include "cone/psd_place.h"
#include "kernel/psd_block.h"

enum { MOST_PARTS = 1 << MOST_MIRRORS };

/* The images of one row. */
typedef struct {
    int32_t images[MOST_PARTS]; /* under each product of mirrors */
    int32_t rows[MOST_PARTS];   /* its row in each part, or -1 */
    double scale;               /* 1 over the root of their number */
} Orbit;

typedef struct {
    int32_t order, part_count, orbit_count;
    Orbit *orbits;
    PsdBlock parts[MOST_PARTS];
    int threads;
    size_t slot_count;
    uint32_t *slot;   /* [entries] of the whole; an entry's images have the same */
    uint8_t *sharers; /* [slot_count] how many entries have it */
} Fold;

/* The mirrors must keep the block's face. The fold's arrays go in `arena`. */
bool fold_create(Fold *fold, const PsdBlock *block, int threads, Arena *arena, Error *error);

/* Sets the parts, which lie at `places` in `folded`, from the whole matrix's slots. */
void fold_apply(const Fold *fold, const PsdPlace *places, const double *whole, double *folded);

/* Sets the whole matrix's slots from its parts. */
void fold_undo(const Fold *fold, const PsdPlace *places, const double *folded, double *whole);

#endif
