#include "driver/resume.h"

#include "model/limits.h"

#include <math.h>
#include <stdlib.h>

/* Writes the new variables of an old clique to `items`, ascending and distinct. */
static List clique_image(Renaming renaming, List clique, int32_t *items) {
    int32_t count = 0;
    for (int32_t i = 0; i < clique.count; i++)
        if ((items[count] = renaming_image(renaming, clique.items[i]).variable) >= 0)
            count++;
    indices_sort(items, count);
    int32_t kept = 0;
    for (int32_t i = 0; i < count; i++)
        if (kept == 0 || items[i] != items[kept - 1])
            items[kept++] = items[i];
    return (List){items, kept};
}

/* The first of the largest cliques that hold the set, which is not empty; or -1. */
static int32_t find_holder(const Lists *cliques, const Lists *cliques_of, List set) {
    List candidates = lists_get(cliques_of, set.items[0]);
    for (int32_t i = 1; i < set.count; i++)
        if (lists_get(cliques_of, set.items[i]).count < candidates.count)
            candidates = lists_get(cliques_of, set.items[i]);
    int32_t holder = -1;
    for (int32_t k = 0; k < candidates.count; k++) {
        const List clique = lists_get(cliques, candidates.items[k]);
        bool holds = holder < 0 || clique.count > lists_get(cliques, holder).count;
        for (int32_t i = 0; holds && i < set.count; i++)
            holds = list_holds(clique, set.items[i]);
        if (holds)
            holder = candidates.items[k];
    }
    return holder;
}

bool resume_cliques(const WarmStart *start, Renaming renaming, int32_t variable_count,
                    Lists *cliques, Error *error) {
    Arena scratch = {0};
    Lists images = {0};
    Lists images_of = {0};
    int32_t *items = ARENA_NEW(&scratch, items, lists_longest(&start->cliques) + 1);
    bool ok = arena_ok(&scratch, error);
    for (int32_t k = 0; ok && k < start->cliques.count; k++)
        ok = lists_append(&images, clique_image(renaming, lists_get(&start->cliques, k), items),
                          error);
    ok = ok && lists_transpose(&images, variable_count, &images_of, error);
    for (int32_t k = 0; ok && k < images.count; k++) {
        const List image = lists_get(&images, k);
        if (image.count > 0 && find_holder(&images, &images_of, image) == k)
            ok = lists_append(cliques, image, error);
    }
    lists_free(&images);
    lists_free(&images_of);
    arena_free(&scratch);
    return ok;
}

/* A product of images, multiplied out. Each term that is not 0 goes to `visit`. */
typedef struct {
    const Image *images;
    const bool *is_binary; /* of the variables that the images name; may be NULL */
    void (*visit)(void *context, double coefficient, Monomial monomial);
    void *context;
} Expansion;

static void expand(const Expansion *expansion, Monomial left, double coefficient, Monomial done) {
    if (left.count == 0) {
        expansion->visit(expansion->context, coefficient, done);
        return;
    }
    const Image image = renaming_image((Renaming){.variables = expansion->images}, left.items[0]);
    const Monomial rest = {left.items + 1, left.count - 1};
    if (image.offset != 0)
        expand(expansion, rest, coefficient * image.offset, done);
    if (image.variable < 0)
        return;
    int32_t factors[MAX_DEGREE];
    expand(expansion, rest, coefficient * image.weight,
           monomial_multiply(done, (Monomial){&image.variable, 1}, expansion->is_binary, factors));
}

/* Past this many shifted factors, a monomial has too many terms to be worth carrying over. */
enum { MOST_SHIFTS = 10 };

static void expand_monomial(const Expansion *expansion, Monomial monomial) {
    int32_t shifts = 0;
    for (int32_t i = 0; expansion->images && i < monomial.count; i++) {
        const Image image = expansion->images[monomial.items[i]];
        shifts += image.variable >= 0 && image.offset != 0;
    }
    if (shifts <= MOST_SHIFTS)
        expand(expansion, monomial, 1, (Monomial){0});
}

typedef struct {
    const WarmStart *start;
    double sum;
} Expectation;

static void add_moment(void *context, double coefficient, Monomial monomial) {
    Expectation *expectation = context;
    const double moment = warm_start_moment(expectation->start, monomial);
    expectation->sum += isnan(moment) ? 0 : coefficient * moment;
}

/* Each new variable is written in the first old one whose image it is. */
static void set_moments(const WarmStart *start, Renaming renaming, const Relaxation *relaxation,
                        Image *inverse, double *y) {
    for (int32_t old = start->variable_count - 1; old >= 0; old--) {
        const Image image = renaming_image(renaming, old);
        if (image.variable >= 0)
            inverse[image.variable] = (Image){old, -image.offset / image.weight, 1 / image.weight};
    }
    for (int32_t m = 0; m < moment_count(relaxation); m++) {
        Expectation expectation = {start, 0};
        expand_monomial(&(Expansion){inverse, NULL, add_moment, &expectation},
                        moment_monomial(&relaxation->moments, m));
        y[moment_orbit(&relaxation->moments, m)] = fmin(1, fmax(0, expectation.sum));
    }
}

