/* One cone of positive semidefinite matrices, perhaps confined to a face. */
#ifndef KERNEL_PSD_BLOCK_H
#define KERNEL_PSD_BLOCK_H

#include "base/mirrors.h"

/* The matrices X >= 0 of this order with X normals = 0. */
typedef struct {
    int32_t order;
    int32_t normal_count;  /* 0 for the whole cone; may be as large as the order */
    const double *normals; /* [order * normal_count] orthonormal columns; copied as needed */
    Mirrors mirrors; /* if it has any, only the mean of the images of X need lie in the cone */
} PsdBlock;

#endif
