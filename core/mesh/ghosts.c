#include "base/comm.h"
#include "base/sort.h"
#include "linalg/layout.h"
#include "mesh/build.h"

#include <string.h>

typedef struct {
    dc_gid id;
    dc_index node; /* on the rank that is told */
    int rank;      /* that has it too */
} node_message;

typedef struct {
    dc_gid index, id, node_ids[DC_MAX_NODES];
    double coordinates[DC_MAX_NODES][3];
    int32_t tag;
} cell_message;

/* Messages, and the rank that each goes to. */
typedef struct {
    void *items;
    int *ranks;
    size_t count, item_room, rank_room;
} outbox;

/* Room for one more message; NULL if the pool has failed. */
static void *post(dc_pool *pool, outbox *box, int rank, size_t size) {
    box->items = dc_pool_reserve(pool, box->items, &box->item_room, box->count + 1, size);
    if (!DC_RESERVE(pool, box->ranks, box->rank_room, box->count + 1)) return NULL;
    box->ranks[box->count] = rank;
    return memset((char *)box->items + box->count++ * size, 0, size);
}

/* Tells each holder of a node about the others. */
static void introduce_holders(dc_pool *pool, const dc_delivery *claims, outbox *answers) {
    const node_message *claim = claims->items;
    dc_gid *ids = DC_NEW(pool, dc_gid, claims->count);
    for (dc_index i = 0; ids && i < claims->count; i++) ids[i] = claim[i].id;
    const dc_index *order = ids ? dc_sort_order(pool, claims->count, ids) : NULL;
    for (dc_index start = 0, end = 1; order && start < claims->count; start = end++) {
        while (end < claims->count && ids[order[end]] == ids[order[start]]) end++;
        for (dc_index i = start; i < end; i++) {
            for (dc_index j = start; j < end; j++) {
                const node_message *to = &claim[order[i]], *other = &claim[order[j]];
                if (to->rank == other->rank) continue;
                node_message *answer = post(pool, answers, to->rank, sizeof *answer);
                if (answer) *answer = (node_message){to->id, to->node, other->rank};
            }
        }
    }
}

/* Finds the other ranks that have each node, through a directory that all ranks share out. */
static dc_status find_holders(MPI_Comm comm, const dc_part *part, dc_pool *pool,
                              dc_delivery *holders) {
    enum { RUN = 256 }; /* of ids with the same keeper */
    DC_SCOPE(scratch);
    const int rank = dc_rank(comm), ranks = dc_ranks(comm);
    const dc_index count = ranks > 1 ? part->node_count : 0;
    node_message *claims = DC_NEW(&scratch, node_message, count);
    int *keepers = DC_NEW(&scratch, int, count);
    for (dc_index n = 0; n < count && !scratch.failed; n++) {
        claims[n] = (node_message){part->node_ids[n], n, rank};
        keepers[n] = (int)(part->node_ids[n] / RUN % ranks);
    }
    dc_delivery kept;
    DC_TRY(dc_deliver(comm, (size_t)count, keepers, claims, sizeof *claims, &scratch, &kept));
    outbox answers = {0};
    introduce_holders(&scratch, &kept, &answers);
    DC_TRY(dc_pool_agree(&scratch, comm));
    return dc_deliver(comm, answers.count, answers.ranks, answers.items, sizeof *claims, pool,
                      holders);
}

static void describe_cell(const dc_part *part, dc_index cell, dc_gid index, cell_message *message) {
    message->index = index;
    message->id = part->cell_ids[cell];
    message->tag = part->cell_tags[cell];
    for (int i = 0; i < part->cell->count[0]; i++) {
        const dc_index node = part->cell_nodes[(ptrdiff_t)cell * part->cell->count[0] + i];
        message->node_ids[i] = part->node_ids[node];
        memcpy(message->coordinates[i], part->coordinates[node], sizeof(double[3]));
    }
}

