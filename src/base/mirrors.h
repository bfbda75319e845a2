/* Permutations that commute and are their own inverses, with all their products. */
#ifndef BASE_MIRRORS_H
#define BASE_MIRRORS_H

#include <stdint.h>

enum { MOST_MIRRORS = 3 };

/* Bit k of a product's number says that mirror k is a factor. A zeroed Mirrors has none. */
typedef struct {
    int32_t count;
    const int32_t *images; /* [1 << count][places] where each product takes each place */
} Mirrors;

#endif
