/* An assignment problem's own block, which is quicker to build and to iterate on. */
#ifndef DRIVER_ASSIGNMENT_H
#define DRIVER_ASSIGNMENT_H

#include "driver/request.h"
#include "relax/relaxation.h"

/* Whether it is an assignment problem with so many terms that no ordering could split its block. */
bool assignment_is_dense(const UnitProblem *unit);

/* Builds the whole relaxation and sets `is_built`, if the blueprint asks for no more than that. */
bool assignment_relax(const UnitRequest *request, const Blueprint *blueprint,
                      Relaxation *relaxation, bool *is_built, Error *error);

#endif
