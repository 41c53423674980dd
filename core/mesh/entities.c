/* Finds the entities of one dimension in the cells, and numbers them over all ranks. */
#include "base/comm.h"
#include "base/prefetch.h"
#include "base/random.h"
#include "linalg/layout.h"
#include "mesh/build.h"

/* An entity is known by its node of lowest id, the anchor, and that node's neighbours in it. A
 * quadrilateral has a fourth node, opposite the anchor, in which the sides of a slit may differ. */
typedef struct {
    dc_index anchor, low, high, opposite;
    bool flipped;
} entity_name;

/* The entities met so far, in a few lists for each anchor, most of which are empty or have one
 * entry. Links are a position plus one. */
typedef struct {
    dc_index low, high, opposite, next;
} list_entry;

typedef struct {
    dc_index count;
    int list_bits;   /* an anchor has 2^list_bits lists */
    dc_index *first; /* [anchor's position][list] */
    list_entry *entries;
    dc_index *anchors, *homes;
} entity_table;

/* About as many lists as an anchor has entities: 7 edges or 12 faces among tetrahedra, and 3
 * among hexahedra. */
static int choose_list_bits(const dc_cell_type *cell, int dimension) {
    return dimension == 0 ? 0 : cell == &dc_tetrahedron ? 2 + dimension : 2;
}

/* An edge runs from its lower id, and a face turns from its lowest id to the lower neighbour.
 * `ranks` orders the cell's nodes as their ids do. */
static inline entity_name name_entity(const dc_index *nodes, const int *ranks, const int *local,
                                      int corners) {
    int at = 0;
    for (int i = 1; i < corners; i++) at = ranks[local[i]] < ranks[local[at]] ? i : at;
    const int next = local[at + 1 < corners ? at + 1 : 0];
    const int previous = local[at > 0 ? at - 1 : corners - 1];
    const bool backward = ranks[previous] < ranks[next];
    return (entity_name){nodes[local[at]], nodes[backward ? previous : next],
                         nodes[backward ? next : previous], corners == 4 ? nodes[local[at ^ 2]] : 0,
                         corners == 2 ? at == 1 : backward};
}

/* The names of a cell's entities in terms of its corners. They depend only on the order of the
 * corners' ids, of which a mesh has few. */
typedef struct {
    uint32_t order; /* as order_of_ids gives it; 0 until the names are known */
    uint16_t flipped;
    entity_name names[DC_MAX_ENTITIES];
} naming;

/* A bit for each pair of a cell's corners, which is set if their ids descend, after a leading 1. */
static inline uint32_t order_of_ids(const dc_gid *ids, const dc_index *nodes, int corners) {
    uint32_t order = 1;
    for (int i = 1; i < corners; i++)
        for (int j = 0; j < i; j++) order = 2 * order + (ids[nodes[i]] < ids[nodes[j]]);
    return order;
}

static void find_naming(const dc_part *part, const dc_index *nodes, int dimension, naming *n) {
    static const dc_index corners[DC_MAX_NODES] = {0, 1, 2, 3, 4, 5, 6, 7};
    int ranks[DC_MAX_NODES] = {0};
    for (int i = 0; i < part->cell->count[0]; i++)
        for (int j = 0; j < part->cell->count[0]; j++)
            ranks[i] += part->node_ids[nodes[j]] < part->node_ids[nodes[i]];
    n->flipped = 0;
    for (int slot = 0; slot < part->cell->count[dimension]; slot++) {
        n->names[slot] = name_entity(corners, ranks, dc_cell_entity(part->cell, dimension, slot),
                                     dc_cell_corners(part->cell, dimension));
        n->flipped |= (uint16_t)(n->names[slot].flipped << slot);
    }
}