static dc_status exchange_cells(MPI_Comm comm, const dc_part *part, const dc_index *order,
                                dc_pool *pool, dc_delivery *ghosts) {
    dc_delivery delivery;
    DC_TRY(find_holders(comm, part, pool, &delivery));
    const node_message *holders = delivery.items;
    dc_index *nodes = DC_NEW(pool, dc_index, delivery.count);
    dc_index *last_sent = DC_NEW(pool, dc_index, dc_ranks(comm)); /* a cell, plus one */
    for (dc_index i = 0; nodes && i < delivery.count; i++) nodes[i] = holders[i].node;
    const dc_groups of_node = dc_group_by(pool, delivery.count, nodes, part->node_count);

    const dc_gid first = dc_first_index(comm, part->cell_count);
    const int corners = part->cell->count[0];
    outbox cells = {0};
    for (dc_index c = 0; c < part->cell_count && delivery.count > 0 && !pool->failed; c++) {
        for (int i = 0; i < corners; i++) {
            const dc_index node = part->cell_nodes[(ptrdiff_t)order[c] * corners + i];
            for (dc_index at = of_node.starts[node]; at < of_node.starts[node + 1]; at++) {
                const int rank = holders[of_node.items[at]].rank;
                if (last_sent[rank] == c + 1) continue;
                last_sent[rank] = c + 1;
                cell_message *message = post(pool, &cells, rank, sizeof *message);
                if (message) describe_cell(part, order[c], first + c, message);
            }
        }
    }
    return dc_deliver(comm, cells.count, cells.ranks, cells.items, sizeof(cell_message), pool,
                      ghosts);
}

static void copy_own_cells(const dc_part *part, const dc_index *order, dc_part *all) {
    const ptrdiff_t corners = part->cell->count[0];
    const ptrdiff_t sides = part->cell->count[part->cell->dimension - 1];
    for (dc_index n = 0; n < part->node_count; n++) {
        all->node_ids[n] = part->node_ids[n];
        memcpy(all->coordinates[n], part->coordinates[n], sizeof(double[3]));
    }
    for (dc_index c = 0; c < part->cell_count; c++) {
        all->cell_ids[c] = part->cell_ids[order[c]];
        all->cell_tags[c] = part->cell_tags[order[c]];
        for (int i = 0; i < corners; i++)
            all->cell_nodes[c * corners + i] = part->cell_nodes[order[c] * corners + i];
        for (int i = 0; i < sides; i++)
            all->side_tags[c * sides + i] = part->side_tags[order[c] * sides + i];
    }
}

dc_status dc_add_ghost_cells(MPI_Comm comm, const dc_part *part, const dc_index *order,
                             dc_pool *scratch, dc_part **extended, dc_layout **cells) {
    DC_SCOPE(messages);
    dc_delivery delivery;
    DC_TRY(exchange_cells(comm, part, order, &messages, &delivery));
    const cell_message *ghosts = delivery.items;
    const int corners = part->cell->count[0];
    dc_gid *indices = DC_NEW(&messages, dc_gid, delivery.count);
    dc_part *all = NULL;
    dc_status status = dc_pool_status(&messages);
    if (status == DC_OK)
        status = dc_part_create(part->cell, part->node_count + corners * delivery.count,
                                part->cell_count + delivery.count, &all);
    if (status == DC_OK) DC_ADOPT(scratch, all);
    DC_TRY(dc_agree(comm, status));
    DC_TRY(status); /* cannot fail by now, which an analyser does not see */

    copy_own_cells(part, order, all);
    for (dc_index g = 0, node = part->node_count; g < delivery.count; g++) {
        const dc_index cell = part->cell_count + g;
        indices[g] = ghosts[g].index;
        all->cell_ids[cell] = ghosts[g].id;
        all->cell_tags[cell] = ghosts[g].tag;
        for (int i = 0; i < corners; i++, node++) {
            all->cell_nodes[(ptrdiff_t)cell * corners + i] = node;
            all->node_ids[node] = ghosts[g].node_ids[i];
            memcpy(all->coordinates[node], ghosts[g].coordinates[i], sizeof(double[3]));
        }
    }
    *extended = all;
    return dc_layout_create(comm, part->cell_count, delivery.count, indices, cells);
}
