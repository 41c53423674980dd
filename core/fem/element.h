/* The basis of one degree at the Gauss points of one cell after another. The geometry of a cell
 * that is a translate of the one before is not computed again. */
#ifndef DC_FEM_ELEMENT_H
#define DC_FEM_ELEMENT_H

#include "fem/quadrature.h"
#include "fem/sampling.h"

enum { DC_WHOLE_CELL = -1 };

typedef struct {
    const dc_mesh *mesh;
    int degree, functions, components;
    int samples; /* values of a field in a cell: points times components */

    /* Of the cell last visited. */
    dc_points at;
    double *measures;     /* [point]: the weight times det J */
    double (*normals)[3]; /* [point]: on a face, the weight times the outer area vector */
    double *basis;        /* [function][sample], in the orientation of the cell's type */

    /* Private. */
    int face;
    dc_index shape;
    dc_rule rule;
    struct dc_reference_point *reference;
    double (*x)[3], (*offsets)[3], centre[3];
} dc_element;

/* Not collective. An element in the pool, with its points in the cell or on the face in a slot. */
dc_status dc_element_in(dc_pool *pool, const dc_mesh *mesh, int degree, int points, int face,
                        dc_element **element);

/* Fails for a cell whose Jacobian is not positive at each of its points. */
dc_status dc_element_visit(dc_element *element, dc_index cell);

/* The sum over the samples of a basis function times `values`. */
static inline double dc_element_pair(const dc_element *e, int function, const double *values) {
    const double *basis = e->basis + (ptrdiff_t)function * e->samples;
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int s = 0; s < e->samples; s++) sum += basis[s] * values[s];
    return sum;
}

/* The tag, centre and size of a cell, with no points yet. */
dc_points dc_points_in_cell(const dc_mesh *mesh, dc_index cell);

#endif
