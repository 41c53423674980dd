// What the wrappers share, and the operations of the back end.
#ifndef DC_BRIDGE_HPP
#define DC_BRIDGE_HPP

#include "linalg/components.h"

#include <divcurl/backend.h>

#include <Epetra_CrsMatrix.h>
#include <Epetra_Map.h>
#include <Teuchos_ParameterList.hpp>

#include <memory>

namespace bridge {

// Runs `work`, which returns a status. No exception may cross into C.
template <class Work> dc_status guarded(const char *library, Work work) noexcept {
    try {
        return work();
    } catch (const std::bad_alloc &) {
        return dc_fail(DC_ERROR_LIMIT, "%s ran out of memory", library);
    } catch (const std::exception &error) {
        return dc_fail(DC_ERROR_BACKEND, "%s failed: %s", library, error.what());
    } catch (...) { // Epetra throws integers
        return dc_fail(DC_ERROR_BACKEND, "%s failed", library);
    }
}

// Collective. Fails unless `count` indices on each rank fit Epetra's 32-bit global ones.
dc_status check_size(MPI_Comm comm, dc_gid count);

// Collective. Contiguous indices, `count` of them on this rank.
Epetra_Map map_of(MPI_Comm comm, dc_index count);

struct Matrix : Epetra_CrsMatrix {
    using Epetra_CrsMatrix::Epetra_CrsMatrix;
    ~Matrix() override {
        dc_pool_release(&pool);
    }

    dc_by_component *quicker = nullptr; // the same matrix, in the pool, if its user makes one
    dc_pool pool = {};
};

// Collective. A copy of the matrix.
std::unique_ptr<Matrix> to_epetra(const dc_matrix *a);

// Smoothed aggregation as the paper has it, changed by the options "cycle", "coarse_degree" and
// "ml.*".
dc_status multigrid_parameters(int equations, const dc_options *options,
                               Teuchos::ParameterList &list);

dc_status aggregate(const dc_graph *graph, dc_index *aggregates, dc_index *count);
dc_status multigrid_create(const dc_matrix *a, int equations, const double (*positions)[3],
                           const dc_options *options, void **multigrid);
dc_status multigrid_apply(void *multigrid, const dc_vector *b, dc_vector *x);
void multigrid_destroy(void *multigrid);
dc_status cg(dc_map a, dc_map preconditioner, const dc_vector *b, dc_vector *x,
             dc_iteration *iteration);

} // namespace bridge

#endif
