/* divcurl.native.bench, for the command `bench`. */
#include "../mesh.h"
#include "../objects.h"
#include "measures.h"
#include "scripts/traffic/traffic.h"

#include "base/comm.h"
#include "base/sort.h"
#include "base/system.h"
#include "linalg/slices.h"
#include "ml_bridge/bench.h"
#include "solver/solver.h"

#include <dlfcn.h>

/* peer(problem, Chebyshev degree, tolerance, mesh) -> run. The mesh gives the coordinates. */
static int peer(lua_State *L) {
    const dc_problem *problem = host_check_problem(L, 1)->problem;
    const dc_mesh *mesh = dc_problem_mesh(problem), *model = host_mesh(L, 4);
    const dc_index nodes = mesh->entities[0].layout->owned;
    if (dc_ranks(mesh->comm) > 1 || mesh->cell != &dc_hexahedron ||
        model->entities[0].layout->owned != nodes)
        host_raise(L, "the peer needs one rank, and hexahedral meshes of one size");
    dc_pool *pool = host_scope(L);
    const dc_index *own = dc_sort_order(pool, nodes, mesh->node_ids),
                   *theirs = dc_sort_order(pool, nodes, model->node_ids);
    double(*coordinates)[3] = dc_pool_allocate(pool, (size_t)nodes, sizeof *coordinates);
    host_check(L, dc_pool_status(pool));
    for (dc_index n = 0; n < nodes; n++)
        for (int c = 0; c < 3; c++) coordinates[own[n]][c] = model->coordinates[theirs[n]][c];

    peer_run run;
    host_check(L, measure_peer(problem, (const double(*)[3])coordinates,
                               (int)luaL_checkinteger(L, 2), luaL_checknumber(L, 3), &run));
    lua_newtable(L);
    host_set_text(L, "status", dc_outcome_name(run.iteration.outcome));
    host_set_number(L, "iterations", run.iteration.iterations);
    host_set_number(L, "setup", run.seconds[0]);
    host_set_number(L, "solve", run.seconds[1]);
    host_set_number(L, "relative_residual", run.relative_residual);
    host_set_number(L, "peak_bytes", dc_peak_bytes());
    return 1;
}

/* bandwidth(problem) -> the kernel's name, and the bytes and seconds of a product and a stream */
static int bandwidth(lua_State *L) {
    transfer product, stream;
    double cached = 0;
    host_check(L, measure_bandwidth(host_check_problem(L, 1)->problem, &product, &stream, &cached));
    int count = 0;
    const dc_kernel *kernels = dc_kernels(&count);
    lua_newtable(L);
    host_set_text(L, "kernel", kernels[count - 1].name);
    host_set_number(L, "bytes", product.bytes);
    host_set_number(L, "seconds", product.seconds);
    host_set_number(L, "cached_seconds", cached);
    host_set_number(L, "stream_bytes_per_second", stream.bytes / stream.seconds);
    return 1;
}

/* traffic() -> this rank's counts so far, and its peak memory */
static int count_traffic(lua_State *L) {
    const traffic *counts = dlsym(RTLD_DEFAULT, "divcurl_traffic");
    if (!counts) host_raise(L, "libdivcurl_traffic.so is not preloaded");
    lua_newtable(L);
    host_set_number(L, "messages", counts->messages);
    host_set_number(L, "bytes", counts->bytes);
    host_set_number(L, "reductions", counts->reductions);
    host_set_number(L, "collectives", counts->collectives);
    host_set_number(L, "peak_bytes", dc_peak_bytes());
    return 1;
}

/* largest(number) -> that of all ranks */
static int largest(lua_State *L) {
    lua_pushnumber(L, dc_max(MPI_COMM_WORLD, luaL_checknumber(L, 1)));
    return 1;
}

/* levels(problem) -> the rows of each of ML's levels, and how many ranks have any */
static int levels(lua_State *L) {
    enum { MOST = 20 };
    const dc_hierarchy *hierarchy = &host_check_problem(L, 1)->solver->hierarchy;
    if (!hierarchy->multigrid_settings) host_raise(L, "the paper's solver has not run");
    int rows[MOST];
    const int count = dc_ml_level_rows(hierarchy->multigrid, MOST, rows);
    lua_newtable(L);
    for (int level = 0; level < count; level++) {
        lua_newtable(L);
        host_set_number(L, "rows", dc_sum(MPI_COMM_WORLD, rows[level]));
        host_set_number(L, "ranks", dc_sum(MPI_COMM_WORLD, rows[level] > 0));
        lua_rawseti(L, -2, level + 1);
    }
    return 1;
}

/* library() -> the path of libdivcurl, beside which the counting library is */
static int library(lua_State *L) {
    Dl_info info;
    if (!dladdr(dc_version(), &info)) host_raise(L, "cannot find the library's path");
    lua_pushstring(L, info.dli_fname);
    return 1;
}

void bind_bench(lua_State *L) {
    static const luaL_Reg functions[] = {
        {"peer", peer},       {"bandwidth", bandwidth}, {"traffic", count_traffic},
        {"largest", largest}, {"levels", levels},       {"library", library},
        {NULL, NULL}};
    luaL_newlib(L, functions);
    lua_setfield(L, -2, "bench");
}
