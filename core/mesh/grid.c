#include "mesh/grid.h"

#include "base/comm.h"
#include "mesh/parts.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { REENTRANT = 7 };

typedef struct {
    const char *name;
    int dimension;
    bool notched;
    int64_t n;
} grid;

static const grid grids[] = {
    {"square", 2, false, 0}, {"lshape", 2, true, 0}, {"cube", 3, false, 0}, {"lprism", 3, true, 0}};

static const grid *find_grid(const char *spec) {
    const size_t length = strcspn(spec, ":");
    for (const grid *g = grids; g < grids + sizeof grids / sizeof *grids; g++)
        if (strlen(g->name) == length && strncmp(spec, g->name, length) == 0) return g;
    return NULL;
}

bool dc_is_grid(const char *spec) {
    return find_grid(spec) != NULL;
}

/* The lowest corner of a square or cube. They are numbered along x, then y, then z. */
static void place(const grid *g, int64_t number, int64_t at[3]) {
    const int64_t half = g->n / 2, narrow = g->notched ? half * half : 0;
    const int64_t layer = g->n * g->n - narrow, within = number % layer;
    const int64_t position = within + narrow; /* as if the notch were filled */
    at[0] = within < narrow ? within % half : position % g->n;
    at[1] = within < narrow ? within / half : position / g->n;
    at[2] = number / layer;
}

static dc_gid node_id(const grid *g, const int64_t at[3]) {
    return at[0] + (g->n + 1) * (at[1] + (g->n + 1) * at[2]);
}

/* `x` are the corners of a side, in cells from the origin. */
static int32_t side_tag(const grid *g, int corners, int64_t x[][3]) {
    int64_t sum[3] = {0};
    for (int i = 0; i < 3 * corners; i++) sum[i % 3] += x[i / 3][i % 3];
    for (int a = 0; a < 3; a++)
        if (a < g->dimension && (sum[a] == 0 || sum[a] == corners * g->n))
            return 2 * a + 1 + (sum[a] > 0);
    const int64_t middle = corners * g->n / 2;
    return g->notched && sum[0] >= middle && sum[1] <= middle ? REENTRANT : 0;
}

/* Cell `id` of the whole mesh. Its nodes are left as their ids, less `first_node`. */
static void write_cell(const grid *g, dc_gid id, dc_gid first_node, dc_part *part, dc_index cell) {
    static const int halves[2][3] = {{0, 1, 2}, {0, 2, 3}};
    const dc_cell_type *type = part->cell;
    const int sides = g->dimension - 1, side_corners = dc_cell_corners(type, sides);
    int64_t origin[3], x[DC_MAX_NODES][3] = {{0}}, side[4][3] = {{0}};
    place(g, type->simplex ? id / 2 : id, origin);
    for (int i = 0; i < type->count[0]; i++) {
        const double *vertex = dc_hexahedron.vertices[type->simplex ? halves[id % 2][i] : i];
        for (int a = 0; a < 3; a++) x[i][a] = origin[a] + (int64_t)vertex[a];
        part->cell_nodes[(ptrdiff_t)cell * type->count[0] + i] =
            (dc_index)(node_id(g, x[i]) - first_node);
    }
    for (int s = 0; s < type->count[sides]; s++) {
        for (int i = 0; i < side_corners; i++)
            memcpy(side[i], x[dc_cell_entity(type, sides, s)[i]], sizeof *side);
        part->side_tags[(ptrdiff_t)cell * type->count[sides] + s] = side_tag(g, side_corners, side);
    }
    part->cell_ids[cell] = id;
    part->cell_tags[cell] = 1;
}

/* Keeps the nodes that the cells use, of those from `first_node` on. */
static dc_status write_nodes(const grid *g, dc_gid first_node, dc_part *part) {
    DC_SCOPE(scratch);
    const ptrdiff_t listed = (ptrdiff_t)part->cell_count * part->cell->count[0];
    dc_index *position = DC_NEW(&scratch, dc_index, part->node_count), count = 0;
    DC_TRY(dc_pool_status(&scratch));
    for (ptrdiff_t k = 0; k < listed; k++) position[part->cell_nodes[k]] = 1;
    for (dc_index i = 0; i < part->node_count; i++) {
        if (!position[i]) continue;
        dc_gid id = part->node_ids[count] = first_node + i;
        for (int a = 0; a < 3; a++, id /= g->n + 1)
            part->coordinates[count][a] = (double)(id % (g->n + 1)) / (double)g->n;
        position[i] = count++;
    }
    part->node_count = count;
    for (ptrdiff_t k = 0; k < listed; k++) part->cell_nodes[k] = position[part->cell_nodes[k]];
    return DC_OK;
}

/* Cells `first` to `end` - 1. */
static dc_status generate(const grid *g, const dc_cell_type *type, dc_gid first, dc_gid end,
                          dc_part **part) {
    static const char *const names[] = {"xmin", "xmax", "ymin",     "ymax",
                                        "zmin", "zmax", "reentrant"};
    int64_t low[3] = {0}, high[3] = {0};
    place(g, type->simplex ? first / 2 : first, low);
    place(g, type->simplex ? (end - 1) / 2 : end - 1, high);
    for (int a = 0; a < 3; a++) high[a] += a < g->dimension;
    const dc_gid first_node = node_id(g, low);
    DC_TRY(dc_part_create(type, (dc_index)(node_id(g, high) - first_node + 1),
                          (dc_index)(end - first), part));
    for (dc_gid id = first; id < end; id++)
        write_cell(g, id, first_node, *part, (dc_index)(id - first));
    DC_TRY(write_nodes(g, first_node, *part));
    for (int tag = 1; tag <= REENTRANT; tag++)
        if (tag == REENTRANT ? g->notched : tag <= 2 * g->dimension)
            DC_TRY(dc_part_add_label(*part, &(*part)->boundaries, tag, tag, names[tag - 1]));
    return dc_part_add_label(*part, &(*part)->blocks, 1, 1, "");
}

dc_status dc_grid_open(MPI_Comm comm, const char *spec, bool simplices, dc_part **part) {
    grid g = *find_grid(spec);
    const char *size = spec + strlen(g.name);
    const double n =
        *size && !size[1 + strspn(size + 1, "0123456789")] ? strtod(size + 1, NULL) : 0;
    if (n < 1 || (g.notched && fmod(n, 2) == 1))
        return dc_fail(DC_ERROR_INPUT, "expected a positive%s count of cells, as in %s:16",
                       g.notched ? ", even" : "", g.name);
    const dc_cell_type *plane = simplices ? &dc_triangle : &dc_quadrilateral;
    const dc_cell_type *type = g.dimension == 3 ? &dc_hexahedron : plane;
    const double cells = pow(n, g.dimension) * (g.notched ? 0.75 : 1) * (type->simplex ? 2 : 1);
    const int rank = dc_rank(comm), ranks = dc_ranks(comm);
    if (cells < ranks)
        return dc_fail(DC_ERROR_INPUT, "too few cells (%.0f) for %d ranks", cells, ranks);
    DC_TRY(dc_require_room(comm, type, cells, simplices && g.dimension == 3));
    g.n = (int64_t)n;
    const dc_gid first = (dc_gid)cells * rank / ranks, end = (dc_gid)cells * (rank + 1) / ranks;
    return dc_agree(comm, generate(&g, type, first, end, part));
}
