/* Cuts a lower triangle into strips of columns with about as many entries each. */
#ifndef BASE_THREADS_STRIP_H
#define BASE_THREADS_STRIP_H

#include <math.h>
#include <stdint.h>

/* The columns [first, end), from the diagonal down. */
typedef struct {
    int32_t first, end;
} Strip;

static inline Strip strip_of(int32_t order, int strip, int strips) {
    return (Strip){order - (int32_t)(order * sqrt(1 - (double)strip / strips)),
                   order - (int32_t)(order * sqrt(1 - (double)(strip + 1) / strips))};
}

/* Counted as the space's tiles are, so that a thread finds its entries in its own cache. */
static inline Strip strip_from_end(int32_t order, int strip, int strips) {
    return strip_of(order, strips - 1 - strip, strips);
}

#endif
