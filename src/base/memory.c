#include "base/memory.h"

#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { CACHE_LINE = 64, FIRST_CAPACITY = 4, HUGE_ARRAY_BYTES = 2 << 20 };

struct ArenaPiece {
    struct ArenaPiece *next;
};

/* The advice covers the array's whole mapping: one that it had split could no longer grow without a
 * copy. A kernel that refuses it costs only time. */
static void advise(void *array, int advice) {
    const size_t before = (uintptr_t)array % (size_t)sysconf(_SC_PAGESIZE);
    madvise((char *)array - before, before + malloc_usable_size(array), advice);
}

/* Page faults take a third of the time to read a large file, and a fifth to set up a big block. */
static void use_huge_pages(void *array) {
    advise(array, MADV_HUGEPAGE);
}

void *arena_array(Arena *arena, size_t count, size_t size) {
    const size_t overhead = sizeof(struct ArenaPiece) + CACHE_LINE;
    struct ArenaPiece *piece = NULL;
    if (!arena->failed && count <= (PTRDIFF_MAX - overhead) / size)
        piece = calloc(1, count * size + overhead);
    if (!piece) {
        arena->failed = true;
        return NULL;
    }
    if (count * size >= HUGE_ARRAY_BYTES)
        use_huge_pages(piece);
    piece->next = arena->pieces;
    arena->pieces = piece;
    char *start = (char *)(piece + 1);
    return start + (CACHE_LINE - (uintptr_t)start % CACHE_LINE);
}

void arena_populate(const Arena *arena) {
    for (struct ArenaPiece *piece = arena->pieces; piece; piece = piece->next)
        if (malloc_usable_size(piece) >= HUGE_ARRAY_BYTES)
            advise(piece, MADV_POPULATE_WRITE);
}

void arena_free(Arena *arena) {
    struct ArenaPiece *piece = arena->pieces;
    *arena = (Arena){0};
    while (piece) {
        struct ArenaPiece *next = piece->next;
        free(piece);
        piece = next;
    }
}

void *array_populated(size_t count, size_t size) {
    void *array = calloc(count, size);
    if (array && count * size >= HUGE_ARRAY_BYTES) {
        use_huge_pages(array);
        advise(array, MADV_POPULATE_WRITE);
    }
    return array;
}

bool array_grow(void *address, size_t *capacity, size_t needed, size_t size, Error *error) {
    size_t larger = *capacity + *capacity / 2 + FIRST_CAPACITY;
    if (larger < needed)
        larger = needed;
    if (larger > PTRDIFF_MAX / size)
        return FAIL_MEMORY(error);
    void *array;
    memcpy(&array, address, sizeof array);
    array = realloc(array, larger * size);
    if (!array)
        return FAIL_MEMORY(error);
    if (larger * size >= HUGE_ARRAY_BYTES)
        use_huge_pages(array);
    memcpy(address, &array, sizeof array);
    *capacity = larger;
    return true;
}
