/** \file
 * Named settings. The table behind dc_settings() is the one place that holds their defaults,
 * ranges and choices; the command's flags, Lua's keys and the reference page come from it. */
#ifndef DIVCURL_OPTIONS_H
#define DIVCURL_OPTIONS_H

#include <divcurl/base.h>

DC_BEGIN_DECLS

/** The values that a setting takes. */
typedef enum {
    DC_SETTING_CHOICE,  /**< one of `choices` */
    DC_SETTING_METHOD,  /**< one of `choices`, where ":K" stands for a count, or a plug-in's name */
    DC_SETTING_INTEGER, /**< within [minimum, maximum] */
    DC_SETTING_REAL     /**< a real number within [minimum, maximum] */
} dc_setting_type;

/** A setting. */
typedef struct {
    const char *name;  /**< with underscores; a flag has hyphens, and both are accepted */
    const char *group; /**< "problem", "solver", or "cycle" for those of the paper's solver alone */
    dc_setting_type type; /**< its kind of value */
    const char *fallback; /**< the default, as text */
    const char *choices;  /**< separated by '|' */
    double minimum,       /**< the least value of a number */
        maximum;          /**< the greatest */
    const char *help;     /**< what it does, in one line */
} dc_setting;

/** Not collective. The settings of the div-curl problem, among them its elements' "order" and
 * "kind".
 * \param[out] count their number
 * \return a static array */
const dc_setting *dc_settings(int *count);

/** Not collective. The settings of a method, one at a time.
 * \param method as for dc_options_create_for; NULL for the div-curl problem
 * \param position from 0
 * \return a static setting, or NULL past the last */
const dc_setting *dc_setting_of(const char *method, int position);

/** Values that differ from the defaults. Wherever options are read, NULL means all defaults. */
typedef struct dc_options dc_options;

/** Not collective. Makes options for the div-curl problem, all at their defaults.
 * \param[out] options the options, which the caller destroys
 * \return DC_ERROR_LIMIT if there is no memory */
dc_status dc_options_create(dc_options **options);

/** Not collective. The same for one of the other methods.
 * \param method "least_squares", "fosll", "constrained_fosls", "nodal_least_squares",
 * "box_scheme", "div_grad" or "eddy_currents". NULL is the div-curl problem.
 * \param[out] options the options, which the caller destroys
 * \return DC_ERROR_INPUT for any other method */
dc_status dc_options_create_for(const char *method, dc_options **options);

/** Not collective.
 * \param options the options, or NULL
 * \return the method that they were made for, which they own; or NULL */
const char *dc_options_method(const dc_options *options);

/** Not collective. Frees options.
 * \param options the options, or NULL */
void dc_options_destroy(dc_options *options);

/** Not collective. Checks the key and the value, then stores them. Besides the settings, a key
 * may be "parameter.NAME", which is for plug-ins, or "BACKEND.NAME", which the back end checks.
 * \param[in,out] options the options
 * \param key the key, which is copied
 * \param value the value as text, which is copied
 * \return DC_ERROR_INPUT for a bad key or value */
dc_status dc_options_set(dc_options *options, const char *key, const char *value);

/** Not collective.
 * \param options the options, or NULL
 * \param key a key
 * \return the stored value, else the setting's default, else NULL; the caller does not free it */
const char *dc_options_text(const dc_options *options, const char *key);

/** Not collective.
 * \param options the options, or NULL
 * \param key a key
 * \return the value in force as a number; NaN if there is none */
double dc_options_real(const dc_options *options, const char *key);

/** Not collective.
 * \param options the options, or NULL
 * \param key a key
 * \return the value of an integer setting */
int dc_options_integer(const dc_options *options, const char *key);

/** Not collective.
 * \param options the options, or NULL
 * \param key a key
 * \return the position of the value in force among the setting's choices, from 0; else -1 */
int dc_options_choice(const dc_options *options, const char *key);

/** Not collective.
 * \param options the options, or NULL
 * \param key a key
 * \param value a value
 * \return whether the value in force equals it */
bool dc_options_is(const dc_options *options, const char *key, const char *value);

/** Not collective.
 * \param options the options, or NULL
 * \param key a key
 * \return whether the key was set */
bool dc_options_has(const dc_options *options, const char *key);

/** Not collective. Lists the stored pairs, in order of key.
 * \param options the options, or NULL
 * \param position from 0
 * \param[out] key the key, which the options own
 * \param[out] value its value, which they own too
 * \return false past the last */
bool dc_options_entry(const dc_options *options, int position, const char **key,
                      const char **value);

DC_END_DECLS
#endif
