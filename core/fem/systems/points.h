/* A model's expressions away from the quadrature points. */
#ifndef DC_FEM_SYSTEMS_POINTS_H
#define DC_FEM_SYSTEMS_POINTS_H

#include "fem/systems/model.h"

/* Writes values[point][component] for `components` of 1, 3 or 9. They are NaN outside the mesh. */
dc_status dc_model_sample(const dc_model *model, const char *text, int count,
                          const double (*points)[3], double (*values)[9], int *components);

/* Writes each expression, under its text, as its values at the centres of the cells. */
dc_status dc_model_write_vtk(const dc_model *model, const char *path, int count,
                             const char *const *texts);

/* Evaluates the functions of `coarse` at the nodes of `fine`, a space with the same nodal unknowns
 * on another mesh of the domain. Fixed coefficients take no part. `pool` owns the matrix. */
dc_status dc_space_transfer(const dc_space *coarse, const dc_space *fine, dc_pool *pool,
                            dc_matrix **transfer);

#endif
