#include "bridge.hpp"

#include <divcurl/ml.h>

const dc_backend *dc_ml_backend(void) {
    static const dc_backend backend = {"ML and AztecOO",          bridge::aggregate,
                                       bridge::multigrid_create,  bridge::multigrid_apply,
                                       bridge::multigrid_destroy, bridge::cg};
    return &backend;
}
