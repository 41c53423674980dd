/* A basis at the points of a rule, computed once for each turn that is asked for. */
#ifndef DC_ELEMENT_TABLE_H
#define DC_ELEMENT_TABLE_H

#include "element/basis.h"
#include "element/quadrature.h"

typedef struct {
    const dc_basis *basis;
    const dc_rule *rule;
    bool of_derivatives; /* it holds the functions' derivatives, and not the functions */
    int degree;          /* of what it holds, as forms */
    int components;

    /* Private. */
    double *of_turn[DC_TURNS];
    bool known[DC_TURNS];
} dc_table;

/* With room for as many points as the rule has now. The basis and the rule must outlive it. */
dc_status dc_table_in(dc_pool *pool, const dc_basis *basis, const dc_rule *rule,
                      bool of_derivatives, dc_table *table);

/* The samples of one function: its components at each point. */
static inline int dc_table_length(const dc_table *table) {
    return table->rule->count * table->components;
}

/* [function][point][component] */
const double *dc_table_of(dc_table *table, int turn);

/* samples = Σ coefficients[i] times function i's samples. */
void dc_table_sum(dc_table *table, int turn, const double *coefficients, double *samples);

/* The transpose: products[i] = samples · function i's samples. */
void dc_table_test(dc_table *table, int turn, const double *samples, double *products);

/* To be called after the rule's points have changed. */
void dc_table_forget(dc_table *table);

#endif
