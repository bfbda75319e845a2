/* The stages between a unit problem and its relaxation, with the search that starts among them. */
#ifndef DRIVER_PIPELINE_H
#define DRIVER_PIPELINE_H

#include "driver/request.h"
#include "relax/relaxation.h"
#include "search/search.h"

/* The stages fill in the result's sizes and timings as they go. A pipeline can be freed after any
 * of them, and must not move after the first. */
typedef struct {
    const UnitRequest *request;
    UnitResult *result;
    Goal goal;
    double ceiling;       /* no point of the box has a higher objective */
    double last_offer;    /* the search's value of the last point that the client saw */
    bool needs_forest;    /* even where a face implies its edges */
    Polynomial penalized; /* the objective, under --lambda */
    Cliques cliques;
    Search *search;
    Blueprint blueprint;
    Relaxation relaxation;
} Pipeline;

/* Starts the result at the bound that needs no relaxation. */
Pipeline pipeline_start(const UnitRequest *request, UnitResult *result);

/* Finds the cliques and a first point, and builds the relaxation if it fits in memory. */
bool pipeline_relax(Pipeline *pipeline, Error *error);

/* Finds the cliques, and the sizes that pipeline_relax would, without building anything. Those of a
 * relaxation that does not fit are estimates. */
bool pipeline_count(Pipeline *pipeline, Error *error);

/* The order that was asked for, if it will do, or else the lowest that holds every monomial. */
bool pipeline_least_order(const Pipeline *pipeline, int32_t *order, Error *error);

bool pipeline_create_search(Pipeline *pipeline, Error *error);

/* Creates the search if need be, and runs it briefly. */
bool pipeline_find_first_point(Pipeline *pipeline, Error *error);

/* The last search, for a gap that the relaxation leaves. A node goes without. */
void pipeline_search_at_length(Pipeline *pipeline);

/* Shows the client the search's best point, and brings the goal up to date. */
bool pipeline_exchange(Pipeline *pipeline, Error *error);

/* Whether a valid bound of this much would end the solve, and with which status. */
bool pipeline_settles(const Pipeline *pipeline, double bound, Status *status);

void pipeline_free(Pipeline *pipeline);

#endif