/* An old basis in terms of a new one: old monomial k is the sum of its shares. */
typedef struct {
    const Moments *moments;
    const Block *block;
    int32_t *position; /* [moments] in the block's basis, where that is so */
    struct Share {
        int32_t position;
        double weight;
    } * shares;
    size_t count, capacity;
    size_t *first; /* [old order + 1] each old monomial's shares */
    bool failed;
} BasisChange;

static void add_share(void *context, double coefficient, Monomial monomial) {
    BasisChange *change = context;
    const int32_t moment = moment_find(change->moments, monomial);
    const int32_t position = moment < 0 ? 0 : change->position[moment];
    if (position >= change->block->order || change->block->basis[position] != moment)
        return;
    change->failed |= !RESERVE(change->shares, change->capacity, change->count + 1, &(Error){0});
    if (!change->failed)
        change->shares[change->count++] =
            (struct Share){position, coefficient / change->block->scale[position]};
}

static void change_basis(BasisChange *change, const WarmStart *start, Renaming renaming,
                         List basis) {
    const Expansion expansion = {renaming.variables, change->moments->unit->is_binary, add_share,
                                 change};
    for (int32_t i = 0; i < change->block->order; i++)
        change->position[change->block->basis[i]] = i;
    change->count = 0;
    for (int32_t i = 0; i < basis.count; i++) {
        expand_monomial(&expansion, monomial_table_get(&start->monomials, basis.items[i]));
        change->first[i + 1] = change->count;
    }
}

/* With the old basis b = T c, adds T' S T to the new block, which keeps the dual's meaning. */
static void add_block(const BasisChange *change, int32_t order, const double *old, double scale,
                      PsdPlace place, double *s) {
    const struct Share *shares = change->shares;
    for (int32_t j = 0; j < order; j++)
        for (int32_t i = j; i < order; i++, old++)
            for (size_t a = change->first[i]; a < change->first[i + 1]; a++)
                for (size_t b = change->first[j]; b < change->first[j + 1]; b++) {
                    const int32_t p = shares[a].position;
                    const int32_t q = shares[b].position;
                    /* Only one triangle of each is kept. */
                    const double copies = (i == j ? 0.5 : 1) * (p == q ? 2 : 1);
                    const size_t at = psd_position(place, p > q ? p : q, p > q ? q : p);
                    s[at] += copies * scale * shares[a].weight * shares[b].weight * *old /
                             psd_sharers(place, at);
                }
}

static bool set_dual(const WarmStart *start, Renaming renaming, const Space *space, double *s,
                     Error *error) {
    const Relaxation *relaxation = space->relaxation;
    Arena scratch = {0};
    Lists cliques_of = {0};
    BasisChange change = {.moments = &relaxation->moments};
    int32_t *items = ARENA_NEW(&scratch, items, lists_longest(&start->cliques) + 1);
    ARENA_NEW(&scratch, change.position, moment_count(relaxation));
    ARENA_NEW(&scratch, change.first, lists_longest(&start->bases) + 1);
    const bool ok = arena_ok(&scratch, error) &&
                    lists_transpose(relaxation->cliques, relaxation->moments.unit->variable_count,
                                    &cliques_of, error);
    const double *old = start->duals;
    for (int32_t k = 0; ok && !change.failed && k < start->cliques.count; k++) {
        const List basis = lists_get(&start->bases, k);
        const List image = clique_image(renaming, lists_get(&start->cliques, k), items);
        if (image.count > 0) {
            const int32_t holder = find_holder(relaxation->cliques, &cliques_of, image);
            change.block = &relaxation->blocks[holder];
            change_basis(&change, start, renaming, basis);
            add_block(&change, basis.count, old, ldexp(1, -relaxation->exponent),
                      space->cone.places[holder], s);
        }
        old += triangle_size(basis.count);
    }
    free(change.shares);
    lists_free(&cliques_of);
    arena_free(&scratch);
    return ok && (!change.failed || FAIL_MEMORY(error));
}

bool resume_point(const WarmStart *start, Renaming renaming, const Space *space, Arena *arena,
                  StartingPoint *point, Error *error) {
    const Relaxation *relaxation = space->relaxation;
    Image *inverse = ARENA_NEW(arena, inverse, relaxation->moments.unit->variable_count);
    double *y = ARENA_NEW(arena, y, space_moment_count(space));
    double *s = ARENA_NEW(arena, s, space->cone.length);
    if (!arena_ok(arena, error))
        return false;
    set_moments(start, renaming, relaxation, inverse, y);
    *point = (StartingPoint){y, s, ldexp(start->penalty, -relaxation->exponent), false};
    return set_dual(start, renaming, space, s, error);
}
