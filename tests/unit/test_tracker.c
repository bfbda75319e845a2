/* The tracked projection against LAPACK, on matrices that move a little from call to call. */
#include "support/spectra.h"

#include <cblas.h>
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

static const double ACCURACY = 1e-4;

/* The first calls are never tracked, and the last lie beyond the first review. */
enum { CALLS = 28, CALLS_PER_CHECK = 7 };

typedef struct {
    Arena arena;
    PsdBlock block;
    PsdCone reference;
    double *start, *direction, *m, *s, *expected; /* [reference.length] */
} Path;

static double *packed(Path *path, const Known *known) {
    double *entries = ARENA_NEW(&path->arena, entries, path->reference.length);
    assert_non_null(entries);
    for (int32_t j = 0; j < known->order; j++)
        for (int32_t i = j; i < known->order; i++)
            entries[psd_position(path->reference.places[0], i, j)] = known->m[i + j * known->order];
    return entries;
}

static Path path_create(int32_t order, int32_t normals, Spectrum spectrum) {
    Path path = {0};
    Random random = {(uint64_t)order};
    const Known start = known_create(order, normals, spectrum, BASIS_DENSE, &random, &path.arena);
    const Known move = known_create(order, 0, SPECTRUM_UNIFORM, BASIS_DENSE, &random, &path.arena);
    path.block = (PsdBlock){order, normals, .normals = start.basis};
    assert_true(psd_create(&path.reference, &path.block, 1, KERNEL_LAPACK, 1, &(Error){0}));
    path.start = packed(&path, &start);
    path.direction = packed(&path, &move);
    path.m = packed(&path, &start);
    path.s = packed(&path, &start);
    path.expected = packed(&path, &start);
    return path;
}

static void project_at(Path *path, PsdCone *cone, double distance, double accuracy) {
    for (size_t k = 0; k < cone->length; k++)
        path->m[k] = path->start[k] + distance * path->direction[k];
    psd_project(cone, 0, path->m, path->s, accuracy, 0, NULL);
}

static void assert_error_below(Path *path, double most) {
    const int length = (int)path->reference.length;
    psd_project(&path->reference, 0, path->m, path->expected, 0, 0, NULL);
    cblas_daxpy(length, -1, path->s, 1, path->expected, 1);
    const double error = cblas_dnrm2(length, path->expected, 1) / cblas_dnrm2(length, path->m, 1);
    if (!(error <= most))
        fail_msg("order %d: an error of %g, above %g", path->block.order, error, most);
}

static void follow(Path *path, Kernel kernel, int threads) {
    const double step = 1e-3;
    PsdCone cone;
    assert_true(psd_create(&cone, &path->block, 1, kernel, threads, &(Error){0}));
    assert_int_equal(cone.batches[0].shared, threads > 1);
    psd_allow_tracking(&cone, true);
    for (int call = 1; call <= CALLS; call++) {
        project_at(path, &cone, step * call, ACCURACY);
        if (call % CALLS_PER_CHECK == 0) {
            assert_int_equal(psd_is_tracking(&cone), call > CALLS_PER_CHECK);
            assert_error_below(path, 3 * step);
        }
    }
    /* A jump may spoil some projections, but a fine one owes nothing to those before. */
    project_at(path, &cone, 1, ACCURACY);
    assert_error_below(path, 2);
    project_at(path, &cone, 1, 1e-10);
    assert_false(psd_is_tracking(&cone));
    assert_error_below(path, 1e-10);
    assert_int_equal(psd_fallbacks(&cone), 0);
    psd_free(&cone);
}

static void follow_with_each_kernel(Path path, int threads) {
    for (Kernel kernel = KERNEL_AVX512; kernel < KERNEL_LAPACK; kernel++)
        if (kernel_is_supported(kernel))
            follow(&path, kernel, threads);
    psd_free(&path.reference);
    arena_free(&path.arena);
}

static void one_thread_follows_either_side(void **state) {
    (void)state;
    follow_with_each_kernel(path_create(203, 0, SPECTRUM_FEW_NEGATIVE), 1);
    follow_with_each_kernel(path_create(226, 29, SPECTRUM_FEW_POSITIVE), 1);
}

static void two_threads_follow_on_a_face(void **state) {
    (void)state;
    follow_with_each_kernel(path_create(331, 5, SPECTRUM_FEW_NEGATIVE), 2);
}

int main(void) {
    openblas_set_num_threads(1);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_thread_follows_either_side),
        cmocka_unit_test(two_threads_follow_on_a_face),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
