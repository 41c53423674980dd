// ML's parameters. On a bad one ML prints pages, exits or crashes, so only these reach it.
#include "bridge.hpp"

#include "solver/parameters.h"

#include <ml_MultiLevelPreconditioner.h>

#include <cstdlib>
#include <string>

namespace {

constexpr dc_setting integer(const char *name, double minimum, double maximum) {
    return {name, nullptr, DC_SETTING_INTEGER, nullptr, nullptr, minimum, maximum, nullptr};
}

constexpr dc_setting real(const char *name, double minimum, double maximum) {
    return {name, nullptr, DC_SETTING_REAL, nullptr, nullptr, minimum, maximum, nullptr};
}

constexpr dc_setting choice(const char *name, const char *choices) {
    return {name, nullptr, DC_SETTING_CHOICE, nullptr, choices, 0, 0, nullptr};
}

constexpr dc_setting rows[] = {
    integer("max levels", 1, 20),
    integer("cycle applications", 1, 100),
    choice("aggregation: type", "Uncoupled|MIS|Uncoupled-MIS"),
    real("aggregation: threshold", 0, 0.5),
    real("aggregation: damping factor", 0, 2),
    integer("aggregation: smoothing sweeps", 1, 4),
    choice("eigen-analysis: type", "cg|power-method|Anorm"),
    integer("eigen-analysis: iterations", 3, 1000),
    choice("smoother: type", "Chebyshev|Jacobi|symmetric Gauss-Seidel"),
    integer("smoother: sweeps", 1, 100),
    real("smoother: damping factor", 1e-3, 2),
    real("smoother: Chebyshev alpha", 1.01, 1e6),
    choice("coarse: type", "Amesos-KLU|Chebyshev|Jacobi|symmetric Gauss-Seidel"),
    integer("coarse: sweeps", 1, 1000),
    integer("coarse: max size", 1, 1e5),
    integer("repartition: enable", 0, 1),
    integer("repartition: min per proc", 1, 1e9),
    real("repartition: max min ratio", 1, 1e3),
};

constexpr dc_parameters parameters = {"ML", "ml.", rows, sizeof rows / sizeof *rows};

// On a uniform mesh, the coarse matrices of the other methods have zeros that rounding turns into
// tiny entries. Without a threshold those would decide the aggregates, and so the counts would
// depend on the units.
constexpr double threshold_of_methods = 1e-8;

void set(const dc_setting &row, const char *text, Teuchos::ParameterList &list) {
    if (row.type == DC_SETTING_CHOICE)
        list.set(row.name, std::string(text));
    else if (row.type == DC_SETTING_INTEGER)
        list.set(row.name, int(std::strtod(text, nullptr)));
    else
        list.set(row.name, std::strtod(text, nullptr));
}

} // namespace

dc_status bridge::multigrid_parameters(int equations, const dc_options *options,
                                       Teuchos::ParameterList &list) {
    ML_Epetra::SetDefaults("SA", list);
    list.set("ML output", 0);
    list.set("ML validate parameter list", false);
    list.set("PDE equations", equations);
    // ML's default turns to MIS on small levels, which fails on several ranks.
    list.set("aggregation: type", "Uncoupled");
    list.set("prec type", dc_options_is(options, "cycle", "W") ? "MGW" : "MGV");
    list.set("smoother: type", "Chebyshev");
    list.set("smoother: sweeps", dc_options_integer(options, "coarse_degree"));
    if (dc_options_method(options)) list.set("aggregation: threshold", threshold_of_methods);
    DC_TRY(dc_parameters_check(&parameters, options));
    for (const dc_setting &row : rows)
        if (const char *text = dc_parameter_text(&parameters, &row, options)) set(row, text, list);
    return DC_OK;
}
