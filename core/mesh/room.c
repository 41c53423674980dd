#include "mesh/parts.h"

#include "base/comm.h"
#include "base/system.h"

#include <stdio.h>

/* A whole solve's peak memory, for each cell. */
enum { HEXAHEDRON_BYTES = 1500, TETRAHEDRON_BYTES = 900 };

dc_status dc_require_room(MPI_Comm comm, const dc_cell_type *cell, double cells, bool tets) {
    if (tets && cell == &dc_hexahedron) cell = &dc_tetrahedron, cells *= 6;
    const double share = cells / dc_ranks(comm);
    /* A dc_index must count the edge slots of a rank's cells, with room left for ghosts. */
    const int most = DC_INDEX_MAX / 2 / cell->count[1];
    if (share > most)
        return dc_fail(DC_ERROR_LIMIT,
                       "%.3g cells are too many for 32-bit indices, which allow %d on each rank",
                       cells, most);
    char what[64];
    (void)snprintf(what, sizeof what, "a solve on %.0f cells", cells);
    const double bytes = cell->simplex ? TETRAHEDRON_BYTES : HEXAHEDRON_BYTES;
    return dc_require_memory(comm, share * bytes, what);
}
