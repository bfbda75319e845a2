#include "base/random.h"
#include "cone/polyhedron.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

enum { MOST = 2000, TRIALS = 300 };
static const double CLOSE = 1e-10;

typedef struct {
    Forest forest;
    int32_t parent[MOST];
    double weight[MOST], target[MOST];
} Sample;

/* Depth first: each node hangs from the last one or from an ancestor of it. Some targets are drawn
 * from a few values, so that there are ties. */
static void draw(Sample *sample, Random *random) {
    const int32_t count = 1 + random_below(random, random_below(random, 4) ? 12 : MOST);
    const double climb = random_unit(random);
    const bool has_ties = random_below(random, 3) == 0;
    sample->forest = (Forest){count, sample->parent};
    for (int32_t m = 0; m < count; m++) {
        int32_t parent = m - 1;
        while (parent > 0 && random_unit(random) < climb)
            parent = sample->parent[parent];
        sample->parent[m] = parent;
        sample->weight[m] = exp(4 * random_unit(random));
        sample->target[m] =
            has_ties ? random_below(random, 5) / 2.0 - 0.5 : 2.5 * random_unit(random) - 1;
    }
}

static void aim(void *context, int32_t begin, int32_t end, double *y) {
    const Sample *sample = context;
    memcpy(y + begin, sample->target + begin, (size_t)(end - begin) * sizeof *y);
}

static void project(Sample *sample, Rows *rows, bool is_cone, int threads, double *y) {
    Polyhedron polyhedron;
    Error error;
    assert_true(polyhedron_create(&polyhedron, &sample->forest, rows, false, sample->weight,
                                  is_cone, threads, &error));
    for (int repeat = 0; repeat < (rows_count(rows) ? 10000 : 2); repeat++)
        polyhedron_project(&polyhedron, aim, sample, (Sweeps){3, 0}, y);
    polyhedron_free(&polyhedron);
}

/* y is the projection if it is feasible, and no feasible point is lower along the gradient. The
 * vertices are the subtrees that hold the root, and the best of them is found by recursion. */
static void assert_projection(const Sample *sample, const Rows *rows, bool is_cone,
                              const double *y) {
    const int32_t count = sample->forest.count;
    double gradient[MOST] = {0};
    for (int32_t m = 0; m < count; m++)
        gradient[m] = sample->weight[m] * (y[m] - sample->target[m]);
    rows_subtract(rows, 1, NULL, gradient);
    double at_y = 0;
    for (int32_t m = 0; m < count; m++) {
        assert_true(y[m] >= 0 && (m == 0 || y[m] <= y[sample->parent[m]]));
        at_y += gradient[m] * y[m];
    }
    for (int32_t m = count - 1; m > 0; m--)
        gradient[sample->parent[m]] += fmin(0, gradient[m]);
    if (is_cone)
        assert_true(gradient[0] >= -CLOSE * count && fabs(at_y) <= CLOSE * count);
    else
        assert_true(y[0] == 1 && at_y <= gradient[0] + CLOSE * count);
}

static void projections_meet_their_optimality_conditions(void **state) {
    (void)state;
    static Sample sample;
    Random random = {1};
    Rows rows = {0};
    for (int trial = 0; trial < TRIALS; trial++) {
        draw(&sample, &random);
        for (int is_cone = 0; is_cone < 2; is_cone++) {
            double y[MOST] = {0};
            double threaded[MOST] = {0};
            project(&sample, &rows, is_cone, 1, y);
            assert_projection(&sample, &rows, is_cone, y);
            project(&sample, &rows, is_cone, trial % 20 ? 1 : 3, threaded);
            assert_memory_equal(y, threaded, sizeof y);
        }
    }
}

/* Rows over all moments that the point with every moment at a half, but the constant, meets. */
static void draw_rows(Rows *rows, int32_t moments, Random *random) {
    enum { ROWS = 3, LENGTH = 12 };
    static Row records[ROWS];
    static size_t start[ROWS + 1];
    static int32_t items[ROWS * LENGTH];
    static double coefficients[ROWS * LENGTH];
    *rows = (Rows){{ROWS, start, items, 0, 0}, coefficients, .rows = records};
    for (size_t k = 0; k < ROWS; k++) {
        records[k] = (Row){.is_equality = k == 0};
        start[k + 1] = start[k] + (size_t)moments;
        double at_half = 0;
        for (int32_t m = 0; m < moments; m++) {
            items[start[k] + (size_t)m] = m;
            coefficients[start[k] + (size_t)m] = m ? random_unit(random) - 0.5 : 0;
            at_half += coefficients[start[k] + (size_t)m] / 2;
        }
        coefficients[start[k]] = (k == 0 ? 0 : 0.05) - at_half;
    }
}

static void repeated_sweeps_reach_the_projection_with_rows(void **state) {
    (void)state;
    static Sample sample;
    Random random = {2};
    for (int trial = 0; trial < TRIALS / 10; trial++) {
        do
            draw(&sample, &random);
        while (sample.forest.count < 6 || sample.forest.count > 12);
        Rows rows;
        draw_rows(&rows, sample.forest.count, &random);
        double y[MOST] = {0};
        project(&sample, &rows, trial % 2, 1, y);
        assert_projection(&sample, &rows, trial % 2, y);
        for (int32_t k = 0; k < rows_count(&rows); k++) {
            const double value = row_value(&rows, k, y);
            assert_true(rows.rows[k].is_equality || rows.rows[k].multiplier >= 0);
            assert_true(value >= -1e-7 && fabs(value * rows.rows[k].multiplier) <= 1e-6);
        }
    }
}

static double least_vertex(const Sample *sample) {
    double least = INFINITY;
    for (uint32_t subset = 1; subset < 1U << sample->forest.count; subset += 2) {
        double cost = 0;
        for (int32_t m = 0; m < sample->forest.count; m++)
            if (subset >> m & 1)
                cost += m == 0 || subset >> sample->parent[m] & 1 ? sample->target[m] : INFINITY;
        least = fmin(least, cost);
    }
    return least;
}

static void the_minimum_is_that_of_brute_force(void **state) {
    (void)state;
    static Sample sample;
    Random random = {3};
    for (int trial = 0; trial < TRIALS; trial++) {
        draw(&sample, &random);
        if (sample.forest.count > 12)
            continue;
        const double expected = least_vertex(&sample);
        const double below = forest_minimum(&sample.forest, 1, sample.forest.count, sample.target);
        assert_true(fabs(sample.target[MOMENT_ONE] + below - expected) <= CLOSE);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(projections_meet_their_optimality_conditions),
        cmocka_unit_test(repeated_sweeps_reach_the_projection_with_rows),
        cmocka_unit_test(the_minimum_is_that_of_brute_force),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
