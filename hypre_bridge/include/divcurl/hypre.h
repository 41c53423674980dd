/** \file
 * The back end on hypre: BoomerAMG for multigrid, with a greedy aggregation of its own and the
 * core's CG. It is in the library divcurl_hypre. Its global indices have the width of hypre's,
 * which is 32 bits in Debian's libhypre-dev. */
#ifndef DIVCURL_HYPRE_H
#define DIVCURL_HYPRE_H

#include <divcurl/backend.h>

DC_BEGIN_DECLS

/** Not collective.
 * \return the back end, which is static */
const dc_backend *dc_hypre_backend(void);

DC_END_DECLS
#endif
