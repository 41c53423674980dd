/* The shape of cells. */
#ifndef DC_MESH_QUALITY_H
#define DC_MESH_QUALITY_H

#include <divcurl/inspect.h>

/* "flat", "inverted" or "tangled"; NULL for a sound cell. */
const char *dc_quality_fault(dc_quality quality);

/* Whether a cell has a positive Jacobian at some corner, and so is no mirror image. */
bool dc_cell_is_upright(const dc_cell_type *cell, const double (*coordinates)[3],
                        const dc_index *nodes);

#endif
