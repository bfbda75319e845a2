/* K2: the moments that lie in the forest and meet the rows. */
#ifndef CONE_POLYHEDRON_H
#define CONE_POLYHEDRON_H

#include "base/threads/work_queue.h"
#include "cone/forest.h"
#include "relax/rows.h"

/* A zeroed or half-built Polyhedron can be freed. */
typedef struct {
    const Forest *forest;
    Rows *rows;           /* whose multipliers, in the units of y, carry over between projections */
    const double *weight; /* [moments] of the norm */
    bool is_cone;         /* the constant is free, not 1 */
    int threads;
    ForestPartition partition;
    WorkQueue queue;  /* of the parts */
    double *partial;  /* [parts] scratch */
    Pool *above;      /* [parts] scratch */
    double root;      /* of the last projection */
    double *mobility; /* [moments] 1 / weight, or 0 for a fixed constant; only with rows */
    double *shift;    /* [moments] what the forest added in the last projection; only with rows */
    double *aimed;    /* [moments] scratch; only with rows */
    Arena arena;
} Polyhedron;

/* `may_have_rows` allows for rows that are added later. */
bool polyhedron_create(Polyhedron *polyhedron, const Forest *forest, Rows *rows, bool may_have_rows,
                       const double *weight, bool is_cone, int threads, Error *error);
void polyhedron_free(Polyhedron *polyhedron);

/* Overwrites y[begin .. end) with that part of the point to project. It is called once for each
 * range, on any thread, so that the point is made and projected while it is in the cache. */
typedef void Aim(void *context, int32_t begin, int32_t end, double *y);

/* When the sweeps over the rows end. */
typedef struct {
    int most;
    double enough; /* a squared move that is not worth another sweep */
} Sweeps;

/* Without rows the projection is exact. With them it takes sweeps of dual coordinate ascent
 * (Hildreth's method) from where the last one ended, and y is sure to lie only in the forest. */
void polyhedron_project(Polyhedron *polyhedron, Aim *aim, void *context, Sweeps sweeps, double *y);

/* The projection with the rows' multipliers held as they are. Later sweeps go on from it. */
void polyhedron_resume(Polyhedron *polyhedron, Aim *aim, void *context, double *y);

/* The weighted sum of a[m] b[m], in an order that the threads do not change. */
double polyhedron_dot(Polyhedron *polyhedron, const double *a, const double *b);

/* The minimum of cost'y over the forest with its root at 1. It overwrites the costs. */
double polyhedron_minimum(Polyhedron *polyhedron, double *cost);

/* Multiplies the warm start, for when the units of the dual change. */
void polyhedron_rescale(Polyhedron *polyhedron, double factor);

/* How the rows stand at a point that a projection left. The sweeps are few, so it may miss them. */
typedef struct {
    double residual; /* the squared moves that the rows still ask for */
    double dual;     /* the squared lengths of the rows times their multipliers */
    double slack;    /* the multipliers times the rows' values; 0 after an exact projection */
} RowNorms;

RowNorms polyhedron_measure_rows(const Polyhedron *polyhedron, const double *y);

#endif
