/* Grows the trees breadth first, and lists the links between them. */
#include "solver/robust/trees.h"

#include "linalg/accumulator.h"

/* A tree stops growing at FULL cells. Larger ones leave a smaller system, but their fluxes are
 * further from a smooth field's. One that ends below SMALL joins a neighbour. */
enum { FULL = 64, SMALL = FULL / 3 };

typedef struct {
    const dc_operator *op;
    dc_index *ends; /* [2 face + end]: the cell that a free face leaves, and the one it enters */
    dc_index *of, *roots, count; /* `of` is -1 for a cell that is in no tree yet */
    dc_branch *branches;
    dc_index branch_count;
} forest;

static void link_cells(const forest *f) {
    const dc_mesh *mesh = f->op->mesh;
    for (dc_index end = 0; end < 2 * mesh->entities[2].layout->local; end++) f->ends[end] = -1;
    for (dc_index cell = 0; cell < mesh->cells; cell++) {
        for (int slot = 0; slot < mesh->cell->count[2]; slot++) {
            const dc_index face = dc_mesh_cell(mesh, 2, cell)[slot];
            if (!f->op->lowest->fixed[2][face])
                f->ends[2 * face + (dc_mesh_sign(mesh, 2, cell, slot) < 0)] = cell;
        }
    }
}

/* The owned cell beyond a free face of a cell, or -1. */
static dc_index neighbour(const forest *f, dc_index cell, int slot) {
    const dc_index *ends = f->ends + (ptrdiff_t)2 * dc_mesh_cell(f->op->mesh, 2, cell)[slot];
    const dc_index other = ends[ends[0] == cell];
    return other < f->op->mesh->owned_cells ? other : -1;
}

/* The branch across a face of one of its two cells. */
static dc_branch branch_at(const forest *f, dc_index at, int slot, dc_index cell, dc_index parent) {
    const dc_index face = dc_mesh_cell(f->op->mesh, 2, at)[slot];
    return (dc_branch){
        cell, parent,
        dc_numbering_index(&f->op->forms->spaces[2]->numbering, (dc_address){2, face, 0}),
        f->ends[(ptrdiff_t)2 * face] == cell ? 1 : -1};
}

/* Grows a tree from a seed, and keeps it or grafts it on an earlier one. */
static void grow(forest *f, dc_index seed) {
    const int slots = f->op->mesh->cell->count[2];
    dc_branch grown[FULL] = {{seed, .parent = -1}};
    int size = 1;
    f->of[seed] = f->count;
    for (int i = 0; i < size && size < FULL; i++) {
        const dc_index cell = grown[i].cell;
        for (int slot = 0; slot < slots && size < FULL; slot++) {
            const dc_index next = neighbour(f, cell, slot);
            if (next < 0 || f->of[next] == f->count) continue;
            if (f->of[next] < 0) {
                f->of[next] = f->count;
                grown[size++] = branch_at(f, cell, slot, next, cell);
            } else if (i == 0) {
                grown[0] = branch_at(f, cell, slot, cell, next);
            }
        }
    }
    const bool grafts = size < SMALL && grown[0].parent >= 0;
    for (int i = !grafts; i < size; i++) {
        f->of[grown[i].cell] = f->of[grown[i].parent];
        f->branches[f->branch_count++] = grown[i];
    }
    if (!grafts) f->roots[f->count++] = seed;
}

/* Turns the ends of the faces into those of the links between trees, and returns their number. */
static dc_index link_trees(const forest *f) {
    dc_index links = 0;
    for (ptrdiff_t face = 0; face < f->op->mesh->entities[2].layout->local; face++) {
        dc_index trees[2];
        for (int i = 0; i < 2; i++)
            trees[i] = f->ends[2 * face + i] < 0 ? -1 : f->of[f->ends[2 * face + i]];
        for (int i = 0; i < 2; i++) f->ends[2 * links + i] = trees[i];
        links += trees[0] != trees[1];
    }
    return links;
}

