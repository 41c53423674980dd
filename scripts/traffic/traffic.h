/* Counts of this rank's MPI calls, Trilinos's included. The benchmark preloads the library that
 * keeps them, so that no other run has its calls intercepted. */
#ifndef TRAFFIC_H
#define TRAFFIC_H

typedef struct {
    double messages, bytes; /* sent from point to point */
    double reductions;      /* MPI_Allreduce */
    double collectives;     /* the others */
} traffic;

extern traffic divcurl_traffic;

#endif
