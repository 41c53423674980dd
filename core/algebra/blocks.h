/* The insides of dc_blocks: blocks.c factors them, and schwarz.c solves with them. */
#ifndef DC_ALGEBRA_BLOCKS_H
#define DC_ALGEBRA_BLOCKS_H

#include "algebra/algebra.h"

typedef struct {
    dc_index size, first; /* its unknowns are members[first] and those after */
    size_t inverse;       /* its place in `inverses`, which equal blocks share */
    bool is_interior;     /* its rows reach no other rank */
} dc_patch;

struct dc_blocks {
    dc_parts a;
    /* This rank's copy of the rows of S and G for every unknown of its patches. G may be NULL. */
    dc_matrix *rows, *factor;
    dc_vector *weights; /* W, on that G's columns */
    dc_index *place;    /* [row of the copy]: its unknown among the columns of `rows` */

    dc_index count, largest;
    dc_patch *patches;
    dc_index *members; /* rows of the copy */
    double *inverses;

    dc_vector *b, *x, *x_before; /* on the columns of `rows` */
    dc_vector *z, *z_before;     /* W Gᵀ x, on those of `factor` */
    double *residual, *step;     /* of one patch */
};

#endif
