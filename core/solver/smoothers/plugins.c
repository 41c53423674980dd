/* Loads and calls users' code. */
#include "base/guard.h"
#include "solver/smoothers/parts.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

static void unload(void *library) {
    dlclose(library);
}

static dc_status load(dc_pool *pool, const char *path, const char *symbol, const void **object) {
    /* Without a slash, dlopen would search the system's folders. */
    char here[PATH_MAX + 2];
    (void)snprintf(here, sizeof here, "%s%s", strchr(path, '/') ? "" : "./", path);
    void *library = dlopen(here, RTLD_NOW | RTLD_LOCAL);
    if (!library)
        return dc_fail(DC_ERROR_PLUGIN, "cannot load the plug-in as a shared object: %s",
                       dlerror());
    *object = dlsym(library, symbol);
    dc_pool_defer(pool, unload, library);
    if (!*object) return dc_fail(DC_ERROR_PLUGIN, "%s does not define %s", path, symbol);
    return dc_pool_status(pool);
}

dc_status dc_load_plugin(dc_pool *pool, MPI_Comm comm, const char *path, const char *symbol,
                         const void **object) {
    return dc_agree(comm, load(pool, path, symbol, object));
}

dc_status dc_call_plugin(MPI_Comm comm, const char *kind, const char *name,
                         dc_status (*work)(void *context), void *context) {
    dc_set_error_message("it gave no reason");
    const dc_status status = dc_guarded(comm, work, context);
    if (status == DC_OK) return DC_OK;
    return dc_fail(status, "the %s %s failed: %s", kind, name ? name : "plug-in",
                   dc_error_message());
}
