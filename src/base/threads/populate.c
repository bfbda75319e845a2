#include "base/threads/populate.h"

#include "base/threads/parallel.h"

#include <malloc.h>
#include <stdlib.h>
#include <sys/mman.h>

/* On a smaller array the call costs more than it saves. */
enum { SMALLEST_POPULATED = 128 << 10 };

/* Maps what the array has of the k-th huge page that it touches. */
static void populate_page(char *array, size_t bytes, size_t k) {
    const size_t end = (k + 1) * HUGE_PAGE - (uintptr_t)array % HUGE_PAGE;
    const size_t begin = k == 0 ? 0 : end - HUGE_PAGE;
    memory_advise(array + begin, (end < bytes ? end : bytes) - begin, MADV_POPULATE_WRITE);
}

static void populate(void *array, int threads) {
    const size_t bytes = malloc_usable_size(array);
    const size_t pages = ((uintptr_t)array % HUGE_PAGE + bytes - 1) / HUGE_PAGE + 1;
    if (bytes >= SMALLEST_POPULATED)
        PARALLEL_FOR(k, (int)pages, threads, populate_page(array, bytes, (size_t)k));
}

void arena_populate(const Arena *arena, int threads) {
    for (ArenaPiece *piece = arena->pieces; piece; piece = piece->next)
        populate(piece, threads);
}

void *array_populated(size_t count, size_t size) {
    void *array = calloc(count, size);
    if (array && count * size >= HUGE_PAGE) {
        array_use_huge_pages(array);
        populate(array, 1);
    }
    return array;
}
