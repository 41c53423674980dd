// ML's uncoupled aggregation of a graph on one rank.
#include "bridge.hpp"

#include <ml_include.h>

#include <algorithm>
#include <vector>

namespace {

int get_row(ML_Operator *matrix, int /* always 1 */, int rows[], int room, int columns[],
            double values[], int lengths[]) {
    const auto *graph = static_cast<const dc_graph *>(ML_Get_MyGetrowData(matrix));
    if (room < graph->widest) return 0; // ML asks again with more
    lengths[0] = graph->neighbours(graph->context, rows[0], columns);
    std::fill_n(values, lengths[0], 1.0);
    return 1;
}

} // namespace

dc_status bridge::aggregate(const dc_graph *graph, dc_index *aggregates, dc_index *count) {
    *count = 0;
    if (graph->vertices == 0) return DC_OK;
    ML_Comm *const previous = global_comm; // ML_Comm_Create and _Destroy overwrite it
    ML_Comm *comm = nullptr;
    ML_Comm_Create(&comm);
    ML_Comm_Set_UsrComm(comm, MPI_COMM_SELF);
    ML_Operator *matrix = ML_Operator_Create(comm), *tentative = ML_Operator_Create(comm);
    ML_Operator_Set_ApplyFuncData(matrix, graph->vertices, graph->vertices,
                                  const_cast<dc_graph *>(graph), graph->vertices, nullptr, 0);
    ML_Operator_Set_Getrow(matrix, graph->vertices, get_row);

    ML_Aggregate *settings = nullptr;
    ML_Aggregate_Create(&settings);
    ML_Aggregate_Set_MaxLevels(settings, 2);
    ML_Aggregate_Set_StartLevel(settings, 0);
    ML_Aggregate_Set_Threshold(settings, 0);
    settings->cur_level = 0;
    ML_Set_PrintLevel(0);
    ML_random_init();
    *count = ML_Aggregate_CoarsenUncoupled(settings, matrix, &tentative, comm);
    for (dc_index v = 0; v < graph->vertices; v++) {
        const int id = settings->aggr_info[0][v]; // a lone vertex may get one beyond the count
        aggregates[v] = id >= 0 && id < *count ? id : -1;
    }

    ML_Aggregate_Destroy(&settings);
    ML_Operator_Destroy(&tentative);
    ML_Operator_Destroy(&matrix);
    ML_qr_fix_Destroy();
    ML_Comm_Destroy(&comm);
    global_comm = previous;
    return DC_OK;
}
