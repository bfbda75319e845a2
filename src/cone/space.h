/* The space of the blocks, where both methods keep their matrices as flat vectors. Z(y) is the
 * point with the moments y, and the mean of a point is the y whose Z(y) lies nearest. Here and in
 * the methods, the moments are really their orbits. */
#ifndef CONE_SPACE_H
#define CONE_SPACE_H

#include "base/threads/contention.h"
#include "base/threads/work_queue.h"
#include "cone/psd.h"
#include "relax/relaxation.h"

/* Squared norms at a matrix m = X - s, where X is its projection on K1. */
typedef struct {
    double primal;   /* X */
    double dual;     /* s */
    double residual; /* X - Z(y) */
    double cost;     /* no norm, but the cost of X less that of Z(y) */
} Norms;

/* A range of the flat vector that one thread handles. So that threads never add to the same sum,
 * the first tile to hold a moment adds to that moment's slot, and each later one to a spare. */
typedef struct {
    size_t begin, end;
    int32_t first_spare, spare_end;
    Norms norms;
} Tile;

typedef struct {
    int32_t moment, slot;
} SpareLink;

/* A zeroed or half-built Space can be freed. */
typedef struct {
    const Relaxation *relaxation;
    Forest forest;
    const double *cost; /* [moments] */
    int threads;
    Contention contention;
    PsdCone cone;
    double projection_cost; /* of all blocks, roughly, in nanoseconds on one thread */
    double stepped_at;      /* when the last step ended, by clock_now */
    double intervals[2];    /* seconds between the last steps; at first, those of the set-up */
    WorkQueue queue;        /* of the batches */
    SideTask side_task;     /* one thread does it during the next step, while the others project */
    Tile *tiles;
    int32_t *first_tile;   /* [batches + 1] */
    int32_t *slot;         /* [length] */
    float *lift;           /* [length] Z(y) is lift times the slot's moment */
    uint8_t *multiplicity; /* [length] how many entries of the blocks it stands for */
    int32_t slot_count;    /* the moments, then the spares */
    int32_t *spare_moment; /* [slot_count - moments] */
    int32_t link_count;
    SpareLink *links;  /* [link_count] the spares, by moment */
    double *sums;      /* [slot_count] */
    double *weight;    /* [moments] the squared norm of Z(y) is the sum of weight y^2 */
    double *mean_cost; /* [slot_count] cost / weight */
    Arena arena;
} Space;

bool space_create(Space *space, const Relaxation *relaxation, Kernel kernel, int threads,
                  const Deadline *deadline, Error *error);
void space_free(Space *space);

/* A multiple of a flat vector. */
typedef struct {
    double weight;
    const double *vector;
} Term;

/* m = of_y Z(y) plus the terms, then s = P(m) - m, with P the projection on K1. */
typedef struct {
    double of_y;
    double *y;       /* [slot_count]; the spares are overwritten */
    Term terms[2];   /* they may be m or s */
    double *m, *s;   /* [length] */
    double accuracy; /* of the projection, relative to m */
} Step;

void space_step(Space *space, const Step *step);

/* The time that it takes to go on for an iteration and then end with a proof. */
double space_seconds_to_end(const Space *space);

/* The residual is taken from of_y Z(y). The spares of y are overwritten. */
Norms space_measure(Space *space, const double *m, const double *s, double of_y, double *y);

/* X and s as they were at some earlier time. */
typedef struct {
    double *x, *s;
} Snapshot;

typedef struct {
    double carry;         /* multiplies the snapshot's s, to bring it to today's scale */
    double extrapolation; /* the share of their moves by which X and s go on */
} Drift;

typedef struct {
    double x, s;
} Move;

/* Brings an entry of the snapshot up to date, and returns how far it has moved. */
static inline Move snapshot_renew(Snapshot snapshot, size_t at, double x, double s, Drift drift) {
    const Move move = {x - snapshot.x[at], s - drift.carry * snapshot.s[at]};
    snapshot.x[at] = x;
    snapshot.s[at] = s;
    return move;
}

/* Renews the snapshot and extrapolates. Returns the squared lengths of the moves. */
Norms space_movement(Space *space, double *m, double *s, Snapshot snapshot, Drift drift);

/* Makes X the snapshot's again, and keeps s, which the snapshot takes. */
void space_restore_primal(Space *space, double *m, const double *s, Snapshot snapshot);

double space_squared_distance(Space *space, const double *a, const double *b);

/* The dual's norm over the primal's, or 1 if either is 0. */
double norms_ratio(const Norms *norms);

/* How far Z(y) may be from K1, given that the projections had this accuracy. */
double norms_distance(const Norms *norms, double accuracy);

/* The accuracy that the projections need at these norms, or at the start if they are NULL. */
double projection_accuracy(const Space *space, const Norms *norms);

/* Takes a step that leaves s, zeroed before, at `scale` times the penalty in the cost, and m at -s.
 * The dual's solution lies near there, and a heavy penalty makes it hard to reach from 0. `y` is
 * zeroed scratch. */
void space_start(Space *space, double scale, double *y, double *m, double *s);

/* Makes s count as the last step's, and sets m = Z(y) - s. The spares of y are overwritten. */
void space_resume(Space *space, double *y, double *m, double *s);

/* Sets mean[begin .. end) to the mean of the last step's s. Between two steps, call it once
 * for every moment; ranges can be taken at the same time. */
void space_take_mean(Space *space, int32_t begin, int32_t end, double *mean);

static inline int32_t space_moment_count(const Space *space) {
    return space->forest.count;
}

/* What stands here for a moment of the relaxation. */
static inline int32_t space_moment(const Space *space, int32_t moment) {
    return moment_orbit(&space->relaxation->moments, moment);
}

/* Copies into the tile's spare slots of y the moments that they stand for. */
static inline void space_fill_spares(const Space *space, const Tile *tile, double *y) {
    const int32_t moments = space_moment_count(space);
    for (int32_t slot = tile->first_spare; slot < tile->spare_end; slot++)
        y[slot] = y[space->spare_moment[slot - moments]];
}

static inline int32_t space_tile_count(const Space *space) {
    return space->first_tile[space->cone.batch_count];
}

#endif
