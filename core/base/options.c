/* Checks and stores the values of settings. */
#include <divcurl/options.h>

#include <divcurl/pool.h>
#include <divcurl/process.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The most random vectors of a diagonal, far beyond where the exact one is cheaper. */
enum { MOST_VECTORS = 10000 };

typedef struct {
    const char *key, *value;
} pair;

struct dc_options {
    const char *method; /* NULL for the div-curl problem */
    pair *pairs;        /* in order of key */
    size_t count, capacity;
    dc_pool pool;
};

dc_status dc_options_create_for(const char *method, dc_options **options) {
    if (method && !dc_setting_of(method, 0))
        return dc_fail(DC_ERROR_INPUT, "there is no method '%s'", method);
    DC_SCOPE(keep);
    *options = DC_NEW(&keep, dc_options, 1);
    const char *copy = method ? dc_pool_copy(&keep, method, strlen(method) + 1, 1) : NULL;
    DC_TRY(dc_pool_status(&keep));
    (*options)->method = copy;
    (*options)->pool = dc_pool_take(&keep);
    return DC_OK;
}

dc_status dc_options_create(dc_options **options) {
    return dc_options_create_for(NULL, options);
}

const char *dc_options_method(const dc_options *options) {
    return options ? options->method : NULL;
}

void dc_options_destroy(dc_options *options) {
    if (options) dc_pool_release(&options->pool);
}

static bool names_setting(const char *key, const dc_setting *setting) {
    const char *name = setting->name;
    while (*name && (*key == *name || (*key == '-' && *name == '_'))) key++, name++;
    return !*key && !*name;
}

static const dc_setting *find_setting(const char *method, const char *key) {
    const dc_setting *setting = NULL;
    for (int i = 0; (setting = dc_setting_of(method, i)); i++)
        if (names_setting(key, setting)) break;
    return setting;
}

/* A back end reads settings that some methods leave at the div-curl problem's defaults. */
static const dc_setting *find_readable(const dc_options *options, const char *key) {
    const dc_setting *own = find_setting(dc_options_method(options), key);
    return own || !dc_options_method(options) ? own : find_setting(NULL, key);
}

static dc_status unknown_key(const char *method, const char *key) {
    const dc_setting *nearest = dc_setting_of(method, 0), *setting = NULL;
    for (int i = 1; (setting = dc_setting_of(method, i)); i++)
        if (dc_edit_distance(key, setting->name) < dc_edit_distance(key, nearest->name))
            nearest = setting;
    return dc_fail(DC_ERROR_INPUT, "unknown setting '%s'; the nearest is '%s'", key, nearest->name);
}

static double to_number(const char *text) {
    if (!text) return NAN;
    char *end = NULL;
    const double value = strtod(text, &end);
    return end != text && !*end ? value : NAN;
}

static bool is_choice(const char *choices, const char *value) {
    for (const char *choice = choices; *choice; choice += *choice == '|') {
        const size_t length = strcspn(choice, "|");
        if (length > 2 && choice[length - 2] == ':') {
            if (strncmp(value, choice, length - 1) == 0) {
                const char *digits = value + length - 1;
                const double count = to_number(digits);
                return !digits[strspn(digits, "0123456789")] && count >= 1 && count <= MOST_VECTORS;
            }
        } else if (strlen(value) == length && strncmp(value, choice, length) == 0) {
            return true;
        }
        choice += length;
    }
    return false;
}

static dc_status check_value(const dc_setting *setting, const char *value) {
    if (setting->type == DC_SETTING_CHOICE || setting->type == DC_SETTING_METHOD) {
        const bool files = setting->type == DC_SETTING_METHOD;
        if (is_choice(setting->choices, value) || (files && strpbrk(value, "./"))) return DC_OK;
        return dc_fail(DC_ERROR_INPUT, "%s must be one of %s%s%s, not '%s'", setting->name,
                       setting->choices, strstr(setting->choices, ":K") ? " (K to 10000)" : "",
                       files ? ", or a .lua or .so file" : "", value);
    }
    const double number = to_number(value);
    const bool whole = setting->type == DC_SETTING_INTEGER;
    if (number >= setting->minimum && number <= setting->maximum &&
        (!whole || number == floor(number)))
        return DC_OK;
    return dc_fail(DC_ERROR_INPUT, "%s must be a %snumber from %.10g to %.10g, not '%s'",
                   setting->name, whole ? "whole " : "", setting->minimum, setting->maximum, value);
}

dc_status dc_options_set(dc_options *options, const char *key, const char *value) {
    const dc_setting *setting = find_setting(options->method, key);
    if (setting) {
        DC_TRY(check_value(setting, value));
        key = setting->name;
    } else if (!strchr(key, '.')) { /* a plug-in or a back end checks the others */
        return unknown_key(options->method, key);
    }
    const pair added = {dc_pool_copy(&options->pool, key, strlen(key) + 1, 1),
                        dc_pool_copy(&options->pool, value, strlen(value) + 1, 1)};
    if (!DC_RESERVE(&options->pool, options->pairs, options->capacity, options->count + 1))
        return dc_pool_status(&options->pool);

    size_t at = 0;
    while (at < options->count && strcmp(options->pairs[at].key, key) < 0) at++;
    if (at == options->count || strcmp(options->pairs[at].key, key) != 0) {
        memmove(&options->pairs[at + 1], &options->pairs[at], (options->count - at) * sizeof(pair));
        options->count++;
    }
    options->pairs[at] = added;
    return DC_OK;
}

static const char *stored(const dc_options *options, const char *key) {
    const dc_setting *setting = find_readable(options, key);
    for (size_t i = 0; options && i < options->count; i++)
        if (strcmp(options->pairs[i].key, setting ? setting->name : key) == 0)
            return options->pairs[i].value;
    return NULL;
}

const char *dc_options_text(const dc_options *options, const char *key) {
    const char *value = stored(options, key);
    const dc_setting *setting = find_readable(options, key);
    return value || !setting ? value : setting->fallback;
}

double dc_options_real(const dc_options *options, const char *key) {
    return to_number(dc_options_text(options, key));
}

int dc_options_integer(const dc_options *options, const char *key) {
    const double value = dc_options_real(options, key);
    return fabs(value) <= INT32_MAX ? (int)value : 0;
}

int dc_options_choice(const dc_options *options, const char *key) {
    const dc_setting *setting = find_readable(options, key);
    const char *value = dc_options_text(options, key),
               *choice = setting && setting->choices ? setting->choices : "";
    for (int position = 0; *choice; position++) {
        const size_t length = strcspn(choice, "|");
        if (strlen(value) == length && strncmp(value, choice, length) == 0) return position;
        choice += length + (choice[length] == '|');
    }
    return -1;
}

bool dc_options_is(const dc_options *options, const char *key, const char *value) {
    const char *text = dc_options_text(options, key);
    return text && strcmp(text, value) == 0;
}

bool dc_options_has(const dc_options *options, const char *key) {
    return stored(options, key) != NULL;
}

bool dc_options_entry(const dc_options *options, int position, const char **key,
                      const char **value) {
    if (!options || position < 0 || (size_t)position >= options->count) return false;
    *key = options->pairs[position].key;
    *value = options->pairs[position].value;
    return true;
}
