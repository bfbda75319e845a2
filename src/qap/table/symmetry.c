#include "qap/table/symmetry.h"

#include "base/random.h"

/* Backtracking is short unless the graph is nearly regular without being symmetric. */
enum { STEPS_PER_CELL = 20 };

/* Lines a and b, which are parallel. */
typedef struct {
    int32_t a, b;
} LinePair;

static bool have_same_terms(const Qap *qap, LinePair one, LinePair other) {
    if ((one.a == one.b) != (other.a == other.b))
        return false;
    for (int32_t i = 0; i < qap->size; i++) {
        const int32_t own = qap_cell(qap, one.a, i), twin = qap_cell(qap, other.a, i);
        if (one.a == one.b && qap->linear[own] != qap->linear[twin])
            return false;
        for (int32_t k = 0; one.a != one.b && k < qap->size; k++)
            if (qap_terms(qap, own)[qap_cell(qap, one.b, k)] !=
                qap_terms(qap, twin)[qap_cell(qap, other.b, k)])
                return false;
    }
    return true;
}

static LinePair pair_at(const Qap *qap, int32_t at) {
    return (LinePair){at / qap->size, at / qap->cells * qap->size + at % qap->size};
}

Symmetries symmetries_create(const Qap *qap, Arena *arena) {
    Symmetries symmetries = {.qap = qap};
    if (qap->radius != 0 || !ARENA_NEW(arena, symmetries.digests, 2 * qap->size) ||
        !ARENA_NEW(arena, symmetries.colours, 2 * qap->cells))
        return symmetries;
    /* A colour is the place of the first pair that has it. */
    for (int32_t at = 0; at < 2 * qap->cells; at++) {
        int32_t first = at / qap->cells * qap->cells;
        while (first < at && (symmetries.colours[first] != first ||
                              !have_same_terms(qap, pair_at(qap, first), pair_at(qap, at))))
            first++;
        symmetries.colours[at] = first;
        symmetries.digests[at / qap->size] += random_bits(&(Random){(uint64_t)first});
    }
    return symmetries;
}

/* The lines are counted from `base`: 0 for the rows, and the size for the columns. */
typedef struct {
    const Qap *qap;
    const CellState *states;
    const int32_t *colours;  /* [size][size] */
    const uint64_t *digests; /* [size] */
    int32_t base, from;
    int32_t *image;
} Matching;

/* The lines are matched in turn, starting with `from`. */
static int32_t line_at(const Matching *matching, int32_t turn) {
    return (matching->from + turn) % matching->qap->size;
}

static bool fits(const Matching *matching, int32_t turn, int32_t to) {
    const Qap *qap = matching->qap;
    const int32_t *colours = matching->colours;
    const int32_t n = qap->size, line = line_at(matching, turn);
    if (matching->digests[line] != matching->digests[to] ||
        colours[line * n + line] != colours[to * n + to])
        return false;
    /* A line with itself has a colour that no two lines have, so no image is taken twice. */
    for (int32_t earlier = 0; earlier < turn; earlier++) {
        const int32_t other = line_at(matching, earlier);
        if (colours[line * n + other] != colours[to * n + matching->image[other]])
            return false;
    }
    for (int32_t k = 0; k < n; k++)
        if (matching->states[qap_cell(qap, matching->base + line, k)] !=
            matching->states[qap_cell(qap, matching->base + to, k)])
            return false;
    return true;
}

bool symmetry_find(const Symmetries *symmetries, const CellState *states, int32_t from, int32_t to,
                   int32_t *image) {
    const Qap *qap = symmetries->qap;
    const int32_t n = qap->size, base = from / n * n;
    if (!symmetries->colours)
        return false;
    const Matching matching = {qap,
                               states,
                               symmetries->colours + (ptrdiff_t)base * n,
                               symmetries->digests + base,
                               base,
                               from - base,
                               image};
    if (!fits(&matching, 0, to - base))
        return false;
    image[from - base] = to - base;
    int32_t turn = 1, next = 0;
    for (int32_t steps = STEPS_PER_CELL * qap->cells; turn > 0 && turn < n && steps > 0; steps--) {
        if (next == n) {
            next = image[line_at(&matching, --turn)] + 1;
        } else if (fits(&matching, turn, next)) {
            image[line_at(&matching, turn++)] = next;
            next = 0;
        } else {
            next++;
        }
    }
    return turn == n;
}

void symmetry_orbits(const Symmetries *symmetries, const CellState *states, int32_t *leaders,
                     int32_t *image) {
    const int32_t n = symmetries->qap->size;
    for (int32_t line = 0; line < 2 * n; line++) {
        int32_t first = line / n * n;
        while (first < line &&
               (leaders[first] != first || !symmetry_find(symmetries, states, line, first, image)))
            first++;
        leaders[line] = first;
    }
}
