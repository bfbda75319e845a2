/* Maps the pages of large arrays ahead of their use. One whose zeros are read and then overwritten
 * would else fault twice, break up its huge pages, and interrupt the other threads for every small
 * page. And on a virtual machine a first touch is so slow that threads should share it. */
#ifndef BASE_THREADS_POPULATE_H
#define BASE_THREADS_POPULATE_H

#include "base/memory.h"

void arena_populate(const Arena *arena, int threads);

/* As calloc. */
void *array_populated(size_t count, size_t size);

#endif
