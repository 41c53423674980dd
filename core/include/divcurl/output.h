/** \file
 * Solutions for ParaView and VisIt.
 *
 * NAME.vtu is one file on any number of ranks. NAME.pvtu is an index of one NAME_RANK.vtu for each.
 * A file appears whole or not at all. Each cell has the number of its "block". */
#ifndef DIVCURL_OUTPUT_H
#define DIVCURL_OUTPUT_H

#include <divcurl/problem.h>
#include <divcurl/systems.h>

DC_BEGIN_DECLS

/** One array of a file. */
typedef struct {
    const char *name;      /**< in the file */
    const char *text;      /**< an expression of the model; or NULL, for `by_cell` */
    const double *by_cell; /**< a number for each owned cell */
} dc_output_array;

/** Not collective. Lets a caller refuse a bad path before a long solve.
 * \param path the path
 * \return DC_ERROR_INPUT unless it ends in .vtu or .pvtu */
dc_status dc_vtk_check_path(const char *path);

/** Collective. Writes expressions of a model.
 * \param model the model
 * \param path the file
 * \param subdivisions 0 gives each cell the values at its centre. From 1 to DC_MAX_ORDER, each cell
 * is cut so many times along each axis, and the pieces have the cell's own values at their corners.
 * \param count the number of arrays
 * \param arrays the arrays
 * \return DC_ERROR_IO if the file cannot be written */
dc_status dc_model_write_vtk(const dc_model *model, const char *path, int subdivisions, int count,
                             const dc_output_array arrays[]);

/** Collective. Writes "field", "derivative" (the curl or divergence), "indicator" (each cell's
 * share of dc_problem_functional) and, if it is known, "exact". At the lowest order these are
 * values at the cells' centres. Above it, each cell has as many subdivisions as the order.
 *
 * \param problem the problem
 * \param u its solution
 * \param path the file
 * \return DC_ERROR_IO if the file cannot be written */
dc_status dc_problem_write_vtk(const dc_problem *problem, const dc_vector *u, const char *path);

DC_END_DECLS
#endif
