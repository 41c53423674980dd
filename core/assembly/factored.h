/* The cells' matrices M, Dᵀ M, M D or Dᵀ M D in factors: those of the columns' functions, a metric,
 * and the transposes of those of the rows' functions (element/factors.h). They are for elements of
 * order 2 and more, on hexahedra, or on tetrahedra with a weight that is constant in each. */
#ifndef DC_ASSEMBLY_FACTORED_H
#define DC_ASSEMBLY_FACTORED_H

#include "assembly/local.h"
#include "element/factors.h"

/* The rows or the columns. */
typedef struct {
    const dc_space *space;
    dc_factors of_turn[DC_TURNS]; /* all have the same counts, but are zero for a turn not in use */
    int count, places, widest;
} dc_factored_side;

typedef struct {
    dc_factored_side rows, columns;
    int terms;   /* of a metric */
    int metrics; /* of a cell: one for each place, or one for all */
} dc_factored;

/* Collective. `mass` has the metrics of `space`. Without `sides`, `below` is not read. */
dc_status dc_factored_in(dc_pool *pool, const dc_local *mass, const dc_space *below,
                         const dc_space *space, dc_sides sides, int points, dc_factored *factored);

/* A cell's [metric][term]. */
static inline const double *dc_metrics_of(const dc_factored *f, const dc_local *mass,
                                          dc_index cell) {
    return (mass->factors ? mass->factors : mass->integrand->metrics) +
           (ptrdiff_t)mass->kind[cell] * f->metrics * f->terms;
}

/* Not collective. Sets a batch to samples times metrics, which are [metric][term][lane], or without
 * the lanes if all share them. Both are in the batch's precision. The samples may be its own. */
void dc_weigh_batch(const dc_factored *f, const void *metrics, bool shared, const void *samples,
                    dc_batch *batch);

#endif
