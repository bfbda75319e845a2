/* Where a block lies in the flat vector. */
#ifndef CONE_PSD_PLACE_H
#define CONE_PSD_PLACE_H

#include <stddef.h>
#include <stdint.h>

/* A block's lower triangle lies by columns, unscaled: its k-th entry is at offset + k stride. The
 * triangle has order `padded_order`, and the block is its leading part. In a folded block, entries
 * that mirror each other share a position, which is looked up instead. */
typedef struct {
    size_t offset, stride;
    int32_t padded_order;
    const uint32_t *folded; /* [entries], or NULL */
    const uint8_t *sharers; /* [positions] how many entries have each; NULL likewise */
} PsdPlace;

static inline size_t psd_position(PsdPlace place, int32_t row, int32_t column) {
    const size_t j = (size_t)column;
    const size_t entry = j * (size_t)place.padded_order - j * (j + 1) / 2 + (size_t)row;
    return place.folded ? place.folded[entry] : place.offset + entry * place.stride;
}

static inline int psd_sharers(PsdPlace place, size_t position) {
    return place.sharers ? place.sharers[position] : 1;
}

#endif
