/* The shift of a block, against a closed form. */
#include "bound/repair.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

enum { ORDER = 30, LAST = ORDER - 1 };

/* Each goes on from the shift of the one before. */
enum { REPAIRS = 8 };

/* A little more than the ratio between the shifts that are tried. */
static const double RUNG = 1.7;

static const double CORNER = 3, BORDER = 0.01;

static double eigenvalue(int k) {
    return 0.1 * k * k - 1e-3;
}

/* An entry of an orthogonal matrix with no zeros. */
static double reflection(int i, int k) {
    return (i == k) - 2.0 / LAST;
}

/* Without the constant it has those eigenvalues, and each eigenvector has BORDER with the constant.
 */
static void fill(double matrix[ORDER][ORDER]) {
    for (int j = 0; j < LAST; j++) {
        for (int k = 0; k < LAST; k++) {
            for (int i = j; i < LAST; i++)
                matrix[j][i] += reflection(i, k) * eigenvalue(k) * reflection(j, k);
            matrix[j][LAST] += BORDER * reflection(j, k);
        }
    }
    matrix[LAST][LAST] = CORNER;
}

static double surplus_at(double shift) {
    double surplus = CORNER;
    for (int k = 0; k < LAST; k++)
        surplus -= BORDER * BORDER / (eigenvalue(k) + shift);
    return shift > -eigenvalue(0) ? surplus : -INFINITY;
}

static double merit_at(double shift, RepairCosts costs) {
    return surplus_at(shift) - shift * costs.trace;
}

static Repair repair_often(RepairCosts costs) {
    double scale[ORDER], factor[ORDER * ORDER], scratch[ORDER * ORDER];
    for (int i = 0; i < ORDER; i++)
        scale[i] = 1;
    const Block block = {ORDER, .scale = scale};
    Repair repair = {0};
    for (int k = 0; k < REPAIRS; k++) {
        double matrix[ORDER][ORDER] = {0};
        fill(matrix);
        assert_true(repair_block(&block, (Symmetric){*matrix, ORDER, 1}, costs, scratch, &repair,
                                 &(BlockProof){.factor = factor}));
    }
    return repair;
}

static void no_neighbouring_shift_is_better(void **state) {
    (void)state;
    for (int error = -6; error <= 1; error++) {
        for (int trace = -3; trace <= 3; trace++) {
            const RepairCosts costs = {pow(10, error), 1e-9, pow(10, trace)};
            const Repair repair = repair_often(costs);
            const double merit = merit_at(repair.shift, costs);
            assert_true(fabs(repair.surplus - surplus_at(repair.shift)) < 1e-8);
            assert_true(merit >= merit_at(repair.shift * RUNG, costs));
            assert_true(merit >= merit_at(repair.shift / RUNG, costs));
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(no_neighbouring_shift_is_better)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
