/* Every kernel against projections that are known by construction. */
#include "support/spectra.h"

#include <cblas.h>
#include <float.h>
#include <lapacke.h>
#include <malloc.h>
#include <math.h>
#include <omp.h>
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

#define COUNT(array) ((int32_t)(sizeof(array) / sizeof *(array)))

static const double ACCURACIES[] = {1e-3, 1e-5, 3e-6, 1e-7, 1e-10, 1e-13};
enum { MOST_BLOCKS = 64 };

typedef struct {
    Arena arena;
    Random random;
    int32_t count;
    Known known[MOST_BLOCKS];
    PsdBlock blocks[MOST_BLOCKS];
} Sample;

typedef struct {
    const Sample *sample;
    Arena arena;
    PsdCone cone;
    double *m, *s, *expected;
} Trial;

static void add_block(Sample *sample, int32_t order, int32_t normals, int spectrum, int basis) {
    const Known known = known_create(order, normals, (Spectrum)(spectrum % SPECTRUM_COUNT),
                                     (Basis)(basis % BASIS_COUNT), &sample->random, &sample->arena);
    sample->known[sample->count] = known;
    sample->blocks[sample->count++] = (PsdBlock){order, normals, .normals = known.basis};
}

static Trial trial_create(const Sample *sample, Kernel kernel, int threads, double scale) {
    Trial trial = {.sample = sample};
    Error error;
    assert_true(psd_create(&trial.cone, sample->blocks, sample->count, kernel, threads, &error));
    ARENA_NEW(&trial.arena, trial.m, trial.cone.length);
    ARENA_NEW(&trial.arena, trial.s, trial.cone.length);
    ARENA_NEW(&trial.arena, trial.expected, trial.cone.length);
    assert_true(arena_ok(&trial.arena, &error));
    for (int32_t b = 0; b < sample->count; b++) {
        const Known *known = &sample->known[b];
        for (int32_t j = 0; j < known->order; j++)
            for (int32_t i = j; i < known->order; i++) {
                const size_t at = psd_position(trial.cone.places[b], i, j);
                trial.m[at] = scale * known->m[i + j * known->order];
                trial.expected[at] = scale * known->s[i + j * known->order];
            }
    }
    return trial;
}

static void trial_free(Trial *trial) {
    psd_free(&trial->cone);
    arena_free(&trial->arena);
}

static void project_all(Trial *trial, double accuracy, int thread) {
    for (int32_t b = 0; b < trial->cone.batch_count; b++)
        psd_project(&trial->cone, b, trial->m, trial->s, accuracy, thread, NULL);
}

static void assert_accurate(Trial *trial, double accuracy, double scale) {
    project_all(trial, accuracy, 0);
    for (int32_t b = 0; b < trial->cone.batch_count; b++) {
        double error = 0, norm = 0;
        for (size_t k = trial->cone.batches[b].begin; k < trial->cone.batches[b].end; k++) {
            error += pow((trial->s[k] - trial->expected[k]) / scale, 2);
            norm += pow(trial->m[k] / scale, 2);
        }
        if (!(sqrt(error) <= accuracy * sqrt(norm)))
            fail_msg("batch %d of order %d: error %g at accuracy %g", b,
                     trial->sample->blocks[0].order, sqrt(error / norm), accuracy);
    }
}

/* Also frees the sample. Returns the number of fallbacks. */
static int64_t check_kernels(Sample *sample, int threads, double scale) {
    int64_t fallbacks = 0;
    for (Kernel kernel = KERNEL_AVX512; kernel <= KERNEL_LAPACK; kernel++) {
        if (!kernel_is_supported(kernel))
            continue;
        Trial trial = trial_create(sample, kernel, threads, scale);
        for (int32_t a = kernel == KERNEL_LAPACK ? COUNT(ACCURACIES) - 1 : 0; a < COUNT(ACCURACIES);
             a++)
            assert_accurate(&trial, ACCURACIES[a], scale);
        fallbacks += psd_fallbacks(&trial.cone);
        trial_free(&trial);
    }
    arena_free(&sample->arena);
    return fallbacks;
}

