/* The chosen smoother on every level, for the setting "smooth". */
#ifndef DC_SOLVER_EVERYWHERE_H
#define DC_SOLVER_EVERYWHERE_H

#include "solver/own.h"
#include "solver/smoothers/smoothers.h"

/* Not collective. The method must outlive all that is built with the result. */
dc_own_smoother dc_everywhere(dc_method *method);

#endif
