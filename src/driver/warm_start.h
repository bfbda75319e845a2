/* A method's last iterate, in terms of monomials and in the units of the objective. So it can start
 * the solve of another problem: one with another cost, or with variables fixed, tied or rescaled.
 */
#ifndef DRIVER_WARM_START_H
#define DRIVER_WARM_START_H

#include "lowrank/start.h"
#include "method/method.h"

/* An old variable as offset + weight times a new one. */
typedef struct {
    int32_t variable; /* -1 if it is a constant */
    double offset, weight;
} Image;

/* A zeroed Renaming changes nothing. Each new variable must be the image of some old one. */
typedef struct {
    const Image *variables;     /* [old variables] */
    const int32_t *constraints; /* [old constraints] the new number of each, or -1 */
} Renaming;

typedef struct {
    Inequality reason; /* its monomials are entries of the table */
    CutFamily family;
    double multiplier;
} WarmRow;

/* Two binary variables to branch on, as equal or opposite. */
typedef struct {
    bool is_given;
    int32_t variable, leader; /* the leader is -1 for the constant 0 */
    bool leans_opposite;
} PairAdvice;

/* A zeroed WarmStart is empty, and a half-built one can be freed. */
typedef struct {
    int32_t order; /* 0 if it is empty */
    int32_t variable_count;
    Lists cliques;
    MonomialTable monomials;
    double *moments; /* [monomials] */
    Lists bases;     /* [cliques] entries of the table */
    double *duals;   /* each block's lower triangle by columns, unscaled, one after another */
    double penalty;
    WarmRow *rows;  /* [row_sets.count] those with a multiplier */
    Lists row_sets; /* the variables of their cores */
    /* Of a cycle program, which has no duals. An item is twice a vertex, plus 1 if the literal that
     * starts there is odd. */
    Lists cycles;
    double *cycle_multipliers; /* [cycles.count]; NULL for any other relaxation */
    FactorStart factor; /* from the low-rank method, which leaves no cliques, duals or rows */
    PairAdvice advice;
    size_t bytes;
    Arena arena;
} WarmStart;

bool warm_start_save(WarmStart *start, const Cones *cones, const Iterate *iterate, Error *error);

/* Only the moments y, of any scale. They can be read, but start nothing. */
bool warm_start_save_moments(WarmStart *start, const Relaxation *relaxation, const double *y,
                             Error *error);

/* The moment of a monomial, or NAN if no block held it. */
double warm_start_moment(const WarmStart *start, Monomial monomial);

void warm_start_free(WarmStart *start);

static inline Image renaming_image(Renaming renaming, int32_t variable) {
    return renaming.variables ? renaming.variables[variable] : (Image){variable, 0, 1};
}

#endif
