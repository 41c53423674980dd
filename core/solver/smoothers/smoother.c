#include "solver/smoothers/smoothers.h"

#include <string.h>

dc_status dc_find_smoother(const char *name, const dc_smoother_type **type) {
    static const dc_smoother_type *const built_in[] = {&dc_chebyshev, NULL};
    for (int i = 0; (*type = built_in[i]); i++)
        if (strcmp(name, built_in[i]->name) == 0) return DC_OK;
    return dc_fail(DC_ERROR_INPUT, "there is no built-in smoother '%s'", name);
}
