/* The permutation that a node's marginals suggest. They are the first moments, by variable. */
#ifndef QAP_ROUNDING_H
#define QAP_ROUNDING_H

#include "qap/table/qap.h"

/* Sets the unit point x to the nearest permutation. */
bool qap_round(const Qap *qap, const CellState *states, const double *marginals, double *x,
               Error *error);

#endif
