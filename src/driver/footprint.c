#include "driver/footprint.h"

#include "base/byte_size.h"
#include "search/search.h"

#include <math.h>

/* For each entry of a block's triangle: its moment, slot, lift and multiplicity, and a factor in
 * each of two proofs. The method's matrices come on top. */
static const double ENTRY_BYTES = 4 + 4 + 4 + 1 + 2 * 8;

/* For each moment, beside its monomial: the table's buckets and numbering, the forest and its
 * scratch, and the vectors of the space, the bound and the method. */
static const double MOMENT_BYTES = 30 + 12 + 20 + 12 * 8;

/* What cuts add for each moment: three vectors, its divisors, and rows in four copies. */
static const double CUT_BYTES = 300;

/* For each term of a constraint: its place in the rows and in two proofs, and the room that the
 * reduction's growing arrays leave unused. Cuts keep two more copies. */
static const double ROW_TERM_BYTES = 3 * 12 + 28;
static const double CUT_ROW_TERM_BYTES = 2 * 12;

/* For each block: its record, proofs and arena pieces. */
static const double BLOCK_BYTES = 400;

/* Entries and moments are numbered with 32 bits. */
static const double MOST_INDICES = 2e9;

/* An upper bound on the null vectors of any one block. */
static double most_normals(const Blueprint *blueprint, List clique, double order) {
    const UnitProblem *unit = blueprint->unit;
    double equalities = 0;
    for (int32_t k = 0; k < unit->constraint_count && blueprint->penalty == 0; k++)
        equalities += unit->constraints[k].is_equality;
    /* Spread over the blocks, which is exact for one block. */
    equalities = ceil(equalities / blueprint->cliques->count);
    return fmin(order, equalities * basis_size_bound(unit, clique, blueprint->order - 1));
}

static double problem_footprint(size_t held_bytes, const Blueprint *blueprint) {
    const UnitProblem *unit = blueprint->unit;
    const size_t penalized =
        blueprint->objective == &unit->objective ? 0 : polynomial_bytes(blueprint->objective);
    const size_t graph = 2 * sizeof(int32_t) * (size_t)polynomial_term_count(blueprint->objective);
    return (double)(held_bytes + unit_bytes(unit) + search_bytes(unit) + penalized +
                    lists_bytes(blueprint->cliques) + graph);
}

static double rows_footprint(const UnitProblem *unit, const Settings *settings) {
    double terms = 0;
    for (int32_t k = 0; k < unit->constraint_count; k++)
        terms += polynomial_term_count(&unit->constraints[k].body);
    return terms * (ROW_TERM_BYTES + (settings->cuts ? CUT_ROW_TERM_BYTES : 0)) +
           3.0 * sizeof(Row) * unit->constraint_count;
}

static void estimate_moments(const Blueprint *blueprint, const double *orders,
                             Footprint *footprint) {
    footprint->fewest_moments = polynomial_term_count(blueprint->objective);
    for (int32_t k = 0; k < blueprint->cliques->count; k++) {
        const List clique = lists_get(blueprint->cliques, k);
        footprint->likely_moments +=
            fmin(orders[k] * (orders[k] + 1) / 2,
                 basis_size_bound(blueprint->unit, clique, 2 * blueprint->order));
    }
}

static void count_blocks(const Blueprint *blueprint, const Settings *settings, const double *orders,
                         PsdBlock *shapes, Footprint *footprint) {
    const int32_t count = blueprint->cliques->count;
    int32_t largest = 0;
    double entries = 0;
    for (int32_t k = 0; k < count; k++) {
        largest = orders[k] > orders[largest] ? k : largest;
        entries += orders[k] * (orders[k] + 1) / 2;
        footprint->total_order += orders[k];
    }
    if (count == 0)
        return;
    const double order = footprint->largest_block = orders[largest];
    const double normals = most_normals(blueprint, lists_get(blueprint->cliques, largest), order);
    const double matrices = settings->method == METHOD_BP ? 3 : 4;
    /* The bound's scratch is two squares for each thread, and a triangle to value a proof. */
    const double squares = 2 * fmin(settings->threads, count) + 0.5;
    footprint->fixed_bytes +=
        entries * (ENTRY_BYTES + 8 * (matrices + settings->keep_certificate)) +
        footprint->total_order * (12 + 3 * 8 * normals) + count * BLOCK_BYTES +
        8 * squares * order * order;
    if (entries > MOST_INDICES) {
        footprint->fewest_moments = INFINITY;
        return;
    }
    for (int32_t k = 0; k < count; k++)
        shapes[k] =
            (PsdBlock){(int32_t)orders[k], .normal_count = (int32_t)fmin(normals, orders[k])};
    footprint->fixed_bytes += (double)psd_bytes(shapes, count, settings->kernel, settings->threads);
}

bool footprint_plan(size_t held_bytes, const Blueprint *blueprint, const Settings *settings,
                    Footprint *footprint, Error *error) {
    *footprint = (Footprint){
        .fixed_bytes =
            problem_footprint(held_bytes, blueprint) + rows_footprint(blueprint->unit, settings),
        .bytes_per_moment =
            MOMENT_BYTES + 8.0 * blueprint->order + (settings->cuts ? CUT_BYTES : 0),
    };
    Arena scratch = {0};
    double *orders = ARENA_NEW(&scratch, orders, blueprint->cliques->count);
    PsdBlock *shapes = ARENA_NEW(&scratch, shapes, blueprint->cliques->count);
    const bool ok =
        arena_ok(&scratch, error) && relaxation_plan(blueprint, &settings->deadline, orders, error);
    if (ok) {
        estimate_moments(blueprint, orders, footprint);
        count_blocks(blueprint, settings, orders, shapes, footprint);
    }
    arena_free(&scratch);
    return ok;
}

double footprint_bytes(const Footprint *footprint, double moments) {
    return footprint->fixed_bytes + moments * footprint->bytes_per_moment;
}

double footprint_most_moments(const Footprint *footprint, size_t limit) {
    return fmin(MOST_INDICES,
                ((double)limit - footprint->fixed_bytes) / footprint->bytes_per_moment);
}

static const char *remedy(const Blueprint *blueprint, const Settings *settings) {
    if (settings->order > 1 && 2 * settings->order > unit_degree(blueprint->unit) + 1)
        return "a lower --order";
    if (settings->ordering == ORDERING_DENSE)
        return "--ordering metis";
    if (settings->lambda != 0)
        return "leaving out --lambda";
    if (blueprint->order > 1)
        return "a model of lower degree, or with fewer variables that share terms,";
    return "a model with fewer variables that share terms";
}

bool footprint_refuse(const Footprint *footprint, const Blueprint *blueprint,
                      const Settings *settings, Error *error) {
    const double needed = footprint_bytes(footprint, footprint->likely_moments);
    const bool is_memory = needed > (double)settings->memory_limit;
    return FAIL(error, ERROR_MEMORY,
                "the relaxation needs about %s of memory, past the %s%s: its largest block has "
                "order %.0f; %s would shrink it",
                size_text(needed).text,
                is_memory ? "memory limit of " : "limit of 2 billion matrix entries",
                is_memory ? size_text((double)settings->memory_limit).text : "",
                footprint->largest_block, remedy(blueprint, settings));
}
