#include "base/memory.h"

#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { CACHE_LINE = 64, FIRST_CAPACITY = 4 };

void memory_advise(void *start, size_t bytes, int advice) {
    const size_t before = (uintptr_t)start % (size_t)sysconf(_SC_PAGESIZE);
    madvise((char *)start - before, before + bytes, advice);
}

/* Page faults take a third of the time to read a large file, and a fifth to set up a big block. The
 * advice covers the array's whole mapping: one that it had split could no longer grow without a
 * copy. */
void array_use_huge_pages(void *array) {
    memory_advise(array, malloc_usable_size(array), MADV_HUGEPAGE);
}

void *arena_array(Arena *arena, size_t count, size_t size) {
    const size_t overhead = sizeof(ArenaPiece) + CACHE_LINE;
    ArenaPiece *piece = NULL;
    if (!arena->failed && count <= (PTRDIFF_MAX - overhead) / size)
        piece = calloc(1, count * size + overhead);
    if (!piece) {
        arena->failed = true;
        return NULL;
    }
    if (count * size >= HUGE_PAGE)
        array_use_huge_pages(piece);
    piece->next = arena->pieces;
    arena->pieces = piece;
    char *start = (char *)(piece + 1);
    return start + (CACHE_LINE - (uintptr_t)start % CACHE_LINE);
}

void arena_free(Arena *arena) {
    ArenaPiece *piece = arena->pieces;
    *arena = (Arena){0};
    while (piece) {
        ArenaPiece *next = piece->next;
        free(piece);
        piece = next;
    }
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
    if (larger * size >= HUGE_PAGE)
        array_use_huge_pages(array);
    memcpy(address, &array, sizeof array);
    *capacity = larger;
    return true;
}
