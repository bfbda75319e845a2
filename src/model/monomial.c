#include "model/monomial.h"

#include "base/threads/populate.h"

#include <stdlib.h>

enum { FIRST_BUCKET_COUNT = 16, CACHED_BUCKETS = 1 << 16 };

/* Monomials mostly come in order of their last variable, so a run of them gets neighbouring buckets
 * and shares its cache misses. A probe strides past the run, or it would meet all of it in turn. */
enum { RUN = 16, STRIDE = RUN + 1 };

struct MonomialBucket {
    uint32_t hash;
    int32_t occupant; /* the monomial's number plus 1; 0 if empty */
};

Monomial monomial_multiply(Monomial a, Monomial b, const bool *is_binary, int32_t *factors) {
    int32_t degree = 0;
    for (int32_t i = 0, j = 0; i < a.count || j < b.count;) {
        const bool from_a = j == b.count || (i < a.count && a.items[i] <= b.items[j]);
        const int32_t variable = from_a ? a.items[i++] : b.items[j++];
        if (degree == 0 || factors[degree - 1] != variable || !is_binary || !is_binary[variable])
            factors[degree++] = variable;
    }
    return (Monomial){factors, degree};
}

double monomial_value(Monomial monomial, const double *x) {
    double value = 1;
    for (int32_t i = 0; i < monomial.count; i++)
        value *= x[monomial.items[i]];
    return value;
}

static uint32_t hash_of(Monomial monomial) {
    uint64_t hash = 1;
    uint32_t offset = 0;
    for (int32_t i = 0; i < monomial.count; i++) {
        const uint32_t variable = (uint32_t)monomial.items[i];
        offset = i + 1 == monomial.count ? variable % RUN : 0;
        hash = (hash + variable - offset) * 0x9e3779b97f4a7c15U;
        hash ^= hash >> 29;
    }
    return (uint32_t)(hash >> 32) ^ offset;
}

/* The bucket that holds the monomial, or the empty one where it belongs. */
static struct MonomialBucket *probe(const MonomialTable *table, Monomial monomial, uint32_t hash) {
    for (size_t at = hash;; at += STRIDE) {
        struct MonomialBucket *bucket = &table->buckets[at & (table->bucket_count - 1)];
        if (!bucket->occupant ||
            (bucket->hash == hash &&
             list_equals(monomial_table_get(table, bucket->occupant - 1), monomial)))
            return bucket;
    }
}

int32_t monomial_table_find(const MonomialTable *table, Monomial monomial) {
    return table->buckets ? probe(table, monomial, hash_of(monomial))->occupant - 1 : -1;
}

void monomial_table_prefetch(const MonomialTable *table, Monomial monomial) {
    if (table->bucket_count > CACHED_BUCKETS)
        __builtin_prefetch(&table->buckets[hash_of(monomial) & (table->bucket_count - 1)]);
}

bool monomial_table_reserve(MonomialTable *table, size_t count, Error *error) {
    size_t bucket_count = table->buckets ? table->bucket_count : FIRST_BUCKET_COUNT;
    while (bucket_count / 3 * 2 < count && bucket_count <= INT32_MAX)
        bucket_count *= 2;
    if (table->buckets && bucket_count == table->bucket_count)
        return true;
    struct MonomialBucket *buckets = array_populated(bucket_count, sizeof *buckets);
    if (!buckets)
        return FAIL_MEMORY(error);
    for (size_t old = 0; table->buckets && old < table->bucket_count; old++) {
        if (!table->buckets[old].occupant)
            continue;
        size_t at = table->buckets[old].hash & (bucket_count - 1);
        while (buckets[at].occupant)
            at = (at + STRIDE) & (bucket_count - 1);
        buckets[at] = table->buckets[old];
    }
    free(table->buckets);
    table->buckets = buckets;
    table->bucket_count = bucket_count;
    return true;
}

int32_t monomial_table_add(MonomialTable *table, Monomial monomial, Error *error) {
    if (!monomial_table_reserve(table, (size_t)table->monomials.count + 1, error))
        return -1;
    const uint32_t hash = hash_of(monomial);
    struct MonomialBucket *bucket = probe(table, monomial, hash);
    if (!bucket->occupant) {
        if (!lists_append(&table->monomials, monomial, error))
            return -1;
        *bucket = (struct MonomialBucket){hash, table->monomials.count};
    }
    return bucket->occupant - 1;
}

size_t monomial_table_bytes(const MonomialTable *table) {
    return lists_bytes(&table->monomials) + table->bucket_count * sizeof *table->buckets;
}

void monomial_table_free(MonomialTable *table) {
    lists_free(&table->monomials);
    free(table->buckets);
    *table = (MonomialTable){0};
}
