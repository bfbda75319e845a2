/* The permutations of the rows alone, or of the columns alone, that leave a node as it is. */
#ifndef QAP_TABLE_SYMMETRY_H
#define QAP_TABLE_SYMMETRY_H

#include "qap/table/qap.h"

/* Two pairs of parallel lines have the same colour if the terms between their cells are the same.
 * So a symmetry is an automorphism of a complete graph with coloured edges. */
typedef struct {
    const Qap *qap;
    int32_t *colours;  /* [2 size][size] of a line with each parallel one; may be NULL */
    uint64_t *digests; /* [2 size] of each line's colours, in any order; an image has the same */
} Symmetries;

/* The colours go in the arena; ask that whether it worked. Inexact data have no symmetries. */
Symmetries symmetries_create(const Qap *qap, Arena *arena);

/* Looks for one that takes line `from` to the parallel line `to`, and gives up if that takes long.
 * Sets `image` [size] to where it takes the k-th of those lines. */
bool symmetry_find(const Symmetries *symmetries, const CellState *states, int32_t from, int32_t to,
                   int32_t *image);

/* Sets `leaders` [2 size] to the first line of each line's orbit. `image` [size] is scratch. */
void symmetry_orbits(const Symmetries *symmetries, const CellState *states, int32_t *leaders,
                     int32_t *image);

#endif
