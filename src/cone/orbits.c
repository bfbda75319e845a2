#include "cone/orbits.h"

static int32_t image_of(const Block *block, int32_t product, int32_t row) {
    return block->mirrors.images[(ptrdiff_t)product * block->order + row];
}

static int32_t first_image(const Block *block, int32_t row) {
    int32_t first = row;
    for (int32_t g = 1; g < 1 << block->mirrors.count; g++)
        first = image_of(block, g, row) < first ? image_of(block, g, row) : first;
    return first;
}

/* Numbers them in the order of the folded block, from its end, so that the two are walked side by
 * side. `of_moment` starts zeroed. Returns their count. */
static int32_t number_orbits(const Block *block, int32_t *of_moment) {
    int32_t count = MOMENT_ONE + 1;
    for (int32_t j = block->order - 1; j >= 0; j--) {
        if (first_image(block, j) != j)
            continue;
        for (int32_t i = block->order - 1; i >= j; i--) {
            const int32_t moment = block_entry(block, i, j);
            if (moment <= MOMENT_ONE || of_moment[moment] != 0 || first_image(block, i) < j)
                continue;
            for (int32_t g = 0; g < 1 << block->mirrors.count; g++)
                of_moment[block_entry(block, image_of(block, g, i), image_of(block, g, j))] = count;
            count++;
        }
    }
    return count;
}

Orbits orbits_create(const Relaxation *relaxation, int threads, Arena *arena) {
    Orbits orbits = {NULL, relaxation->moments.forest, relaxation->cost};
    if (relaxation->block_count != 1 || relaxation->blocks->mirrors.count == 0)
        return orbits;
    int32_t *of_moment = ARENA_NEW(arena, of_moment, moment_count(relaxation));
    if (!of_moment)
        return orbits;
    arena_populate(arena, threads);
    /* The forest is flat, so any start of it will do. */
    orbits.forest.count = number_orbits(relaxation->blocks, of_moment);
    double *cost = ARENA_NEW(arena, cost, orbits.forest.count);
    for (int32_t m = 0; cost && m < moment_count(relaxation); m++)
        cost[of_moment[m]] += relaxation->cost[m];
    return (Orbits){of_moment, orbits.forest, cost};
}
