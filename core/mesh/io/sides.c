/* Finds the sides of a file's cells that its elements put in groups. A face here is any side, so an
 * edge in 2D. */
#include "mesh/io/source.h"

#include "base/sort.h"

typedef struct {
    dc_index nodes[4]; /* from the least, towards its lesser neighbour; the unused are 0 */
} face;

static face make_face(const dc_index *nodes, int count) {
    int first = 0;
    for (int i = 1; i < count; i++) first = nodes[i] < nodes[first] ? i : first;
    const bool reversed = nodes[(first + count - 1) % count] < nodes[(first + 1) % count];
    face f = {{0}};
    for (int i = 0; i < count; i++)
        f.nodes[i] = nodes[(first + (reversed ? count - i : i)) % count];
    return f;
}

/* The elements that may be sides. */
typedef struct {
    face *faces;
    size_t *elements;   /* [face]: its position in the source */
    dc_groups by_least; /* the faces, by their least node */
    bool *has_node;     /* [node]: some face has it */
} candidates;

static dc_status list_candidates(dc_pool *pool, const dc_source *source, const dc_part *part,
                                 candidates *c) {
    const int dimension = part->cell->dimension - 1;
    const int corners = dc_cell_corners(part->cell, dimension);
    const size_t most = source->element_count - source->cell_count;
    if (most > DC_INDEX_MAX)
        return dc_fail(DC_ERROR_LIMIT, "the file has too many elements for 32-bit indices");
    c->faces = DC_NEW(pool, face, most);
    c->elements = DC_NEW(pool, size_t, most);
    c->has_node = DC_NEW(pool, bool, part->node_count);
    dc_index *least = DC_NEW(pool, dc_index, most), count = 0;
    DC_TRY(dc_pool_status(pool));
    for (size_t e = 0; e < source->element_count; e++) {
        const dc_source_element *element = &source->elements[e];
        if (element->dimension != dimension || element->corners != corners) continue;
        dc_index nodes[4] = {0};
        for (int i = 0; i < corners; i++) {
            nodes[i] = (dc_index)element->nodes[i];
            if (nodes[i] >= 0) c->has_node[nodes[i]] = true;
        }
        c->faces[count] = make_face(nodes, corners);
        c->elements[count] = e;
        least[count] = c->faces[count].nodes[0];
        count++;
    }
    c->by_least = dc_group_by(pool, count, least, part->node_count);
    return dc_pool_status(pool);
}

/* Gives a cell's side to the elements that lie on it and have none yet. */
static void place_side(const candidates *c, const dc_part *part, dc_index cell, int slot,
                       size_t *position) {
    const dc_cell_type *type = part->cell;
    const int dimension = type->dimension - 1, corners = dc_cell_corners(type, dimension);
    const dc_index *of_cell = part->cell_nodes + (ptrdiff_t)cell * type->count[0];
    dc_index nodes[4] = {0};
    for (int i = 0; i < corners; i++) {
        nodes[i] = of_cell[dc_cell_entity(type, dimension, slot)[i]];
        if (!c->has_node[nodes[i]]) return;
    }
    const face side = make_face(nodes, corners);
    const dc_index *starts = c->by_least.starts + side.nodes[0];
    for (dc_index at = starts[0]; at < starts[1]; at++) {
        const dc_index f = c->by_least.items[at];
        if (dc_compare_nodes(c->faces[f].nodes, side.nodes, 4) == 0 &&
            position[c->elements[f]] == SIZE_MAX)
            position[c->elements[f]] = (size_t)cell * (size_t)type->count[dimension] + (size_t)slot;
    }
}

dc_status dc_source_place_sides(const dc_source *source, const dc_part *part, size_t *position) {
    DC_SCOPE(scratch);
    candidates c;
    DC_TRY(list_candidates(&scratch, source, part, &c));
    const int dimension = part->cell->dimension - 1, corners = part->cell->count[0];
    for (dc_index cell = 0; cell < part->cell_count; cell++) {
        int listed = 0;
        for (int i = 0; i < corners; i++)
            listed += c.has_node[part->cell_nodes[(ptrdiff_t)cell * corners + i]];
        if (listed < dc_cell_corners(part->cell, dimension)) continue;
        for (int slot = 0; slot < part->cell->count[dimension]; slot++)
            place_side(&c, part, cell, slot, position);
    }
    return DC_OK;
}
