/* Incidence without a stored matrix. */
#ifndef DC_MESH_TOPOLOGY_H
#define DC_MESH_TOPOLOGY_H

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
void dc_entity_vector(const dc_mesh *mesh, int corners, const dc_index nodes[], double vector[3]);

enum { DC_MAX_SIDES = 6 };

/* The boundary of each of a cell's entities of dimension + 1, in terms of those of `dimension`. */
typedef struct {
    const dc_mesh *mesh;
    int dimension, length;
    int slots[DC_MAX_ENTITIES][DC_MAX_SIDES];
    double signs[DC_MAX_ENTITIES][DC_MAX_SIDES];
} dc_incidence;

dc_incidence dc_incidence_of(const dc_mesh *mesh, int dimension);

/* The dc_row_source of the incidence matrix. It serves ghost rows too. */
dc_index dc_incidence_row(void *incidence, dc_index row, dc_index *columns, double *values);

#endif
