// From the core's layouts and matrices to Epetra's.
#include "bridge.hpp"

#include "base/comm.h"
#include "linalg/slices.h"

#include <Epetra_MpiComm.h>

#include <vector>

namespace bridge {

dc_status check_size(MPI_Comm comm, dc_gid count) {
    const dc_gid total = dc_count(comm, count);
    if (total <= INT32_MAX) return DC_OK;
    return dc_fail(DC_ERROR_LIMIT, "%lld indices are too many for Epetra's 32 bits",
                   (long long)total);
}

Epetra_Map map_of(MPI_Comm comm, dc_index count) {
    return {-1, count, 0, Epetra_MpiComm(comm)};
}

std::unique_ptr<Matrix> to_epetra(const dc_matrix *a) {
    const Epetra_Map rows = map_of(a->rows->comm, a->rows->owned);
    std::vector<int> indices(size_t(a->columns->local));
    for (dc_index j = 0; j < a->columns->local; j++)
        indices[size_t(j)] = int(dc_layout_global(a->columns, j));
    const Epetra_Map columns(-1, a->columns->local, indices.data(), 0, rows.Comm());

    std::vector<int> lengths(size_t(a->rows->owned) + 1);
    for (dc_index i = 0; i < a->rows->owned; i++) lengths[size_t(i)] = dc_row_of(a, i).length;
    auto matrix = std::make_unique<Matrix>(Copy, rows, columns, lengths.data(), true);
    std::vector<double> values(size_t(a->widest) + 1);
    indices.resize(values.size());
    for (dc_index i = 0; i < a->rows->owned; i++) {
        const dc_index length = dc_matrix_row(a, i, indices.data(), values.data());
        if (length > 0) matrix->InsertMyValues(i, length, values.data(), indices.data());
    }
    if (matrix->FillComplete(map_of(a->rows->comm, a->columns->owned), rows) < 0)
        throw std::runtime_error("Epetra refused a matrix");
    return matrix;
}

} // namespace bridge
