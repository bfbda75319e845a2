/* A node's last iterate, from which its descendants start. */
#ifndef QAP_START_H
#define QAP_START_H

#include "method/method.h"
#include "qap/table/qap.h"

/* The matrices are lower triangles by columns, in the units of the objective. Single precision is
 * ample, and halves what the open nodes hold. */
typedef struct {
    int32_t order;  /* 0 if it is empty */
    int32_t *cells; /* [order - 1] ascending */
    float *moments, *dual;
    double estimate; /* of the relaxation's value */
    double penalty;
    int exponent; /* the dual and the penalty are to be scaled by this power of 2 */
    size_t bytes;
} QapStart;

static inline double qap_start_moment(const QapStart *start, int32_t a, int32_t b) {
    return start->moments[triangle_index(start->order, a, b)];
}

/* Its arrays go in the arena; ask that whether it worked. */
QapStart qap_start_save(const Qap *qap, const Space *space, const Iterate *iterate, Arena *arena);

/* For a descendant with these states and that space. The arrays go in the arena, likewise. */
StartingPoint qap_start_resume(const Qap *qap, const QapStart *start, const CellState *states,
                               const Space *space, Arena *arena);

#endif
