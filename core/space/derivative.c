/* The rows of the derivative's matrix, and products with it. */
#include "space/derivative.h"

#include <string.h>

dc_derivative dc_derivative_of(const dc_space *from, const dc_space *to) {
    return (dc_derivative){from, to, dc_incidence_of(from->mesh, from->basis.degree)};
}

/* The position of the bubble whose derivative is at this position of the next space, or -1. */
static int bubble_behind(const dc_derivative *d, int dimension, int position) {
    const dc_basis *to = &d->to->basis;
    if (position >= dc_first_bubble(to, dimension)) return -1;
    return dc_first_bubble(&d->from->basis, dimension) + position - dc_first_exact(to, dimension);
}

dc_index dc_derivative_row(void *derivative, dc_index row, dc_index *columns, double *values) {
    dc_derivative *d = derivative;
    const dc_numbering *from = &d->from->numbering;
    const int k = d->from->basis.degree;
    const dc_address at = row < dc_whitney_count(d->to)
                              ? (dc_address){k + 1, row, 0}
                              : dc_numbering_address(&d->to->numbering, row);
    if (at.position < dc_first_exact(&d->to->basis, at.dimension)) {
        const dc_index length = dc_incidence_row(&d->incidence, at.entity, columns, values);
        const dc_index owned = dc_whitney_count(d->from), to_ghosts = from->first_ghost[k] - owned;
        for (dc_index e = 0; e < length; e++) columns[e] += columns[e] < owned ? 0 : to_ghosts;
        return length;
    }
    const int bubble = bubble_behind(d, at.dimension, at.position);
    if (bubble < 0) return 0;
    columns[0] = dc_numbering_index(from, (dc_address){at.dimension, at.entity, bubble});
    values[0] = 1;
    return 1;
}

dc_index dc_derivative_of_bubble(const dc_derivative *d, dc_index coefficient) {
    dc_address at = dc_numbering_address(&d->from->numbering, coefficient);
    at.position -= dc_first_bubble(&d->from->basis, at.dimension);
    if (at.position < 0) return -1;
    at.position += dc_first_exact(&d->to->basis, at.dimension);
    return dc_numbering_index(&d->to->numbering, at);
}

int dc_cell_derivative_row(const dc_derivative *d, int function, int columns[DC_MAX_SIDES],
                           double values[DC_MAX_SIDES]) {
    const dc_basis *from = &d->from->basis, *to = &d->to->basis;
    int dimension = 3;
    while (to->first[dimension] > function) dimension--;
    const int slot = (function - to->first[dimension]) / to->per_entity[dimension];
    const int position = (function - to->first[dimension]) % to->per_entity[dimension];
    if (position < dc_first_exact(to, dimension)) {
        for (int e = 0; e < d->incidence.length; e++) {
            columns[e] = dc_basis_function(from, from->degree, d->incidence.slots[slot][e], 0);
            values[e] = d->incidence.signs[slot][e];
        }
        return d->incidence.length;
    }
    const int bubble = bubble_behind(d, dimension, position);
    columns[0] = dc_basis_function(from, dimension, slot, bubble);
    values[0] = 1;
    return bubble >= 0;
}

/* What a product does with each entry of D. */
typedef enum { GATHER, SCATTER, GATHER_SQUARES, SCATTER_SQUARES } action;

static inline void take_entry(action a, double sign, double *of_row, double *of_column) {
    if (a == GATHER) *of_row += sign * *of_column;
    if (a == SCATTER) *of_column += sign * *of_row;
    if (a == GATHER_SQUARES) *of_row += *of_column * *of_column;
    if (a == SCATTER_SQUARES) *of_column += *of_row * *of_row;
}

/* Goes through the owned rows of dc_derivative_row, without finding each one's address. */
static inline __attribute__((always_inline)) void
multiply(const dc_derivative *d, action a, double *restrict lower, double *restrict upper) {
    const dc_numbering *from = &d->from->numbering, *to = &d->to->numbering;
    const bool gathers = a == GATHER || a == GATHER_SQUARES;
    if (gathers)
        memset(upper, 0, (size_t)to->layout->owned * sizeof *upper);
    else
        memset(lower, 0, (size_t)from->layout->local * sizeof *lower);

    const dc_index owned = dc_whitney_count(d->from),
                   to_ghosts = from->first_ghost[d->from->basis.degree] - owned;
    for (dc_index row = 0, rows = dc_whitney_count(d->to); row < rows; row++) {
        const dc_boundary boundary = dc_boundary_of(&d->incidence, row);
        for (int i = 0; i < d->incidence.length; i++) {
            const dc_index entity = dc_boundary_entity(&boundary, i);
            take_entry(a, dc_boundary_sign(&boundary, i), upper + row,
                       lower + entity + (entity < owned ? 0 : to_ghosts));
        }
    }
    for (int dimension = 0; dimension <= to->mesh->cell->dimension; dimension++) {
        const dc_index entities = to->mesh->entities[dimension].layout->owned;
        for (int position = dc_first_exact(&d->to->basis, dimension);
             position < to->per_entity[dimension]; position++) {
            const int bubble = bubble_behind(d, dimension, position);
            if (bubble < 0) break;
            for (dc_index e = 0; e < entities; e++)
                take_entry(a, 1,
                           upper + dc_numbering_index(to, (dc_address){dimension, e, position}),
                           lower + dc_numbering_index(from, (dc_address){dimension, e, bubble}));
        }
    }
}

void dc_differentiate(const dc_space *from, const dc_space *to, const dc_vector *x, dc_vector *y) {
    dc_vector_update_ghosts(x);
    const dc_derivative d = dc_derivative_of(from, to);
    multiply(&d, GATHER, x->values, y->values);
}

void dc_differentiate_transpose(const dc_space *from, const dc_space *to, const dc_vector *y,
                                dc_vector *x) {
    const dc_derivative d = dc_derivative_of(from, to);
    multiply(&d, SCATTER, x->values, y->values);
    dc_vector_collect_ghosts(x);
}

void dc_sum_squares_upward(const dc_space *from, const dc_space *to, const dc_vector *x,
                           dc_vector *y) {
    dc_vector_update_ghosts(x);
    const dc_derivative d = dc_derivative_of(from, to);
    multiply(&d, GATHER_SQUARES, x->values, y->values);
}

void dc_sum_squares_downward(const dc_space *from, const dc_space *to, const dc_vector *y,
                             dc_vector *x) {
    const dc_derivative d = dc_derivative_of(from, to);
    multiply(&d, SCATTER_SQUARES, x->values, y->values);
    dc_vector_collect_ghosts(x);
}

dc_status dc_space_derivative(const dc_space *from, const dc_space *to, dc_matrix **derivative) {
    const dc_element a = from->basis.element, b = to->basis.element;
    if (from->mesh != to->mesh || a.family >= DC_L2 || b.family != a.family + 1 ||
        b.order + b.second_kind != a.order)
        return dc_fail(DC_ERROR_INPUT,
                       "a derivative leads into the next family on the same mesh: into the "
                       "first kind of the same order, or the second kind of one order less");
    dc_derivative d = dc_derivative_of(from, to);
    return dc_matrix_create(to->numbering.layout, from->numbering.layout, DC_MAX_SIDES,
                            dc_derivative_row, &d, derivative);
}
