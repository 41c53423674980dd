#include "support/fixtures.h"

#include "base/random.h"

#include <divcurl/pamgen.h>

const dc_mesh *test_mesh(dc_pool *pool, MPI_Comm comm, const char *spec, unsigned variant) {
    dc_part *part = NULL;
    assert_ok(dc_part_open(comm, spec, variant & TETS, &part));
    for (dc_index n = 0; n < part->node_count; n++) {
        const uint64_t id = (uint64_t)part->node_ids[n];
        for (uint64_t c = 0; c < 3 && (variant & JIGGLED); c++)
            if (fabs(part->coordinates[n][c]) < 0.999)
                part->coordinates[n][c] += 0.08 * (dc_uniform(3 * id + c) - 0.5);
        if (variant & SCRAMBLED) part->node_ids[n] = (dc_gid)(dc_mix(id) >> 8);
    }
    dc_mesh *mesh = NULL;
    assert_ok(dc_mesh_create(comm, part, &mesh));
    dc_part_destroy(part);
    DC_ADOPT(pool, mesh);
    return mesh;
}

dc_vector *zero_vector(dc_pool *pool, const dc_layout *layout) {
    dc_vector *x = NULL;
    assert_ok(dc_vector_create(layout, &x));
    DC_ADOPT(pool, x);
    return x;
}

dc_vector *random_vector(dc_pool *pool, const dc_layout *layout, uint64_t seed) {
    dc_vector *x = zero_vector(pool, layout);
    for (dc_index i = 0; i < layout->owned; i++)
        x->values[i] = dc_gaussian(dc_mix(seed) + (uint64_t)(layout->first + i));
    return x;
}

static void destroy_options(void *options) {
    dc_options_destroy(options);
}

const dc_options *test_options(dc_pool *pool, const char *pairs) {
    dc_options *options = NULL;
    assert_ok(dc_options_create(&options));
    dc_pool_defer(pool, destroy_options, options);
    char *text = dc_pool_copy(pool, pairs, strlen(pairs) + 1, 1), *rest = NULL;
    for (char *key = strtok_r(text, "= ", &rest); key; key = strtok_r(NULL, "= ", &rest))
        assert_ok(dc_options_set(options, key, strtok_r(NULL, "= ", &rest)));
    return options;
}

double relative_distance(const dc_vector *x, const dc_vector *y) {
    DC_SCOPE(scratch);
    dc_vector *difference = zero_vector(&scratch, x->layout);
    dc_vector_copy(difference, x);
    dc_vector_axpby(difference, -1, y, 1);
    return dc_vector_norm(difference) / dc_vector_norm(y);
}
