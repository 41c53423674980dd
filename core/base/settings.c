/* Every setting, with its default. */
#include <divcurl/options.h>

#include <string.h>

#define CHOICE(choices, fallback) DC_SETTING_CHOICE, fallback, choices, 0, 0
#define METHOD(choices, fallback) DC_SETTING_METHOD, fallback, choices, 0, 0
#define INTEGER(fallback, minimum, maximum) DC_SETTING_INTEGER, #fallback, NULL, minimum, maximum
#define REAL(fallback, minimum, maximum) DC_SETTING_REAL, #fallback, NULL, minimum, maximum

/* A setting of the other methods has those that read it as its group. */
#define WITH_SOLVER "least_squares|fosll|nodal_least_squares|div_grad|eddy_currents"
#define ALL_METHODS WITH_SOLVER "|constrained_fosls|box_scheme"
#define COMPATIBLE "div_grad|eddy_currents"
#define CONTINUOUS "P1|P2|P3|P4|P5|Q1|Q2|Q3|Q4|Q5"

/* Those of the div-curl problem come first. */
static const dc_setting settings[] = {
    {"space", "problem", CHOICE("curl|div", "curl"), "edge elements or face elements"},
    {"order", "problem", INTEGER(1, 1, 5), "the order of the elements"},
    {"kind", "problem", CHOICE("first|second", "first"),
     "the second has all polynomials of that degree, and needs tetrahedra"},
    {"weak_kind", "problem", CHOICE("first|second", "first"),
     "for div, the kind of the edge elements that hold the weak curl"},
    {"rhs", "problem", CHOICE("weak|parts", "weak"),
     "the discrete functional's own right-hand side, or the paper's, integrated by parts"},
    {"lumping", "problem", CHOICE("rowsum|diagonal|consistent", "rowsum"),
     "what stands in for the mass matrix that the operator inverts"},
    {"contrast", "problem", REAL(1, 1e-12, 1e12),
     "the coefficient inside [-0.5, 0.5]^3, as in Tables 5.6 and 5.9"},
    {"quadrature", "problem", INTEGER(2, 2, 8),
     "Gauss points along each axis; unless given, as many as the order needs"},

    {"solver", "solver", CHOICE("auto|paper|robust", "auto"),
     "auto is robust, or paper if one of that solver's settings is given"},
    {"tolerance", "solver", REAL(1e-10, 1e-16, 1), "the relative accuracy to reach"},
    {"stopping", "solver", CHOICE("equations|residual", "equations"),
     "confirm each equation on its own scale, or stop on the residual alone, as the paper does"},
    {"max_iterations", "solver", INTEGER(200, 1, 1000000),
     "the most iterations; for robust and for harmonic fields, those of each inner solve"},
    {"precision", "solver", CHOICE("single|double", "single"),
     "within the preconditioner, where single serves; CG itself is in double"},
    {"krylov", "solver", CHOICE("cg|fcg|gmres", "cg"),
     "flexible CG and GMRES also take a preconditioner that varies or is not symmetric"},
    {"seed", "solver", INTEGER(1, 0, 2147483647), "of the random vectors"},

    {"smoother", "cycle",
     METHOD("chebyshev|chebyshev4|jacobi|l1-jacobi|gauss-seidel|hiptmair|patch|ilu", "chebyshev"),
     "the smoother, or a .lua or .so file"},
    {"diagonal", "cycle",
     METHOD("baseline|estimate|stiffness-only|random:K|random-sign:K|random-whole:K|random-sign-"
            "whole:K",
            "baseline"),
     "the smoother's diagonal, or a .lua or .so file"},
    {"smooth", "cycle", CHOICE("fine|everywhere", "fine"),
     "everywhere puts the smoother on every level, also in the robust solver"},
    {"prolongator", "cycle", METHOD("paper", "paper"), "the coarse space, or a .lua or .so file"},
    {"preconditioner", "cycle", METHOD("cycle", "cycle"),
     "a .lua or .so file takes the place of the whole cycle"},
    {"patches", "cycle", CHOICE("vertex|edge|face|cell", "vertex"), "those of the smoother patch"},
    {"schwarz", "cycle", CHOICE("multiplicative|additive", "multiplicative"),
     "whether the smoother patch solves on one patch after another, or on all at once"},
    {"degree", "cycle", INTEGER(2, 1, 100), "the smoother's polynomial degree, or its sweeps"},
    {"interval_ratio", "cycle", REAL(30, 1, 1e12),
     "Chebyshev's interval starts at lambda / interval_ratio"},
    {"interval_boost", "cycle", REAL(1.1, 1e-3, 1e3),
     "Chebyshev's interval ends at lambda * interval_boost"},
    {"eigen_steps", "cycle", INTEGER(10, 1, 1000), "Lanczos or power steps that estimate lambda"},
    {"eigen_operator", "cycle", CHOICE("auto|whole|stiffness", "auto"),
     "lambda is that of A, or of K alone; auto takes K for stiffness-only, and else A"},
    {"damping", "cycle", REAL(1.3333333333333333, 1e-6, 1e3),
     "the step of jacobi, ilu and additive patch is damping / lambda"},
    {"probe", "cycle", CHOICE("auto|always|warn|never", "auto"),
     "tests the smoother for what the Krylov method needs; auto skips settings known to be safe"},
    {"coarse_degree", "cycle", INTEGER(4, 1, 100),
     "the degree of Chebyshev smoothing on the back end's levels, or twice its sweeps"},
    {"cycle", "cycle", CHOICE("V|W", "V"), "the multigrid cycle"},
    {"restart", "cycle", INTEGER(50, 1, 1000), "the steps after which GMRES restarts"},
    {"explain", "cycle", CHOICE("false|true", "false"),
     "whether to find Ritz values, the two-grid factor, and what smoothing leaves of an error"},

    {"quadrature", WITH_SOLVER "|box_scheme", INTEGER(3, 1, 8),
     "Gauss points along each axis; unless given, at least as many as the elements need"},
    {"quadrature", "constrained_fosls", INTEGER(4, 1, 8), "the same"},
    {"tolerance", ALL_METHODS, REAL(1e-10, 1e-16, 1),
     "the relative residual at which the first pass stops"},
    {"stopping", ALL_METHODS, CHOICE("equations|residual", "equations"),
     "confirm every unknown, or stop after the first pass, as the papers do"},
    {"max_iterations", ALL_METHODS, INTEGER(100000, 1, 100000000),
     "the limit on all the passes of one solve together, and on every other iteration"},
    {"solver", WITH_SOLVER, CHOICE("auto|direct|multigrid|jacobi", "auto"),
     "factors, or CG with one of two preconditioners"},
    {"cycle", WITH_SOLVER, CHOICE("V|W", "V"), "the multigrid cycle"},
    {"element", "fosll|constrained_fosls|nodal_least_squares", CHOICE(CONTINUOUS, "P1"),
     "of every unknown but a multiplier"},
    {"method", "fosll", CHOICE("two-stage|extended", "two-stage"),
     "finds u and then p, or both at once"},
    {"convergence_factor", "fosll", CHOICE("false|true", "false"),
     "whether to measure that of the multigrid cycle"},
    {"method", "constrained_fosls", CHOICE("none|1|2|3|4|schwarz", "1"),
     "how the balance of mass is imposed"},
    {"multiplier", "constrained_fosls", CHOICE("auto|P0|DP1|DP2|DP3|DP4|" CONTINUOUS, "auto"),
     "auto is P0, or for Method 4 discontinuous and one order below the element"},
    {"subdomains", "constrained_fosls", INTEGER(3, 1, 16), "Schwarz's boxes along each axis"},
    {"overlap", "constrained_fosls", REAL(0.5, 0, 0.9),
     "the share of its width that a box has in common with the next"},
    {"sweeps", "constrained_fosls", INTEGER(1, 0, 1000000), "over the boxes"},
    {"iteration", "box_scheme", CHOICE("cg|kaczmarz", "cg"),
     "CG on the normal equations, or Kaczmarz's projections"},
    {"pattern", COMPATIBLE, CHOICE("primal|dual|primal-dual", "primal-dual"),
     "which pair of fields keeps its own spaces"},
    {"weights", COMPATIBLE, CHOICE("energy|paper", "energy"), "of the primal-dual functional"},
    {"order", COMPATIBLE, INTEGER(1, 1, 5), "the order of the elements"},
    {"kind", COMPATIBLE, CHOICE("first|second", "first"),
     "of the face elements of u, or of the edge elements of E and H"},
    {"duration", "eddy_currents", DC_SETTING_REAL, NULL, NULL, 1e-100, 1e100, "the last time"},
    {"steps", "eddy_currents", DC_SETTING_INTEGER, NULL, NULL, 1, 100000000,
     "the number of equal steps"},
};

static bool is_in_group(const char *name, const char *group) {
    for (const char *member = group; *member; member += *member == '|') {
        const size_t length = strcspn(member, "|");
        if (strlen(name) == length && strncmp(name, member, length) == 0) return true;
        member += length;
    }
    return false;
}

const dc_setting *dc_setting_of(const char *method, int position) {
    for (const dc_setting *s = settings; s < settings + sizeof settings / sizeof *settings; s++) {
        const bool of_div_curl = is_in_group(s->group, "problem|solver|cycle");
        if ((method ? !of_div_curl && is_in_group(method, s->group) : of_div_curl) &&
            position-- == 0)
            return s;
    }
    return NULL;
}

const dc_setting *dc_settings(int *count) {
    *count = 0;
    while (is_in_group(settings[*count].group, "problem|solver|cycle")) ++*count;
    return settings;
}
