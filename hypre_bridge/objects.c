/* From the core's layouts and rows to hypre's objects, each owned by a pool. */
#include "bridge.h"

#include <divcurl/process.h>

void dc_hypre_begin(void) {
    static bool started = false;
    if (!started) HYPRE_Init();
    started = true;
    HYPRE_ClearAllErrors();
}

dc_status dc_hypre_status(MPI_Comm comm, const char *work) {
    const int flags = (int)HYPRE_GetError() & ~HYPRE_ERROR_CONV;
    HYPRE_ClearAllErrors();
    if (flags == 0) return dc_agree(comm, DC_OK);
    return dc_agree(comm, flags & HYPRE_ERROR_MEMORY
                              ? dc_fail(DC_ERROR_LIMIT, "hypre ran out of memory in %s", work)
                              : dc_fail(DC_ERROR_BACKEND, "hypre failed in %s, with error flags %d",
                                        work, flags));
}

static HYPRE_BigInt first_of(const dc_layout *layout) {
    return (HYPRE_BigInt)layout->first;
}

static HYPRE_BigInt last_of(const dc_layout *layout) {
    return (HYPRE_BigInt)(layout->first + layout->owned - 1);
}

static dc_status check_size(const dc_layout *layout) {
    if (sizeof(HYPRE_BigInt) >= sizeof(dc_gid) || layout->global <= INT32_MAX) return DC_OK;
    return dc_fail(DC_ERROR_LIMIT, "%lld indices are too many for hypre's 32 bits",
                   (long long)layout->global);
}

static void destroy_matrix(void *matrix) {
    HYPRE_IJMatrixDestroy(matrix);
}

dc_status dc_hypre_matrix_in(dc_pool *pool, const dc_layout *rows, const dc_layout *columns,
                             dc_index widest, dc_row_source source, void *context,
                             HYPRE_ParCSRMatrix *matrix) {
    DC_SCOPE(scratch);
    DC_TRY(check_size(rows));
    DC_TRY(check_size(columns));
    dc_index *local = DC_NEW(&scratch, dc_index, widest);
    HYPRE_BigInt *global = DC_NEW(&scratch, HYPRE_BigInt, widest);
    double *values = DC_NEW(&scratch, double, widest);
    HYPRE_Int *owned = DC_NEW(&scratch, HYPRE_Int, rows->owned),
              *ghosts = DC_NEW(&scratch, HYPRE_Int, rows->owned);
    DC_TRY(dc_pool_agree(&scratch, rows->comm));
    for (dc_index i = 0; i < rows->owned; i++) {
        const dc_index length = source(context, i, local, values);
        for (dc_index e = 0; e < length; e++) (local[e] < columns->owned ? owned : ghosts)[i]++;
    }

    HYPRE_IJMatrix entries = NULL;
    HYPRE_IJMatrixCreate(rows->comm, first_of(rows), last_of(rows), first_of(columns),
                         last_of(columns), &entries);
    dc_pool_defer(pool, destroy_matrix, entries);
    DC_TRY(dc_pool_agree(pool, rows->comm));
    HYPRE_IJMatrixSetObjectType(entries, HYPRE_PARCSR);
    HYPRE_IJMatrixSetDiagOffdSizes(entries, owned, ghosts);
    HYPRE_IJMatrixInitialize(entries);
    for (dc_index i = 0; i < rows->owned; i++) {
        HYPRE_Int length = source(context, i, local, values);
        const HYPRE_BigInt row = first_of(rows) + i;
        for (dc_index e = 0; e < length; e++)
            global[e] = (HYPRE_BigInt)dc_layout_global(columns, local[e]);
        if (length > 0) HYPRE_IJMatrixSetValues(entries, 1, &length, &row, global, values);
    }
    HYPRE_IJMatrixAssemble(entries);
    HYPRE_IJMatrixGetObject(entries, (void **)matrix);
    return dc_hypre_status(rows->comm, "copying a matrix");
}

static void destroy_vector(void *vector) {
    HYPRE_IJVectorDestroy(vector);
}

dc_status dc_hypre_vector_in(dc_pool *pool, const dc_layout *layout, dc_hypre_vector *vector) {
    *vector = (dc_hypre_vector){.owned = layout->owned};
    HYPRE_IJVectorCreate(layout->comm, first_of(layout), last_of(layout), &vector->entries);
    dc_pool_defer(pool, destroy_vector, vector->entries);
    DC_TRY(dc_pool_agree(pool, layout->comm));
    HYPRE_IJVectorSetObjectType(vector->entries, HYPRE_PARCSR);
    HYPRE_IJVectorInitialize(vector->entries);
    HYPRE_IJVectorAssemble(vector->entries);
    HYPRE_IJVectorGetObject(vector->entries, (void **)&vector->object);
    return dc_hypre_status(layout->comm, "making a vector");
}

void dc_hypre_write(const dc_hypre_vector *vector, const double *values) {
    if (vector->owned > 0) HYPRE_IJVectorSetValues(vector->entries, vector->owned, NULL, values);
}

void dc_hypre_read(const dc_hypre_vector *vector, double *values) {
    if (vector->owned > 0) HYPRE_IJVectorGetValues(vector->entries, vector->owned, NULL, values);
}

static void destroy_amg(void *amg) {
    HYPRE_BoomerAMGDestroy(amg);
}

dc_status dc_hypre_amg_in(dc_pool *pool, MPI_Comm comm, HYPRE_Solver *amg) {
    HYPRE_BoomerAMGCreate(amg);
    HYPRE_BoomerAMGSetMaxIter(*amg, 1);
    HYPRE_BoomerAMGSetTol(*amg, 0);
    dc_pool_defer(pool, destroy_amg, *amg);
    return dc_pool_agree(pool, comm);
}
