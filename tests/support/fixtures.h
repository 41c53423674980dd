/* Meshes, vectors and options that a pool owns. A failure fails the test. */
#ifndef DC_FIXTURES_H
#define DC_FIXTURES_H

#include "linalg/layout.h"
#include "support/testing.h"

#include <divcurl/mesh.h>
#include <divcurl/options.h>

typedef enum {
    TETS = 1,
    JIGGLED = 2,  /* nodes inside the box [-1, 1]³ move at random, so no two cells are alike */
    SCRAMBLED = 4 /* node ids are random, so there are no grid lines and orientations are mixed */
} mesh_variant;

const dc_mesh *test_mesh(dc_pool *pool, MPI_Comm comm, const char *spec, unsigned variant);

dc_vector *zero_vector(dc_pool *pool, const dc_layout *layout);
dc_vector *random_vector(dc_pool *pool, const dc_layout *layout, uint64_t seed);

/* From "key=value key=value". */
const dc_options *test_options(dc_pool *pool, const char *pairs);

/* ‖x - y‖₂ / ‖y‖₂. */
double relative_distance(const dc_vector *x, const dc_vector *y);

#endif