static void single_blocks_need_no_fallback(void **state) {
    (void)state;
    static const int32_t orders[] = {1, 2, 3, 4, 7, 8, 15, 16, 17, 31, 33, 48, 64, 79, 130};
    for (int32_t k = 0; k < COUNT(orders); k++)
        for (int spectrum = 0; spectrum < SPECTRUM_ZERO; spectrum++)
            for (int basis = 0; basis < BASIS_COUNT; basis++) {
                Sample sample = {.random = {(uint64_t)(100 * k + 10 * spectrum + basis)}};
                add_block(&sample, orders[k], 0, spectrum, basis);
                const bool zero = cblas_dnrm2(orders[k] * orders[k], sample.known[0].m, 1) == 0;
                assert_true(check_kernels(&sample, 1, 1) == 0 || zero);
            }
}

static void bundles_need_no_fallback(void **state) {
    (void)state;
    for (int32_t order = 3; order <= 44; order += 1 + order / 8) {
        Sample sample = {.random = {(uint64_t)order}};
        for (int b = 0; b < 32; b++)
            add_block(&sample, order, 0, b % SPECTRUM_ZERO, b / 7);
        assert_int_equal(check_kernels(&sample, 1, 1), 0);
    }
}

static void faces_of_every_size(void **state) {
    (void)state;
    static const int32_t orders[] = {1, 2, 5, 16, 17, 37, 82};
    for (int32_t k = 0; k < COUNT(orders); k++) {
        const int32_t n = orders[k], counts[] = {1, n / 4, n / 2, n - 1, n};
        Sample sample = {.random = {(uint64_t)n}};
        for (int b = 0; b < (n < 50 ? 35 : 10); b++)
            add_block(&sample, n, counts[b % COUNT(counts)], b % SPECTRUM_ZERO, b / 9);
        assert_int_equal(check_kernels(&sample, 1, 1), 0);
    }
}

static Sample mixed_sample(uint64_t seed) {
    Sample sample = {.random = {seed}};
    for (int b = random_below(&sample.random, MOST_BLOCKS); b < MOST_BLOCKS; b++) {
        const int32_t order = 1 + random_below(&sample.random, b % 8 ? 25 : 50);
        const int32_t normals = seed % 2 && b % 3 ? random_below(&sample.random, order + 1) : 0;
        add_block(&sample, order, normals, random_below(&sample.random, SPECTRUM_COUNT), b);
    }
    return sample;
}

static void mixed_orders_and_faces(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 12; seed++) {
        Sample sample = mixed_sample(seed);
        check_kernels(&sample, 2, 1);
    }
}

static void eigenvalues_a_tolerance_apart_need_no_fallback(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 3; seed++) {
        Sample sample = {.random = {seed}};
        add_block(&sample, 400, 0, SPECTRUM_CROWDED, BASIS_DENSE);
        Trial trial = trial_create(&sample, KERNEL_AUTO, 1, 1);
        assert_accurate(&trial, 1e-4, 1);
        assert_accurate(&trial, 3e-5, 1);
        assert_int_equal(psd_fallbacks(&trial.cone), 0);
        trial_free(&trial);
        arena_free(&sample.arena);
    }
}

static void extreme_scales(void **state) {
    (void)state;
    static const double scales[] = {1e-300, 1e-160, 1e-99, 1e-40, 1e40, 1e99, 1e160, 1e300};
    for (int32_t k = 0; k < COUNT(scales); k++) {
        Sample sample = mixed_sample((uint64_t)k);
        check_kernels(&sample, 1, scales[k]);
    }
}

static void the_ends_of_the_range_stay_finite(void **state) {
    (void)state;
    static const double sizes[] = {0, DBL_TRUE_MIN, DBL_MIN, DBL_MAX};
    Sample sample = mixed_sample(3);
    Trial trial = trial_create(&sample, KERNEL_AUTO, 1, 1);
    for (int32_t k = 0; k < COUNT(sizes); k++) {
        Trial extreme = trial_create(&sample, KERNEL_AUTO, 1, 1);
        for (size_t i = 0; i < trial.cone.length; i++)
            extreme.m[i] = trial.m[i] == 0 ? 0 : copysign(sizes[k], trial.m[i]);
        project_all(&extreme, 1e-4, 0);
        for (size_t i = 0; i < trial.cone.length; i++)
            assert_true(isfinite(extreme.s[i]) && (sizes[k] > 0 || extreme.s[i] == 0));
        trial_free(&extreme);
    }
    trial_free(&trial);
    arena_free(&sample.arena);
}

