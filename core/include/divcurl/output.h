/* Solutions for ParaView and VisIt. */
#ifndef DIVCURL_OUTPUT_H
#define DIVCURL_OUTPUT_H

#include <divcurl/problem.h>

DC_BEGIN_DECLS

/* Collective. Writes, for each cell, "field" and "derivative" (the curl or divergence) at its
 * centre, "block", "indicator" (its share of dc_problem_functional) and, if known, "exact".
 * NAME.vtu is one file on any number of ranks; NAME.pvtu is an index of one NAME_RANK.vtu for each.
 * A file appears whole or not at all. */
dc_status dc_problem_write_vtk(const dc_problem *problem, const dc_vector *u, const char *path);

DC_END_DECLS
#endif