/* The entity's position in the table, to which it is added if it is new. */
static inline dc_index look_up(entity_table *table, dc_index anchor, list_entry wanted,
                               dc_index place) {
    const uint32_t hash =
        ((uint32_t)wanted.low * 0x9e3779b1U + (uint32_t)wanted.high) * 0x85ebca6bU;
    const size_t list = (uint64_t)hash << table->list_bits >> 32;
    dc_index *link = &table->first[((size_t)anchor << table->list_bits) + list];
    for (; *link; link = &table->entries[*link - 1].next) {
        const list_entry *e = &table->entries[*link - 1];
        if (((e->low ^ wanted.low) | (e->high ^ wanted.high) | (e->opposite ^ wanted.opposite)) ==
            0)
            return *link - 1;
    }
    table->entries[table->count] = wanted;
    table->anchors[table->count] = anchor;
    table->homes[table->count] = place;
    *link = ++table->count;
    return *link - 1;
}

/* Fills of_cell with positions in the table, and `flipped`. */
static void find_entities(const dc_part *part, const dc_lines *lines, int dimension,
                          entity_table *table, dc_entities *entities) {
    enum { KEPT_NAMINGS = 67 }; /* a prime above a tetrahedron's 64 patterns of bits */
    naming kept[KEPT_NAMINGS] = {{0}};
    const int slots = part->cell->count[dimension], corners = part->cell->count[0];
    const bool has_opposite = dc_cell_corners(part->cell, dimension) == 4;
    entity_table t = *table;
    for (dc_index cell = 0; cell < part->cell_count; cell++) {
        const dc_index *nodes = part->cell_nodes + (ptrdiff_t)cell * corners;
        if (cell + DC_ITEMS_AHEAD < part->cell_count)
            for (int i = 0; i < corners && dimension > 0; i++)
                __builtin_prefetch(
                    t.first +
                    ((size_t)lines->position[nodes[DC_ITEMS_AHEAD * corners + i]] << t.list_bits));
        const uint32_t order = dimension == 0 ? 1 : order_of_ids(part->node_ids, nodes, corners);
        naming *n = &kept[order % KEPT_NAMINGS];
        if (n->order != order) find_naming(part, nodes, dimension, n);
        n->order = order;
        entities->flipped[cell] = n->flipped;
        for (int slot = 0; slot < slots; slot++) {
            const entity_name *name = &n->names[slot];
            const list_entry wanted = {nodes[name->low], nodes[name->high],
                                       has_opposite ? nodes[name->opposite] : 0, 0};
            entities->of_cell[cell * slots + slot] =
                look_up(&t, lines->position[nodes[name->anchor]], wanted, cell * slots + slot);
        }
    }
    *table = t;
}

/* Hashes that are equal for entities whose nodes' ids differ by a shift. */
static uint64_t *find_signatures(dc_pool *pool, const dc_part *part, const dc_lines *lines,
                                 const entity_table *table) {
    uint64_t *signatures = DC_NEW(pool, uint64_t, table->count);
    for (dc_index e = 0; signatures && e < table->count; e++) {
        const dc_gid base = part->node_ids[lines->node[table->anchors[e]]];
        signatures[e] = dc_mix((uint64_t)(part->node_ids[table->entries[e].low] - base)) +
                        (uint64_t)(part->node_ids[table->entries[e].high] - base);
    }
    return signatures;
}

/* Renumbers the entities in the given order, the owned ones first, and returns how many those
 * are. `numbers` starts as zeros. */
static dc_index put_owned_first(const dc_layout *cells, int slots, const entity_table *table,
                                const dc_index *order, dc_index *numbers, dc_entities *entities) {
    const dc_index foreign = 1;
    for (dc_index e = 0; e < table->count; e++)
        if (table->homes[e] >= cells->owned * slots) numbers[e] = foreign;
    for (dc_index cell = cells->owned; cell < cells->local; cell++)
        for (int slot = 0; slot < slots && dc_layout_global(cells, cell) < cells->first; slot++)
            numbers[entities->of_cell[cell * slots + slot]] = foreign;
    dc_index owned = 0;
    for (dc_index e = 0; e < table->count; e++) owned += numbers[e] != foreign;

    dc_index next[2] = {0, owned};
    for (dc_index i = 0; i < table->count; i++) {
        const dc_index e = order[i];
        numbers[e] = next[numbers[e]]++;
        entities->home[numbers[e]] = table->homes[e];
    }
    for (dc_index at = 0; at < cells->local * slots; at++)
        entities->of_cell[at] = numbers[entities->of_cell[at]];
    return owned;
}

