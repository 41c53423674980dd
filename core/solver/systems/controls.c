/* Reads the settings that the methods share. */
#include "solver/systems/controls.h"

#include <divcurl/systems.h>

#include <string.h>

static void destroy_options(void *options) {
    dc_options_destroy(options);
}

static dc_status copy_options(dc_pool *pool, const char *method, const dc_options *options,
                              dc_options **copy) {
    const char *made_for = dc_options_method(options), *key = NULL, *value = NULL;
    if (options && (!made_for || strcmp(made_for, method) != 0))
        return dc_fail(DC_ERROR_INPUT, "these options must come from dc_options_create_for(\"%s\")",
                       method);
    DC_TRY(dc_options_create_for(method, copy));
    dc_pool_defer(pool, destroy_options, *copy);
    DC_TRY(dc_pool_status(pool));
    for (int i = 0; dc_options_entry(options, i, &key, &value); i++)
        DC_TRY(dc_options_set(*copy, key, value));
    return DC_OK;
}

dc_status dc_controls_in(dc_pool *pool, MPI_Comm comm, const char *method,
                         const dc_backend *backend, const dc_options *options,
                         dc_controls *controls) {
    dc_options *copy = NULL;
    DC_TRY(dc_agree(comm, copy_options(pool, method, options, &copy)));
    *controls = (dc_controls){.points = dc_options_integer(copy, "quadrature"),
                              .method = (dc_linear_method)dc_options_choice(copy, "solver"),
                              .tolerance = dc_options_real(copy, "tolerance"),
                              .residual_only = dc_options_is(copy, "stopping", "residual"),
                              .max_iterations = dc_options_integer(copy, "max_iterations"),
                              .backend = backend,
                              .options = copy};
    return DC_OK;
}

void dc_controls_follow(dc_controls *controls, dc_element element) {
    const int needed = dc_element_degree(element) + 1;
    if (!dc_options_has(controls->options, "quadrature") && needed > controls->points &&
        needed <= DC_MAX_QUADRATURE)
        controls->points = needed;
}

dc_status dc_controls_element(dc_controls *controls, const char *key, dc_element *element) {
    DC_TRY(dc_element_named(dc_options_text(controls->options, key), element));
    dc_controls_follow(controls, *element);
    return DC_OK;
}
