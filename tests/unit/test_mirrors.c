/* An assignment problem's block gets the mirrors that its grid has, and no others. */
#include "qap/table/block.h"
#include "qap/table/mirrors.h"
#include "support/unit_form.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>

#include <cmocka.h>

enum { SIZE = 12, CELLS = SIZE * SIZE };
static const Deadline NEVER = {0};

/* Between two lines of one side. */
typedef int Distance(int a, int b);

static int on_grid(int a, int b) {
    return abs(a / 4 - b / 4) + abs(a % 4 - b % 4);
}

static int on_line(int a, int b) {
    return abs(a - b);
}

static int irregular(int a, int b) {
    return a * a * b + b * b * a + 1;
}

static int with_one_pair_of_twins(int a, int b) {
    return irregular(a > 0 ? a : 1, b > 0 ? b : 1);
}

static int no_flow_between_first_two(int a, int b) {
    return a + b == 1 ? 0 : irregular(a, b);
}

static UnitProblem assignment(Distance *between_rows, Distance *between_columns) {
    UnitProblem unit = form_new(CELLS, CELLS);
    for (int32_t line = 0; line < 2 * SIZE; line++) {
        Polynomial *body = form_add_row(&unit, -1, true);
        for (int32_t k = 0; k < SIZE; k++)
            TERM(body, 1, line < SIZE ? line * SIZE + k : k * SIZE + line - SIZE);
    }
    for (int32_t a = 0; a < CELLS; a++) {
        for (int32_t b = a + 1; b < CELLS; b++) {
            if (a / SIZE == b / SIZE || a % SIZE == b % SIZE)
                form_exclude(&unit, (List){(int32_t[]){a, b}, 2});
            else if (between_rows(a / SIZE, b / SIZE) != 0)
                TERM(&unit.objective,
                     between_rows(a / SIZE, b / SIZE) * between_columns(a % SIZE, b % SIZE), a, b);
        }
    }
    return unit;
}

static void assert_costs_are_kept(const Relaxation *relaxation, const int32_t *image) {
    const Block *block = relaxation->blocks;
    for (int32_t j = 0; j < block->order; j++) {
        assert_int_equal(image[image[j]], j);
        for (int32_t i = j; i < block->order; i++) {
            const int32_t own = block_entry(block, i, j);
            const int32_t twin = block_entry(block, image[i], image[j]);
            assert_true(own == MOMENT_ZERO || twin == MOMENT_ZERO
                            ? own == twin
                            : relaxation->cost[own] == relaxation->cost[twin]);
        }
    }
}

/* An entry's orbit holds its images and nothing else. */
static void assert_orbits_are_images(const Relaxation *relaxation) {
    const Block *block = relaxation->blocks;
    const Moments *moments = &relaxation->moments;
    const int32_t products = 1 << block->mirrors.count;
    int32_t *sizes = test_calloc((size_t)moments->orbit_count, sizeof *sizes);
    for (int32_t m = 0; m < moment_count(relaxation); m++)
        sizes[moment_orbit(moments, m)]++;
    for (int32_t orbit = 0; orbit < moments->orbit_count; orbit++)
        assert_true(sizes[orbit] > 0);
    for (int32_t j = 0; j < block->order; j++) {
        for (int32_t i = j; i < block->order; i++) {
            const int32_t own = block_entry(block, i, j);
            if (own == MOMENT_ZERO)
                continue;
            int32_t staying = 0;
            for (ptrdiff_t g = 0; g < products; g++) {
                const int32_t *image = block->mirrors.images + g * block->order;
                const int32_t twin = block_entry(block, image[i], image[j]);
                assert_int_equal(moment_orbit(moments, twin), moment_orbit(moments, own));
                staying += twin == own;
            }
            assert_int_equal(sizes[moment_orbit(moments, own)] * staying, products);
        }
    }
    test_free(sizes);
}

static void assert_products_are_named(const Relaxation *relaxation) {
    const Block *block = relaxation->blocks;
    const Moments *moments = &relaxation->moments;
    for (int32_t j = 0; j < block->order; j++)
        for (int32_t i = j; i < block->order; i++)
            assert_int_equal(block_entry(block, i, j),
                             moment_of_product(moments, moment_monomial(moments, block->basis[i]),
                                               moment_monomial(moments, block->basis[j])));
}

static int32_t count_in_table(const Qap *qap) {
    CellState states[CELLS];
    Relaxation relaxation;
    Error error;
    for (int32_t cell = 0; cell < CELLS; cell++)
        states[cell] = CELL_OPEN;
    assert_true(qap_relax(qap, states, &NEVER, &relaxation, &error));
    assert_true(mirrors_find(qap, states, &NEVER, &relaxation, &error));
    assert_true(qap_name_products(&relaxation, &NEVER, &error));
    assert_products_are_named(&relaxation);
    const Mirrors mirrors = relaxation.blocks->mirrors;
    for (ptrdiff_t g = 1; g < 1 << mirrors.count; g++)
        assert_costs_are_kept(&relaxation, mirrors.images + g * relaxation.blocks->order);
    if (mirrors.count > 0)
        assert_orbits_are_images(&relaxation);
    relaxation_free(&relaxation);
    return mirrors.count;
}

/* Frees the problem. */
static int32_t count_mirrors(UnitProblem unit) {
    Qap qap;
    assert_true(unit_index_complementarities(&unit, &(Error){0}));
    assert_true(qap_recognize(&qap, &unit, INFINITY, &NEVER, &(Error){0}));
    const int32_t count = qap.size > 0 ? count_in_table(&qap) : 0;
    qap_free(&qap);
    unit_free(&unit);
    return count;
}

static void either_side_gives_its_mirrors(void **state) {
    (void)state;
    assert_int_equal(count_mirrors(assignment(irregular, on_grid)), 2);
    assert_int_equal(count_mirrors(assignment(on_line, irregular)), 1);
    assert_int_equal(count_mirrors(assignment(on_grid, on_grid)), MOST_MIRRORS);
}

static void a_symmetry_that_moves_few_lines_is_left(void **state) {
    (void)state;
    assert_int_equal(count_mirrors(assignment(irregular, irregular)), 0);
    assert_int_equal(count_mirrors(assignment(with_one_pair_of_twins, irregular)), 0);
}

static void one_more_term_or_conflict_breaks_them(void **state) {
    (void)state;
    UnitProblem priced = assignment(irregular, on_grid);
    TERM(&priced.objective, 1, 0);
    assert_int_equal(count_mirrors(priced), 0);
    /* The pair has no cost, so only the conflict tells that this is no plain assignment. */
    UnitProblem restricted = assignment(no_flow_between_first_two, on_grid);
    form_exclude(&restricted, (List){(int32_t[]){0, SIZE + 1}, 2});
    assert_int_equal(count_mirrors(restricted), 0);
    assert_int_equal(count_mirrors(assignment(no_flow_between_first_two, on_grid)), 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(either_side_gives_its_mirrors),
        cmocka_unit_test(a_symmetry_that_moves_few_lines_is_left),
        cmocka_unit_test(one_more_term_or_conflict_breaks_them),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
