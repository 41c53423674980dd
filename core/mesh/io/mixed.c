/* Finds which kinds of cell a file has, and splits them into simplices if a mesh cannot hold them
 * as they are. */
#include "mesh/io/source.h"

#include "mesh/quality.h"
#include "mesh/split.h"

#include <stdio.h>
#include <string.h>

static const dc_polytope *polytope_of(const dc_source_element *element) {
    return dc_polytope_of(element->dimension, element->corners);
}

dc_status dc_source_find_cells(dc_source *source) {
    dc_source_element *elements = source->elements;
    for (size_t i = 0; i < source->element_count; i++)
        if (elements[i].dimension > source->dimension) source->dimension = elements[i].dimension;
    if (source->dimension < 2)
        return dc_fail(DC_ERROR_INPUT,
                       "the file has no cells of a volume or a surface; Gmsh saves those only "
                       "after 'gmsh -3' or 'gmsh -2', and only in a Physical Volume or Physical "
                       "Surface if there is any physical group");

    const dc_polytope *first = NULL;
    size_t kept = 0, cells = 0, pieces = 0;
    for (size_t i = 0; i < source->element_count; i++) {
        if (elements[i].dimension < source->dimension - 1) continue;
        if (kept++ < i) elements[kept - 1] = elements[i];
        if (elements[i].dimension < source->dimension) continue;
        const dc_polytope *polytope =
            first && first->corners == elements[i].corners ? first : polytope_of(&elements[i]);
        if (!first) first = polytope, source->cell = polytope->cell;
        source->must_split |= polytope != first || !polytope->cell;
        cells++;
        pieces += (size_t)polytope->pieces;
    }
    source->element_count = kept;
    source->cell_count = source->must_split ? pieces : cells;
    if (source->must_split) source->cell = dc_simplex_of(source->dimension)->cell;
    if (source->cell_count > DC_INDEX_MAX / DC_MAX_NODES)
        return dc_fail(DC_ERROR_LIMIT, "the file has too many cells for 32-bit indices");
    return DC_OK;
}

/* Appends a triangle, given by the corners of an element. */
static void fix_triangle(const dc_source_element *element, const int corners[3],
                         dc_fixed_triangles *fixed) {
    for (int i = 0; i < 3; i++) fixed->ids[fixed->count][i] = element->nodes[corners[i]];
    fixed->count++;
}

/* The triangles that the file has as faces of cells or in boundary groups. Where two of them cover
 * a quadrilateral face, its cut must follow them. */
static dc_status find_fixed_triangles(const dc_source *source, dc_pool *pool,
                                      dc_fixed_triangles *fixed) {
    enum { MOST_TRIANGLES = 4 }; /* of a tetrahedron or a pyramid */
    *fixed = (dc_fixed_triangles){
        dc_pool_allocate(pool, MOST_TRIANGLES * source->element_count, sizeof *fixed->ids), 0};
    DC_TRY(dc_pool_status(pool));
    if (source->dimension == 2) return DC_OK;
    for (size_t i = 0; i < source->element_count; i++) {
        const dc_source_element *element = &source->elements[i];
        const dc_polytope *polytope = polytope_of(element);
        if (polytope->cell == &dc_triangle && element->group != DC_NO_GROUP)
            fix_triangle(element, dc_cell_entity(&dc_triangle, 2, 0), fixed);
        for (int s = 0; s < polytope->sides; s++) {
            const dc_polytope_side side = dc_side_of(polytope, s);
            if (side.count == 3) fix_triangle(element, side.corners, fixed);
        }
    }
    dc_sort_fixed_triangles(fixed);
    return DC_OK;
}

static bool repeats_a_node(const dc_source_element *cell) {
    for (int i = 1; i < cell->corners; i++)
        for (int j = 0; j < i; j++)
            if (cell->nodes[i] == cell->nodes[j]) return true;
    return false;
}

/* The quality of a piece, or of its mirror image. */
static dc_quality quality_of(const dc_part *part, const dc_source_element *cell, const int *piece,
                             bool mirrored) {
    dc_index nodes[4] = {0};
    for (int i = 0; i < part->cell->count[0]; i++)
        nodes[mirrored && i < 2 ? 1 - i : i] = (dc_index)cell->nodes[piece[i]];
    return dc_cell_quality(part->cell, (const double(*)[3])part->coordinates, nodes);
}

