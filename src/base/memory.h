/* Checked allocation: arenas for arrays of known size, and arrays that grow. */
#ifndef BASE_MEMORY_H
#define BASE_MEMORY_H

#include "base/error.h"

#include <stddef.h>

enum { HUGE_PAGE = 2 << 20 };

/* The start of what was allocated for one array. */
typedef struct ArenaPiece {
    struct ArenaPiece *next;
} ArenaPiece;

/* Owns arrays that are freed together. A zeroed Arena is empty. Failure sticks, so make all the
 * arrays and then ask arena_ok once. */
typedef struct {
    ArenaPiece *pieces;
    bool failed;
} Arena;

/* A zeroed array aligned to a cache line, or NULL. A count of 0 is fine. */
void *arena_array(Arena *arena, size_t count, size_t size);
void arena_free(Arena *arena);

#define ARENA_NEW(arena, pointer, count)                                                           \
    ((pointer) = arena_array(arena, (size_t)(count), sizeof *(pointer)))

#define FAIL_MEMORY(error) FAIL(error, ERROR_MEMORY, "out of memory")

static inline bool arena_ok(const Arena *arena, Error *error) {
    return !arena->failed || FAIL_MEMORY(error);
}

/* As madvise, for the pages that hold these bytes. A kernel that refuses it costs only time. */
void memory_advise(void *start, size_t bytes, int advice);

/* For an array that malloc gave. */
void array_use_huge_pages(void *array);

/* Reallocates the array whose pointer is at `address` to hold at least `needed` items. New items
 * are not zeroed. On failure the array is as it was. Release it with free(). */
bool array_grow(void *address, size_t *capacity, size_t needed, size_t size, Error *error);

#define RESERVE(array, capacity, needed, error)                                                    \
    ((size_t)(needed) <= (capacity) ||                                                             \
     array_grow(&(array), &(capacity), (size_t)(needed), sizeof *(array), error))

#endif
