/* Moments that a block's mirrors turn into each other stay equal, so the methods keep one number
 * for each such orbit. Without mirrors every moment is its own. */
#ifndef CONE_ORBITS_H
#define CONE_ORBITS_H

#include "relax/relaxation.h"

typedef struct {
    const int32_t *of_moment; /* [moments], or NULL where they are the same */
    Forest forest;
    const double *cost; /* [forest.count] the sum of the members' */
} Orbits;

/* The constant's orbit is MOMENT_ONE. Ask the arena whether it worked. */
Orbits orbits_create(const Relaxation *relaxation, int threads, Arena *arena);

static inline int32_t moment_orbit(const Orbits *orbits, int32_t moment) {
    return orbits->of_moment ? orbits->of_moment[moment] : moment;
}

#endif
