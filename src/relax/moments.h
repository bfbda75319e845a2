/* The moments: one variable y[m] for each reduced monomial that some block holds. */
#ifndef RELAX_MOMENTS_H
#define RELAX_MOMENTS_H

#include "base/clock.h"
#include "base/memory.h"
#include "model/unit.h"

enum {
    MOMENT_ONE = 0,      /* the constant */
    MOMENT_ZERO = -1,    /* a monomial that complementarity makes 0 */
    MOMENT_MISSING = -2, /* a monomial that no block holds */
};

/* Moments ordered by divisibility: each is at most its parent, and the root is the constant 1.
 * They are numbered depth first, so that every subtree is a range. */
typedef struct {
    int32_t count;
    int32_t *parent; /* [count]; parent[m] < m, and -1 at the root */
} Forest;

typedef struct {
    const UnitProblem *unit;
    MonomialTable table; /* in the order that the blocks met them */
    int32_t *number;     /* [count] a table entry's moment */
    int32_t *entry;      /* [count] a moment's table entry */
    Forest forest;
    /* Moments that a block's mirrors turn into each other form an orbit, and stay equal. */
    int32_t *orbit;      /* [count], or NULL if each is its own; the constant's is MOMENT_ONE */
    int32_t orbit_count; /* 0 likewise */
    Arena arena;
} Moments;

static inline Monomial moment_monomial(const Moments *moments, int32_t moment) {
    return monomial_table_get(&moments->table, moments->entry[moment]);
}

static inline int32_t moment_orbit(const Moments *moments, int32_t moment) {
    return moments->orbit ? moments->orbit[moment] : moment;
}

/* The moment of a reduced monomial, or MOMENT_ZERO, or MOMENT_MISSING. */
int32_t moment_find(const Moments *moments, Monomial monomial);

/* The same for the product of two. */
int32_t moment_of_product(const Moments *moments, Monomial a, Monomial b);

/* Once the table is full, with the constant first: chooses the forest and numbers the moments.
 * `pressure` [count] says, by table entry, how hard the objective pushes each one down. */
bool moments_arrange(Moments *moments, const double *pressure, int threads,
                     const Deadline *deadline, Error *error);

/* The monomial without its factor at `position`, written to `factors`. */
Monomial monomial_without(Monomial monomial, int32_t position, int32_t *factors);

void moments_free(Moments *moments);

#endif
