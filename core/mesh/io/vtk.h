/* Meshes and their fields in VTK's XML formats, for ParaView and VisIt. */
#ifndef DC_MESH_IO_VTK_H
#define DC_MESH_IO_VTK_H

#include <divcurl/mesh.h>

typedef struct {
    const char *name;
    int components;
    bool on_nodes;
    /* [i * components + component], for each local node, ghosts too, or else each owned cell. */
    const double *values;
} dc_vtk_array;

/* Fails unless the path ends in .vtu or .pvtu. */
dc_status dc_vtk_check_path(const char *path);

/* Collective. Writes the cells, the number of each one's block, and the arrays. NAME.vtu is one
 * file, to which the ranks send their shares in turn. NAME.pvtu is an index of the files
 * NAME_RANK.vtu that they write themselves. A file appears whole or not at all. */
dc_status dc_write_vtk(const dc_mesh *mesh, const char *path, int count,
                       const dc_vtk_array *arrays);

#endif
