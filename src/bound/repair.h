/* Turns a block of the dual that is nearly PSD on its face into a proof. */
#ifndef BOUND_REPAIR_H
#define BOUND_REPAIR_H

#include "bound/proof.h"
#include "bound/symmetric.h"

/* The proof stands for the block plus `shift` on the diagonal, less `surplus` at the constant. */
typedef struct {
    double shift, surplus;
    double ratio; /* of the shift to the error that was expected; the next search starts from it */
} Repair;

/* Doubles that repair_block needs, beside the matrix. */
size_t repair_scratch_size(const Block *block);

typedef struct {
    double error;      /* about how far the block may be from the cone */
    double negligible; /* a shift that costs too little to try less */
    double trace;      /* what a unit of shift costs, in units of surplus */
} RepairCosts;

/* `matrix` holds the block in scaled form, and is overwritten. Returns false if it is not finite.
 */
bool repair_block(const Block *block, Symmetric matrix, RepairCosts costs, double *scratch,
                  Repair *repair, BlockProof *proof);

#endif
