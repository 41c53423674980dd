#include "linalg/tridiagonal.h"

#include "linalg/lapack.h"

#include <math.h>

dc_tridiagonal dc_tridiagonal_in(dc_pool *pool, int most_steps) {
    return (dc_tridiagonal){.diagonal = DC_NEW(pool, double, most_steps),
                            .off_diagonal = DC_NEW(pool, double, most_steps)};
}

void dc_tridiagonal_add_step(dc_tridiagonal *t, double alpha, double beta) {
    const int j = t->size++;
    t->diagonal[j] = alpha > 0 ? 1 / alpha : NAN;
    if (j > 0) {
        t->diagonal[j] += beta / t->last_alpha;
        t->off_diagonal[j - 1] = sqrt(beta) / t->last_alpha;
    }
    t->last_alpha = alpha;
}

void dc_tridiagonal_extremes(dc_tridiagonal *t, double *smallest, double *largest) {
    int info = t->size == 0;
    for (int j = 0; j < t->size; j++) info |= !isfinite(t->diagonal[j] + t->off_diagonal[j]);
    const int stride = 1;
    double unused = 0;
    if (info == 0)
        dstev_("N", &t->size, t->diagonal, t->off_diagonal, &unused, &stride, &unused, &info, 1);
    *smallest = info == 0 ? t->diagonal[0] : NAN;
    *largest = info == 0 ? t->diagonal[t->size - 1] : NAN;
}
