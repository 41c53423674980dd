#include "base/guard.h"

#include "base/comm.h"

#include <stdio.h>

enum { ENTERING = -1, LEAVING = -2, FAILING = -3 };

typedef struct {
    MPI_Comm comm;
    dc_status status;
    char message[1024];
} guard;

static _Thread_local guard *current;

static void meet(guard *g, int64_t call, dc_status status) {
    if (g->status != DC_OK) return;
    int64_t least[2] = {call, -call};
    MPI_Allreduce(MPI_IN_PLACE, least, 2, MPI_INT64_T, MPI_MIN, g->comm);
    if (least[0] == -least[1] && call != FAILING) return;
    current = NULL;
    g->status = dc_agree(g->comm, status);
    current = g;
    if (g->status == DC_OK)
        g->status = dc_fail(DC_ERROR_PLUGIN, "the ranks made different calls; each must apply the "
                                             "same operations in the same order");
    (void)snprintf(g->message, sizeof g->message, "%s", dc_error_message());
}

bool dc_guard_allows(MPI_Comm comm, int64_t call) {
    guard *g = current;
    if (!g || g->comm != comm) return true;
    meet(g, call, DC_OK);
    return g->status == DC_OK;
}

dc_status dc_guard_status(void) {
    if (!current || current->status == DC_OK) return DC_OK;
    return dc_fail(current->status, "%s", current->message);
}

dc_status dc_guarded(MPI_Comm comm, dc_status (*work)(void *context), void *context) {
    if (dc_ranks(comm) == 1) return work(context);
    if (!dc_guard_allows(comm, ENTERING)) return dc_guard_status();
    guard g = {.comm = comm}, *outer = current;
    current = &g;
    dc_status status = work(context);
    meet(&g, status == DC_OK ? LEAVING : FAILING, status);
    status = dc_guard_status();
    current = outer;
    return status;
}
