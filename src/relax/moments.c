#include "relax/moments.h"

#include "base/threads/long_loop.h"
#include "base/threads/populate.h"
#include "model/limits.h"

int32_t moment_find(const Moments *moments, Monomial monomial) {
    const int32_t entry = monomial_table_find(&moments->table, monomial);
    if (entry >= 0)
        return moments->number[entry];
    return unit_vanishes(moments->unit, monomial) ? MOMENT_ZERO : MOMENT_MISSING;
}

int32_t moment_of_product(const Moments *moments, Monomial a, Monomial b) {
    int32_t factors[2 * MAX_DEGREE];
    return moment_find(moments, monomial_multiply(a, b, moments->unit->is_binary, factors));
}

Monomial monomial_without(Monomial monomial, int32_t position, int32_t *factors) {
    for (int32_t i = 0; i + 1 < monomial.count; i++)
        factors[i] = monomial.items[i + (i >= position)];
    return (Monomial){factors, monomial.count - 1};
}

static int32_t common_divisor(int32_t a, int32_t b) {
    while (b != 0) {
        const int32_t remainder = a % b;
        a = b;
        b = remainder;
    }
    return a;
}

/* The paper's chains: for a monomial x^(c a) with c > 1, the entry of x^((c - 1) a), else -1. */
static int32_t chain_parent(const Moments *moments, Monomial monomial) {
    const bool *is_binary = moments->unit->is_binary;
    int32_t power = 0;
    for (int32_t i = 0; i < monomial.count; i += monomial_exponent_at(monomial, i))
        if (!is_binary[monomial.items[i]])
            power = common_divisor(monomial_exponent_at(monomial, i), power);
    if (power < 2)
        return -1;
    int32_t factors[MAX_DEGREE];
    int32_t degree = 0;
    for (int32_t i = 0; i < monomial.count; i += monomial_exponent_at(monomial, i)) {
        const int32_t exponent = monomial_exponent_at(monomial, i);
        for (int32_t k = exponent / power; k < exponent; k++)
            factors[degree++] = monomial.items[i];
    }
    return monomial_table_find(&moments->table, (Monomial){factors, degree});
}

/* The divisor most likely to lie low, since an edge to that one is most likely to bind. Every
 * divisor of a moment is a moment. */
static int32_t lowest_divisor(const Moments *moments, Monomial monomial, const double *pressure) {
    int32_t best = -1;
    for (int32_t i = 0; i < monomial.count; i += monomial_exponent_at(monomial, i)) {
        int32_t factors[MAX_DEGREE];
        const int32_t divisor =
            monomial_table_find(&moments->table, monomial_without(monomial, i, factors));
        if (best < 0 || pressure[divisor] > pressure[best])
            best = divisor;
    }
    return best;
}

typedef struct {
    const Moments *moments;
    const double *pressure;
    int32_t *parent;
} ParentChoice;

static void choose_parent(void *context, int32_t entry) {
    const ParentChoice *own = context;
    const Monomial monomial = monomial_table_get(&own->moments->table, entry);
    const int32_t in_chain = chain_parent(own->moments, monomial);
    own->parent[entry] =
        in_chain >= 0 ? in_chain : lowest_divisor(own->moments, monomial, own->pressure);
}

/* Lists the entries by ascending degree, so that parents come before their children. */
static bool sort_by_degree(const MonomialTable *table, int32_t *sorted, const Deadline *deadline,
                           Error *error) {
    int32_t start[MAX_DEGREE + 2] = {0};
    const int32_t count = table->monomials.count;
    for (int32_t entry = 0; entry < count; entry++)
        start[monomial_table_get(table, entry).count + 1]++;
    for (int32_t degree = 1; degree <= MAX_DEGREE; degree++)
        start[degree] += start[degree - 1];
    for (int32_t entry = 0; entry < count; entry++) {
        sorted[start[monomial_table_get(table, entry).count]++] = entry;
        if (!deadline_check_step(deadline, (size_t)entry, error))
            return false;
    }
    return true;
}

/* `parent` is by table entry; `span` and `next_leaf` are zeroed scratch. A moment's leaves come
 * right after it, which speeds the projection. */
static bool number_depth_first(Moments *moments, const int32_t *parent, const int32_t *by_degree,
                               int32_t *span, int32_t *next_leaf, const Deadline *deadline,
                               Error *error) {
    const int32_t count = moments->forest.count;
    for (int32_t k = count - 1; k > 0; k--) {
        const int32_t entry = by_degree[k];
        span[parent[entry]] += ++span[entry];
        next_leaf[parent[entry]] += span[entry] == 1;
        if (!deadline_check_step(deadline, (size_t)k, error))
            return false;
    }
    /* Once an entry has its number, its two counts become the next free numbers for children. */
    for (int32_t k = 0; k < count; k++) {
        const int32_t entry = by_degree[k];
        int32_t moment = MOMENT_ONE;
        if (k > 0) {
            int32_t *next = span[entry] == 1 ? &next_leaf[parent[entry]] : &span[parent[entry]];
            moment = *next;
            *next += span[entry];
        }
        span[entry] = moment + 1 + next_leaf[entry];
        next_leaf[entry] = moment + 1;
        moments->number[entry] = moment;
        moments->entry[moment] = entry;
        moments->forest.parent[moment] = k > 0 ? moments->number[parent[entry]] : -1;
        if (!deadline_check_step(deadline, (size_t)k, error))
            return false;
    }
    return true;
}

bool moments_arrange(Moments *moments, const double *pressure, int threads,
                     const Deadline *deadline, Error *error) {
    const int32_t count = moments->forest.count = moments->table.monomials.count;
    ARENA_NEW(&moments->arena, moments->number, count);
    ARENA_NEW(&moments->arena, moments->entry, count);
    ARENA_NEW(&moments->arena, moments->forest.parent, count);
    Arena scratch = {0};
    int32_t *parent = ARENA_NEW(&scratch, parent, count);
    int32_t *by_degree = ARENA_NEW(&scratch, by_degree, count);
    int32_t *span = ARENA_NEW(&scratch, span, count);
    int32_t *next_leaf = ARENA_NEW(&scratch, next_leaf, count);
    arena_populate(&moments->arena, threads);
    arena_populate(&scratch, threads);
    const LongLoop choice = {1, count, choose_parent, &(ParentChoice){moments, pressure, parent}};
    const bool ok =
        arena_ok(&moments->arena, error) && arena_ok(&scratch, error) &&
        long_loop_run(choice, threads, deadline, error) &&
        sort_by_degree(&moments->table, by_degree, deadline, error) &&
        number_depth_first(moments, parent, by_degree, span, next_leaf, deadline, error);
    arena_free(&scratch);
    return ok;
}

void moments_free(Moments *moments) {
    monomial_table_free(&moments->table);
    arena_free(&moments->arena);
    *moments = (Moments){0};
}
