/* The symmetries by which an assignment problem's block can be folded. */
#ifndef QAP_TABLE_MIRRORS_H
#define QAP_TABLE_MIRRORS_H

#include "relax/relaxation.h"

/* Gives the block its mirrors, if this is the large first-order relaxation of an assignment problem
 * with some, as when the locations form a grid. Rows that are added later would lose their force.
 */
bool mirrors_find(Relaxation *relaxation, Error *error);

#endif
