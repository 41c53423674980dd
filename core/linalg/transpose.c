#include "linalg/slices.h"

#include <string.h>

typedef struct {
    size_t *starts;
    dc_index *columns;
    double *values;
} compressed_rows;

static dc_index stored_row(void *context, dc_index row, dc_index *columns, double *values) {
    const compressed_rows *t = context;
    const size_t length = t->starts[row + 1] - t->starts[row];
    memcpy(columns, t->columns + t->starts[row], length * sizeof *columns);
    memcpy(values, t->values + t->starts[row], length * sizeof *values);
    return (dc_index)length;
}

dc_status dc_transpose_of_rows(dc_pool *pool, const dc_layout *rows, const dc_layout *columns,
                               dc_index widest, dc_row_source source, void *context,
                               dc_matrix **transpose) {
    DC_SCOPE(scratch);
    dc_index *indices = DC_NEW(&scratch, dc_index, widest);
    double *values = DC_NEW(&scratch, double, widest);
    compressed_rows t = {.starts = DC_NEW(&scratch, size_t, columns->local + 2)};
    DC_TRY(dc_pool_agree(&scratch, rows->comm));
    size_t *next = t.starts + 1, longest = 0;
    for (dc_index i = 0; i < rows->local; i++)
        for (dc_index e = source(context, i, indices, values); e-- > 0;) next[indices[e] + 1]++;
    for (dc_index j = 0; j < columns->local; j++) {
        if (next[j + 1] > longest) longest = next[j + 1];
        next[j + 1] += next[j];
    }
    t.columns = DC_NEW(&scratch, dc_index, next[columns->local]);
    t.values = DC_NEW(&scratch, double, next[columns->local]);
    DC_TRY(dc_pool_agree(&scratch, rows->comm));
    for (dc_index i = 0; i < rows->local; i++) {
        for (dc_index e = source(context, i, indices, values); e-- > 0;) {
            t.columns[next[indices[e]]] = i;
            t.values[next[indices[e]]++] = values[e];
        }
    }
    DC_TRY(dc_matrix_create(columns, rows, (dc_index)longest, stored_row, &t, transpose));
    DC_ADOPT(pool, *transpose);
    return DC_OK;
}
