/* A problem's insides, in terms that serve both degrees k. With d the gradient, curl or divergence
 * as the degree demands, the equations are  d u = derivative  and  Θ_{k-1}⁻¹ d Θ_k u =
 * coderivative: g and f for "curl", f and g for "div". */
#ifndef DC_LSFEM_PROBLEM_H
#define DC_LSFEM_PROBLEM_H

#include "lsfem/operator.h"

typedef struct {
    dc_field theta[4];
    dc_field derivative, coderivative;
    dc_field second; /* d of the coderivative, for the right-hand side "parts" */
    dc_field boundary;
    dc_field exact, exact_derivative;
    dc_tags natural;
    bool has_own_sources; /* neither comes from the exact field, so they may be incompatible */
} dc_data;

/* The paper's manufactured problem for degree k, by the settings "contrast" and "rhs". */
dc_data dc_manufactured(dc_pool *pool, int k, const dc_options *options);

struct dc_problem {
    dc_data data;
    dc_operator *op;
    dc_vector *boundary_values; /* zero at the free entries */
    dc_vector *natural_load;    /* the boundary integral in Gᵀ u */
    dc_vector *rhs;
    /* A z for which rhs - G z is in the range of Dᵀ. NULL for "parts", which shows none. */
    dc_vector *potential;
    dc_gid unknowns;
    dc_pool pool;
};

/* The sign in  Gᵀ u = ±(Θ_{k-1} coderivative, φ) + a boundary integral. */
static inline double dc_adjoint_sign(int k) {
    return k == 1 ? -1 : 1;
}

#endif
