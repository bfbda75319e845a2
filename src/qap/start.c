#include "qap/start.h"

#include "qap/table/block.h"

/* A child's moments have far to go, and its dual has not, so its penalty starts lighter. */
static const double PENALTY_SHARE = 0.5;

/* The moments with an unlikely cell are mostly error, so the old marginals get this weight. */
static const double PRIOR_WEIGHT = 0.1;

QapStart qap_start_save(const Qap *qap, const Space *space, const Iterate *iterate, Arena *arena) {
    const Relaxation *relaxation = space->relaxation;
    const Block *block = relaxation->blocks;
    const size_t length = triangle_size(block->order);
    QapStart start = {block->order,
                      .estimate = objective_of_cost(relaxation, iterate->estimate.value),
                      .penalty = iterate->resume_penalty, .exponent = relaxation->exponent,
                      .bytes = 2 * length * sizeof(float)};
    ARENA_NEW(arena, start.cells, block->order);
    ARENA_NEW(arena, start.moments, length);
    ARENA_NEW(arena, start.dual, length);
    if (arena->failed)
        return (QapStart){0};
    for (int32_t i = 0; i + 1 < block->order; i++)
        start.cells[i] = qap_cell_at(qap, relaxation, i);
    size_t at = 0;
    for (int32_t j = 0; j < block->order; j++)
        for (int32_t i = j; i < block->order; i++, at++) {
            const int32_t moment = block->entries[at];
            start.moments[at] = moment < 0 ? 0 : (float)iterate->resume_moments[moment];
            start.dual[at] = (float)(iterate->dual.scale *
                                     iterate->dual.s[psd_position(space->cone.places[0], i, j)]);
        }
    return start;
}

/* The ancestor's positions, by what has become of their cells. */
typedef struct {
    const QapStart *start;
    int32_t *open; /* [the new order - 1] */
    int32_t *ones; /* those that are now placed, and last the constant */
    int32_t *kept; /* those that are left of the line that was branched on */
    int32_t one_count, kept_count;
    double kept_mass; /* the sum of their marginals */
    double constant_scale;
} Positions;

/* The dual between a position and the new constant, which stands for all the ones. */
static double dual_with_constant(const Positions *positions, int32_t position) {
    const QapStart *start = positions->start;
    double sum = 0;
    for (int32_t k = 0; k < positions->one_count; k++)
        sum += start->dual[triangle_index(start->order, position, positions->ones[k])] /
               (k + 1 < positions->one_count ? positions->constant_scale : 1);
    return sum;
}

/* Writes the positions of the line's cells that are not forbidden. Returns their marginals' sum. */
static double keep_line(Positions *positions, const Qap *qap, const CellState *states,
                        int32_t line) {
    const QapStart *start = positions->start;
    double mass = 0;
    positions->kept_count = 0;
    for (int32_t old = 0; old + 1 < start->order; old++) {
        const int32_t cell = start->cells[old];
        if (states[cell] != CELL_FORBIDDEN &&
            (cell / qap->size == line || qap->size + cell % qap->size == line)) {
            positions->kept[positions->kept_count++] = old;
            mass += fmax(0, qap_start_moment(start, old, old));
        }
    }
    return mass;
}

/* The line that was branched on is the one with the least left of its marginals. */
static void keep_branched_line(Positions *positions, const Qap *qap, const CellState *states) {
    int32_t branched = 0;
    double least = INFINITY;
    for (int32_t line = 0; line < 2 * qap->size; line++) {
        const double mass = keep_line(positions, qap, states, line);
        if (positions->kept_count > 0 && mass < least) {
            branched = line;
            least = mass;
        }
    }
    positions->kept_mass = keep_line(positions, qap, states, branched);
}

/* Moves the marginals to their values given that one of the kept cells is placed, and keeps the
 * covariances. `given` [order - 1] is scratch. */
static void resume_moments(const Positions *positions, const Block *block, double *given,
                           double *moments) {
    const QapStart *start = positions->start;
    const int32_t last = block->order - 1, *open = positions->open;
    for (int32_t i = 0; i < last; i++) {
        double joint = PRIOR_WEIGHT * qap_start_moment(start, open[i], open[i]);
        for (int32_t k = 0; k < positions->kept_count; k++)
            joint += qap_start_moment(start, open[i], positions->kept[k]);
        given[i] = joint / (positions->kept_mass + PRIOR_WEIGHT);
    }
    const int32_t *entry = block->entries;
    for (int32_t j = 0; j < last; j++, entry++) {
        const double before = qap_start_moment(start, open[j], open[j]);
        moments[*entry++] = given[j];
        for (int32_t i = j + 1; i < last; i++, entry++) {
            const double covariance = qap_start_moment(start, open[i], open[j]) -
                                      before * qap_start_moment(start, open[i], open[i]);
            if (*entry >= 0)
                moments[*entry] = fmax(0, covariance + given[i] * given[j]);
        }
    }
    moments[MOMENT_ONE] = 1;
}

static void resume_dual(const Positions *positions, const Space *space, double scale,
                        double *dual) {
    const QapStart *start = positions->start;
    const int32_t last = space->relaxation->blocks->order - 1, *open = positions->open;
    const PsdPlace place = space->cone.places[0];
    for (int32_t j = 0; j < last; j++) {
        for (int32_t i = j; i < last; i++)
            dual[psd_position(place, i, j)] =
                scale * start->dual[triangle_index(start->order, open[i], open[j])];
        dual[psd_position(place, last, j)] = scale * dual_with_constant(positions, open[j]);
    }
    for (int32_t k = 0; k < positions->one_count; k++)
        dual[psd_position(place, last, last)] +=
            scale * dual_with_constant(positions, positions->ones[k]) /
            (k + 1 < positions->one_count ? positions->constant_scale : 1);
}

StartingPoint qap_start_resume(const Qap *qap, const QapStart *start, const CellState *states,
                               const Space *space, Arena *arena) {
    const Relaxation *relaxation = space->relaxation;
    const Block *block = relaxation->blocks;
    const int32_t last = block->order - 1;
    Positions positions = {start, .constant_scale = block->scale[last]};
    double *moments = ARENA_NEW(arena, moments, moment_count(relaxation));
    double *dual = ARENA_NEW(arena, dual, space->cone.length);
    double *scratch = ARENA_NEW(arena, scratch, last);
    ARENA_NEW(arena, positions.open, last);
    ARENA_NEW(arena, positions.ones, qap->size + 1);
    ARENA_NEW(arena, positions.kept, qap->size);
    if (arena->failed)
        return (StartingPoint){0};
    for (int32_t old = 0, count = 0; old < start->order; old++)
        if (old + 1 == start->order || states[start->cells[old]] == CELL_PLACED)
            positions.ones[positions.one_count++] = old;
        else if (states[start->cells[old]] == CELL_OPEN)
            positions.open[count++] = old;
    const double scale = ldexp(1, start->exponent - relaxation->exponent);
    keep_branched_line(&positions, qap, states);
    resume_moments(&positions, block, scratch, moments);
    resume_dual(&positions, space, scale, dual);
    return (StartingPoint){moments, dual, PENALTY_SHARE * scale * start->penalty, true};
}