/* A cell may be mirrored as a whole, but its pieces must agree in that, and none may be flat. */
static dc_status check_pieces(const dc_part *part, const dc_source_element *cell,
                              const dc_pieces *pieces) {
    if (repeats_a_node(cell))
        return dc_fail(DC_ERROR_INPUT, "is collapsed: it has one node at two corners");
    if (pieces->count == 0)
        return dc_fail(DC_ERROR_INPUT,
                       "cannot be split to match the triangles on its quadrilateral faces; join "
                       "quadrilaterals to tetrahedra by pyramids");
    const bool mirrored = quality_of(part, cell, pieces->corners[0], false).most < 0;
    for (int p = 0; p < pieces->count; p++) {
        const char *fault = dc_quality_fault(quality_of(part, cell, pieces->corners[p], mirrored));
        if (fault && pieces->count == 1) return dc_fail(DC_ERROR_INPUT, "is %s", fault);
        if (fault)
            return dc_fail(DC_ERROR_INPUT, "is tangled or too distorted to split: a %s would be %s",
                           part->cell->name, fault);
    }
    return DC_OK;
}

/* Appends the pieces of an element to the source. Its nodes are positions in the part, which are
 * in the order of their ids and so serve as ids. */
static dc_status add_pieces(const dc_source_element *element, const dc_fixed_triangles *fixed,
                            const dc_part *part, dc_source *source) {
    if (element->dimension == 1) return DC_SOURCE_ADD(source, element, *element);
    const dc_polytope *polytope = polytope_of(element);
    const dc_pieces pieces = dc_split_polytope(polytope, element->nodes, fixed);
    if (element->dimension == source->dimension && check_pieces(part, element, &pieces) != DC_OK) {
        const double *x = part->coordinates[element->nodes[0]];
        return dc_fail(DC_ERROR_INPUT, "cell %lld, a %s at (%g, %g, %g), %s",
                       (long long)element->id, polytope->name, x[0], x[1], x[2],
                       dc_error_message());
    }
    dc_source_element piece = *element;
    piece.corners = element->dimension + 1;
    piece.whole_corners = element->corners;
    for (int p = 0; p < pieces.count; p++) {
        for (int i = 0; i < piece.corners; i++)
            piece.nodes[i] = element->nodes[pieces.corners[p][i]];
        DC_TRY(DC_SOURCE_ADD(source, element, piece));
    }
    return DC_OK;
}

dc_status dc_source_split(dc_source *source, const dc_part *part) {
    DC_SCOPE(scratch);
    dc_fixed_triangles fixed;
    DC_TRY(find_fixed_triangles(source, &scratch, &fixed));
    const size_t count = source->element_count;
    const dc_source_element *wholes =
        dc_pool_copy(&scratch, source->elements, count, sizeof *wholes);
    DC_TRY(dc_pool_status(&scratch));
    source->element_count = 0;
    for (size_t i = 0; i < count; i++) DC_TRY(add_pieces(&wholes[i], &fixed, part, source));
    return DC_OK;
}

/* Sets counts[p] to the number of whole cells of polytope p. A cell in several groups counts once.
 */
static dc_status count_split_cells(const dc_source *source, const dc_part *part,
                                   const size_t *position, size_t counts[DC_POLYTOPES]) {
    DC_SCOPE(scratch);
    bool *counted = DC_NEW(&scratch, bool, part->cell_count);
    DC_TRY(dc_pool_status(&scratch));
    for (size_t i = 0; i < source->element_count; i++) {
        const dc_source_element *piece = &source->elements[i];
        if (piece->dimension < source->dimension || counted[position[i]]) continue;
        counted[position[i]] = true;
        counts[dc_polytope_of(piece->dimension, piece->whole_corners) - dc_polytopes]++;
    }
    for (int p = 0; p < DC_POLYTOPES; p++) counts[p] /= (size_t)dc_polytopes[p].pieces;
    return DC_OK;
}

dc_status dc_source_notice_split(const dc_source *source, const size_t *position, dc_part *part) {
    size_t counts[DC_POLYTOPES] = {0}, pieces = 0, kinds_left = 0;
    DC_TRY(count_split_cells(source, part, position, counts));
    const dc_polytope *simplex = dc_simplex_of(source->dimension);
    counts[simplex - dc_polytopes] = 0; /* those stay whole */
    for (int p = 0; p < DC_POLYTOPES; p++) kinds_left += counts[p] > 0;

    char list[DC_NOTICE_SIZE] = "";
    for (int p = 0; p < DC_POLYTOPES; p++) {
        if (counts[p] == 0) continue;
        const dc_polytope *polytope = &dc_polytopes[p];
        const size_t used = strlen(list);
        const char *joint = used == 0 ? "" : kinds_left == 1 ? " and " : ", ";
        (void)snprintf(list + used, sizeof list - used, "%s%zu %s", joint, counts[p],
                       counts[p] == 1 ? polytope->name : polytope->plural);
        pieces += counts[p] * (size_t)polytope->pieces;
        kinds_left--;
    }
    dc_add_notice(part->notice, "split %s into %zu %s on the same nodes", list, pieces,
                  simplex->plural);
    return DC_OK;
}
