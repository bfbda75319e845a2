/* QAPLIB: a size r and two matrices. Minimize the sum of A[i][k] B[p(i)][p(k)] over permutations
 * p, with a binary variable for each p(i) = j. */
#include "base/memory.h"
#include "formats/build/arithmetic.h"
#include "formats/build/build.h"
#include "formats/build/table.h"
#include "formats/read/readers.h"

#include <stdio.h>
#include <stdlib.h>

/* Copies of QAPLIB add the optimum, or two bounds on it, to the first line. */
enum { MOST_KNOWN_VALUES = 2 };

typedef struct {
    int32_t size;
    const Ball *a, *b; /* [size * size], by rows */
} Matrices;

static void skip_known_values(Scanner *scanner) {
    Scanner rest = *scanner;
    for (int32_t k = 0; k < MOST_KNOWN_VALUES && is_digit(scan_blanks(&rest)); k++)
        scan_field(&rest);
    const char *after = rest.at;
    if (scan_at_line_end(&rest) && scan_space(&rest))
        scanner->at = after;
}

/* How many of matrix[i][k] and matrix[k][i] are not 0. */
static int32_t nonzero_orders(const Ball *matrix, int32_t size, int32_t i, int32_t k) {
    return !ball_is(matrix[i * size + k], 0) + !ball_is(matrix[k * size + i], 0);
}

static double count_products(Matrices qap) {
    double a_pairs[3] = {0};
    double b_pairs[3] = {0};
    for (int32_t i = 0; i < qap.size; i++) {
        for (int32_t k = i + 1; k < qap.size; k++) {
            a_pairs[nonzero_orders(qap.a, qap.size, i, k)]++;
            b_pairs[nonzero_orders(qap.b, qap.size, i, k)]++;
        }
    }
    return a_pairs[1] * (b_pairs[1] + 2 * b_pairs[2]) + 2 * a_pairs[2] * (b_pairs[1] + b_pairs[2]);
}

static bool make_room(Scanner *scanner, Matrices qap) {
    const double products = count_products(qap);
    const size_t terms = (size_t)products + (size_t)qap.size * (size_t)qap.size;
    return build_room_for_implied_terms(scanner, products, 2) &&
           polynomial_reserve(&scanner->problem->objective, terms, 2 * terms, scanner->error);
}

static bool add_variables(Scanner *scanner, int32_t size) {
    for (int32_t variable = 0; variable < size * size; variable++) {
        char name[sizeof "x-2147483648_-2147483648"];
        const int length =
            snprintf(name, sizeof name, "x%d_%d", variable / size + 1, variable % size + 1);
        if (!build_named_variable(scanner, (Word){name, (size_t)length}, RANGE_BINARY))
            return false;
    }
    return true;
}

/* The term for p(i) = j and p(k) = l, in both orders. */
static bool add_product(Scanner *scanner, Matrices qap, int32_t i, int32_t j, int32_t k,
                        int32_t l) {
    Problem *problem = scanner->problem;
    const int32_t r = qap.size;
    Ball forth = qap.a[i * r + k];
    Ball back = qap.a[k * r + i];
    return build_multiply(problem, &forth, qap.b[j * r + l], scanner->error) &&
           build_multiply(problem, &back, qap.b[l * r + j], scanner->error) &&
           build_add(problem, &forth, back, scanner->error) &&
           build_quadratic(scanner, &problem->objective, forth, i * r + j, k * r + l);
}

/* For each i, the other k where the matrix is not 0 in some order. */
static bool list_partners(const Ball *matrix, int32_t size, Lists *partners, Error *error) {
    int32_t *row = calloc((size_t)size, sizeof *row);
    bool ok = row || FAIL_MEMORY(error);
    for (int32_t i = 0; ok && i < size; i++) {
        int32_t count = 0;
        for (int32_t k = 0; k < size; k++)
            if (k != i && nonzero_orders(matrix, size, i, k) > 0)
                row[count++] = k;
        ok = lists_append(partners, (List){row, count}, error);
    }
    free(row);
    return ok;
}

/* The terms whose first variable says p(i) = j. Two in one row or column never hold together. */
static bool add_terms_of(Scanner *scanner, Matrices qap, int32_t i, List ks, int32_t j, List ls) {
    const int32_t r = qap.size;
    Ball diagonal = qap.a[i * r + i];
    if (!build_multiply(scanner->problem, &diagonal, qap.b[j * r + j], scanner->error) ||
        !build_linear(scanner, &scanner->problem->objective, diagonal, i * r + j))
        return false;
    for (int32_t at = 0; ls.count > 0 && at < ks.count; at++)
        for (int32_t other = 0; ks.items[at] > i && other < ls.count; other++)
            if (!add_product(scanner, qap, i, j, ks.items[at], ls.items[other]))
                return false;
    return true;
}

static bool add_objective(Scanner *scanner, Matrices qap) {
    Lists in_a = {0};
    Lists in_b = {0};
    bool ok = list_partners(qap.a, qap.size, &in_a, scanner->error) &&
              list_partners(qap.b, qap.size, &in_b, scanner->error);
    for (int32_t i = 0; ok && i < qap.size; i++)
        for (int32_t j = 0; ok && j < qap.size; j++)
            ok = add_terms_of(scanner, qap, i, lists_get(&in_a, i), j, lists_get(&in_b, j));
    lists_free(&in_a);
    lists_free(&in_b);
    return ok;
}

/* Each row of variables, and then each column, sums to 1. */
static bool add_assignment(Scanner *scanner, int32_t size) {
    for (int32_t line = 0; line < 2 * size; line++) {
        Constraint *constraint = build_constraint(scanner, (Word){0}, NULL);
        if (!constraint)
            return false;
        constraint->right_side = ball_exact(1);
        for (int32_t k = 0; k < size; k++)
            if (!build_linear(scanner, &constraint->body, ball_exact(1),
                              line < size ? line * size + k : k * size + line - size))
                return false;
    }
    return true;
}

bool read_qaplib(Scanner *scanner) {
    int64_t size;
    if (!table_read_size(scanner, "the size", &size) ||
        !build_room_for_variables(scanner, size * size))
        return false;
    const char *header = scanner->mark;
    skip_known_values(scanner);
    Ball *entries = NULL;
    bool ok = table_read_numbers(scanner, 2 * size * size, &entries);
    if (ok) {
        const Matrices qap = {(int32_t)size, entries, entries + size * size};
        scanner->mark = header;
        scanner->problem->permutation_size = qap.size;
        ok = make_room(scanner, qap) && add_variables(scanner, qap.size) &&
             add_objective(scanner, qap) && add_assignment(scanner, qap.size);
    }
    free(entries);
    return ok;
}
