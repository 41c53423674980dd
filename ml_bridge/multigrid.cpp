// ML's smoothed aggregation, on an Epetra copy of the matrix.
#include "base/comm.h"
#include "bridge.hpp"
#include "linalg/slices.h"
#include "solver/parameters.h"

#include <divcurl/ml_bench.h>

#include <Epetra_Vector.h>
#include <ml_MultiLevelPreconditioner.h>
#include <ml_qr_fix.h>

#include <algorithm>
#include <cmath>
#include <vector>

namespace {

struct Multigrid {
    std::unique_ptr<bridge::Matrix> matrix;
    std::vector<double> positions[3];
    std::unique_ptr<ML_Epetra::MultiLevelPreconditioner> cycle;
};

// Zoltan bisects by position, and gathers a level onto fewer ranks once its share gets small.
void allow_repartitioning(Multigrid &m, dc_index nodes, const double (*positions)[3],
                          Teuchos::ParameterList &list) {
    const char *names[] = {"x-coordinates", "y-coordinates", "z-coordinates"};
    for (int c = 0; c < 3; c++) {
        m.positions[c].resize(size_t(nodes) + 1);
        for (dc_index i = 0; i < nodes; i++) m.positions[c][size_t(i)] = positions[i][c];
        list.set(names[c], m.positions[c].data());
    }
    list.set("repartition: partitioner", "Zoltan");
    list.set("repartition: Zoltan dimensions", 3);
    list.get("repartition: enable", 1); // `get` sets what the user has not
    list.get("repartition: min per proc", 500);
}

// ML's cycle spends most of its time in products with its finest matrix. The core's are faster, and
// lack the barriers of Epetra's exchange.
void take_over_products(const Epetra_CrsMatrix *matrix, ML_Operator &finest) {
    if (finest.data != matrix) return; // this ML has wrapped it in another way
    finest.matvec->func_ptr = [](ML_Operator *self, int, double x[], int, double y[]) {
        const auto *wrapped = static_cast<const Epetra_CrsMatrix *>(self->data);
        dc_by_component_apply(static_cast<const bridge::Matrix *>(wrapped)->quicker, x, y);
        return 1;
    };
}

struct Range {
    double least = INFINITY, most = 0;
};

// Collective. The sizes of the finite, nonzero diagonal entries in rows at least so long.
Range diagonal_range(const dc_matrix *a, dc_index shortest_row) {
    Range range;
    for (dc_index i = 0; i < a->rows->owned; i++) {
        const dc_row row = dc_row_of(a, i);
        if (row.length < shortest_row) continue;
        for (dc_index e = 0; e < row.length; e++) {
            const double size = std::abs(dc_row_value(&row, e));
            if (dc_row_column(&row, e) != i || size == 0 || !std::isfinite(size)) continue;
            range = {std::min(range.least, size), std::max(range.most, size)};
        }
    }
    return {-dc_max(a->rows->comm, -range.least), dc_max(a->rows->comm, range.most)};
}

// Collective. ML adds 1e-12 to the diagonal before its direct solve, so that it can factor a
// singular matrix, and that would swamp a matrix in small units. Our shift outweighs the rounding
// of the largest entries, unless it would then be felt beside the smallest.
dc_status adapt_to_units(const dc_matrix *a, Teuchos::ParameterList &list) {
    const double above_rounding = 1e-12, below_notice = 1e-8;
    const double largest = 1e150;       // ML multiplies two entries
    Range range = diagonal_range(a, 2); // a row of one entry is a fixed unknown, in no unit
    if (range.most == 0) range = diagonal_range(a, 1);
    if (range.most == 0) return DC_OK;
    if (range.least < 1 / largest || range.most > largest)
        return dc_fail(DC_ERROR_NUMERIC,
                       "ML takes diagonal entries from %g to %g, and this matrix has %g to %g; "
                       "choose other units",
                       1 / largest, largest, range.least, range.most);
    list.set("coarse: add to diag",
             std::min(above_rounding * range.most, below_notice * range.least));
    return DC_OK;
}

// MIS needs the equations of every ghost node whole, which a sparse matrix does not promise.
dc_status check_aggregation(MPI_Comm comm, const Teuchos::ParameterList &list) {
    const std::string &type = list.get<std::string>("aggregation: type");
    if (type == "Uncoupled" || dc_ranks(comm) == 1) return DC_OK;
    return dc_fail(DC_ERROR_INPUT,
                   "ML's 'aggregation: type' can be %s on one rank only; on %d ranks use Uncoupled",
                   type.c_str(), dc_ranks(comm));
}

dc_status create(const dc_matrix *a, int equations, const double (*positions)[3],
                 const dc_options *options, void **multigrid) {
    Teuchos::ParameterList list;
    DC_TRY(bridge::multigrid_parameters(equations, options, list));
    DC_TRY(check_aggregation(a->rows->comm, list));
    DC_TRY(adapt_to_units(a, list));
    auto m = std::make_unique<Multigrid>();
    if (a->rows->global > 0) {
        if (positions && dc_ranks(a->rows->comm) > 1)
            allow_repartitioning(*m, a->rows->owned / equations, positions, list);
        else
            list.set("repartition: enable", 0);
        m->matrix = bridge::to_epetra(a);
        DC_TRY(dc_by_component_in(&m->matrix->pool, a, equations, &m->matrix->quicker));
        ML_random_init();
        m->cycle = std::make_unique<ML_Epetra::MultiLevelPreconditioner>(*m->matrix, list);
        ML_qr_fix_Destroy(); // a global, which ML leaves behind when its last coarsening stalls
        if (!m->cycle->IsPreconditionerComputed())
            return dc_fail(DC_ERROR_BACKEND, "ML could not build its hierarchy");
        take_over_products(m->matrix.get(), m->cycle->GetML()->Amat[0]);
    }
    *multigrid = m.release();
    return DC_OK;
}

} // namespace

namespace bridge {

dc_status multigrid_create(const dc_matrix *a, int equations, const double (*positions)[3],
                           const dc_options *options, void **multigrid) {
    MPI_Comm comm = a->rows->comm;
    DC_TRY(dc_check_node_rows(a, equations));
    DC_TRY(check_size(comm, a->rows->owned));
    return dc_agree(
        comm, guarded("ML", [&] { return create(a, equations, positions, options, multigrid); }));
}

dc_status multigrid_apply(void *multigrid, const dc_vector *b, dc_vector *x) {
    const auto *m = static_cast<Multigrid *>(multigrid);
    if (!m->cycle) return DC_OK;
    return guarded("ML", [&] {
        const Epetra_Vector in(View, m->matrix->RowMap(), b->values);
        Epetra_Vector out(View, m->matrix->RowMap(), x->values);
        return m->cycle->ApplyInverse(in, out) == 0
                   ? DC_OK
                   : dc_fail(DC_ERROR_BACKEND, "ML's cycle failed");
    });
}

void multigrid_destroy(void *multigrid) {
    delete static_cast<Multigrid *>(multigrid);
}

} // namespace bridge

int dc_ml_level_rows(void *multigrid, int most, int rows[]) {
    const auto *m = static_cast<Multigrid *>(multigrid);
    const ML *ml = m->cycle ? m->cycle->GetML() : nullptr;
    const int levels = ml ? std::min(ml->ML_num_actual_levels, most) : 0;
    for (int level = 0; level < levels; level++) rows[level] = ml->Amat[level].outvec_leng;
    return levels;
}
