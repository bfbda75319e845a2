/* What the relaxation is made from. */
#ifndef RELAX_BLUEPRINT_H
#define RELAX_BLUEPRINT_H

#include "model/unit.h"

/* All of it must outlive the relaxation. */
typedef struct {
    const UnitProblem *unit;
    const Polynomial *objective; /* the unit's own, or its penalized form */
    double penalty;              /* the weight in the penalized form, or 0 */
    const Lists *cliques;
    int32_t order;
    const double *hint; /* [variables] a good point, which guides the forest; may be NULL */
    double moments;     /* their number, if it was counted, or else 0 */
    int threads;        /* that may build it; 0 counts as 1 */
} Blueprint;

#endif
