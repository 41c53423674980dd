/* BoomerAMG's parameters, by name. hypre checks few of its own, so only these reach it. */
#include "bridge.h"

#include "solver/parameters.h"

#include <stdlib.h>

enum {
    COARSENING,
    INTERPOLATION,
    RELAXATION,
    STRONG_THRESHOLD,
    TRUNCATION_FACTOR,
    MAX_ROW_SUM,
    MAX_COARSE_SIZE,
    SWEEPS,
    PARAMETERS
};

/* The default threshold and factor lie a little off the usual 1/4 and 1/5. Ratios of entries on a
 * uniform mesh hit those exactly, so that rounding, and with it the units, would pick the levels.
 * For the same reason interpolation is cut by size, and not to a number of entries. */
static const dc_setting rows[PARAMETERS] = {
    [COARSENING] = {"coarsening", .fallback = "HMIS", .choices = "HMIS|PMIS|Ruge-Stueben"},
    [INTERPOLATION] = {"interpolation", .fallback = "extended+i",
                       .choices = "extended+i|classical|direct"},
    [RELAXATION] = {"relaxation", .fallback = "Gauss-Seidel",
                    .choices = "Gauss-Seidel|Jacobi|C/F Gauss-Seidel"},
    [STRONG_THRESHOLD] = {"strong threshold", NULL, DC_SETTING_REAL, "0.2617", .maximum = 1},
    [TRUNCATION_FACTOR] = {"truncation factor", NULL, DC_SETTING_REAL, "0.2113", .maximum = 0.9},
    [MAX_ROW_SUM] = {"max row sum", NULL, DC_SETTING_REAL, "0.9", .minimum = 0.01, .maximum = 1},
    [MAX_COARSE_SIZE] = {"max coarse size", NULL, DC_SETTING_INTEGER, "32", .minimum = 1,
                         .maximum = 2000},
    [SWEEPS] = {"sweeps", NULL, DC_SETTING_INTEGER, .minimum = 1, .maximum = 100}};

static const dc_parameters parameters = {"hypre", "hypre.", rows, PARAMETERS};

/* hypre's numbers for the choices, in their order. Ruge-Stueben is its "Falgout", which is the
 * classical two passes within each rank. */
static const HYPRE_Int coarsenings[] = {10, 8, 6}, interpolations[] = {6, 0, 3};

/* The last is the classical scheme, which sweeps forward both ways. Its cycle is better by itself,
 * but not symmetric, so CG may stall with it. */
static const struct {
    HYPRE_Int down, up;
    bool coarse_points_first; /* on the way down; and last on the way up */
} relaxations[] = {{DC_HYPRE_L1_FORWARD, DC_HYPRE_L1_BACKWARD, false},
                   {DC_HYPRE_L1_JACOBI, DC_HYPRE_L1_JACOBI, false},
                   {DC_HYPRE_L1_FORWARD, DC_HYPRE_L1_FORWARD, true}};
enum { DOWN = 1, UP = 2, ELIMINATION = 9 };

static double number(const dc_options *options, int row) {
    return strtod(dc_parameter_text(&parameters, &rows[row], options), NULL);
}

static int choice(const dc_options *options, int row) {
    return dc_parameter_choice(&rows[row], dc_parameter_text(&parameters, &rows[row], options));
}

/* A sweep of Gauss-Seidel smooths about as well as two degrees of a polynomial. */
static int sweeps(const dc_options *options) {
    if (dc_parameter_text(&parameters, &rows[SWEEPS], options)) return (int)number(options, SWEEPS);
    return (dc_options_integer(options, "coarse_degree") + 1) / 2;
}

dc_status dc_hypre_configure(HYPRE_Solver amg, dc_gid size, int equations,
                             const dc_options *options) {
    DC_TRY(dc_parameters_check(&parameters, options));
    HYPRE_BoomerAMGSetNumFunctions(amg, equations);
    HYPRE_BoomerAMGSetCycleType(amg, dc_options_is(options, "cycle", "W") ? 2 : 1);
    HYPRE_BoomerAMGSetCoarsenType(amg, coarsenings[choice(options, COARSENING)]);
    HYPRE_BoomerAMGSetInterpType(amg, interpolations[choice(options, INTERPOLATION)]);
    HYPRE_BoomerAMGSetStrongThreshold(amg, number(options, STRONG_THRESHOLD));
    HYPRE_BoomerAMGSetTruncFactor(amg, number(options, TRUNCATION_FACTOR));
    HYPRE_BoomerAMGSetPMaxElmts(amg, 0);
    HYPRE_BoomerAMGSetMaxRowSum(amg, number(options, MAX_ROW_SUM));
    HYPRE_BoomerAMGSetMaxCoarseSize(amg, (HYPRE_Int)number(options, MAX_COARSE_SIZE));
    HYPRE_BoomerAMGSetNumSweeps(amg, sweeps(options));

    /* The first serves on a last level that is too large to factor, where coarsening stalled.
     * Were the levels to run out, hypre would relax there in one direction, so their number is no
     * parameter. */
    const int relaxation = choice(options, RELAXATION);
    HYPRE_BoomerAMGSetRelaxType(amg, DC_HYPRE_L1_SYMMETRIC);
    HYPRE_BoomerAMGSetCycleRelaxType(amg, relaxations[relaxation].down, DOWN);
    HYPRE_BoomerAMGSetCycleRelaxType(amg, relaxations[relaxation].up, UP);
    HYPRE_BoomerAMGSetRelaxOrder(amg, relaxations[relaxation].coarse_points_first);
    if (size <= (dc_gid)number(options, MAX_COARSE_SIZE)) { /* hypre would coarsen it once */
        HYPRE_BoomerAMGSetMaxLevels(amg, 1);
        HYPRE_BoomerAMGSetRelaxType(amg, ELIMINATION);
    }
    return DC_OK;
}
