/* Spreads one rank's part over all. */
#include "mesh/parts.h"

#include "base/comm.h"
#include "base/sort.h"
#include "mesh/partition.h"
#include "mesh/polytope.h"

#include <string.h>

/* The ranks' shares of the nodes or of the cells, one after another. */
typedef struct {
    dc_index *starts; /* [rank], and where the last one ends */
    dc_index *items;  /* positions in the whole part */
    int *counts;      /* [rank] */
} shares;

/* Lists the nodes of each rank's cells, and rewrites the cells' nodes as positions in that list. */
static void share_nodes(dc_part *whole, int ranks, const shares *cells, dc_index *listed_at,
                        shares *nodes) {
    const ptrdiff_t corners = whole->cell->count[0];
    dc_index count = 0;
    for (int rank = 0; rank < ranks; rank++) {
        const dc_index first = count;
        for (dc_index i = cells->starts[rank]; i < cells->starts[rank + 1]; i++) {
            dc_index *of_cell = whole->cell_nodes + cells->items[i] * corners;
            for (dc_index *node = of_cell; node < of_cell + corners; node++) {
                if (listed_at[*node] <= first) { /* it holds a position plus one */
                    nodes->items[count++] = *node;
                    listed_at[*node] = count;
                }
                *node = listed_at[*node] - 1 - first;
            }
        }
        nodes->starts[rank + 1] = count;
        nodes->counts[rank] = count - first;
        cells->counts[rank] = cells->starts[rank + 1] - cells->starts[rank];
    }
}

static dc_status share_out(dc_part *whole, int ranks, dc_pool *pool, shares *nodes, shares *cells) {
    DC_SCOPE(scratch);
    dc_index *rank_of = DC_NEW(&scratch, dc_index, whole->cell_count);
    dc_index *listed_at = DC_NEW(&scratch, dc_index, whole->node_count);
    DC_TRY(dc_pool_status(&scratch));
    DC_TRY(dc_choose_ranks(whole, ranks, rank_of));
    const dc_groups by_rank = dc_group_by(pool, whole->cell_count, rank_of, ranks);
    *cells = (shares){by_rank.starts, by_rank.items, DC_NEW(pool, int, ranks)};
    *nodes = (shares){DC_NEW(pool, dc_index, ranks + 1),
                      DC_NEW(pool, dc_index, (ptrdiff_t)whole->cell_count * whole->cell->count[0]),
                      DC_NEW(pool, int, ranks)};
    DC_TRY(dc_pool_status(pool));
    share_nodes(whole, ranks, cells, listed_at, nodes);
    return DC_OK;
}

/* Sends each rank its `count` items of an array that rank 0 has whole. */
static dc_status scatter_array(MPI_Comm comm, const shares *s, const void *whole, size_t size,
                               dc_index count, void *mine) {
    DC_SCOPE(scratch);
    const size_t total = whole && s->starts ? (size_t)s->starts[dc_ranks(comm)] : 0;
    char *sorted = dc_pool_allocate(&scratch, total, size);
    DC_TRY(dc_pool_agree(&scratch, comm));
    for (size_t i = 0; i < total; i++)
        memcpy(sorted + i * size, (const char *)whole + (size_t)s->items[i] * size, size);
    MPI_Datatype item;
    MPI_Type_contiguous((int)size, MPI_BYTE, &item);
    MPI_Type_commit(&item);
    MPI_Scatterv(sorted, s->counts, s->starts, item, mine, count, item, 0, comm);
    MPI_Type_free(&item);
    return DC_OK;
}

static dc_status scatter_arrays(MPI_Comm comm, const shares *nodes, const shares *cells,
                                const dc_part *whole, dc_part *mine) {
    const dc_part none = {0}, *from = whole ? whole : &none;
    const size_t corners = (size_t)mine->cell->count[0],
                 sides = (size_t)mine->cell->count[mine->cell->dimension - 1];
    DC_TRY(scatter_array(comm, nodes, from->node_ids, sizeof(dc_gid), mine->node_count,
                         mine->node_ids));
    DC_TRY(scatter_array(comm, nodes, from->coordinates, sizeof(double[3]), mine->node_count,
                         mine->coordinates));
    DC_TRY(scatter_array(comm, cells, from->cell_ids, sizeof(dc_gid), mine->cell_count,
                         mine->cell_ids));
    DC_TRY(scatter_array(comm, cells, from->cell_tags, sizeof(int32_t), mine->cell_count,
                         mine->cell_tags));
    DC_TRY(scatter_array(comm, cells, from->cell_nodes, corners * sizeof(dc_index),
                         mine->cell_count, mine->cell_nodes));
    return scatter_array(comm, cells, from->side_tags, sides * sizeof(int32_t), mine->cell_count,
                         mine->side_tags);
}

static dc_status share_labels(MPI_Comm comm, const dc_labels *from, dc_part *part, dc_labels *to) {
    int count = from ? from->count : 0;
    MPI_Bcast(&count, 1, MPI_INT, 0, comm);
    dc_status status = DC_OK;
    for (int i = 0; i < count; i++) {
        dc_label label = from ? from->labels[i] : (dc_label){0};
        MPI_Bcast(&label, sizeof label, MPI_BYTE, 0, comm);
        if (status == DC_OK)
            status = dc_part_add_label(part, to, label.tag, label.number, label.name);
    }
    return dc_agree(comm, status);
}

static dc_status scatter(MPI_Comm comm, dc_part *whole, dc_part **part) {
    DC_SCOPE(scratch);
    shares nodes = {0}, cells = {0};
    DC_TRY(
        dc_agree(comm, whole ? share_out(whole, dc_ranks(comm), &scratch, &nodes, &cells) : DC_OK));
    int node_count = 0, cell_count = 0;
    MPI_Scatter(nodes.counts, 1, MPI_INT, &node_count, 1, MPI_INT, 0, comm);
    MPI_Scatter(cells.counts, 1, MPI_INT, &cell_count, 1, MPI_INT, 0, comm);
    const int dimension = (int)dc_count(comm, whole ? whole->cell->dimension : 0);
    const int corners = (int)dc_count(comm, whole ? whole->cell->count[0] : 0);
    const dc_cell_type *type = dc_polytope_of(dimension, corners)->cell;
    DC_TRY(dc_agree(comm, dc_part_create(type, node_count, cell_count, part)));
    dc_part *mine = *part;
    DC_TRY(scatter_arrays(comm, &nodes, &cells, whole, mine));
    if (whole) memcpy(mine->notice, whole->notice, sizeof mine->notice);
    MPI_Bcast(mine->notice, sizeof mine->notice, MPI_CHAR, 0, comm);
    mine->origin = (dc_origin)dc_count(comm, whole ? whole->origin : 0);
    mine->has_sheets = dc_count(comm, whole && whole->has_sheets);
    mine->is_split = dc_count(comm, whole && whole->is_split);
    DC_TRY(share_labels(comm, whole ? &whole->blocks : NULL, mine, &mine->blocks));
    return share_labels(comm, whole ? &whole->boundaries : NULL, mine, &mine->boundaries);
}

dc_status dc_part_distribute(MPI_Comm comm, dc_part **part) {
    if (dc_ranks(comm) == 1) return DC_OK;
    dc_part *whole = *part;
    *part = NULL;
    const dc_status status = scatter(comm, whole, part);
    dc_part_destroy(whole);
    return status;
}
