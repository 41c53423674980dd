/* Distributed homogeneous equations with coefficients ±1, solved modulo a prime by peeling: an
 * equation with one unknown left settles it. Where none is left, an unknown is chosen freely. */
#ifndef DC_MESH_PEELING_H
#define DC_MESH_PEELING_H

#include <divcurl/vector.h>

enum { DC_PRIME = 2147483647, DC_MOST_TERMS = 4 };

typedef struct {
    dc_index unknowns[DC_MOST_TERMS];
    int8_t signs[DC_MOST_TERMS];
    int size;
} dc_equation;

/* Every equation that holds an owned unknown must be here, and whole. */
typedef struct {
    const dc_layout *layout; /* of the unknowns */
    const bool *zero;        /* [unknown]: it is given as zero; may be NULL */
    dc_index count;
    const dc_equation *equations;
    bool *used; /* [equation]: if not NULL, it is set where the equation settled an unknown */
} dc_equations;

/* Collective. The number of free choices, which bounds the dimension of the solutions from above,
 * and equals it if the equations only say that pairs of unknowns are equal. */
dc_status dc_count_choices(const dc_equations *system, int *choices);

/* Collective. The dimension of the solutions. `rows` is the layout of the equations. */
dc_status dc_count_solutions(const dc_equations *system, const dc_layout *rows, int *dimension);

#endif
