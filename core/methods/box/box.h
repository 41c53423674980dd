/* Two methods with the values of u at the nodes, for
 *
 *     ∇·u = f,     ∇×u = g,     n·u given on the boundary.
 *
 * Both read f, g and `boundary` (n·u, or a field that has it) from the model, where it has them,
 * and give it u. */
#ifndef DC_METHODS_BOX_H
#define DC_METHODS_BOX_H

#include "fem/systems/system.h"

/* Minimizes ‖∇·u - f‖² + ‖∇×u - g‖² over continuous elements. */
dc_status dc_nodal_solve(dc_model *model, const dc_controls *controls, dc_family element,
                         dc_progress *progress);

/* Keller's box scheme on hexahedra, in the least-squares sense: by CG on the normal equations, or
 * by Kaczmarz's projections. Both give the solution of least norm. */
dc_status dc_box_solve(dc_model *model, const dc_controls *controls, bool kaczmarz,
                       dc_progress *progress);

/* The norms in which the box scheme converges, of the nodal values of a vector expression v:
 * `faces` is that of its averages over each cell's faces, (C.3.5), `gradient` that of its box
 * gradient, (C.3.3), and `divcurl` that of its box divergence and curl. */
typedef struct {
    double faces, gradient, divcurl;
} dc_box_norms;
dc_status dc_box_measure(const dc_model *model, const char *v, dc_box_norms *norms);

/* Between the two methods: the data's defaults, and the space of u with its boundary values. */
dc_status dc_nodal_space(dc_model *model, dc_family element, dc_space **space);

#endif
