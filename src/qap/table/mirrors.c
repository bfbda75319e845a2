/* A folded block holds only the mean of a point's images to the cone. That loosens nothing, since
 * the mean has the same cost. */
#include "qap/table/mirrors.h"

#include "base/threads/populate.h"
#include "qap/table/symmetry.h"

#include <string.h>

/* Permutations of the lines that commute, and are their own inverses. */
typedef struct {
    int32_t lines, count;
    int32_t *elements; /* [1 << count][lines]; bit k of the number says that mirror k is a factor */
} Group;

static int32_t *element(const Group *group, int32_t number) {
    return group->elements + (ptrdiff_t)number * group->lines;
}

static bool is_new_mirror(const Group *group, const int32_t *image) {
    int32_t moved = 0;
    for (int32_t line = 0; line < group->lines; line++) {
        moved += image[line] != line;
        if (image[image[line]] != line)
            return false;
    }
    for (int32_t number = 0; number < 1 << group->count; number++) {
        const int32_t *known = element(group, number);
        for (int32_t line = 0; line < group->lines; line++)
            if (image[known[line]] != known[image[line]])
                return false;
        if (memcmp(image, known, (size_t)group->lines * sizeof *image) == 0)
            return false;
    }
    /* One that moves under half of the rows, or of the columns, leaves one part nearly whole. */
    return 4 * moved >= group->lines;
}

static void extend(Group *group, const int32_t *mirror) {
    const int32_t known = 1 << group->count++;
    for (int32_t number = 0; number < known; number++)
        for (int32_t line = 0; line < group->lines; line++)
            element(group, known + number)[line] = mirror[element(group, number)[line]];
}

/* `image` [lines] is scratch. */
static void gather(Group *group, const Symmetries *symmetries, const CellState *states,
                   int32_t *image) {
    const int32_t size = symmetries->qap->size;
    for (int32_t line = 0; line < group->lines; line++)
        group->elements[line] = line;
    for (int32_t from = 0; from < group->lines; from++) {
        const int32_t base = from / size * size;
        for (int32_t to = from + 1; to < base + size && group->count < MOST_MIRRORS; to++) {
            memcpy(image, group->elements, (size_t)group->lines * sizeof *image);
            if (!symmetry_find(symmetries, states, from, to, image + base))
                continue;
            for (int32_t line = base; line < base + size; line++)
                image[line] += base;
            if (is_new_mirror(group, image))
                extend(group, image);
        }
    }
}

static void place_in_block(const Qap *qap, const Group *group, Relaxation *relaxation) {
    Block *block = relaxation->blocks;
    const int32_t size = qap->size;
    int32_t *images = ARENA_NEW(&relaxation->arena, images, block->order << group->count);
    if (!images)
        return;
    block->mirrors = (Mirrors){group->count, images};
    for (int32_t number = 0; number < 1 << group->count; number++, images += block->order) {
        const int32_t *lines = element(group, number);
        for (int32_t cell = 0; cell < qap->cells; cell++)
            images[cell] = qap_cell(qap, lines[cell / size], lines[size + cell % size] - size);
        images[qap->cells] = qap->cells;
    }
}

static int32_t image_of(const Block *block, int32_t product, int32_t row) {
    return block->mirrors.images[(ptrdiff_t)product * block->order + row];
}

/* Gives the entry and its images the next number, unless they have one. */
static void number_orbit(const Block *block, int32_t i, int32_t j, Moments *moments) {
    const int32_t moment = block_entry(block, i, j);
    if (moment <= MOMENT_ONE || moments->orbit[moment] != 0)
        return;
    for (int32_t g = 0; g < 1 << block->mirrors.count; g++)
        moments->orbit[block_entry(block, image_of(block, g, i), image_of(block, g, j))] =
            moments->orbit_count;
    moments->orbit_count++;
}

/* In the very order of the folded block's slots, from its end, so that the two are walked side by
 * side. */
static bool number_orbits(const Block *block, const Deadline *deadline, Moments *moments,
                          Error *error) {
    ARENA_NEW(&moments->arena, moments->orbit, moments->forest.count);
    if (!arena_ok(&moments->arena, error))
        return false;
    arena_populate(&moments->arena, 1);
    moments->orbit_count = MOMENT_ONE + 1;
    for (int32_t j = block->order - 1; j >= 0; j--) {
        if (!leads_its_images(block->mirrors, block->order, j))
            continue;
        if (!deadline_check(deadline, error))
            return false;
        for (int32_t i = block->order - 1; i >= j; i--)
            if (leads_its_images(block->mirrors, block->order, i))
                for (int32_t g = (1 << block->mirrors.count) - 1; g >= 0; g--)
                    number_orbit(block, image_of(block, g, i), j, moments);
    }
    return true;
}

bool mirrors_find(const Qap *qap, const CellState *states, const Deadline *deadline,
                  Relaxation *relaxation, Error *error) {
    Arena scratch = {0};
    Group group = {.lines = 2 * qap->size};
    const Symmetries symmetries = symmetries_create(qap, &scratch);
    ARENA_NEW(&scratch, group.elements, group.lines << MOST_MIRRORS);
    int32_t *image = ARENA_NEW(&scratch, image, group.lines);
    const bool ok = arena_ok(&scratch, error);
    if (ok)
        gather(&group, &symmetries, states, image);
    if (group.count > 0)
        place_in_block(qap, &group, relaxation);
    arena_free(&scratch);
    return ok && arena_ok(&relaxation->arena, error) &&
           (group.count == 0 ||
            number_orbits(relaxation->blocks, deadline, &relaxation->moments, error));
}
