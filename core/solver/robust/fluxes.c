/* The divergence D of face elements and its transpose, inverted by the trees of trees.h. Beyond the
 * Whitney forms D Dᵀ is the identity, so only those need the trees. */
#include "solver/robust/hodge.h"

/* Sets the Whitney part of x to the potential, constant on each tree, for which D Dᵀ x has the same
 * sum over each tree as x had. What the solve leaves will end up in the trees' roots, and so is
 * measured on their scales. */
static dc_status solve_between_trees(dc_hodge *h, const dc_trees *trees, const dc_vector *scales,
                                     dc_vector *x) {
    DC_SCOPE(scratch);
    dc_vector *sums = dc_vector_in(&scratch, trees->layout),
              *of_roots = dc_vector_in(&scratch, trees->layout),
              *potential = dc_vector_in(&scratch, trees->layout);
    DC_TRY(dc_pool_agree(&scratch, x->layout->comm));
    const dc_index cells = h->op->mesh->owned_cells;
    for (dc_index cell = 0; cell < cells; cell++) sums->values[trees->of[cell]] += x->values[cell];
    dc_matrix_diagonal(trees->laplacian, of_roots);
    for (dc_index tree = 0; tree < trees->layout->owned; tree++)
        if (of_roots->values[tree] > 0) /* else it has no link, and only rounding in its sum */
            of_roots->values[tree] = scales->values[trees->roots[tree]];
    DC_TRY(dc_hodge_solve(h, DC_CELLS, sums, of_roots, potential));
    for (dc_index cell = 0; cell < cells; cell++)
        x->values[cell] = potential->values[trees->of[cell]];
    return DC_OK;
}

dc_status dc_hodge_field_of_fluxes(dc_hodge *h, const dc_vector *fluxes, const dc_vector *scales,
                                   dc_vector *w) {
    DC_SCOPE(scratch);
    const dc_operator *op = h->op;
    dc_vector *x = dc_work_copy_in(&scratch, fluxes, false);
    DC_TRY(dc_pool_agree(&scratch, op->mesh->comm));
    const dc_trees *trees = NULL;
    DC_TRY(dc_hodge_trees(h, &trees));
    DC_TRY(solve_between_trees(h, trees, scales, x));
    dc_complex_transpose(op->forms, 2, x, w);
    dc_operator_restrict(op, 2, w);

    /* From the leaves on, each cell passes what it still lacks to its parent. */
    dc_vector *lacking = x;
    dc_complex_derivative(op->forms, 2, w, lacking);
    dc_vector_axpby(lacking, 1, fluxes, -1);
    for (dc_index i = w->layout->owned; i < w->layout->local; i++) w->values[i] = 0;
    for (dc_index i = trees->branch_count; i-- > 0;) {
        const dc_branch b = trees->branches[i];
        w->values[b.face] += b.sign * lacking->values[b.cell];
        lacking->values[b.parent] += lacking->values[b.cell];
    }
    dc_vector_collect_ghosts(w);
    return DC_OK;
}

dc_status dc_hodge_load_on_cells(dc_hodge *h, const dc_vector *r, const dc_vector *scales,
                                 dc_vector *s) {
    DC_SCOPE(scratch);
    const dc_operator *op = h->op;
    dc_vector *rest = dc_vector_in(&scratch, r->layout), *x = dc_vector_in(&scratch, s->layout);
    DC_TRY(dc_pool_agree(&scratch, op->mesh->comm));
    const dc_trees *trees = NULL;
    DC_TRY(dc_hodge_trees(h, &trees));

    /* From the roots on, which gives s but for a constant on each tree. */
    dc_vector_update_ghosts(r);
    dc_vector_fill(s, 0);
    for (const dc_branch *b = trees->branches; b < trees->branches + trees->branch_count; b++)
        s->values[b->cell] = s->values[b->parent] + b->sign * r->values[b->face];

    dc_complex_transpose(op->forms, 2, s, rest);
    dc_vector_axpby(rest, 1, r, -1);
    dc_operator_restrict(op, 2, rest);
    dc_complex_derivative(op->forms, 2, rest, x);
    DC_TRY(solve_between_trees(h, trees, scales, x));
    dc_vector_axpby(s, 1, x, 1);
    return DC_OK;
}