/* Ghost cells bring the global indices of their entities. After one round each rank knows those of
 * its own cells, since their owners hold a cell that it sees; after two it knows all. */
static dc_status learn_ghosts(const dc_layout *cells, int slots, const dc_index *of_cell,
                              dc_index owned, dc_index count, dc_layout **layout) {
    DC_SCOPE(scratch);
    dc_gid *ghosts = DC_NEW(&scratch, dc_gid, count - owned);
    double *carried = DC_NEW(&scratch, double, cells->local);
    DC_TRY(dc_pool_agree(&scratch, cells->comm));
    for (dc_index g = 0; g < count - owned; g++) ghosts[g] = -1;

    const dc_gid first = dc_first_index(cells->comm, owned);
    const dc_halo_side *shared = &cells->halo->shared;
    for (int step = 0; step < 2 * slots; step++) {
        const int slot = step % slots;
        for (dc_index i = 0; i < shared->starts[shared->peers]; i++) {
            const dc_index e = of_cell[shared->items[i] * slots + slot];
            carried[shared->items[i]] = (double)(e < owned ? first + e : ghosts[e - owned]);
        }
        dc_halo_update(cells, carried);
        for (dc_index cell = cells->owned; cell < cells->local; cell++) {
            const dc_index e = of_cell[cell * slots + slot];
            if (e >= owned && carried[cell] >= 0) ghosts[e - owned] = (dc_gid)carried[cell];
        }
    }
    return dc_layout_create(cells->comm, owned, count - owned, ghosts, layout);
}

dc_status dc_number_entities(dc_mesh *mesh, const dc_part *extended, const dc_lines *lines,
                             int dimension, dc_pool *pool) {
    DC_SCOPE(scratch);
    const dc_layout *cells = mesh->entities[mesh->cell->dimension].layout;
    const int slots = mesh->cell->count[dimension];
    const dc_index most = mesh->cells * slots; /* pages that stay untouched take no memory */
    const int list_bits = choose_list_bits(mesh->cell, dimension);
    entity_table table = {.list_bits = list_bits,
                          .first = DC_NEW(&scratch, dc_index, (size_t)lines->count << list_bits),
                          .entries = DC_NEW(&scratch, list_entry, most),
                          .anchors = DC_NEW(&scratch, dc_index, most),
                          .homes = DC_NEW(&scratch, dc_index, most)};
    dc_entities *entities = &mesh->entities[dimension];
    entities->of_cell = DC_NEW(pool, dc_index, most);
    entities->flipped = DC_NEW(pool, uint16_t, mesh->cells);
    DC_TRY(dc_pools_agree(&scratch, pool, mesh->comm));
    find_entities(extended, lines, dimension, &table, entities);

    const uint64_t *signatures =
        lines->continues ? find_signatures(&scratch, extended, lines, &table) : NULL;
    const dc_index *order =
        dc_order_along_lines(&scratch, lines, table.count, table.anchors, signatures);
    dc_index *numbers = DC_NEW(&scratch, dc_index, table.count);
    entities->home = DC_NEW(pool, dc_index, table.count);
    DC_TRY(dc_pools_agree(&scratch, pool, mesh->comm));
    const dc_index owned = put_owned_first(cells, slots, &table, order, numbers, entities);
    DC_TRY(learn_ghosts(cells, slots, entities->of_cell, owned, table.count, &entities->layout));
    DC_ADOPT(pool, entities->layout);
    return DC_OK;
}
