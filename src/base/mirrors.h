/* Permutations that commute and are their own inverses, with all their products. */
#ifndef BASE_MIRRORS_H
#define BASE_MIRRORS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MOST_MIRRORS = 3 };

/* Bit k of a product's number says that mirror k is a factor. A zeroed Mirrors has none. */
typedef struct {
    int32_t count;
    const int32_t *images; /* [1 << count][places] where each product takes each place */
} Mirrors;

/* Whether no image of the place comes before it. */
static inline bool leads_its_images(Mirrors mirrors, int32_t places, int32_t place) {
    for (ptrdiff_t product = 1; product < 1 << mirrors.count; product++)
        if (mirrors.images[product * places + place] < place)
            return false;
    return true;
}

#endif
