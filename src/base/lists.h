/* Many short lists of indices, stored end to end: monomials, cliques, neighbours. */
#ifndef BASE_LISTS_H
#define BASE_LISTS_H

#include "base/error.h"

#include <stddef.h>

/* A view of one list; it lasts until its owner grows. */
typedef struct {
    const int32_t *items;
    int32_t count;
} List;

/* A zeroed Lists is empty. */
typedef struct {
    int32_t count;
    size_t *start;  /* [count + 1]; unset while count is 0 */
    int32_t *items; /* list k is items[start[k] .. start[k + 1]) */
    size_t start_capacity, item_capacity;
} Lists;

static inline List lists_get(const Lists *lists, int32_t k) {
    return (List){lists->items + lists->start[k], (int32_t)(lists->start[k + 1] - lists->start[k])};
}

static inline size_t lists_item_count(const Lists *lists) {
    return lists->count ? lists->start[lists->count] : 0;
}

/* `list` must not be a view into `lists`. */
bool lists_append(Lists *lists, List list, Error *error);

/* Appends them all to `copy`. */
bool lists_copy(const Lists *lists, Lists *copy, Error *error);

/* For each index below `index_count`, the lists that hold it, ascending, once for each time. */
bool lists_transpose(const Lists *lists, int32_t index_count, Lists *transpose, Error *error);

int32_t lists_longest(const Lists *lists);
size_t lists_bytes(const Lists *lists);
void lists_free(Lists *lists);

bool list_equals(List a, List b);

/* Whether an ascending list has this item. */
bool list_holds(List list, int32_t item);

/* Sorts ascending. */
void indices_sort(int32_t *items, int32_t count);

#endif
