/* Multigrid cycles for a system's matrix, built on the back end's. */
#ifndef DC_SOLVER_MULTIGRID_H
#define DC_SOLVER_MULTIGRID_H

#include "solver/systems/system.h"

/* One cycle from zero, which `pool` owns. It does not depend on the units of the unknowns. For
 * nodal unknowns it is that of A + shift diag(A). */
dc_status dc_system_multigrid(const dc_system *system, double shift, dc_pool *pool, dc_map *cycle);

/* The factor by which that cycle, used by itself, reduces the energy norm of the error after many
 * cycles from a random start. */
dc_status dc_system_convergence_factor(dc_system *system, double *factor);

/* The back end's cycle for A + shift diag(A), with `equations` consecutive rows a node. Rows of one
 * kind, from 0 to DC_MAX_UNKNOWNS - 1, have the same units. A row of kind -1 takes no part, and its
 * result is zero. */
dc_status dc_nodal_cycle(const dc_controls *controls, const dc_matrix *a, int equations,
                         const int *kinds, double shift, dc_pool *pool, dc_map *cycle);

/* The cycle for a regular system with edge or face unknowns. See auxiliary.c. */
dc_status dc_auxiliary_space_cycle(const dc_system *system, dc_pool *pool, dc_map *cycle);

#endif
