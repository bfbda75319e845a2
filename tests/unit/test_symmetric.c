/* Teams of any size against plain loops. */
#include "base/memory.h"
#include "base/random.h"
#include "bound/symmetric.h"

#include <cblas.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

/* Large enough for a team, and no multiple of a tile or of a team's size. */
enum { ORDER = 389, WIDTH = 5, LARGEST_TEAM = 3 };

static const double TOLERANCE = 1e-9;

/* Positive definite, with NaN where nothing may be read. */
static Symmetric random_matrix(int threads, Arena *arena) {
    Random random = {1};
    double *entries = ARENA_NEW(arena, entries, ORDER * ORDER);
    assert_non_null(entries);
    for (int j = 0; j < ORDER; j++)
        for (int i = 0; i < ORDER; i++)
            entries[j * ORDER + i] = i < j ? NAN : random_unit(&random) + (i == j ? ORDER : 0);
    return (Symmetric){entries, ORDER, threads};
}

static double entry_of(Symmetric matrix, int i, int j) {
    return matrix.entries[i < j ? i * ORDER + j : j * ORDER + i];
}

static void a_product_reads_only_the_lower_triangle(void **state) {
    (void)state;
    double u[WIDTH][ORDER], product[WIDTH][ORDER];
    for (int threads = 1; threads <= LARGEST_TEAM; threads++) {
        Arena arena = {0};
        Random random = {(uint64_t)threads};
        const Symmetric matrix = random_matrix(threads, &arena);
        for (int at = 0; at < WIDTH * ORDER; at++)
            u[at / ORDER][at % ORDER] = random_unit(&random);
        symmetric_multiply(matrix, *u, WIDTH, *product);
        for (int at = 0; at < WIDTH * ORDER; at++) {
            double expected = 0;
            for (int j = 0; j < ORDER; j++)
                expected += entry_of(matrix, at % ORDER, j) * u[at / ORDER][j];
            assert_true(fabs(product[at / ORDER][at % ORDER] - expected) < TOLERANCE);
        }
        arena_free(&arena);
    }
}

static void the_square_of_a_factor_is_the_matrix(void **state) {
    (void)state;
    for (int threads = 1; threads <= LARGEST_TEAM; threads++) {
        Arena arena = {0};
        const Symmetric matrix = random_matrix(1, &arena), factor = random_matrix(threads, &arena);
        assert_true(symmetric_factor(factor));
        for (int i = 0; i < ORDER; i++) {
            for (int j = 0; j <= i; j++) {
                const double found =
                    cblas_ddot(j + 1, factor.entries + i, ORDER, factor.entries + j, ORDER);
                assert_true(fabs(found - entry_of(matrix, i, j)) < TOLERANCE);
            }
        }
        arena_free(&arena);
    }
}

static void a_negative_pivot_fails_in_any_tile(void **state) {
    (void)state;
    for (int quarter = 0; quarter <= 4; quarter++) {
        Arena arena = {0};
        const Symmetric matrix = random_matrix(2, &arena);
        const int row = (ORDER - 1) * quarter / 4;
        matrix.entries[row * ORDER + row] = -1;
        assert_false(symmetric_factor(matrix));
        arena_free(&arena);
    }
}

int main(void) {
    openblas_set_num_threads(1);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_product_reads_only_the_lower_triangle),
        cmocka_unit_test(the_square_of_a_factor_is_the_matrix),
        cmocka_unit_test(a_negative_pivot_fails_in_any_tile),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
