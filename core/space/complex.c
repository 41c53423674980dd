/* Builds a complex, and sums over the coefficients that its derivatives join. */
#include "space/complex.h"

#include "linalg/layout.h"

#include <math.h>

static dc_status find_fixed(dc_pool *pool, const dc_tags *essential, int degree, dc_complex *c) {
    const dc_layout *layout = dc_complex_layout(c, degree);
    bool *fixed = c->fixed[degree] = DC_NEW(pool, bool, layout->local);
    dc_index *list = c->fixed_list[degree] = DC_NEW(pool, dc_index, layout->owned);
    DC_TRY(dc_pool_agree(pool, layout->comm));
    if (degree == DC_L2) return DC_OK;
    DC_TRY(dc_space_constrain(c->spaces[degree], essential, NULL, 1, fixed, NULL));
    for (dc_index i = 0; i < layout->owned; i++)
        if (fixed[i]) list[c->fixed_count[degree]++] = i;
    return DC_OK;
}

dc_status dc_complex_in(dc_pool *pool, const dc_mesh *mesh, const int orders[3],
                        const dc_tags *essential, const dc_complex **complex) {
    dc_complex *c = DC_NEW(pool, dc_complex, 1);
    DC_TRY(dc_pool_agree(pool, mesh->comm));
    for (int degree = 3; degree >= 0; degree--) {
        const int order = orders[degree < 3 ? degree : 2];
        const bool second_kind = degree > 0 && orders[degree - 1] > order;
        DC_TRY(dc_space_in(pool, mesh, (dc_element){(dc_family)degree, order, second_kind},
                           &c->spaces[degree]));
        DC_TRY(find_fixed(pool, essential, degree, c));
    }
    *complex = c;
    return DC_OK;
}

void dc_complex_restrict(const dc_complex *c, int degree, dc_vector *form) {
    for (dc_index i = 0; i < c->fixed_count[degree]; i++)
        form->values[c->fixed_list[degree][i]] = 0;
}

void dc_complex_derivative(const dc_complex *c, int degree, const dc_vector *x, dc_vector *y) {
    dc_differentiate(c->spaces[degree], c->spaces[degree + 1], x, y);
}

void dc_complex_transpose(const dc_complex *c, int degree, const dc_vector *y, dc_vector *x) {
    dc_differentiate_transpose(c->spaces[degree], c->spaces[degree + 1], y, x);
}

/* Numbers that are rounded to this many bits below the largest can be summed exactly, in any order,
 * as long as there are fewer than 2^(53 - 44) = 512 of them. */
enum { LEADING_BITS = 44 };

dc_status dc_transpose_exactly(const dc_complex *c, int degree, dc_vector *load,
                               dc_vector *result) {
    DC_SCOPE(scratch);
    dc_vector *leading = dc_vector_in(&scratch, load->layout);
    dc_vector *rest = dc_vector_in(&scratch, result->layout);
    DC_TRY(dc_pool_agree(&scratch, load->layout->comm));
    const double grain = ldexp(dc_vector_power_of_two(load), -LEADING_BITS);
    for (dc_index i = 0; i < load->layout->owned; i++) {
        leading->values[i] = grain > 0 ? grain * rint(load->values[i] / grain) : 0;
        load->values[i] -= leading->values[i];
    }
    dc_complex_transpose(c, degree, leading, result);
    dc_complex_transpose(c, degree, load, rest);
    dc_vector_axpby(result, 1, rest, 1);
    dc_complex_restrict(c, degree, result);
    return DC_OK;
}

void dc_gather_sizes(const dc_complex *c, int from, const dc_vector *values, int to,
                     dc_vector *sizes) {
    if (to > from)
        dc_sum_squares_upward(c->spaces[from], c->spaces[to], values, sizes);
    else
        dc_sum_squares_downward(c->spaces[to], c->spaces[from], values, sizes);
    for (dc_index i = 0; i < sizes->layout->owned; i++) sizes->values[i] = sqrt(sizes->values[i]);
}
