/* What each build of body.h provides. */
#ifndef KERNEL_ROUTINES_H
#define KERNEL_ROUTINES_H

#include "kernel/face.h"

#include <stdbool.h>

/* The side of a spectrum from which a projection was summed. */
typedef struct {
    int32_t rank; /* the eigenvalues on that side */
    bool is_negative;
} Side;

/* What is kept of a block from one projection to the next: see tracked.h. */
typedef struct {
    void *vectors;    /* [Routines.eigenspace_bytes] */
    int32_t capacity; /* the most columns */
    int32_t columns;  /* 0 to start from a full decomposition */
    Side side;
    int32_t degree;    /* of the filter */
    double spread;     /* the filter's interval over the median wanted value, when all were known */
    double most_error; /* relative to m; a projection that is plainly further off fails */
    uint64_t seed;     /* of new columns */
} Eigenspace;

/* One call's matrices: s becomes P(m) - m. */
typedef struct {
    const double *m;
    double *s;
    double accuracy;
    void *scratch;
} Projection;

/* Small blocks side by side: the k-th entry of the l-th block is at k stride + l. */
typedef struct {
    int32_t order, normal_count; /* the largest of any block; the others are padded with zeros */
    int32_t block_count, stride;
    double *normals; /* [normal_count * order * stride] interleaved likewise */
} Bundle;

/* A projection that returns false was in doubt about its result, and leaves the work to LAPACK. */
typedef struct Routines {
    int32_t lanes;
    size_t (*block_bytes)(int32_t order, int32_t normal_count, int threads);
    size_t (*bundle_bytes)(int32_t order);
    bool (*project_block)(const Face *face, Projection projection, int threads, Side *side);
    bool (*project_bundle)(const Bundle *bundle, Projection projection);
    size_t (*eigenspace_bytes)(int32_t order, int32_t normal_count, int32_t capacity);
    size_t (*tracked_bytes)(int32_t order, int32_t normal_count, int32_t capacity, int threads);
    bool (*project_tracked)(const Face *face, Projection projection, int threads,
                            Eigenspace *eigenspace);
} Routines;

/* Beyond these the squares of entries leave the range of a double. */
static inline bool kernel_can_scale(double squared_norm) {
    return squared_norm > 1e-200 && squared_norm < 1e200;
}

extern const Routines kernel_float_avx512, kernel_double_avx512;
extern const Routines kernel_float_avx2, kernel_double_avx2;
extern const Routines kernel_float_portable, kernel_double_portable;

#endif
