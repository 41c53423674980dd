/* Estimates a matrix's largest eigenvalue, and fits Chebyshev's polynomial to it. */
#include "solver/robust/relaxation.h"

#include "base/random.h"

/* So many steps approach the largest eigenvalue from below to within the margin. */
enum { LANCZOS_STEPS = 6 };
static const double MARGIN = 1.1;

dc_status dc_smoothable_in(dc_pool *pool, const dc_matrix *matrix, dc_smoothable *a) {
    dc_vector *diagonal = NULL;
    DC_TRY(dc_new_vector(pool, matrix->columns, &diagonal));
    dc_matrix_diagonal(matrix, diagonal);
    *a = (dc_smoothable){dc_sweeper_of_matrix(matrix), diagonal, matrix};
    return DC_OK;
}

dc_status dc_relaxation_in(dc_pool *pool, const dc_matrix *a, dc_smoothing smoothing,
                           dc_cycle_kind kind, dc_relaxation *relaxation) {
    DC_SCOPE(scratch);
    dc_smoothable smoothable;
    DC_TRY(dc_smoothable_in(&scratch, a, &smoothable));
    return dc_relaxation_for(pool, &smoothable, smoothing, kind, relaxation);
}

dc_status dc_relaxation_for(dc_pool *pool, const dc_smoothable *a, dc_smoothing smoothing,
                            dc_cycle_kind kind, dc_relaxation *relaxation) {
    DC_SCOPE(scratch);
    const dc_layout *layout = a->diagonal->layout;
    dc_vector *weights = dc_vector_in(pool, layout);
    dc_vector *random = dc_vector_in(&scratch, layout), *start = dc_vector_in(&scratch, layout);
    DC_TRY(dc_pools_agree(pool, &scratch, layout->comm));
    for (dc_index i = 0; i < layout->owned; i++) {
        weights->values[i] = a->diagonal->values[i] > 0 ? 1 / a->diagonal->values[i] : 0;
        random->values[i] =
            (dc_uniform((uint64_t)(layout->first + i)) - 0.5) * sqrt(weights->values[i]);
    }
    const dc_map map = dc_map_of_sweeper(&a->product);
    DC_TRY(map.apply(map.context, random, start)); /* it may be singular; start in its range */
    double smallest = 0;
    DC_TRY(dc_lanczos(map, weights, start, LANCZOS_STEPS, &smallest, &relaxation->lambda));
    if (!(relaxation->lambda > 0)) relaxation->lambda = 1; /* every row is empty */
    relaxation->weights = weights;
    relaxation->polynomial = dc_polynomial_in(pool, a->product, weights, smoothing.degree);
    DC_TRY(dc_relaxation_refit(pool, smoothing, relaxation));
    if (kind.single)
        relaxation->polynomial = dc_polynomial_in_single(pool, &relaxation->polynomial);
    DC_TRY(dc_pool_agree(pool, layout->comm));
    relaxation->own = (dc_step){0};
    if (!kind.own) return DC_OK;
    return kind.own->smoother(kind.own->context, pool, a->matrix, kind.form, &relaxation->own);
}

dc_status dc_relaxation_refit(dc_pool *pool, dc_smoothing smoothing, dc_relaxation *relaxation) {
    dc_polynomial *p = &relaxation->polynomial;
    p->degree = smoothing.degree;
    p->coefficients = DC_NEW(pool, dc_recurrence, p->degree);
    DC_TRY(dc_pool_agree(pool, relaxation->weights->layout->comm));
    dc_chebyshev_coefficients(p, relaxation->lambda / smoothing.ratio, MARGIN * relaxation->lambda);
    return DC_OK;
}

dc_status dc_relax(const dc_relaxation *relaxation, const dc_vector *b, dc_vector *x,
                   bool x_is_zero) {
    const dc_step own = relaxation->own;
    if (own.apply) return own.apply(own.context, b, x, x_is_zero);
    return dc_polynomial_apply(&relaxation->polynomial, b, x, x_is_zero);
}
