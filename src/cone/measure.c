/* The passes over the blocks at a check: norms, and moves from or to a snapshot. Tiles are summed
 * in a fixed order, so that a run repeats. */
#include "cone/space.h"

#include "base/threads/parallel.h"
#include "base/wide.h"

#include <math.h>

/* A projection may be off by this share of the residual: too little to slow the method. */
static const double ERROR_SHARE = 0.05;
static const double LOOSEST_ACCURACY = 1e-4;
static const double TIGHTEST_ACCURACY = 1e-15;

static Norms total_of_tiles(const Space *space) {
    Norms total = {0};
    for (int32_t k = 0; k < space_tile_count(space); k++) {
        total.primal += space->tiles[k].norms.primal;
        total.dual += space->tiles[k].norms.dual;
        total.residual += space->tiles[k].norms.residual;
        total.cost += space->tiles[k].norms.cost;
    }
    return total;
}

WIDE static void measure_tile(const Space *space, Tile *tile, const double *m, const double *s,
                              double of_y, double *y) {
    space_fill_spares(space, tile, y);
    double primal = 0;
    double dual = 0;
    double residual = 0;
    double cost = 0;
#pragma omp simd reduction(+ : primal, dual, residual, cost)
    for (size_t at = tile->begin; at < tile->end; at++) {
        const double x = m[at] + s[at];
        const double r = x - of_y * space->lift[at] * y[space->slot[at]];
        primal += space->multiplicity[at] * x * x;
        dual += space->multiplicity[at] * s[at] * s[at];
        residual += space->multiplicity[at] * r * r;
        cost += space->multiplicity[at] * r * space->lift[at] * space->mean_cost[space->slot[at]];
    }
    tile->norms = (Norms){primal, dual, residual, cost};
}

Norms space_measure(Space *space, const double *m, const double *s, double of_y, double *y) {
    PARALLEL_FOR(k, space_tile_count(space), space->threads,
                 measure_tile(space, &space->tiles[k], m, s, of_y, y));
    return total_of_tiles(space);
}

WIDE static void move_tile(const Space *space, Tile *tile, double *m, double *s, Snapshot snapshot,
                           Drift drift) {
    double primal = 0;
    double dual = 0;
#pragma omp simd reduction(+ : primal, dual)
    for (size_t at = tile->begin; at < tile->end; at++) {
        const Move move = snapshot_renew(snapshot, at, m[at] + s[at], s[at], drift);
        primal += space->multiplicity[at] * move.x * move.x;
        dual += space->multiplicity[at] * move.s * move.s;
        m[at] += drift.extrapolation * (move.x - move.s);
        s[at] += drift.extrapolation * move.s;
    }
    tile->norms = (Norms){.primal = primal, .dual = dual};
}

Norms space_movement(Space *space, double *m, double *s, Snapshot snapshot, Drift drift) {
    PARALLEL_FOR(k, space_tile_count(space), space->threads,
                 move_tile(space, &space->tiles[k], m, s, snapshot, drift));
    return total_of_tiles(space);
}

void space_restore_primal(Space *space, double *m, const double *s, Snapshot snapshot) {
    for (size_t at = 0; at < space->cone.length; at++) {
        m[at] = snapshot.x[at] - s[at];
        snapshot.s[at] = s[at];
    }
}

static void compare_tile(const Space *space, Tile *tile, const double *a, const double *b) {
    double squares = 0;
#pragma omp simd reduction(+ : squares)
    for (size_t at = tile->begin; at < tile->end; at++)
        squares += space->multiplicity[at] * (a[at] - b[at]) * (a[at] - b[at]);
    tile->norms = (Norms){.residual = squares};
}

double space_squared_distance(Space *space, const double *a, const double *b) {
    PARALLEL_FOR(k, space_tile_count(space), space->threads,
                 compare_tile(space, &space->tiles[k], a, b));
    return total_of_tiles(space).residual;
}

double norms_ratio(const Norms *norms) {
    return norms->primal > 0 && norms->dual > 0 ? sqrt(norms->dual / norms->primal) : 1;
}

double norms_distance(const Norms *norms, double accuracy) {
    return sqrt(norms->residual) + accuracy * sqrt(norms->primal + norms->dual);
}

double projection_accuracy(const Space *space, const Norms *norms) {
    double accuracy = LOOSEST_ACCURACY * space->relaxation->objective_share;
    if (norms)
        accuracy =
            fmin(accuracy, ERROR_SHARE * sqrt(norms->residual / (norms->primal + norms->dual)));
    return fmax(TIGHTEST_ACCURACY, accuracy);
}
