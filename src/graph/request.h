/* What the cliques are found from. */
#ifndef GRAPH_REQUEST_H
#define GRAPH_REQUEST_H

#include "model/unit.h"

typedef enum {
    ORDERING_AUTO,    /* asked for only: the cheapest of the three below, with cliques merged */
    ORDERING_METIS,   /* nested dissection */
    ORDERING_DENSE,   /* one block */
    ORDERING_CHORDAL, /* reported only: the graph's own cliques */
} Ordering;

typedef struct {
    const UnitProblem *unit;
    const Polynomial *objective; /* the unit's own, or its penalized form */
    int32_t order;               /* of the relaxation, which sets what a clique costs */
    Ordering ordering;
    size_t memory_limit; /* bytes; a graph or an extension past it is refused */
    bool needs_no_graph; /* then the dense ordering goes without one */
    /* For the interior point method, whose cost grows so fast that cliques are never merged. They
     * hold each constraint of at most `longest_held` variables, and no other for its own sake. */
    bool is_minimal;
    int32_t longest_held;
} CliqueRequest;

#endif
