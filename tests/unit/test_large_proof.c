/* A team's share in proving a large block: its algebra, and the value of the proof. */
#include "base/random.h"
#include "bound/proof.h"
#include "bound/symmetric.h"
#include "proof/remainder.h"
#include "support/unit_form.h"

#include <cblas.h>
#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

enum { ORDER = 401, WIDTH = 5 };
static const Deadline NEVER = {0};

static double *random_array(size_t count, Random *random, Arena *arena) {
    double *array = ARENA_NEW(arena, array, count);
    assert_non_null(array);
    for (size_t at = 0; at < count; at++)
        array[at] = random_unit(random) - 0.5;
    return array;
}

/* Its diagonal dominates, and the same seed gives the same one. */
static Symmetric definite_matrix(int threads, Arena *arena) {
    const Symmetric matrix = {random_array((size_t)ORDER * ORDER, &(Random){1}, arena), ORDER,
                              threads};
    for (ptrdiff_t j = 0; j < ORDER; j++)
        matrix.entries[j * (ORDER + 1)] += ORDER;
    return matrix;
}

static void a_factor_gives_its_matrix_back(void **state) {
    (void)state;
    for (int threads = 1; threads <= 3; threads++) {
        Arena arena = {0};
        const Symmetric matrix = definite_matrix(1, &arena),
                        factor = definite_matrix(threads, &arena);
        assert_true(symmetric_factor(factor));
        for (int j = 0; j < ORDER; j++)
            for (int i = j; i < ORDER; i++)
                assert_true(
                    fabs(cblas_ddot(j + 1, factor.entries + i, ORDER, factor.entries + j, ORDER) -
                         matrix.entries[j * ORDER + i]) < 1e-10);
        arena_free(&arena);
    }
}

static void a_negative_pivot_is_found_in_any_column(void **state) {
    (void)state;
    for (ptrdiff_t j = 0; j < ORDER; j += 80) {
        Arena arena = {0};
        const Symmetric matrix = definite_matrix(2, &arena);
        matrix.entries[j * (ORDER + 1)] = -1;
        assert_false(symmetric_factor(matrix));
        arena_free(&arena);
    }
}

static void strips_cover_each_entry_once(void **state) {
    (void)state;
    Arena arena = {0};
    Random random = {2};
    const Symmetric before = definite_matrix(1, &arena), after = definite_matrix(2, &arena);
    const double *u = random_array((size_t)ORDER * WIDTH, &random, &arena);
    const double *t = random_array((size_t)ORDER * WIDTH, &random, &arena);
    assert_true(fabs(symmetric_norm(after) / symmetric_norm(before) - 1) < 1e-12);
    symmetric_subtract_products(after, u, t, WIDTH);
    for (int j = 0; j < ORDER; j++) {
        for (int i = j; i < ORDER; i++) {
            const double taken = cblas_ddot(WIDTH, u + i, ORDER, t + j, ORDER) +
                                 cblas_ddot(WIDTH, t + i, ORDER, u + j, ORDER);
            assert_true(fabs(before.entries[j * ORDER + i] - taken - after.entries[j * ORDER + i]) <
                        1e-12);
        }
    }
    arena_free(&arena);
}

static void assert_value_is_the_verifiers(const UnitProblem *unit, const Relaxation *relaxation) {
    Proof proof;
    Certificate certificate;
    Interval verified;
    Error error;
    Random random = {3};
    double alone, together;
    assert_true(proof_create(&proof, relaxation, 1, &error));
    for (size_t at = 0; at < triangle_size(relaxation->blocks->order); at++)
        proof.blocks->factor[at] = random_unit(&random) - 0.5;
    assert_true(proof_value(&proof, relaxation, &alone, &error));
    proof.threads = 3;
    assert_true(proof_value(&proof, relaxation, &together, &error));
    assert_true(together == alone);
    assert_true(proof_certificate(&proof, relaxation, &certificate, &error));
    assert_true(remainder_bound(unit, &certificate, (Allowance){SIZE_MAX, &NEVER}, &verified, NULL,
                                &error));
    assert_true(alone <= verified.upper && verified.lower - alone < 1e-10 * fabs(alone));
    certificate_free(&certificate);
    proof_free(&proof);
}

/* The orders lie around the ends of the panels in which a factor is squared. */
static void a_proof_has_one_value_for_any_team(void **state) {
    (void)state;
    const int32_t counts[] = {95, 96, 191, 200};
    for (size_t k = 0; k < sizeof counts / sizeof *counts; k++) {
        UnitProblem unit = form_new(counts[k], counts[k]);
        int32_t all[ORDER];
        for (int32_t v = 0; v < counts[k]; v++) {
            all[v] = v;
            TERM(&unit.objective, 1, v);
        }
        Lists cliques = {0};
        Relaxation relaxation;
        Error error;
        const Blueprint blueprint = {&unit, &unit.objective, .cliques = &cliques, .order = 1};
        assert_true(unit_index_complementarities(&unit, &error));
        assert_true(lists_append(&cliques, (List){all, counts[k]}, &error));
        assert_true(relaxation_begin(&blueprint, INT32_MAX, &NEVER, &relaxation, &error));
        assert_true(relaxation_finish(&blueprint, &NEVER, &relaxation, &error));
        assert_value_is_the_verifiers(&unit, &relaxation);
        relaxation_free(&relaxation);
        lists_free(&cliques);
        unit_free(&unit);
    }
}

int main(void) {
    openblas_set_num_threads(1);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_factor_gives_its_matrix_back),
        cmocka_unit_test(a_negative_pivot_is_found_in_any_column),
        cmocka_unit_test(strips_cover_each_entry_once),
        cmocka_unit_test(a_proof_has_one_value_for_any_team),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
