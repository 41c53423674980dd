#include "traffic.h"

#include <mpi.h>

traffic divcurl_traffic;

static void count_message(int count, MPI_Datatype type) {
    int size = 0;
    MPI_Type_size(type, &size);
    divcurl_traffic.messages++;
    divcurl_traffic.bytes += (double)count * size;
}

/* Defines MPI_name to do `counting` and then call the library's own. */
#define INTERCEPT(name, parameters, arguments, counting)                                           \
    int MPI_##name parameters {                                                                    \
        counting;                                                                                  \
        return PMPI_##name arguments;                                                              \
    }

/* clang-format off */
#define SEND const void *buf, int count, MPI_Datatype datatype, int dest, int tag, MPI_Comm comm
#define SENT buf, count, datatype, dest, tag, comm
INTERCEPT(Send, (SEND), (SENT), count_message(count, datatype))
INTERCEPT(Rsend, (SEND), (SENT), count_message(count, datatype))
INTERCEPT(Ssend, (SEND), (SENT), count_message(count, datatype))
INTERCEPT(Isend, (SEND, MPI_Request *request), (SENT, request), count_message(count, datatype))

#define REDUCE const void *sendbuf, void *recvbuf, int count, MPI_Datatype datatype, MPI_Op op
#define REDUCED sendbuf, recvbuf, count, datatype, op
#define OTHER divcurl_traffic.collectives++
INTERCEPT(Allreduce, (REDUCE, MPI_Comm comm), (REDUCED, comm), divcurl_traffic.reductions++)
INTERCEPT(Reduce, (REDUCE, int root, MPI_Comm comm), (REDUCED, root, comm), OTHER)
INTERCEPT(Scan, (REDUCE, MPI_Comm comm), (REDUCED, comm), OTHER)

#define SHARE const void *sendbuf, int sendcount, MPI_Datatype sendtype, \
              void *recvbuf, int recvcount, MPI_Datatype recvtype
#define SHARED sendbuf, sendcount, sendtype, recvbuf, recvcount, recvtype
INTERCEPT(Allgather, (SHARE, MPI_Comm comm), (SHARED, comm), OTHER)
INTERCEPT(Alltoall, (SHARE, MPI_Comm comm), (SHARED, comm), OTHER)
INTERCEPT(Gather, (SHARE, int root, MPI_Comm comm), (SHARED, root, comm), OTHER)
INTERCEPT(Barrier, (MPI_Comm comm), (comm), OTHER)
INTERCEPT(Bcast, (void *buffer, int count, MPI_Datatype datatype, int root, MPI_Comm comm),
          (buffer, count, datatype, root, comm), OTHER)
/* clang-format on */
