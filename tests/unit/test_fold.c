/* A folded block's projection against LAPACK's, of the mean of the matrix's images. */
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

static void take_mean(const PsdBlock *block, PsdPlace place, const double *m, double *mean) {
    const int32_t products = 1 << block->mirrors.count;
    for (int32_t g = 0; g < products; g++) {
        const int32_t *image = block->mirrors.images + (ptrdiff_t)g * block->order;
        for (int32_t j = 0; j < block->order; j++)
            for (int32_t i = j; i < block->order; i++)
                mean[psd_position(place, i, j)] +=
                    m[image[i] > image[j] ? psd_position(place, image[i], image[j])
                                          : psd_position(place, image[j], image[i])] /
                    products;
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
    assert_int_equal(folded.length, whole.length);
    const int length = (int)whole.length;
    double *m = ARENA_NEW(&arena, m, length), *mean = ARENA_NEW(&arena, mean, length);
    double *s = ARENA_NEW(&arena, s, length), *expected = ARENA_NEW(&arena, expected, length);
    assert_false(arena.failed);
    for (int at = 0; at < length; at++)
        m[at] = random_unit(&random) - 0.5;
    take_mean(&block, whole.places[0], m, mean);
    psd_project(&whole, 0, mean, expected, 0, 0);
    const double accuracies[] = {1e-5, 1e-11};
    for (int k = 0; k < 2; k++) {
        psd_project(&folded, 0, m, s, accuracies[k], 0);
        cblas_daxpy(length, -1, expected, 1, s, 1);
        assert_true(cblas_dnrm2(length, s, 1) <= 10 * accuracies[k] * cblas_dnrm2(length, m, 1));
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
