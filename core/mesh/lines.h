/* A numbering that follows a mesh's grid lines, where it has any.
 *
 * Generators number nodes so that ids grow by a fixed stride along a grid line. If the nodes of
 * each line are consecutive, and so are the edges, faces or cells that are shifts of each other
 * along it, then consecutive matrix rows are shifts of each other too (linalg/slices.h). A mesh
 * without such lines is numbered along a space-filling curve, so that what a row reads is in cache.
 */
#ifndef DC_MESH_LINES_H
#define DC_MESH_LINES_H

#include <divcurl/mesh.h>
#include <divcurl/pool.h>

enum { DC_NO_LINES = 0 };

/* The stride along which the part's nodes most often advance by equal steps. If they seldom do, it
 * is DC_NO_LINES for a large part whose cells are not shifts of each other, and else 1. */
dc_gid dc_choose_stride(dc_pool *pool, const dc_part *part);

typedef struct {
    dc_index count;     /* of positions; nodes with the same id share one */
    dc_index *position; /* [node] */
    dc_index *node;     /* [position]: one of its nodes */
    bool *continues;    /* [position]: an edge joins it to the position before; NULL on a curve */
} dc_lines;

dc_lines dc_find_lines(dc_pool *pool, const dc_part *part, dc_gid stride);

/* A hash that is equal for cells whose nodes' ids differ by a shift. `anchor` is the cell's node of
 * lowest id. */
uint64_t dc_cell_signature(const dc_part *part, dc_index cell, dc_index *anchor);

/* Orders things by the line of their anchor position, then by their signature, which is equal for
 * shifts of each other, then along the line. On a curve, only the anchors count and
 * the signatures may be NULL. Returns NULL if the pool has failed. */
dc_index *dc_order_along_lines(dc_pool *pool, const dc_lines *lines, dc_index count,
                               const dc_index *anchors, const uint64_t *signatures);

#endif
