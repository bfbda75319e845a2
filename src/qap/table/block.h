/* The relaxation of an assignment problem or of a node, straight from the table: one block on the
 * open cells, on the face of the lines that are still free. A general build would take longer than
 * a node's iterations. */
#ifndef QAP_TABLE_BLOCK_H
#define QAP_TABLE_BLOCK_H

#include "qap/table/qap.h"
#include "relax/relaxation.h"

/* Its variables and constraints keep their numbers in the unit form. Moment k + 1 is the k-th open
 * cell. The products follow; they have no entry in the table, and no parent but the constant, since
 * the face implies their edges. No placed cell may share a line with an open one. */
bool qap_relax(const Qap *qap, const CellState *states, const Deadline *deadline,
               Relaxation *relaxation, Error *error);

/* Enters the products in the table, as a general warm start needs. */
bool qap_name_products(Relaxation *relaxation, const Deadline *deadline, Error *error);

/* Of a position in the block's basis, short of the last. */
static inline int32_t qap_cell_at(const Qap *qap, const Relaxation *relaxation, int32_t position) {
    return qap->cell_of[moment_monomial(&relaxation->moments, position + 1).items[0]];
}

#endif
