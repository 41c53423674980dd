/* A problem's matrices and vectors as Matrix Market files, for MATLAB or SciPy. */
#ifndef DIVCURL_EXPORT_H
#define DIVCURL_EXPORT_H

#include <divcurl/backend.h>
#include <divcurl/problem.h>

DC_BEGIN_DECLS

/* Collective. Writes NAME.mtx, on the free entries, to a folder that exists. No file is replaced
 * until all are complete. A name is one of
 *
 *     K, G, L, M0 to M3, D0 to D2   the parts of A = K + G L⁻¹ Gᵀ
 *     P, coarse                     the paper's prolongator, and Pᵀ A P with a lumped L
 *     b, x                          the right-hand side, and u
 *     centres                       where each unknown's edge or face is
 *
 * With no names it writes all, but x only if u is not NULL. */
dc_status dc_problem_export(const dc_problem *problem, const dc_backend *backend,
                            const dc_vector *u, const char *folder, int count,
                            const char *const names[]);

DC_END_DECLS
#endif
