#include "model/unit.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>

/* Up to this many variables a bit for every pair takes at most 2 MiB, and beats hashing. */
enum { PAIR_BITS_VARIABLES = 4096 };

static size_t pair_word_count(const UnitProblem *unit) {
    return (size_t)unit->variable_count * (size_t)unit->variable_count / 64 + 1;
}

static size_t pair_bit(const UnitProblem *unit, int32_t i, int32_t j) {
    return (size_t)i * (size_t)unit->variable_count + (size_t)j;
}

static bool index_pairs(UnitProblem *unit, Error *error) {
    const Lists *sets = &unit->complementarities.monomials;
    free(unit->pair_bits);
    unit->pair_bits = NULL;
    if (sets->count == 0 || unit->variable_count > PAIR_BITS_VARIABLES)
        return true;
    unit->pair_bits = calloc(pair_word_count(unit), sizeof *unit->pair_bits);
    if (!unit->pair_bits)
        return FAIL_MEMORY(error);
    for (int32_t k = 0; k < sets->count; k++) {
        const List set = lists_get(sets, k);
        if (set.count == 2) {
            const size_t bit = pair_bit(unit, set.items[0], set.items[1]);
            unit->pair_bits[bit / 64] |= UINT64_C(1) << (bit % 64);
        }
    }
    return true;
}

bool unit_index_complementarities(UnitProblem *unit, Error *error) {
    const Lists *sets = &unit->complementarities.monomials;
    Lists starts = {0};
    bool ok = true;
    for (int32_t k = 0; ok && k < sets->count; k++) {
        const List set = lists_get(sets, k);
        ok = lists_append(&starts, (List){set.items, set.count > 2}, error);
    }
    lists_free(&unit->large_complementarities);
    ok = ok &&
         lists_transpose(&starts, unit->variable_count, &unit->large_complementarities, error) &&
         index_pairs(unit, error);
    lists_free(&starts);
    return ok;
}

static bool is_pair(const UnitProblem *unit, int32_t i, int32_t j) {
    if (unit->pair_bits) {
        const size_t bit = pair_bit(unit, i, j);
        return (unit->pair_bits[bit / 64] >> (bit % 64)) & 1;
    }
    const int32_t pair[] = {i, j};
    return i != j && monomial_table_find(&unit->complementarities, (Monomial){pair, 2}) >= 0;
}

static bool holds_set(Monomial monomial, List set) {
    int32_t found = 0;
    for (int32_t i = 0; i < monomial.count && found < set.count; i++)
        found += monomial.items[i] == set.items[found];
    return found == set.count;
}

static bool holds_large_complementarity(const UnitProblem *unit, Monomial monomial) {
    for (int32_t i = 0; i + 2 < monomial.count; i++) {
        const List sets = lists_get(&unit->large_complementarities, monomial.items[i]);
        for (int32_t k = 0; k < sets.count; k++)
            if (holds_set(monomial, monomial_table_get(&unit->complementarities, sets.items[k])))
                return true;
    }
    return false;
}

bool unit_vanishes(const UnitProblem *unit, Monomial monomial) {
    if (unit->complementarities.monomials.count == 0)
        return false;
    for (int32_t i = 0; i + 1 < monomial.count; i++)
        for (int32_t j = i + 1; j < monomial.count; j++)
            if (is_pair(unit, monomial.items[i], monomial.items[j]))
                return true;
    return lists_item_count(&unit->large_complementarities) > 0 &&
           holds_large_complementarity(unit, monomial);
}

bool unit_is_binary(const UnitProblem *unit, Monomial monomial) {
    for (int32_t i = 0; i < monomial.count; i++)
        if (!unit->is_binary[monomial.items[i]])
            return false;
    return true;
}

void unit_tidy(const UnitProblem *unit, Polynomial *sum) {
    Lists *monomials = &sum->monomials;
    int32_t kept = 1;
    size_t from = 0;
    for (int32_t term = 1; term < monomials->count; term++) {
        const size_t end = monomials->start[term + 1];
        const Monomial monomial = {monomials->items + from, (int32_t)(end - from)};
        const Ball coefficient = sum->coefficients[term];
        from = end;
        if (unit_vanishes(unit, monomial))
            continue;
        if (coefficient_sign(coefficient) == 0) {
            const double size = ball_upper((Ball){fabs(coefficient.value), coefficient.radius});
            sum->coefficients[0] = ball_add(sum->coefficients[0], (Ball){0, size});
            continue;
        }
        for (int32_t i = 0; kept < term && i < monomial.count; i++)
            monomials->items[monomials->start[kept] + (size_t)i] = monomial.items[i];
        monomials->start[kept + 1] = monomials->start[kept] + (size_t)monomial.count;
        sum->coefficients[kept++] = coefficient;
    }
    monomials->count = kept;
}

int32_t unit_degree(const UnitProblem *unit) {
    int32_t degree = polynomial_degree(&unit->objective);
    for (int32_t k = 0; k < unit->constraint_count; k++) {
        const int32_t own = polynomial_degree(&unit->constraints[k].body);
        degree = own > degree ? own : degree;
    }
    return degree;
}

/* Adds the coefficient, as far as it may have this sign. */
static Ball add_extreme(Ball total, Ball coefficient, double sign) {
    if (!(sign * coefficient.value > -coefficient.radius))
        return total;
    return ball_add(total,
                    sign * coefficient.value > 0 ? coefficient : (Ball){0, coefficient.radius});
}

Interval polynomial_unit_range(const Polynomial *polynomial) {
    Ball least = polynomial->coefficients[0], most = least;
    for (int32_t term = 1; term < polynomial_term_count(polynomial); term++) {
        least = add_extreme(least, polynomial->coefficients[term], -1);
        most = add_extreme(most, polynomial->coefficients[term], 1);
    }
    return (Interval){ball_lower(least), ball_upper(most)};
}

size_t unit_bytes(const UnitProblem *unit) {
    size_t bytes =
        exact_store_bytes(unit->numbers) +
        (size_t)unit->variable_count * (sizeof(bool) + sizeof(UnitOrigin)) +
        polynomial_bytes(&unit->objective) + monomial_table_bytes(&unit->complementarities) +
        lists_bytes(&unit->large_complementarities) + lists_bytes(&unit->exclusive_groups);
    if (unit->pair_bits)
        bytes += pair_word_count(unit) * sizeof *unit->pair_bits;
    for (int32_t k = 0; k < unit->constraint_count; k++)
        bytes += sizeof(UnitConstraint) + polynomial_bytes(&unit->constraints[k].body);
    return bytes;
}

void unit_clear_constraints(UnitProblem *unit) {
    for (int32_t k = 0; k < unit->constraint_count; k++)
        polynomial_free(&unit->constraints[k].body);
    free(unit->constraints);
    free(unit->pair_bits);
    unit->constraint_count = 0;
    unit->constraints = NULL;
    unit->pair_bits = NULL;
    monomial_table_free(&unit->complementarities);
    lists_free(&unit->large_complementarities);
    lists_free(&unit->exclusive_groups);
}

void unit_free(UnitProblem *unit) {
    unit_clear_constraints(unit);
    free(unit->is_binary);
    free(unit->origins);
    polynomial_free(&unit->objective);
    *unit = (UnitProblem){0};
}
