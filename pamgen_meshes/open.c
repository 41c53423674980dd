/* From a spec to a mesh. */
#include <divcurl/pamgen.h>

#include "adapter.h"
#include "mesh/parts.h"

static dc_status open_cells(MPI_Comm comm, const char *spec, bool tets, dc_part **part) {
    if (dc_is_builtin(spec)) return dc_builtin_open(comm, spec, tets, part);
    return dc_fail(DC_ERROR_INPUT, "expected box:N, inclusion:N or twisted:N");
}

static dc_status blame(const char *spec, dc_status status) {
    return status == DC_OK ? DC_OK : dc_fail(status, "%.300s: %s", spec, dc_error_message());
}

dc_status dc_part_open(MPI_Comm comm, const char *spec, bool tets, dc_part **part) {
    *part = NULL;
    dc_status status = open_cells(comm, spec, tets, part);
    if (status == DC_OK && tets) status = dc_agree(comm, dc_part_split(part));
    return dc_part_keep_if(blame(spec, status), part);
}

dc_status dc_mesh_open(MPI_Comm comm, const char *spec, bool tets, dc_mesh **mesh) {
    dc_part *part = NULL;
    DC_TRY(dc_part_open(comm, spec, tets, &part));
    const dc_status status = dc_mesh_create(comm, part, mesh);
    dc_part_destroy(part);
    return blame(spec, status);
}
