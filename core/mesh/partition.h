/* Chooses a rank for each cell of a part. */
#ifndef DC_MESH_PARTITION_H
#define DC_MESH_PARTITION_H

#include <divcurl/mesh.h>

/* Not collective. Gives the ranks about as many cells each, with few sides between them. */
dc_status dc_choose_ranks(const dc_part *whole, int ranks, dc_index *rank_of);

#endif
