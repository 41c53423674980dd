/* A mesh as a file lists it: what the readers give, before any check of its shape. */
#ifndef DC_MESH_IO_SOURCE_H
#define DC_MESH_IO_SOURCE_H

#include "mesh/io/files.h"
#include "mesh/polytope.h"

#define DC_NO_GROUP INT64_MIN

typedef struct {
    int64_t id;
    double x[3];
} dc_source_node;

/* A cell, or an element of one dimension less that puts a side in a group. One that is in several
 * groups is listed for each. */
typedef struct {
    int64_t id, group;
    int dimension, corners;
    int64_t nodes[DC_MAX_NODES]; /* by id */
    int whole_corners; /* for a piece, the corners of the element that was split; else 0 */
} dc_source_element;

typedef struct {
    int dimension;
    dc_label label; /* without a tag */
} dc_source_name;

typedef struct {
    dc_source_node *nodes;
    dc_source_element *elements;
    dc_source_name *names;
    size_t node_count, element_count, name_count;
    size_t node_capacity, element_capacity, name_capacity;
    bool higher_order[4]; /* [dimension]: some element had more nodes than its corners */
    bool periodic;        /* the file pairs some sides with others */
    /* What dc_source_find_cells finds: */
    int dimension;
    const dc_cell_type *cell; /* of the part */
    bool must_split;          /* the cells are of several kinds, or prisms, or pyramids */
    size_t cell_count;        /* after any splitting, and with the repeats for several groups */
    dc_pool *pool;
} dc_source;

/* Appends an item to source->KINDs, and yields a status. */
#define DC_SOURCE_ADD(source, kind, item)                                                          \
    ((void)(DC_RESERVE((source)->pool, (source)->kind##s, (source)->kind##_capacity,               \
                       (source)->kind##_count + 1) &&                                              \
            ((source)->kind##s[(source)->kind##_count++] = (item), true)),                         \
     dc_pool_status((source)->pool))

dc_status dc_read_gmsh(const dc_file *file, dc_source *source);
dc_status dc_read_exodus(const dc_file *file, dc_source *source);

/* Fails if a netCDF file of the classic formats is shorter than its header says. */
dc_status dc_check_netcdf_size(const dc_file *file);

/* The steps from a source to a part, in their order. */

/* Takes the elements of the highest dimension as the cells, and drops those that are too low to be
 * sides of them. */
dc_status dc_source_find_cells(dc_source *source);

/* Rewrites each element's nodes as positions in the part, or as -1 for one that no cell has. Makes
 * a part with the nodes, in canonical order, and with room for the cells. */
dc_status dc_source_place_nodes(dc_source *source, dc_part **part);

/* For a source that must be split. Replaces its elements by their pieces, which keep their ids and
 * groups. */
dc_status dc_source_split(dc_source *source, const dc_part *part);

/* Fills in the cells, with the file's ids, and sets position[element] for each that is one. */
dc_status dc_source_place_cells(const dc_source *source, dc_part *part, size_t *position);

/* Sets position[element] for each that is a side of a cell: its
 * place in side_tags. A side of two cells is always placed in the same one. */
dc_status dc_source_place_sides(const dc_source *source, const dc_part *part, size_t *position);

/* Makes the cells' ids distinct, and those of pieces as dc_part's is_split describes. */
dc_status dc_source_number_cells(const dc_source *source, dc_part *part);

/* Adds to the notice how many cells of each kind dc_source_split has split. */
dc_status dc_source_notice_split(const dc_source *source, const size_t *position, dc_part *part);

/* For comparison functions. */
#define DC_COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

/* Compares lists of nodes. */
static inline int dc_compare_nodes(const dc_index *a, const dc_index *b, int count) {
    for (int i = 0; i < count; i++)
        if (a[i] != b[i]) return DC_COMPARE(a[i], b[i]);
    return 0;
}

#endif
