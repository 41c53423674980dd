/** \file
 * What only the benchmark needs of hypre. */
#ifndef DIVCURL_HYPRE_BENCH_H
#define DIVCURL_HYPRE_BENCH_H

#include <divcurl/bench.h>

DC_BEGIN_DECLS

/** For one rank. hypre's own CG, with AMS for a system that has a gradient and with BoomerAMG for
 * any other, as a dc_split_solver.
 * \param system the system
 * \param settings in hypre's numbers, which are not checked
 * \param[out] x the solution
 * \param[in,out] iteration the limits, and what was reached
 * \param[out] seconds of the set-up and of the solve, without the copying into hypre's formats
 * \return DC_ERROR_BACKEND if hypre fails */
dc_status dc_hypre_peer_solve(const dc_split_system *system, const dc_split_settings *settings,
                              dc_vector *x, dc_iteration *iteration, double seconds[2]);

DC_END_DECLS
#endif
