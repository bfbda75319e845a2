/* K1: a product of cones of positive semidefinite matrices, each perhaps confined to a face.
 * The cone chooses how its matrices lie in one flat vector, and cuts that vector into batches that
 * can be projected independently. */
#ifndef CONE_PSD_H
#define CONE_PSD_H

#include "base/error.h"
#include "base/threads/side_task.h"
#include "cone/psd_place.h"
#include "kernel/kernel.h"
#include "kernel/psd_block.h"

#include <stddef.h>

/* The part [begin, end) of the flat vector. Positions that belong to no block hold 0. */
typedef struct {
    size_t begin, end;
    double cost; /* of one projection, roughly, in nanoseconds; from sizes alone */
    bool shared; /* so large a part of the work that all threads should project it together */
} PsdBatch;

/* Batches come costliest first. */
typedef struct {
    size_t length;
    int32_t batch_count;
    PsdBatch *batches; /* [batch_count] */
    PsdPlace *places;  /* [block count] */
    struct PsdState *state;
} PsdCone;

/* A zeroed or half-built cone can be freed. */
bool psd_create(PsdCone *cone, const PsdBlock *blocks, int32_t block_count, Kernel kernel,
                int threads, Error *error);
void psd_free(PsdCone *cone);

/* What psd_create would allocate and touch. Reads no normals. It needs a little memory
 * itself, and gives SIZE_MAX / 2 if that runs out. */
size_t psd_bytes(const PsdBlock *blocks, int32_t block_count, Kernel kernel, int threads);

/* Sets the batch's part of `s` to P(m) - m, where P projects on the cone; that is the projection
 * of -m on the dual cone. The error may be about `accuracy` times the norm of the batch's part of
 * m. From 1e-6 up the kernels work in single precision, about twice as fast. Unless it tracks, it
 * keeps nothing from call to call. It allocates nothing, and always gives finite numbers for finite
 * input.
 *
 * `thread`, below the cone's number of threads, picks the scratch space; the result does not depend
 * on it. Call it for a shared batch outside any parallel region: it starts its own.
 *
 * `side_task` may be NULL. A block with mirrors has parts that threads take one by one, so one of
 * them does the task meanwhile. Any other leaves it undone. */
void psd_project(PsdCone *cone, int32_t batch, const double *m, double *s, double accuracy,
                 int thread, SideTask *side_task);

/* The accuracy itself, or that of single precision if it asks for at most `reach` times more. */
double psd_thrifty_accuracy(double accuracy, double reach);

/* While allowed, a large block may be projected from its last eigenvectors, where that is quicker.
 * The error is then about as large as the move of m from one call to the next. */
void psd_allow_tracking(PsdCone *cone, bool is_allowed);

/* Whether the costliest batch was last projected that way. */
bool psd_is_tracking(const PsdCone *cone);

/* How often a kernel has doubted its result, and left a batch to LAPACK. */
int64_t psd_fallbacks(const PsdCone *cone);

#endif
