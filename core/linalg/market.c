#include "linalg/market.h"

#include "base/comm.h"
#include "linalg/slices.h"

enum { PIECE = 1 << 16, LONGEST_LINE = 80, TAG = 0x3a };

/* The ranks' lines, in order of rank. */
typedef struct {
    MPI_Comm comm;
    FILE *stream;
    int rank, length;
    char text[PIECE];
} funnel;

static void flush(funnel *f) {
    if (f->rank == 0)
        (void)fwrite(f->text, 1, (size_t)f->length, f->stream); /* the caller asks ferror */
    else
        MPI_Ssend(f->text, f->length, MPI_CHAR, 0, TAG, f->comm);
    f->length = 0;
}

static void add_line(funnel *f, dc_gid row, dc_gid column, double value) {
    if (f->length > PIECE - LONGEST_LINE) flush(f);
    char *end = f->text + f->length;
    f->length += row ? snprintf(end, LONGEST_LINE, "%lld %lld %.17g\n", (long long)row,
                                (long long)column, value)
                     : snprintf(end, LONGEST_LINE, "%.17g\n", value);
}

/* An empty piece ends a rank's turn. */
static void drain(funnel *f) {
    if (f->length > 0) flush(f);
    if (f->rank > 0) flush(f);
    for (int rank = 1; f->rank == 0 && rank < dc_ranks(f->comm);) {
        MPI_Status status;
        MPI_Recv(f->text, PIECE, MPI_CHAR, rank, TAG, f->comm, &status);
        MPI_Get_count(&status, MPI_CHAR, &f->length);
        rank += f->length == 0;
        flush(f);
    }
}

/* Numbers the entries that are kept from 1, gives the others 0, and returns how many are kept. */
static dc_gid renumber(const bool *skipped, dc_vector *numbers) {
    const dc_layout *layout = numbers->layout;
    dc_index kept = 0;
    for (dc_index i = 0; i < layout->owned; i++) kept += !skipped || !skipped[i];
    dc_gid last = dc_first_index(layout->comm, kept);
    for (dc_index i = 0; i < layout->owned; i++)
        numbers->values[i] = skipped && skipped[i] ? 0 : (double)++last;
    dc_vector_update_ghosts(numbers);
    return dc_count(layout->comm, kept);
}

/* Counts the entries to write, and writes them if there is a funnel. */
static dc_gid list_entries(const dc_matrix *a, const dc_vector *rows, const dc_vector *columns,
                           funnel *f) {
    dc_gid count = 0;
    for (dc_index i = 0; i < a->rows->owned; i++) {
        const dc_row row = dc_row_of(a, i);
        for (dc_index e = 0; e < row.length && rows->values[i] > 0; e++) {
            const double column = columns->values[dc_row_column(&row, e)];
            if (column == 0 || dc_row_value(&row, e) == 0) continue;
            count++;
            if (f) add_line(f, (dc_gid)rows->values[i], (dc_gid)column, dc_row_value(&row, e));
        }
    }
    return count;
}

dc_status dc_market_matrix(FILE *stream, const char *comment, const dc_matrix *a,
                           const bool *skipped_rows, const bool *skipped_columns) {
    DC_SCOPE(scratch);
    MPI_Comm comm = a->rows->comm;
    dc_vector *rows = dc_vector_in(&scratch, a->rows),
              *columns = dc_vector_in(&scratch, a->columns);
    DC_TRY(dc_pool_agree(&scratch, comm));
    const long long height = renumber(skipped_rows, rows),
                    width = renumber(skipped_columns, columns),
                    entries = dc_count(comm, list_entries(a, rows, columns, NULL));
    funnel f = {comm, stream, .rank = dc_rank(comm)};
    if (f.rank == 0)
        (void)fprintf(stream,
                      "%%%%MatrixMarket matrix coordinate real general\n%% %s\n%lld %lld %lld\n",
                      comment, height, width, entries);
    list_entries(a, rows, columns, &f);
    drain(&f);
    return DC_OK;
}

dc_status dc_market_array(FILE *stream, const char *comment, int count,
                          const dc_vector *const columns[], const bool *skipped_rows) {
    DC_SCOPE(scratch);
    const dc_layout *layout = columns[0]->layout;
    dc_vector *rows = dc_vector_in(&scratch, layout);
    DC_TRY(dc_pool_agree(&scratch, layout->comm));
    const long long height = renumber(skipped_rows, rows);
    funnel f = {layout->comm, stream, .rank = dc_rank(layout->comm)};
    if (f.rank == 0)
        (void)fprintf(stream, "%%%%MatrixMarket matrix array real general\n%% %s\n%lld %d\n",
                      comment, height, count);
    for (int c = 0; c < count; c++) {
        for (dc_index i = 0; i < layout->owned; i++)
            if (rows->values[i] > 0) add_line(&f, 0, 0, columns[c]->values[i]);
        drain(&f);
    }
    return DC_OK;
}
