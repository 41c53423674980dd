/* Checks what a back end is given: its matrix, and the options that are for its library. */
#ifndef DC_SOLVER_PARAMETERS_H
#define DC_SOLVER_PARAMETERS_H

#include <divcurl/backend.h>

DC_BEGIN_DECLS

/* Collective. Fails unless the matrix is square, with so many rows for each node. */
dc_status dc_check_node_rows(const dc_matrix *a, int equations);

/* The parameters of one library. Each is the option `prefix` + its name. */
typedef struct {
    const char *library, *prefix;
    const dc_setting *rows; /* of which the name, the type, and the choices or the range count */
    size_t count;
} dc_parameters;

/* Not collective. Fails on a parameter that is unknown, out of range, or for another back end. */
dc_status dc_parameters_check(const dc_parameters *parameters, const dc_options *options);

/* Not collective. The text that the options give for one row, else its fallback, which may be NULL.
 */
const char *dc_parameter_text(const dc_parameters *parameters, const dc_setting *row,
                              const dc_options *options);

/* Not collective. The position of a text among a row's choices, or -1. */
int dc_parameter_choice(const dc_setting *row, const char *text);

DC_END_DECLS
#endif
