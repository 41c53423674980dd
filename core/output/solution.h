/* The values of a solution at points. */
#ifndef DC_OUTPUT_SOLUTION_H
#define DC_OUTPUT_SOLUTION_H

#include "mesh/locate.h"

#include <divcurl/problem.h>

/* All doubles, so that ranks can add them up. What does not apply is zero. */
typedef struct {
    double inside; /* 1 for a point in the mesh */
    double field[3], derivative[3], exact[3];
} dc_probe;

enum { DC_MOST_PROBES = 10000000 };

/* Collective, with the same points on every rank, each of which gets all the values. */
dc_status dc_problem_probe(const dc_problem *problem, const dc_vector *u, const dc_locator *locator,
                           int count, const double (*points)[3], dc_probe *probes);

#endif
