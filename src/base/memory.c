#include "base/memory.h"

#include "base/parallel.h"

#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { CACHE_LINE = 64, FIRST_CAPACITY = 4, HUGE_PAGE = 2 << 20 };

struct ArenaPiece {
    struct ArenaPiece *next;
};

static char *page_of(char *address) {
    return address - (uintptr_t)address % (size_t)sysconf(_SC_PAGESIZE);
}

/* Page faults take a third of the time to read a large file, and a fifth to set up a big block. The
 * advice covers the array's whole mapping: one that it had split could no longer grow without a
 * copy. A kernel that refuses it costs only time. */
static void use_huge_pages(void *array) {
    char *begin = page_of(array);
    madvise(begin, (size_t)((char *)array - begin) + malloc_usable_size(array), MADV_HUGEPAGE);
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
    if (count * size >= HUGE_PAGE)
        use_huge_pages(piece);
    piece->next = arena->pieces;
    arena->pieces = piece;
    char *start = (char *)(piece + 1);
    return start + (CACHE_LINE - (uintptr_t)start % CACHE_LINE);
}

/* Maps what the array has of the k-th huge page that it touches. */
static void populate_page(char *array, size_t bytes, size_t k) {
    const size_t skew = (uintptr_t)array % HUGE_PAGE, page_end = (k + 1) * HUGE_PAGE - skew;
    char *begin = k == 0 ? page_of(array) : array + page_end - HUGE_PAGE;
    char *end = array + (page_end < bytes ? page_end : bytes);
    madvise(begin, (size_t)(end - begin), MADV_POPULATE_WRITE);
}

static void populate(char *array, int threads) {
    const size_t bytes = malloc_usable_size(array);
    const size_t pages = ((uintptr_t)array % HUGE_PAGE + bytes - 1) / HUGE_PAGE + 1;
    if (bytes >= HUGE_PAGE)
        PARALLEL_FOR(k, (int)pages, threads, populate_page(array, bytes, (size_t)k));
}

void arena_populate(const Arena *arena, int threads) {
    for (struct ArenaPiece *piece = arena->pieces; piece; piece = piece->next)
        populate((char *)piece, threads);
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
    if (array && count * size >= HUGE_PAGE) {
        use_huge_pages(array);
        populate(array, 1);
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
    if (larger * size >= HUGE_PAGE)
        use_huge_pages(array);
    memcpy(address, &array, sizeof array);
    *capacity = larger;
    return true;
}
