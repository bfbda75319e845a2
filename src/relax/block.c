#include "relax/block.h"

#include "model/limits.h"

#include <string.h>

/* Appends the monomial at `prefix` times each variable of the clique from its own last one on. */
static bool extend(const UnitProblem *unit, List clique, int32_t prefix, Lists *basis,
                   Error *error) {
    const Monomial monomial = lists_get(basis, prefix);
    const int32_t last = monomial.count ? monomial.items[monomial.count - 1] : -1;
    int32_t factors[MAX_DEGREE];
    memcpy(factors, monomial.items, (size_t)monomial.count * sizeof *factors);
    const Monomial longer = {factors, monomial.count + 1};
    for (int32_t i = 0; i < clique.count; i++) {
        const int32_t variable = clique.items[i];
        if (variable < last || (variable == last && unit->is_binary[variable]))
            continue;
        factors[monomial.count] = variable;
        if (!unit_vanishes(unit, longer) && !lists_append(basis, longer, error))
            return false;
    }
    return true;
}

bool basis_list(const UnitProblem *unit, List clique, int32_t degree, int32_t most, Lists *basis,
                Error *error) {
    basis->count = 0;
    if (!lists_append(basis, (Monomial){0}, error))
        return false;
    for (int32_t prefix = 0; prefix < basis->count && basis->count <= most; prefix++)
        if (lists_get(basis, prefix).count < degree && !extend(unit, clique, prefix, basis, error))
            return false;
    return true;
}

double basis_size_bound(const UnitProblem *unit, List clique, int32_t degree) {
    /* up_to[d] counts the monomials of degree at most d in the variables so far. */
    double up_to[MAX_DEGREE + 1];
    for (int32_t d = 0; d <= degree; d++)
        up_to[d] = 1;
    for (int32_t i = 0; i < clique.count; i++) {
        const bool once = unit->is_binary[clique.items[i]];
        for (int32_t step = 1; step <= degree; step++) {
            const int32_t d = once ? degree + 1 - step : step;
            up_to[d] += up_to[d - 1];
        }
    }
    return up_to[degree];
}

/* Rows are taken so many at a time, so that their waits for the table overlap. */
enum { ROWS_PER_TURN = 16 };

/* Fills the column's rows from `top` down to `bottom`, last first. */
static bool fill_rows(Block *block, int32_t column, int32_t top, int32_t bottom, const Lists *basis,
                      Moments *moments, Error *error) {
    const int32_t last = block->order - 1;
    const Monomial right = lists_get(basis, last - column);
    int32_t factors[ROWS_PER_TURN][MAX_DEGREE];
    Monomial products[ROWS_PER_TURN];
    for (int32_t k = 0; k <= bottom - top; k++) {
        products[k] = monomial_multiply(lists_get(basis, last - bottom + k), right,
                                        moments->unit->is_binary, factors[k]);
        monomial_table_prefetch(&moments->table, products[k]);
    }
    int32_t *entry = &block->entries[triangle_index(block->order, bottom, column)];
    for (int32_t k = 0; k <= bottom - top; k++) {
        if (unit_vanishes(moments->unit, products[k]))
            entry[-k] = MOMENT_ZERO;
        else if ((entry[-k] = monomial_table_add(&moments->table, products[k], error)) < 0)
            return false;
    }
    return true;
}

static bool fill_column(Block *block, int32_t column, const Lists *basis, Moments *moments,
                        Error *error) {
    for (int32_t bottom = block->order - 1; bottom >= column; bottom -= ROWS_PER_TURN) {
        const int32_t top = bottom - column < ROWS_PER_TURN ? column : bottom - ROWS_PER_TURN + 1;
        if (!fill_rows(block, column, top, bottom, basis, moments, error))
            return false;
    }
    block->basis[column] = block_entry(block, block->order - 1, column);
    return true;
}

bool block_fill(Block *block, const Lists *basis, Moments *moments, int32_t most_moments,
                const Deadline *deadline, Error *error) {
    enum { COLUMNS_PER_LOOK = 4 }; /* at the clock */
    for (int32_t column = block->order - 1; column >= 0; column--) {
        if (!fill_column(block, column, basis, moments, error))
            return false;
        if (moments->table.monomials.count > most_moments)
            return FAIL(error, ERROR_LIMIT, "more than %d moments", most_moments);
        if (column % COLUMNS_PER_LOOK == 0 && !deadline_check(deadline, error))
            return false;
    }
    return true;
}

bool block_renumber(Block *block, const Moments *moments, const Deadline *deadline, Error *error) {
    for (int32_t i = 0; i < block->order; i++)
        block->basis[i] = moments->number[block->basis[i]];
    for (size_t at = 0; at < triangle_size(block->order); at++) {
        if (block->entries[at] != MOMENT_ZERO)
            block->entries[at] = moments->number[block->entries[at]];
        if (!deadline_check_step(deadline, at, error))
            return false;
    }
    return deadline_check(deadline, error);
}