static void a_nan_is_passed_on(void **state) {
    (void)state;
    Sample sample = mixed_sample(4);
    Trial trial = trial_create(&sample, KERNEL_AUTO, 1, 1);
    for (int32_t b = 0; b < trial.cone.batch_count; b++)
        trial.m[trial.cone.batches[b].begin] = NAN;
    project_all(&trial, 1e-4, 0);
    for (int32_t b = 0; b < trial.cone.batch_count; b++)
        assert_true(isnan(trial.s[trial.cone.batches[b].begin]) != 0);
    trial_free(&trial);
    arena_free(&sample.arena);
}

static void shared_batches_are_accurate_and_repeat(void **state) {
    (void)state;
    static const Spectrum spectra[] = {SPECTRUM_GRADED, SPECTRUM_FEW_NEGATIVE, SPECTRUM_MULTIPLE};
    for (int k = 0; k < COUNT(spectra); k++) {
        Sample sample = {.random = {(uint64_t)k}};
        add_block(&sample, 331 + 76 * k, 15 * k, spectra[k], BASIS_DENSE);
        Trial trial = trial_create(&sample, KERNEL_AUTO, 2 + k / 2, 1);
        assert_true(trial.cone.batches[0].shared);
        assert_accurate(&trial, 1e-12, 1);
        assert_accurate(&trial, 1e-5, 1);
        memcpy(trial.expected, trial.s, trial.cone.length * sizeof *trial.s);
        project_all(&trial, 1e-5, 1);
        assert_memory_equal(trial.s, trial.expected, trial.cone.length * sizeof *trial.s);
        assert_int_equal(psd_fallbacks(&trial.cone), 0);
        trial_free(&trial);
        arena_free(&sample.arena);
    }
}

static void results_depend_on_neither_thread_nor_history(void **state) {
    (void)state;
    Sample sample = mixed_sample(5);
    Trial used = trial_create(&sample, KERNEL_AUTO, 2, 1);
    Trial fresh = trial_create(&sample, KERNEL_AUTO, 2, 1);
    psd_project(&used.cone, 0, used.expected, used.s, 1e-9, 0, NULL);
    project_all(&used, 1e-4, 0);
    project_all(&fresh, 1e-4, 1);
    assert_memory_equal(used.s, fresh.s, used.cone.length * sizeof *used.s);
    volatile double smallest = DBL_MIN;
    assert_true(smallest / 2 > 0);
    trial_free(&used);
    trial_free(&fresh);
    arena_free(&sample.arena);
}

static void one_thread_rounds_as_its_team_would(void **state) {
    (void)state;
    const int levels = omp_get_max_active_levels();
    for (int threads = 2; threads <= 3; threads++) {
        Sample sample = {0};
        add_block(&sample, 490, 7 * (threads - 2), threads, threads);
        Trial team = trial_create(&sample, KERNEL_AUTO, threads, 1);
        Trial alone = trial_create(&sample, KERNEL_AUTO, threads, 1);
        assert_true(team.cone.batches[0].shared);
        project_all(&team, 1e-4, 0);
        omp_set_max_active_levels(0);
        project_all(&alone, 1e-4, 0);
        omp_set_max_active_levels(levels);
        assert_memory_equal(team.s, alone.s, team.cone.length * sizeof *team.s);
        trial_free(&team);
        trial_free(&alone);
        arena_free(&sample.arena);
    }
}

static void blocks_tile_the_vector_and_padding_stays_zero(void **state) {
    (void)state;
    for (uint64_t seed = 20; seed < 30; seed++) {
        Sample sample = mixed_sample(seed);
        Trial trial = trial_create(&sample, KERNEL_AUTO, 2, 1);
        const PsdCone *cone = &trial.cone;
        for (int32_t b = 1; b < cone->batch_count; b++) {
            assert_int_equal(cone->batches[b].begin, cone->batches[b - 1].end);
            assert_true(cone->batches[b].cost <= cone->batches[b - 1].cost);
        }
        assert_int_equal(cone->batches[cone->batch_count - 1].end, cone->length);
        project_all(&trial, seed % 4 < 2 ? 1e-4 : 1e-9, 0);
        for (int32_t b = 0; b < sample.count; b++)
            for (int32_t j = 0; j < sample.blocks[b].order; j++)
                for (int32_t i = j; i < sample.blocks[b].order; i++) {
                    double *entry = &trial.s[psd_position(cone->places[b], i, j)];
                    assert_true(isfinite(*entry) != 0);
                    *entry = NAN;
                }
        for (size_t k = 0; k < cone->length; k++)
            assert_true(isnan(trial.s[k]) || trial.s[k] == 0);
        trial_free(&trial);
        arena_free(&sample.arena);
    }
}

