#include "system/heap.h"

#include "base/memory.h"

#include <malloc.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

enum {
    RESERVE_BYTES = 8 * HUGE_PAGE,
    /* A larger array is mapped on its own, so that it can grow and be given back. */
    LARGEST_ON_HEAP = 2 * HUGE_PAGE,
};

/* Takes a reserve from the heap, advises the kernel on it, and leaves it there for later. */
void heap_use_huge_pages(void) {
    mallopt(M_TRIM_THRESHOLD, 2 * RESERVE_BYTES);
    mallopt(M_MMAP_THRESHOLD, 2 * RESERVE_BYTES);
    char *reserve = malloc(RESERVE_BYTES);
    mallopt(M_MMAP_THRESHOLD, LARGEST_ON_HEAP);
    if (reserve) {
        /* Clearing a huge page would slow a tiny problem, so its pages stay small. */
        char *start = reserve + HUGE_PAGE / 2;
        start += HUGE_PAGE - (uintptr_t)start % HUGE_PAGE;
        madvise(start, RESERVE_BYTES - 2 * HUGE_PAGE, MADV_HUGEPAGE);
    }
    free(reserve);
}
