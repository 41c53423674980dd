/* Checks what a back end is given: its matrix, and the options that are for its library. */
#include "solver/parameters.h"

#include <divcurl/process.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

dc_status dc_check_node_rows(const dc_matrix *a, int equations) {
    const bool fits =
        equations > 0 && a->rows->owned % equations == 0 && a->rows->owned == a->columns->owned;
    if (dc_count(a->rows->comm, !fits) == 0) return DC_OK;
    return dc_fail(DC_ERROR_INPUT, "multigrid needs a square matrix with %d rows for each node",
                   equations);
}

static bool starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

int dc_parameter_choice(const dc_setting *row, const char *text) {
    const char *choice = row->choices;
    for (int position = 0; *choice; position++) {
        const size_t length = strcspn(choice, "|");
        if (strlen(text) == length && strncmp(text, choice, length) == 0) return position;
        choice += length + (choice[length] == '|');
    }
    return -1;
}

static dc_status check_value(const char *library, const dc_setting *row, const char *text) {
    if (row->type == DC_SETTING_CHOICE) {
        if (dc_parameter_choice(row, text) >= 0) return DC_OK;
        return dc_fail(DC_ERROR_INPUT, "%s's '%s' must be one of %s, not '%s'", library, row->name,
                       row->choices, text);
    }
    char *end = NULL;
    const double value = strtod(text, &end);
    const bool whole = row->type == DC_SETTING_INTEGER;
    if (end != text && !*end && value >= row->minimum && value <= row->maximum &&
        (!whole || value == floor(value)))
        return DC_OK;
    return dc_fail(DC_ERROR_INPUT, "%s's '%s' must be a %snumber from %g to %g, not '%s'", library,
                   row->name, whole ? "whole " : "", row->minimum, row->maximum, text);
}

static dc_status check_one(const dc_parameters *p, const char *name, const char *text) {
    const dc_setting *nearest = p->rows;
    for (const dc_setting *row = p->rows; row < p->rows + p->count; row++) {
        if (strcmp(name, row->name) == 0) return check_value(p->library, row, text);
        if (dc_edit_distance(name, row->name) < dc_edit_distance(name, nearest->name))
            nearest = row;
    }
    return dc_fail(DC_ERROR_INPUT, "unknown %s parameter '%s'; the nearest is '%s'", p->library,
                   name, nearest->name);
}

dc_status dc_parameters_check(const dc_parameters *p, const dc_options *options) {
    const char *key = NULL, *text = NULL;
    for (int i = 0; dc_options_entry(options, i, &key, &text); i++) {
        if (!strchr(key, '.') || starts_with(key, "parameter.")) continue;
        if (!starts_with(key, p->prefix))
            return dc_fail(DC_ERROR_INPUT, "'%s' is not for %s, whose parameters start with '%s'",
                           key, p->library, p->prefix);
        DC_TRY(check_one(p, key + strlen(p->prefix), text));
    }
    return DC_OK;
}

const char *dc_parameter_text(const dc_parameters *p, const dc_setting *row,
                              const dc_options *options) {
    const char *key = NULL, *text = NULL;
    for (int i = 0; dc_options_entry(options, i, &key, &text); i++)
        if (starts_with(key, p->prefix) && strcmp(key + strlen(p->prefix), row->name) == 0)
            return text;
    return row->fallback;
}
