/* The symmetries by which an assignment problem's block can be folded. */
#ifndef QAP_TABLE_MIRRORS_H
#define QAP_TABLE_MIRRORS_H

#include "qap/table/qap.h"
#include "relax/relaxation.h"

/* Gives the block of qap_relax its mirrors and the moments their orbits, if it has some, as when
 * the locations form a grid. All cells must be open. */
bool mirrors_find(const Qap *qap, const CellState *states, const Deadline *deadline,
                  Relaxation *relaxation, Error *error);

#endif
