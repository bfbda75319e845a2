/* A unit form that is a quadratic assignment problem, as a table. A cell is a row and a column of
 * the grid, numbered row * size + column. The lines are the rows, and then the columns. */
#ifndef QAP_TABLE_QAP_H
#define QAP_TABLE_QAP_H

#include "base/clock.h"
#include "base/memory.h"
#include "model/unit.h"

/* A zeroed or half-built Qap can be freed. */
typedef struct {
    const UnitProblem *unit;
    int32_t size; /* 0 for any other problem */
    int32_t cells;
    int32_t *cell_of;       /* [cells] of each variable */
    int32_t *variable_of;   /* [cells] */
    int32_t *constraint_of; /* [2 size] of each line */
    double *linear;         /* [cells] */
    double *quadratic;      /* [cells][cells] symmetric; each term stands there twice */
    double radius;          /* bounds the sum of their errors */
    Arena arena;
} Qap;

/* What a node of a tree says of a cell. */
typedef enum { CELL_FORBIDDEN, CELL_OPEN, CELL_PLACED } CellState;

/* Leaves the size 0 unless the problem is one, and its table takes at most `most_bytes` and is
 * filled by the deadline. */
bool qap_recognize(Qap *qap, const UnitProblem *unit, double most_bytes, const Deadline *deadline,
                   Error *error);
void qap_free(Qap *qap);

static inline double qap_bytes(int32_t size) {
    return sizeof(double) * (double)size * size * size * size;
}

/* The k-th cell of a line. */
static inline int32_t qap_cell(const Qap *qap, int32_t line, int32_t k) {
    return line < qap->size ? line * qap->size + k : k * qap->size + line - qap->size;
}

/* The line that crosses `line` at its k-th cell. */
static inline int32_t qap_crossing(const Qap *qap, int32_t line, int32_t k) {
    return line < qap->size ? qap->size + k : k;
}

/* The terms that join the cell with each other one. */
static inline const double *qap_terms(const Qap *qap, int32_t cell) {
    return qap->quadratic + (size_t)cell * (size_t)qap->cells;
}

static inline int32_t qap_open_in_line(const Qap *qap, const CellState *states, int32_t line) {
    int32_t count = 0;
    for (int32_t k = 0; k < qap->size; k++)
        count += states[qap_cell(qap, line, k)] == CELL_OPEN;
    return count;
}

#endif
