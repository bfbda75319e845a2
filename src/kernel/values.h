/* Brackets a tridiagonal matrix's largest eigenvalues by Sturm counts at many points at once. */
#ifndef KERNEL_VALUES_H
#define KERNEL_VALUES_H

#include "kernel/tiles/vector.h"

enum {
    PROBE_VECTORS = 3, /* as many divisions as can be under way at once */
    PROBES = PROBE_VECTORS * LANES,
    ISOLATION = 24, /* a bracket this much narrower than its gaps is left to Rayleigh quotients */
};

typedef struct {
    ptrdiff_t n;
    Real *diagonal, *off; /* [n]; off[i] joins rows i and i + 1, and is never 0 */
    Real radius;          /* no eigenvalue is larger in size */
    Real rounding;        /* how far rounding can move an eigenvalue */
    Real tolerance;       /* eigenvalues nearer than this count as equal, also to 0 */
    ptrdiff_t wanted;     /* how many are above the tolerance */
} Tridiagonal;

typedef union {
    Vector vectors[PROBE_VECTORS];
    Real points[PROBES];
    Word bits[PROBES];
} Probes;

typedef union {
    Words vectors[PROBE_VECTORS];
    Word above[PROBES];
} Counts;

/* A pivot of 0 gives an infinity, and the count is still right. */
static inline void count_above(const Tridiagonal *t, const Probes *probes, int vectors,
                               Counts *counts) {
    Vector pivots[PROBE_VECTORS];
    Words above[PROBE_VECTORS];
    UNROLLED_FOR (int p = 0; p < vectors; p++) {
        pivots[p] = probes->vectors[p] - t->diagonal[0];
        above[p] = (Words)pivots[p] >> (8 * REAL_BYTES - 1);
    }
    for (ptrdiff_t i = 1; i < t->n; i++) {
        const Real square = t->off[i - 1] * t->off[i - 1];
        UNROLLED_FOR (int p = 0; p < vectors; p++) {
            pivots[p] = (probes->vectors[p] - t->diagonal[i]) - square / pivots[p];
            above[p] += (Words)pivots[p] >> (8 * REAL_BYTES - 1);
        }
    }
    UNROLLED_FOR (int p = 0; p < vectors; p++)
        counts->vectors[p] = above[p];
}

/* Completes t from its entries. If that leaves fewer eigenvalues wanted, by more than `handicap`,
 * it negates the matrix and returns true. */
static bool tridiagonal_prepare(Tridiagonal *t, double accuracy, ptrdiff_t handicap) {
    Real before = 0;
    for (ptrdiff_t i = 0; i < t->n; i++) {
        if (fabs(t->off[i]) < NEGLIGIBLE)
            t->off[i] = NEGLIGIBLE;
        t->radius = larger(t->radius, before + fabs(t->diagonal[i]) + fabs(t->off[i]));
        before = fabs(t->off[i]);
    }
    t->rounding = larger(EPSILON * t->radius, 16 * NEGLIGIBLE);
    t->tolerance = larger(tolerance_for(accuracy, t->n), t->rounding);
    t->radius += 4 * t->tolerance;
    Probes probes = {.vectors = {splat(t->tolerance)}};
    probes.points[1] = -t->tolerance;
    Counts counts;
    count_above(t, &probes, 1, &counts);
    const ptrdiff_t positives = (ptrdiff_t)counts.above[0];
    const ptrdiff_t negatives = t->n - (ptrdiff_t)counts.above[1];
    const bool negate = negatives + handicap < positives;
    t->wanted = negate ? negatives : positives;
    for (ptrdiff_t i = 0; negate && i < t->n; i++) {
        t->diagonal[i] = -t->diagonal[i];
        t->off[i] = -t->off[i];
    }
    return negate;
}

/* Slots 1 to `count` bracket a panel's eigenvalues, largest first; the slots on either side are
 * for their neighbours. */
typedef struct {
    ptrdiff_t first, count;
    Real low[LANES + 3], high[LANES + 3];
} Brackets;

static inline bool is_isolated(const Brackets *b, ptrdiff_t slot) {
    const Real gap = smaller(b->low[slot - 1] - b->high[slot], b->low[slot] - b->high[slot + 1]);
    return ISOLATION * (b->high[slot] - b->low[slot]) <= gap;
}

static inline Word bits_of(Real x) {
    return ((Words)splat(x))[0];
}

/* Spreads the probes over the brackets that are still too wide; false if there are none. Even
 * steps in the bits of a positive number are geometric over a wide range, and the solvers' spectra
 * do crowd towards 0. */
static bool place_probes(const Brackets *b, Real finest, Probes *probes) {
    ptrdiff_t open[LANES], count = 0;
    for (ptrdiff_t slot = 1; slot <= b->count; slot++) {
        const bool repeated = slot > 1 && b->low[slot] == b->low[slot - 1];
        open[count] = slot;
        count += !repeated & (b->high[slot] - b->low[slot] > finest) & !is_isolated(b, slot);
    }
    if (count == 0)
        return false;
    const Word each = PROBES / (Word)count;
    Word *bits = probes->bits;
    for (ptrdiff_t k = 0; k < count; k++) {
        const Word low = bits_of(b->low[open[k]]), width = bits_of(b->high[open[k]]) - low;
        const Word step = (width + each) / (each + 1);
        for (Word i = 1; i <= each; i++)
            *bits++ = low + i * step;
    }
    return true;
}

static void narrow_brackets(Brackets *b, const Probes *probes, const Counts *counts) {
    const ptrdiff_t last = b->count + 1;
    for (ptrdiff_t p = 0; p < PROBES; p++) {
        const ptrdiff_t slot = (ptrdiff_t)counts->above[p] - b->first; /* the last above p */
        if (slot >= 0) {
            Real *low = &b->low[slot < last ? slot : last];
            *low = larger(*low, probes->points[p]);
        }
        if (slot < last) {
            Real *high = &b->high[slot < 0 ? 0 : slot + 1];
            *high = smaller(*high, probes->points[p]);
        }
    }
    for (ptrdiff_t slot = 1; slot <= last; slot++) {
        b->high[slot] = smaller(b->high[slot], b->high[slot - 1]);
        b->low[last - slot] = larger(b->low[last - slot], b->low[last - slot + 1]);
    }
}

/* Near 0 the eigenvalues often lie about a tolerance apart. Unless each is isolated, lanes find
 * their neighbours' vectors, and each round of mending pushes the fault one lane on. A few huge
 * eigenvalues may set the rounding, and the counts near 0 are then far better than it says. */
static inline Real finest_width(const Tridiagonal *t) {
    return t->tolerance / 256;
}

/* Brackets up to LANES of the wanted eigenvalues, after the `first` largest. */
static Brackets find_brackets(const Tridiagonal *t, ptrdiff_t first) {
    Brackets b = {.first = first, .count = t->wanted - first < LANES ? t->wanted - first : LANES};
    for (ptrdiff_t slot = 0; slot <= b.count + 1; slot++) {
        b.low[slot] = t->tolerance;
        b.high[slot] = t->radius;
    }
    if (first == 0)
        b.low[0] = INFINITY;
    if (first + b.count == t->wanted)
        b.high[b.count + 1] = t->tolerance;
    Probes probes = {0};
    Counts counts;
    for (int pass = 0; pass < 8 * REAL_BYTES && place_probes(&b, finest_width(t), &probes);
         pass++) {
        count_above(t, &probes, PROBE_VECTORS, &counts);
        narrow_brackets(&b, &probes, &counts);
    }
    return b;
}

#endif
