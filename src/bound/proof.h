/* The dual point behind a bound, and what it proves in exact arithmetic. */
#ifndef BOUND_PROOF_H
#define BOUND_PROOF_H

#include "relax/relaxation.h"

/* With b the block's basis and e its null vectors, |F' b|^2 + sum of e_k'b times multipliers_k'b is
 * at least 0 at every feasible point, whatever the numbers are. */
typedef struct {
    double *factor;      /* F, lower triangular, by columns */
    double *multipliers; /* [null vectors * order] */
} BlockProof;

/* In the units of the relaxation's cost. A zeroed or half-built Proof can be freed. */
typedef struct {
    BlockProof *blocks; /* [block_count] */
    Rows rows;          /* those with a multiplier */
    double rho_weight;  /* of the trace bound's rows */
    int threads;        /* that may value it; the value does not depend on them */
    Arena arena;
} Proof;

/* All zeros, which proves the minimum over the forest alone. */
bool proof_create(Proof *proof, const Relaxation *relaxation, int threads, Error *error);
void proof_free(Proof *proof);

/* Sets `bound` to a number that no feasible point's objective is below. It may be -INFINITY. */
bool proof_value(const Proof *proof, const Relaxation *relaxation, double *bound, Error *error);

/* The same proof, for a verifier that knows nothing of blocks or forests. */
bool proof_certificate(const Proof *proof, const Relaxation *relaxation, Certificate *certificate,
                       Error *error);

/* Sets `costs` to a new array, for the caller to free: each variable's own term in the remainder,
 * in the units of the objective. */
bool proof_reduced_costs(const Proof *proof, const Relaxation *relaxation, double **costs,
                         Error *error);

/* The cost less everything in the proof, with the minimum over the forest taken as forest_minimum
 * leaves it. Returns a bound on the total rounding error, or NAN if out of memory. */
double proof_remainder(const Proof *proof, const Relaxation *relaxation, double *remainder);

#endif
