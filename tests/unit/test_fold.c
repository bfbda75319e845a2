/* A folded block's projection against LAPACK's of the whole. */
#include "base/memory.h"
#include "base/random.h"
#include "cone/psd.h"

#include <cblas.h>
#include <lapacke.h>
#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

/* So many sets of 8 rows, which the mirrors permute, and then so many rows that stay. */
typedef struct {
    int32_t mirrors, sets, fixed;
} Shape;

enum { SET = 1 << MOST_MIRRORS };

/* In every second set the first mirror moves nothing, and in every third the last does not. So one
 * set leaves some parts empty. */
static Mirrors mirrors_of(Shape shape, int32_t order, Arena *arena) {
    int32_t *images = ARENA_NEW(arena, images, order << shape.mirrors);
    assert_non_null(images);
    for (int32_t g = 0; g < 1 << shape.mirrors; g++) {
        for (int32_t row = 0; row < order; row++) {
            const int32_t set = row / SET;
            const int32_t idle = (set % 2 == 0) | (set % 3 == 2) << (shape.mirrors - 1);
            images[g * order + row] = set < shape.sets ? row ^ (g & ~idle) : row;
        }
    }
    return (Mirrors){shape.mirrors, images};
}

/* They span the images of one random vector. */
static double *normals_of(const PsdBlock *block, Random *random, Arena *arena) {
    const int32_t order = block->order, count = block->normal_count;
    double *normals = ARENA_NEW(arena, normals, order * (count + 1));
    assert_non_null(normals);
    double *vector = normals + (ptrdiff_t)order * count, tau[SET];
    for (int32_t row = 0; row < order; row++)
        vector[row] = random_unit(random) - 0.5;
    for (int32_t at = 0; at < order * count; at++)
        normals[at] = vector[block->mirrors.images[at]];
    assert_int_equal(LAPACKE_dgeqrf(LAPACK_COL_MAJOR, order, count, normals, order, tau), 0);
    assert_int_equal(LAPACKE_dorgqr(LAPACK_COL_MAJOR, order, count, count, normals, order, tau), 0);
    return normals;
}

/* Copies the folded block to the whole one, and checks that images share a position, and only they.
 */
static void spread(const PsdBlock *block, const PsdCone *folded, const double *from,
                   double *whole) {
    const PsdPlace place = folded->places[0];
    for (int32_t j = 0; j < block->order; j++) {
        for (int32_t i = j; i < block->order; i++) {
            const size_t at = psd_position(place, i, j);
            int staying = 0;
            for (ptrdiff_t g = 0; g < 1 << block->mirrors.count; g++) {
                const int32_t *image = block->mirrors.images + g * block->order;
                const int32_t row = image[i] > image[j] ? image[i] : image[j];
                const int32_t column = image[i] + image[j] - row;
                assert_int_equal(psd_position(place, row, column), at);
                staying += row == i && column == j;
            }
            assert_int_equal(psd_sharers(place, at) * staying, 1 << block->mirrors.count);
            *whole++ = from[at];
        }
    }
}

static void compare(Shape shape, bool has_face, int threads) {
    Arena arena = {0};
    Random random = {(uint64_t)shape.sets};
    PsdBlock block = {SET * shape.sets + shape.fixed, .normal_count = has_face << shape.mirrors};
    block.mirrors = mirrors_of(shape, block.order, &arena);
    block.normals = normals_of(&block, &random, &arena);
    const PsdBlock plain = {block.order, block.normal_count, .normals = block.normals};
    PsdCone folded, whole;
    assert_true(psd_create(&folded, &block, 1, KERNEL_AUTO, threads, &(Error){0}));
    assert_true(psd_create(&whole, &plain, 1, KERNEL_LAPACK, 1, &(Error){0}));
    const int length = (int)whole.length;
    double *m = ARENA_NEW(&arena, m, folded.length), *s = ARENA_NEW(&arena, s, folded.length);
    double *matrix = ARENA_NEW(&arena, matrix, length), *found = ARENA_NEW(&arena, found, length);
    double *expected = ARENA_NEW(&arena, expected, length);
    assert_false(arena.failed);
    for (size_t at = 0; at < folded.length; at++)
        m[at] = random_unit(&random) - 0.5;
    spread(&block, &folded, m, matrix);
    psd_project(&whole, 0, matrix, expected, 0, 0, NULL);
    const double accuracies[] = {1e-5, 1e-11};
    for (int k = 0; k < 2; k++) {
        psd_project(&folded, 0, m, s, accuracies[k], 0, NULL);
        spread(&block, &folded, s, found);
        cblas_daxpy(length, -1, expected, 1, found, 1);
        assert_true(cblas_dnrm2(length, found, 1) <=
                    10 * accuracies[k] * cblas_dnrm2(length, matrix, 1));
    }
    psd_free(&folded);
    psd_free(&whole);
    arena_free(&arena);
}

static void parts_of_any_size_give_the_whole_projection(void **state) {
    (void)state;
    for (int32_t mirrors = 1; mirrors <= MOST_MIRRORS; mirrors++) {
        compare((Shape){mirrors, 1, 0}, false, 1);
        compare((Shape){mirrors, 7, 3}, true, 1);
        compare((Shape){mirrors, 20, 1}, true, 2);
    }
}

static void threads_share_a_part_that_is_most_of_the_work(void **state) {
    (void)state;
    compare((Shape){1, 4, 320}, true, 2);
}

int main(void) {
    openblas_set_num_threads(1);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(parts_of_any_size_give_the_whole_projection),
        cmocka_unit_test(threads_share_a_part_that_is_most_of_the_work),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
