/* The distributed numbering of coefficients that belong to a mesh's entities.
 *
 * A coefficient is owned with its entity. The owned ones come first, by their entities' dimension,
 * and the ghosts follow in the same way. */
#ifndef DC_SPACE_NUMBERING_H
#define DC_SPACE_NUMBERING_H

#include <divcurl/mesh.h>
#include <divcurl/pool.h>

enum { DC_SIGNS_A_WORD = 16 };

/* The order within one dimension. By position, the coefficients of a grid line are consecutive as
 * its entities are, and their rows fill slices. By entity, those of a node are, for multigrid. */
typedef enum { DC_BY_POSITION, DC_BY_ENTITY } dc_ordering;

typedef struct {
    const dc_mesh *mesh;
    const dc_layout *layout;
    int per_entity[4];
    dc_ordering ordering;
    dc_index first_owned[4], first_ghost[4]; /* by dimension */

    /* A cell's function i is the mesh's function of_cell[i], or minus that if its bit is set. */
    int per_cell, words;
    dc_index *of_cell; /* [cell][per_cell] */
    uint16_t *flipped; /* [cell][words] */
} dc_numbering;

/* One coefficient on each entity of a dimension. This is the mesh's own, and needs no memory. */
dc_numbering dc_numbering_of_entities(const dc_mesh *mesh, int dimension);

/* Collective. The cells' arrays are zeros, for dc_numbering_set. All is in the pool. */
dc_status dc_numbering_in(dc_pool *pool, const dc_mesh *mesh, const int per_entity[4],
                          dc_ordering ordering, dc_numbering *numbering);

void dc_numbering_set(dc_numbering *numbering, dc_index cell, int function, dc_index index,
                      bool flipped);

/* Where a coefficient is. */
typedef struct {
    int dimension;
    dc_index entity;
    int position;
} dc_address;

static inline dc_index dc_numbering_index(const dc_numbering *n, dc_address at) {
    const dc_layout *entities = n->mesh->entities[at.dimension].layout;
    const bool owned = at.entity < entities->owned;
    const dc_index first = (owned ? n->first_owned : n->first_ghost)[at.dimension];
    const dc_index entity = owned ? at.entity : at.entity - entities->owned;
    if (n->ordering == DC_BY_ENTITY)
        return first + entity * n->per_entity[at.dimension] + at.position;
    return first + at.position * (owned ? entities->owned : entities->local - entities->owned) +
           entity;
}

dc_address dc_numbering_address(const dc_numbering *numbering, dc_index index);

/* A hash that tells a coefficient from the others, and does not depend on the ranks. */
uint64_t dc_numbering_key(const dc_numbering *numbering, dc_index index);

/* What the cells' functions below read of a numbering, for a loop that knows `per_cell` when it is
 * compiled. */
static inline dc_numbering dc_numbering_with(const dc_numbering *n, int per_cell) {
    return (dc_numbering){.per_cell = per_cell,
                          .words = (per_cell + DC_SIGNS_A_WORD - 1) / DC_SIGNS_A_WORD,
                          .of_cell = n->of_cell,
                          .flipped = n->flipped};
}

static inline const dc_index *dc_numbering_cell(const dc_numbering *n, dc_index cell) {
    return n->of_cell + (ptrdiff_t)cell * n->per_cell;
}

static inline const uint16_t *dc_numbering_flips(const dc_numbering *n, dc_index cell) {
    return n->flipped + (ptrdiff_t)cell * n->words;
}

static inline bool dc_is_flipped(const uint16_t *flips, int function) {
    const unsigned bit = (unsigned)function;
    return flips[bit / DC_SIGNS_A_WORD] >> bit % DC_SIGNS_A_WORD & 1;
}

static inline double dc_sign_of(const uint16_t *flips, int function) {
    static const double signs[2] = {1, -1};
    return signs[dc_is_flipped(flips, function)];
}

/* The coefficients of a cell's own functions. */
static inline void dc_gather_cell(const dc_numbering *n, dc_index cell, const double *values,
                                  double *of_functions) {
    const dc_index *indices = dc_numbering_cell(n, cell);
    const uint16_t *flips = dc_numbering_flips(n, cell);
    for (int i = 0; i < n->per_cell; i++)
        of_functions[i] = dc_sign_of(flips, i) * values[indices[i]];
}

/* Adds what a load gives a cell's own functions. */
static inline void dc_scatter_cell(const dc_numbering *n, dc_index cell, const double *of_functions,
                                   double *values) {
    const dc_index *indices = dc_numbering_cell(n, cell);
    const uint16_t *flips = dc_numbering_flips(n, cell);
    for (int i = 0; i < n->per_cell; i++)
        values[indices[i]] += dc_sign_of(flips, i) * of_functions[i];
}

#endif
