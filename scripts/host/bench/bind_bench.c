/* divcurl.native.bench, for the command `bench`. */
#include "mesh/mesh.h"
#include "problem/objects.h"
#include "traffic.h"

#include <divcurl/backends.h>
#include <divcurl/bench.h>
#if DC_HAS_ML
#include <divcurl/ml_bench.h>
#endif
#if DC_HAS_HYPRE
#include <divcurl/hypre_bench.h>
#endif

#include <dlfcn.h>

static void push_peer_run(lua_State *L, const dc_peer_run *run) {
    lua_newtable(L);
    host_set_text(L, "status", dc_outcome_name(run->iteration.outcome));
    host_set_number(L, "iterations", run->iteration.iterations);
    host_set_number(L, "setup", run->seconds[0]);
    host_set_number(L, "solve", run->seconds[1]);
    host_set_number(L, "relative_residual", run->relative_residual);
}

#if DC_HAS_ML
/* peer(problem, Chebyshev degree, tolerance, mesh) -> run. The mesh gives the coordinates. */
static int peer(lua_State *L) {
    const dc_problem *problem = host_check_problem(L, 1)->problem;
    dc_peer_run run;
    host_check(L, dc_measure_peer(problem, dc_peer_solve, host_mesh(L, 4),
                                  (int)luaL_checkinteger(L, 2), luaL_checknumber(L, 3), &run));
    push_peer_run(L, &run);
    host_set_number(L, "peak_bytes", dc_peak_bytes());
    return 1;
}
#endif

#if DC_HAS_HYPRE
/* A field of the table on top of the stack. */
static double number(lua_State *L, const char *key) {
    if (lua_getfield(L, -1, key) != LUA_TNUMBER)
        host_raise(L, "the peer needs a number for %s", key);
    const double value = lua_tonumber(L, -1);
    lua_pop(L, 1);
    return value;
}

static dc_peer_multigrid multigrid_of(lua_State *L, const char *key) {
    if (lua_getfield(L, -1, key) != LUA_TTABLE) host_raise(L, "the peer needs a table for %s", key);
    const dc_peer_multigrid m = {
        (int)number(L, "coarsening"),           (int)number(L, "aggressive_levels"),
        (int)number(L, "relaxation"),           (int)number(L, "interpolation"),
        (int)number(L, "widest_interpolation"), number(L, "threshold")};
    lua_pop(L, 1);
    return m;
}

/* split_peer(problem, tolerance, the fields of dc_split_settings) -> run */
static int split_peer(lua_State *L) {
    const dc_problem *problem = host_check_problem(L, 1)->problem;
    luaL_checktype(L, 3, LUA_TTABLE);
    lua_getfield(L, 3, "breadth_first");
    const bool breadth_first = lua_toboolean(L, -1);
    lua_settop(L, 3);
    const dc_split_settings settings = {breadth_first,
                                        (int)number(L, "cycle"),
                                        (int)number(L, "smoother"),
                                        (int)number(L, "sweeps"),
                                        multigrid_of(L, "auxiliary"),
                                        multigrid_of(L, "nodal")};
    dc_split_run run;
    host_check(L, dc_measure_split_peer(problem, dc_hypre_peer_solve, &settings,
                                        luaL_checknumber(L, 2), &run));
    lua_newtable(L);
    push_peer_run(L, &run.curl_curl);
    lua_setfield(L, -2, "curl_curl");
    push_peer_run(L, &run.laplacian);
    lua_setfield(L, -2, "laplacian");
    host_set_number(L, "relative_residual", run.relative_residual);
    host_set_number(L, "rounding", run.rounding);
    return 1;
}
#endif

/* bandwidth(problem) -> the kernel's name, and the bytes and seconds of a product and a stream */
static int bandwidth(lua_State *L) {
    dc_bandwidth measured;
    host_check(L, dc_measure_bandwidth(host_check_problem(L, 1)->problem, &measured));
    lua_newtable(L);
    host_set_text(L, "kernel", measured.kernel);
    host_set_number(L, "bytes", measured.bytes);
    host_set_number(L, "seconds", measured.seconds);
    host_set_number(L, "cached_seconds", measured.cached_seconds);
    host_set_number(L, "stream_bytes_per_second", measured.stream);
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

#if DC_HAS_ML
/* levels(problem) -> the rows of each of ML's levels, and how many ranks have any */
static int levels(lua_State *L) {
    enum { MOST = 20 };
    void *multigrid = dc_solver_multigrid(host_check_problem(L, 1)->solver);
    if (!multigrid) host_raise(L, "the paper's solver has not run");
    int rows[MOST];
    const int count = dc_ml_level_rows(multigrid, MOST, rows);
    lua_newtable(L);
    for (int level = 0; level < count; level++) {
        lua_newtable(L);
        host_set_number(L, "rows", dc_sum(MPI_COMM_WORLD, rows[level]));
        host_set_number(L, "ranks", dc_sum(MPI_COMM_WORLD, rows[level] > 0));
        lua_rawseti(L, -2, level + 1);
    }
    return 1;
}

#endif

/* library() -> the path of libdivcurl, beside which the counting library is */
static int library(lua_State *L) {
    Dl_info info;
    if (!dladdr(dc_version(), &info)) host_raise(L, "cannot find the library's path");
    lua_pushstring(L, info.dli_fname);
    return 1;
}

void bind_bench(lua_State *L) {
    static const luaL_Reg functions[] = {
#if DC_HAS_ML
        {"peer", peer},
        {"levels", levels},
#endif
#if DC_HAS_HYPRE
        {"split_peer", split_peer},
#endif
        {"bandwidth", bandwidth},
        {"traffic", count_traffic},
        {"largest", largest},
        {"library", library},
        {NULL, NULL}
    };
    luaL_newlib(L, functions);
    lua_setfield(L, -2, "bench");
}
