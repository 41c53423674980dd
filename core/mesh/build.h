/* The steps of dc_mesh_create. Both are collective. */
#ifndef DC_MESH_BUILD_H
#define DC_MESH_BUILD_H

#include "mesh/lines.h"

/* Extends a part by every other rank's cells that touch its nodes. The own cells come first, in
 * the given order, and `cells` numbers them all. Nodes of ghost cells may repeat others.
 * The extended part is in `scratch`; the layout is the caller's. */
dc_status dc_add_ghost_cells(MPI_Comm comm, const dc_part *part, const dc_index *order,
                             dc_pool *scratch, dc_part **extended, dc_layout **cells);

/* Finds, orients and numbers the entities of a dimension below the cells', given the cells' layout
 * in the mesh. The lowest rank with a cell that holds an entity owns it. The extended part's
 * cell_nodes must be one node for each position of `lines`. */
dc_status dc_number_entities(dc_mesh *mesh, const dc_part *extended, const dc_lines *lines,
                             int dimension, dc_pool *pool);

#endif
