/* Monomials, and a table that numbers them. */
#ifndef MODEL_MONOMIAL_H
#define MODEL_MONOMIAL_H

#include "base/lists.h"

/* Its variables in ascending order, each as often as its exponent: x0 x2^2 is {0, 2, 2}. The count
 * is the degree. */
typedef List Monomial;

/* Writes a b to `factors`, which has room for a.count + b.count. A variable marked in `is_binary`
 * (which may be NULL) appears once. */
Monomial monomial_multiply(Monomial a, Monomial b, const bool *is_binary, int32_t *factors);

/* How often the variable at `place` stands there and after. */
static inline int32_t monomial_exponent_at(Monomial monomial, int32_t place) {
    int32_t end = place + 1;
    while (end < monomial.count && monomial.items[end] == monomial.items[place])
        end++;
    return end - place;
}

double monomial_value(Monomial monomial, const double *x);

/* Distinct monomials, numbered as they were added. A zeroed table is empty. */
typedef struct {
    Lists monomials;
    struct MonomialBucket *buckets; /* [bucket_count], a power of two */
    size_t bucket_count;
} MonomialTable;

/* The monomial's number, or -1. */
int32_t monomial_table_find(const MonomialTable *table, Monomial monomial);

/* The monomial's number, which is new if need be; -1 on failure. */
int32_t monomial_table_add(MonomialTable *table, Monomial monomial, Error *error);

/* Saves a wait for memory, if the monomial is looked up a few turns from now. */
void monomial_table_prefetch(const MonomialTable *table, Monomial monomial);

/* Makes room for `count` monomials in all, which saves rehashing. */
bool monomial_table_reserve(MonomialTable *table, size_t count, Error *error);

static inline Monomial monomial_table_get(const MonomialTable *table, int32_t number) {
    return lists_get(&table->monomials, number);
}

size_t monomial_table_bytes(const MonomialTable *table);
void monomial_table_free(MonomialTable *table);

#endif
