/* Incidence without a stored matrix. */
#ifndef DC_MESH_TOPOLOGY_H
#define DC_MESH_TOPOLOGY_H

#include "base/vec3.h"

#include <divcurl/mesh.h>

typedef struct {
    dc_index cell;
    int slot;
} dc_place;

/* One of the cells that hold an entity; an owned cell if there is one. */
static inline dc_place dc_mesh_home(const dc_mesh *mesh, int dimension, dc_index entity) {
    const dc_index home = mesh->entities[dimension].home[entity];
    return (dc_place){home / mesh->cell->count[dimension], home % mesh->cell->count[dimension]};
}

/* Whether a side is on the boundary, with a tag in the set. NULL is the set of all tags. */
bool dc_mesh_side_is_in(const dc_mesh *mesh, dc_index side, const dc_tags *set);

/* The tangent vector of an edge or the area vector of a face, from dc_mesh_entity_nodes: what a
 * constant field is multiplied with to give its integral there. */
static inline void dc_entity_vector(const dc_mesh *mesh, int corners, const dc_index nodes[],
                                    double vector[3]) {
    double(*x)[3] = mesh->coordinates;
    if (corners == 2) {
        dc_subtract3(x[nodes[1]], x[nodes[0]], vector);
        return;
    }
    /* Half the cross product of the diagonals; a triangle is a quadrilateral with a double node. */
    double first[3], second[3];
    dc_subtract3(x[nodes[2]], x[nodes[0]], first);
    dc_subtract3(x[nodes[corners - 1]], x[nodes[1]], second);
    dc_cross3(first, second, vector);
    for (int c = 0; c < 3; c++) vector[c] /= 2;
}

enum { DC_MAX_SIDES = 6 };

/* The boundary of each of a cell's entities of dimension + 1, in terms of those of `dimension`. */
typedef struct {
    const dc_mesh *mesh;
    int dimension, length;
    int slots[DC_MAX_ENTITIES][DC_MAX_SIDES];
    double signs[DC_MAX_ENTITIES][DC_MAX_SIDES];
    unsigned opposed[DC_MAX_ENTITIES]; /* a bit for each slot whose sign is -1 */
} dc_incidence;

dc_incidence dc_incidence_of(const dc_mesh *mesh, int dimension);

/* One entity's row of the incidence matrix, which has the incidence's `length`. */
typedef struct {
    const dc_index *of_cell;
    const int *slots;
    unsigned negative; /* a bit for each of the cell's slots */
} dc_boundary;

static inline dc_boundary dc_boundary_of(const dc_incidence *d, dc_index entity) {
    const dc_entities *lower = &d->mesh->entities[d->dimension], *upper = lower + 1;
    const dc_place home = dc_mesh_home(d->mesh, d->dimension + 1, entity);
    const unsigned all_if_flipped = 0U - ((unsigned)upper->flipped[home.cell] >> home.slot & 1);
    return (dc_boundary){dc_mesh_cell(d->mesh, d->dimension, home.cell), d->slots[home.slot],
                         d->opposed[home.slot] ^ lower->flipped[home.cell] ^ all_if_flipped};
}

static inline dc_index dc_boundary_entity(const dc_boundary *b, int i) {
    return b->of_cell[b->slots[i]];
}

static inline double dc_boundary_sign(const dc_boundary *b, int i) {
    static const double signs[2] = {1, -1};
    return signs[b->negative >> b->slots[i] & 1];
}

/* The dc_row_source of the incidence matrix. It serves ghost rows too. */
dc_index dc_incidence_row(void *incidence, dc_index row, dc_index *columns, double *values);

#endif
