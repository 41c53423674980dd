/* The gradient, curl or divergence D from one space of forms into the next, with no stored matrix.
 * Among the Whitney forms it is the mesh's incidence matrix. Beyond them it takes each bubble to
 * its derivative, which is a function of the next space (element/bubbles.h). */
#ifndef DC_SPACE_DERIVATIVE_H
#define DC_SPACE_DERIVATIVE_H

#include "mesh/topology.h"
#include "space/space.h"

typedef struct {
    const dc_space *from, *to;
    dc_incidence incidence;
} dc_derivative;

/* The spaces must be a pair that dc_space_derivative accepts. */
dc_derivative dc_derivative_of(const dc_space *from, const dc_space *to);

/* The dc_row_source of D. No row is longer than DC_MAX_SIDES. */
dc_index dc_derivative_row(void *derivative, dc_index row, dc_index *columns, double *values);

/* The coefficient of the next space that is the derivative of this one, or -1 if it is no bubble.
 */
dc_index dc_derivative_of_bubble(const dc_derivative *d, dc_index coefficient);

/* The same row of the matrix among a cell's own functions. */
int dc_cell_derivative_row(const dc_derivative *d, int function, int columns[DC_MAX_SIDES],
                           double values[DC_MAX_SIDES]);

/* Collective. y = D x, and x = Dᵀ y. */
void dc_differentiate(const dc_space *from, const dc_space *to, const dc_vector *x, dc_vector *y);
void dc_differentiate_transpose(const dc_space *from, const dc_space *to, const dc_vector *y,
                                dc_vector *x);

/* Collective. The same with the squares of the vector's entries, and without D's signs. */
void dc_sum_squares_upward(const dc_space *from, const dc_space *to, const dc_vector *x,
                           dc_vector *y);
void dc_sum_squares_downward(const dc_space *from, const dc_space *to, const dc_vector *y,
                             dc_vector *x);

#endif
