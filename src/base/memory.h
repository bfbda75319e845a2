/* Checked allocation: arenas for arrays of known size, and arrays that grow. */
#ifndef BASE_MEMORY_H
#define BASE_MEMORY_H

#include "base/error.h"

#include <stddef.h>

/* Owns arrays that are freed together. A zeroed Arena is empty. Failure sticks, so make all the
 * arrays and then ask arena_ok once. */
typedef struct {
    struct ArenaPiece *pieces;
    bool failed;
} Arena;

/* A zeroed array aligned to a cache line, or NULL. A count of 0 is fine. */
void *arena_array(Arena *arena, size_t count, size_t size);
void arena_free(Arena *arena);

/* For large arrays whose zeros will be read and then overwritten. Left alone, each would fault
 * twice, break up its huge pages, and interrupt the other threads for every small page. */
void arena_populate(const Arena *arena, int threads);

#define ARENA_NEW(arena, pointer, count)                                                           \
    ((pointer) = arena_array(arena, (size_t)(count), sizeof *(pointer)))

#define FAIL_MEMORY(error) FAIL(error, ERROR_MEMORY, "out of memory")

static inline bool arena_ok(const Arena *arena, Error *error) {
    return !arena->failed || FAIL_MEMORY(error);
}

/* As calloc, for an array that needs what arena_populate does. */
void *array_populated(size_t count, size_t size);

/* Reallocates the array whose pointer is at `address` to hold at least `needed` items. New items
 * are not zeroed. On failure the array is as it was. Release it with free(). */
bool array_grow(void *address, size_t *capacity, size_t needed, size_t size, Error *error);

#define RESERVE(array, capacity, needed, error)                                                    \
    ((size_t)(needed) <= (capacity) ||                                                             \
     array_grow(&(array), &(capacity), (size_t)(needed), sizeof *(array), error))

#endif