/* Matrices with structure that a random basis would hide. */
static double structured_entry(int kind, int32_t i, int32_t j) {
    switch (kind) {
    case 0: /* Wilkinson's matrices of order 21, glued together, and shifted */
        return i == j ? fabs(i % 21 - 10.0) - 4 : i == j + 1 ? (i % 21 ? 1 : 1e-9) : 0;
    case 1: /* the rook's graph, whose symmetry is a QAP's */
        return (i / 9 == j / 9) != (i % 9 == j % 9);
    case 2: /* a path: the diagonal is 0 */
        return i == j + 1;
    case 3: /* an arrow */
        return j == 0 ? 1 : i == j ? -1e-4 : 0;
    default: /* graded entries */
        return pow(-0.3, i + j) * (i == j ? -1 : 1);
    }
}

static void structured_matrices_agree_with_lapack(void **state) {
    (void)state;
    for (int kind = 0; kind < 10; kind++) {
        Sample sample = {0};
        const int32_t n = kind < 5 ? 81 : 24;
        add_block(&sample, n, 0, SPECTRUM_ZERO, BASIS_DIAGONAL);
        const Known *known = &sample.known[0];
        for (int32_t j = 0; j < n; j++)
            for (int32_t i = j; i < n; i++)
                known->m[i + j * n] = structured_entry(kind % 5, i, j);
        Trial reference = trial_create(&sample, KERNEL_LAPACK, 1, 1);
        project_all(&reference, 0, 0);
        LAPACKE_dtpttr_work(LAPACK_COL_MAJOR, 'L', n, reference.s, known->s, n);
        trial_free(&reference);
        for (; sample.count < (kind < 5 ? 1 : 16); sample.count++) {
            sample.known[sample.count] = *known;
            sample.blocks[sample.count] = sample.blocks[0];
        }
        assert_int_equal(check_kernels(&sample, 1, 1), 0);
    }
}

static size_t heap_in_use(void) {
    const struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

static void the_estimate_is_near_the_heap_used(void **state) {
    (void)state;
    enum { BLOCKS = 2000 };
    static PsdBlock blocks[BLOCKS];
    for (int32_t largest = 13; largest < 1000; largest *= 7) {
        for (int32_t b = 0; b < BLOCKS; b++)
            blocks[b].order = b == 0 ? largest : 13;
        const size_t estimate = psd_bytes(blocks, BLOCKS, KERNEL_AUTO, 2), before = heap_in_use();
        PsdCone cone;
        Error error;
        assert_true(psd_create(&cone, blocks, BLOCKS, KERNEL_AUTO, 2, &error));
        const size_t used = heap_in_use() - before;
        psd_free(&cone);
        if (used == 0)
            skip(); /* a sanitizer has replaced the allocator */
        assert_in_range(estimate, used - used / 10, used + used / 10);
    }
}

static void an_empty_cone_works(void **state) {
    (void)state;
    PsdCone cone = {0};
    psd_free(&cone);
    Error error;
    assert_true(psd_create(&cone, NULL, 0, KERNEL_AUTO, 2, &error));
    assert_int_equal(cone.length + (size_t)cone.batch_count, 0);
    psd_free(&cone);
}

int main(void) {
    openblas_set_num_threads(1);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(single_blocks_need_no_fallback),
        cmocka_unit_test(bundles_need_no_fallback),
        cmocka_unit_test(faces_of_every_size),
        cmocka_unit_test(mixed_orders_and_faces),
        cmocka_unit_test(eigenvalues_a_tolerance_apart_need_no_fallback),
        cmocka_unit_test(extreme_scales),
        cmocka_unit_test(the_ends_of_the_range_stay_finite),
        cmocka_unit_test(a_nan_is_passed_on),
        cmocka_unit_test(shared_batches_are_accurate_and_repeat),
        cmocka_unit_test(results_depend_on_neither_thread_nor_history),
        cmocka_unit_test(one_thread_rounds_as_its_team_would),
        cmocka_unit_test(blocks_tile_the_vector_and_padding_stays_zero),
        cmocka_unit_test(structured_matrices_agree_with_lapack),
        cmocka_unit_test(the_estimate_is_near_the_heap_used),
        cmocka_unit_test(an_empty_cone_works),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
