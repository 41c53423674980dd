/* The points of a rule in one cell after another. The geometry of a cell that is a translate of the
 * one before is not computed again. Nothing here is collective. */
#ifndef DC_SPACE_MAPPING_H
#define DC_SPACE_MAPPING_H

#include "element/piola.h"
#include "element/quadrature.h"
#include "element/whitney.h"

#include <divcurl/field.h>
#include <divcurl/mesh.h>
#include <divcurl/pool.h>

enum { DC_WHOLE_CELL = -1 };

typedef struct {
    const dc_mesh *mesh;
    dc_rule rule;
    int side;             /* the slot of the side that the points are on, or DC_WHOLE_CELL */
    bool refuses_tangled; /* a visit fails unless det J > 0 at each point; at first, if not on a
                             side */

    /* Of the cell last visited. */
    dc_points at;
    double *measures; /* [point]: its weight's share of the cell's volume, or of the side's area */

    /* Private. */
    dc_index shape;
    dc_corner_functions *corners;
    dc_jacobian *jacobians; /* a simplex has one for all points */
    dc_value *x, *offsets, *normals, centre;
} dc_mapping;

/* A mapping in the pool, for a copy of the rule. */
dc_status dc_mapping_in(dc_pool *pool, const dc_mesh *mesh, const dc_rule *rule, int side,
                        dc_mapping **mapping);

/* The same for the Gauss rule of the cell, or of one of its sides. */
dc_status dc_gauss_mapping_in(dc_pool *pool, const dc_mesh *mesh, int points, int side,
                              dc_mapping **mapping);

/* The same for a list of points that have no weights. */
dc_status dc_point_mapping_in(dc_pool *pool, const dc_mesh *mesh, int count, const double (*xi)[3],
                              dc_mapping **mapping);

/* Replaces the points by others, no more than it was made with. */
void dc_mapping_move(dc_mapping *mapping, int count, const double (*xi)[3]);

dc_status dc_mapping_visit(dc_mapping *mapping, dc_index cell);

static inline const dc_jacobian *dc_mapping_jacobian(const dc_mapping *mapping, int point) {
    return mapping->jacobians + (mapping->mesh->cell->simplex ? 0 : point);
}

/* dc_push_forward for a value at each point of the cell last visited. */
void dc_mapping_push_forward(const dc_mapping *mapping, int degree, double *values);

/* dc_pull_back_load for a value at each point, times the point's weight in the cell or on the side.
 * The results' products with a reference function then sum to the integral. */
void dc_mapping_pull_back_load(const dc_mapping *mapping, int degree, double *values);

dc_jacobian dc_jacobian_at(const dc_mesh *mesh, dc_index cell, const double xi[3]);

/* The tag, centre and size of a cell, with no points yet. */
dc_points dc_points_in_cell(const dc_mesh *mesh, dc_index cell);

/* The outer normal of a cell's side, times its length or area. */
void dc_side_area(const dc_mesh *mesh, dc_index cell, int side, double area[3]);

#endif
