/* The benchmark's measurements that Lua cannot make. */
#ifndef HOST_BENCH_MEASURES_H
#define HOST_BENCH_MEASURES_H

#include <divcurl/operator.h>

typedef struct {
    dc_iteration iteration;
    double seconds[2];        /* set-up and solve */
    double relative_residual; /* of the peer's solution, with our operator */
} peer_run;

/* Hands a problem on one rank to Trilinos's own solver. `coordinates` are those that it builds its
 * prolongator from. */
dc_status measure_peer(const dc_problem *problem, const double (*coordinates)[3],
                       int chebyshev_degree, double tolerance, peer_run *run);

typedef struct {
    double bytes, seconds;
} transfer;

/* The quickest of several products with A, and of as many passes of a = b + s c over arrays too
 * long for the caches. Each array counts once for each pass that reads it and once if written.
 * `cached` is the time that the product's arithmetic takes when all its data are in cache. */
dc_status measure_bandwidth(const dc_problem *problem, transfer *product, transfer *stream,
                            double *cached);

#endif
