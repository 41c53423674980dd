/* Collective building blocks. */
#ifndef DC_BASE_COMM_H
#define DC_BASE_COMM_H

#include "base/pool.h"

DC_BEGIN_DECLS

int dc_rank(MPI_Comm comm);
int dc_ranks(MPI_Comm comm);

double dc_sum(MPI_Comm comm, double value);
double dc_max(MPI_Comm comm, double value);
dc_gid dc_count(MPI_Comm comm, dc_gid value);

/* Items that arrived from other ranks, grouped by sender and in the order sent. */
typedef struct {
    void *items;
    dc_index count;
    dc_index *starts; /* rank r sent items starts[r] to starts[r + 1] - 1 */
} dc_delivery;

/* Sends item i to rank destinations[i], which may be this one. The pool owns the delivery. A
 * failure that the pool remembers, on any rank, fails the call before `items` is read. */
dc_status dc_deliver(MPI_Comm comm, size_t count, const int *destinations, const void *items,
                     size_t item_size, dc_pool *pool, dc_delivery *delivery);

DC_END_DECLS
#endif
