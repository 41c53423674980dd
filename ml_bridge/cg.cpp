// AztecOO's CG on the core's maps.
//
// AztecOO's vectors are made as long as a dc_vector with its ghosts and padding, so that the maps
// work on them in place. That tail is zero whenever AztecOO has control.
#include "bridge.hpp"

#include "linalg/layout.h"
#include "linalg/tridiagonal.h"

#include <AztecOO.h>
#include <AztecOO_StatusTest.h>
#include <Epetra_Vector.h>

#include <algorithm>
#include <cmath>
#include <vector>

namespace {

// AztecOO's operator, preconditioner and stopping test in one.
class Adapter : public Epetra_Operator, public AztecOO_StatusTest {
  public:
    Adapter(dc_map a, dc_map preconditioner, dc_vector *residual, dc_iteration *iteration)
        : a_(a), preconditioner_(preconditioner), residual_(residual), layout_(residual->layout),
          map_(bridge::map_of(layout_->comm, layout_->local + DC_VECTOR_PADDING)), it_(iteration) {
    }

    // Epetra's interface is const.
    mutable dc_status status = DC_OK;
    mutable bool stopped = false;
    mutable std::vector<double> products; // this rank's part of r·z, p·Ap, r·z, p·Ap, …

    int Apply(const Epetra_MultiVector &x, Epetra_MultiVector &y) const override {
        // The products before the first step and after the last go unused.
        if (stopped || products.empty()) return y.PutScalar(0);
        const dc_vector in = view(x);
        run(a_, &in, view(y));
        return 0;
    }

    // AztecOO passes one vector for both, once for each new residual and before its stopping test.
    // Deciding here saves the last cycle.
    int ApplyInverse(const Epetra_MultiVector &r, Epetra_MultiVector &z) const override {
        const dc_vector in = view(r);
        dc_vector_copy(residual_, &in);
        it_->iterations = int(products.size() / 2);
        stopped = dc_iteration_ends(it_, dc_vector_norm(residual_)) || status != DC_OK;
        if (!stopped) run(preconditioner_, residual_, view(z));
        return 0;
    }

    AztecOO_StatusType CheckStatus(int, Epetra_MultiVector *, double, bool) override {
        return GetStatus();
    }
    AztecOO_StatusType GetStatus() const override {
        return stopped ? Converged : Unconverged;
    }

    // clang-format off
    bool ResidualVectorRequired() const override { return false; }
    std::ostream &Print(std::ostream &stream, int) const override { return stream; }
    int SetUseTranspose(bool) override { return -1; }
    double NormInf() const override { return 0; }
    const char *Label() const override { return "divcurl"; }
    bool UseTranspose() const override { return false; }
    bool HasNormInf() const override { return false; }
    const Epetra_Comm &Comm() const override { return map_.Comm(); }
    const Epetra_Map &OperatorDomainMap() const override { return map_; }
    const Epetra_Map &OperatorRangeMap() const override { return map_; }
    // clang-format on

    dc_vector view(const Epetra_MultiVector &x) const {
        return {layout_, x.Values(), nullptr, {}};
    }

  private:
    void run(dc_map map, const dc_vector *x, dc_vector y) const {
        if (!map.apply)
            dc_vector_copy(&y, x);
        else if (status == DC_OK)
            status = map.apply(map.context, x, &y);
        products.push_back(dc_vector_local_dot(x, &y));
        for (double *values : {x->values, y.values})
            std::fill(values + layout_->owned, values + map_.NumMyElements(), 0);
    }

    dc_map a_, preconditioner_;
    dc_vector *residual_;
    const dc_layout *layout_;
    Epetra_Map map_;
    dc_iteration *it_;
};

// AztecOO keeps CG's coefficients to itself; they follow from the products.
double condition(MPI_Comm comm, std::vector<double> &products, dc_tridiagonal &lanczos, int steps) {
    MPI_Allreduce(MPI_IN_PLACE, products.data(), 2 * steps, MPI_DOUBLE, MPI_SUM, comm);
    for (size_t j = 0; j < 2 * size_t(steps); j += 2)
        dc_tridiagonal_add_step(&lanczos, products[j] / products[j + 1],
                                j > 0 ? products[j] / products[j - 2] : 0);
    double smallest = 0, largest = 0;
    dc_tridiagonal_extremes(&lanczos, &smallest, &largest);
    return largest / smallest;
}

dc_status iterate(dc_map a, dc_map preconditioner, const dc_vector *b, dc_vector *x,
                  dc_iteration *it) {
    DC_SCOPE(scratch);
    dc_vector *residual = dc_vector_in(&scratch, x->layout),
              *rhs = dc_vector_in(&scratch, x->layout);
    dc_tridiagonal lanczos = dc_tridiagonal_in(&scratch, it->max_iterations);
    DC_TRY(dc_pool_agree(&scratch, x->layout->comm));
    Adapter adapter(a, preconditioner, residual, it);
    dc_vector_copy(rhs, b);
    Epetra_Vector solution(View, adapter.OperatorDomainMap(), x->values);
    Epetra_Vector right(View, adapter.OperatorDomainMap(), rhs->values);
    solution.PutScalar(0);

    AztecOO solver(&adapter, &solution, &right);
    solver.SetPrecOperator(&adapter);
    solver.SetStatusTest(&adapter);
    solver.SetAztecOption(AZ_solver, AZ_cg);
    solver.SetAztecOption(AZ_output, AZ_none);
    solver.SetAztecOption(AZ_diagnostics, AZ_none);
    solver.Iterate(it->max_iterations, 0);
    if (!adapter.stopped) it->outcome = DC_BREAKDOWN;
    it->condition = condition(x->layout->comm, adapter.products, lanczos, it->iterations);
    return adapter.status;
}

} // namespace

dc_status bridge::cg(dc_map a, dc_map preconditioner, const dc_vector *b, dc_vector *x,
                     dc_iteration *iteration) {
    DC_TRY(check_size(x->layout->comm, x->layout->local + DC_VECTOR_PADDING));
    return dc_agree(x->layout->comm, guarded("AztecOO", [&] {
                        return iterate(a, preconditioner, b, x, iteration);
                    }));
}
