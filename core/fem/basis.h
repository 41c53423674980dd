/* The Whitney forms of a reference cell, and their Piola maps. */
#ifndef DC_FEM_BASIS_H
#define DC_FEM_BASIS_H

#include <divcurl/cell.h>

/* The basis of a degree at xi. Each function has integral 1 over its own entity and 0 over the
 * others. A scalar is in the first component. */
void dc_reference_basis(const dc_cell_type *cell, int degree, const double xi[3],
                        double values[][3]);

/* A face as origin + s along[0] + t along[1], for (s, t) in its own reference cell, and the outer
 * normal along[0] × along[1]. */
typedef struct {
    double origin[3], along[2][3], normal[3];
} dc_reference_face;

dc_reference_face dc_face_of(const dc_cell_type *cell, int slot);

/* The derivative J of the map from the reference cell at one point, by columns, and the columns of
 * its cofactor matrix det(J) J⁻ᵀ. */
typedef struct {
    double tangents[3][3], cofactors[3][3], determinant;
} dc_jacobian;

dc_jacobian dc_jacobian_of(int corners, const double x[][3], const double gradients[][3]);

/* Maps `count` reference values in place: φ, J⁻ᵀφ, Jφ / det J or φ / det J, by degree. */
void dc_push_forward(const dc_jacobian *j, int degree, int count, double values[][3]);

#endif
