/* A folded block holds only the mean of a point's images to the cone. That loosens nothing here:
 * the mean has the same cost, and it lies in the forest, whose edges the face implies. */
#include "qap/table/mirrors.h"

#include "qap/table/symmetry.h"

#include <string.h>

/* Below this order, folding costs about what it saves. */
enum { SMALLEST_FOLDED = 100 };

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

/* `states` and `image` [lines] are scratch. */
static void gather(Group *group, const Symmetries *symmetries, CellState *states, int32_t *image) {
    const int32_t size = symmetries->qap->size;
    for (int32_t cell = 0; cell < symmetries->qap->cells; cell++)
        states[cell] = CELL_OPEN;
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

static int32_t cell_at(const Qap *qap, const Relaxation *relaxation, int32_t position) {
    const int32_t moment = relaxation->blocks->basis[position];
    return qap->cell_of[moment_monomial(&relaxation->moments, moment).items[0]];
}

/* `position_of` [cells] is scratch. */
static void place_in_block(const Qap *qap, const Group *group, Relaxation *relaxation,
                           int32_t *position_of) {
    Block *block = relaxation->blocks;
    const int32_t size = qap->size;
    int32_t *images = ARENA_NEW(&relaxation->arena, images, block->order << group->count);
    if (!images)
        return;
    block->mirrors = (Mirrors){group->count, images};
    for (int32_t i = 0; i < qap->cells; i++)
        position_of[cell_at(qap, relaxation, i)] = i;
    for (int32_t number = 0; number < 1 << group->count; number++, images += block->order) {
        const int32_t *lines = element(group, number);
        for (int32_t cell = 0; cell < qap->cells; cell++)
            images[position_of[cell]] =
                position_of[qap_cell(qap, lines[cell / size], lines[size + cell % size] - size)];
        images[qap->cells] = qap->cells;
    }
}

static bool find_in_table(const Qap *qap, Relaxation *relaxation, Error *error) {
    Arena scratch = {0};
    Group group = {.lines = 2 * qap->size};
    const Symmetries symmetries = symmetries_create(qap, &scratch);
    ARENA_NEW(&scratch, group.elements, group.lines << MOST_MIRRORS);
    CellState *states = ARENA_NEW(&scratch, states, qap->cells);
    int32_t *list = ARENA_NEW(&scratch, list, qap->cells);
    const bool ok = arena_ok(&scratch, error);
    if (ok)
        gather(&group, &symmetries, states, list);
    if (group.count > 0)
        place_in_block(qap, &group, relaxation, list);
    arena_free(&scratch);
    return ok && arena_ok(&relaxation->arena, error);
}

/* Further pairs that vanish need not have the table's symmetries. */
static bool has_only_clashes(const Qap *qap, const Relaxation *relaxation) {
    const int64_t partners = (int64_t)(qap->size - 1) * (qap->size - 1);
    return moment_count(relaxation) == 1 + qap->cells + qap->cells * partners / 2;
}

bool mirrors_find(Relaxation *relaxation, Error *error) {
    const UnitProblem *unit = relaxation->moments.unit;
    const Block *block = relaxation->blocks;
    if (relaxation->block_count != 1 || relaxation->order != 1 || block->face.count == 0 ||
        block->order < SMALLEST_FOLDED || block->order != unit->variable_count + 1 ||
        rows_count(&relaxation->rows) > 0)
        return true;
    /* The table is smaller than the method's arrays, and is freed before they are made. */
    Qap qap;
    const bool ok = qap_recognize(&qap, unit, INFINITY, error) &&
                    (qap.size == 0 || !has_only_clashes(&qap, relaxation) ||
                     find_in_table(&qap, relaxation, error));
    qap_free(&qap);
    return ok;
}
