/* Searches a whole boundary for cells that do not fit together. */
#ifndef DC_MESH_FIT_SEARCH_H
#define DC_MESH_FIT_SEARCH_H

#include "mesh/fit/facet.h"

typedef struct {
    dc_meeting meeting;
    const dc_facet *facets[2]; /* NULL if nothing was found */
    double place[3];
} dc_finding;

typedef struct {
    dc_finding fault; /* the first of the worst kind; twins here are on separate bodies */
    dc_finding slit;  /* the first twins that are no fault */
    dc_index slit_facets;
} dc_findings;

/* Collective. Each rank passes all the facets, searches from its share of them, and gets the
 * findings that one rank alone would. */
dc_status dc_search_boundary(MPI_Comm comm, const dc_facet *facets, dc_index count,
                             dc_findings *findings);

#endif