typedef struct {
    const dc_index *ends;
    dc_groups ends_at;
    dc_accumulator sum;
} laplacian;

static dc_index laplacian_row(void *context, dc_index tree, dc_index *columns, double *values) {
    const laplacian *l = context;
    const dc_index first = l->ends_at.starts[tree], end = l->ends_at.starts[tree + 1];
    dc_accumulator sum = l->sum;
    dc_accumulator_start(&sum, columns, values);
    dc_accumulate(&sum, tree, end - first);
    for (dc_index at = first; at < end; at++) {
        const dc_index other = l->ends[l->ends_at.items[at] ^ 1];
        if (other >= 0) dc_accumulate(&sum, other, -1);
    }
    return sum.length;
}

static dc_status find_laplacian(dc_pool *pool, dc_index links, const dc_index *ends,
                                dc_trees *trees) {
    DC_SCOPE(scratch);
    const dc_layout *layout = trees->layout;
    laplacian l = {ends, dc_group_by(&scratch, 2 * links, ends, layout->owned),
                   dc_accumulator_in(&scratch, layout->local)};
    DC_TRY(dc_pool_agree(&scratch, layout->comm));
    DC_TRY(dc_matrix_create(layout, layout, dc_largest_group(l.ends_at, layout->owned) + 1,
                            laplacian_row, &l, &trees->laplacian));
    DC_ADOPT(pool, trees->laplacian);
    return DC_OK;
}

static dc_status find_pieces(dc_pool *pool, const dc_operator *op, dc_index links,
                             const dc_index *ends, dc_trees *trees) {
    if (op->harmonic_counts[DC_L2] == 0) return DC_OK;
    DC_TRY(dc_pieces_in(pool, trees->layout, links, ends, NULL, &trees->pieces));
    const dc_numbering *numbering = &op->forms->spaces[DC_L2]->numbering;
    const dc_index cells = op->mesh->owned_cells;
    dc_index *of = DC_NEW(pool, dc_index, numbering->layout->owned);
    DC_TRY(dc_pool_agree(pool, op->mesh->comm));
    for (dc_index i = 0; i < numbering->layout->owned; i++)
        of[i] =
            trees->pieces.of[trees->of[i < cells ? i : dc_numbering_address(numbering, i).entity]];
    trees->enclosed = (dc_pieces){trees->pieces.count, of, cells, trees->pieces.sums};
    return DC_OK;
}

dc_status dc_trees_in(dc_pool *pool, const dc_operator *op, dc_trees *trees) {
    DC_SCOPE(scratch);
    const dc_mesh *mesh = op->mesh;
    forest f = {op, DC_NEW(&scratch, dc_index, 2 * (size_t)mesh->entities[2].layout->local),
                DC_NEW(pool, dc_index, mesh->cells), DC_NEW(&scratch, dc_index, mesh->owned_cells),
                .branches = DC_NEW(pool, dc_branch, mesh->owned_cells)};
    DC_TRY(dc_pools_agree(pool, &scratch, mesh->comm));
    link_cells(&f);
    for (dc_index cell = 0; cell < mesh->owned_cells; cell++) f.of[cell] = -1;
    for (dc_index cell = 0; cell < mesh->owned_cells; cell++)
        if (f.of[cell] < 0) grow(&f, cell);

    *trees = (dc_trees){.of = f.of,
                        .roots = dc_pool_copy(pool, f.roots, (size_t)f.count, sizeof *f.roots),
                        .branch_count = f.branch_count,
                        .branches = f.branches};
    DC_TRY(dc_layout_of_groups(pool, mesh->entities[DC_L2].layout, f.count, f.of, &trees->layout));
    const dc_index links = link_trees(&f);
    DC_TRY(find_laplacian(pool, links, f.ends, trees));
    return find_pieces(pool, op, links, f.ends, trees);
}
