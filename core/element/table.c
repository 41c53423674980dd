/* Fills tables of a basis. */
#include "element/table.h"

#include "element/products.h"

#include <divcurl/forms.h>

#include <string.h>

dc_status dc_table_in(dc_pool *pool, const dc_basis *basis, const dc_rule *rule,
                      bool of_derivatives, dc_table *t) {
    const int degree = basis->degree + of_derivatives, turns = basis->turns ? DC_TURNS : 1;
    *t = (dc_table){basis, rule, of_derivatives, degree, .components = dc_form_components(degree)};
    const size_t size = (size_t)basis->count * (size_t)dc_table_length(t);
    double *room = DC_NEW(pool, double, (size_t)turns *size);
    for (int turn = 0; turn < turns && room; turn++) t->of_turn[turn] = room + (size_t)turn * size;
    return dc_pool_status(pool);
}

const double *dc_table_of(dc_table *t, int turn) {
    if (!t->basis->turns) turn = 0;
    if (t->known[turn]) return t->of_turn[turn];
    const ptrdiff_t length = dc_table_length(t);
    for (ptrdiff_t q = 0; q < t->rule->count; q++) {
        dc_value values[DC_MAX_FUNCTIONS], derivatives[DC_MAX_FUNCTIONS];
        dc_basis_evaluate(t->basis, turn, t->rule->xi[q], values, derivatives);
        for (int i = 0; i < t->basis->count; i++)
            for (int c = 0; c < t->components; c++)
                t->of_turn[turn][i * length + q * t->components + c] =
                    (t->of_derivatives ? derivatives : values)[i][c];
    }
    t->known[turn] = true;
    return t->of_turn[turn];
}

void dc_table_sum(dc_table *t, int turn, const double *coefficients, double *samples) {
    dc_dense_combine(t->basis->count, dc_table_length(t), dc_table_of(t, turn), coefficients,
                     samples);
}

void dc_table_test(dc_table *t, int turn, const double *samples, double *products) {
    dc_dense_multiply(t->basis->count, dc_table_length(t), dc_table_of(t, turn), samples, products);
}

void dc_table_forget(dc_table *t) {
    memset(t->known, 0, sizeof t->known);
}
