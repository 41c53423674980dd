/* Packs rows into slices and bundles. */
#include "linalg/slices.h"

#include <string.h>

/* A row of the present block that waits for a bundle. */
typedef struct {
    dc_index row, length;
    size_t start; /* in the arrays of loose entries */
} loose_row;

typedef struct {
    dc_matrix *matrix;
    dc_pool *pool, *scratch;
    size_t slice_room, start_room, bundle_room, column_room, value_room;
    dc_block_start *block; /* the present one */

    /* Rows from `first` that are shifts of each other, and wait to be stored; then room for one
     * more. */
    size_t widest;
    dc_index first, height, length;
    dc_index *columns;
    double *values; /* [DC_SLICE_HEIGHT + 1][widest] */

    dc_index loose_count;
    loose_row *loose, *sorted; /* [DC_BLOCK_ROWS] */
    dc_index *loose_columns;
    double *loose_values;
    dc_index *reader; /* [cache line of x]: 2 + the last block whose bundles read it, or 0 */
    size_t fresh_room, loose_entries, loose_column_room, loose_value_room;
} packer;

static double *waiting_row(const packer *p, dc_index r) {
    return p->values + (size_t)r * p->widest;
}

/* Appends a slice or a bundle with so many columns, for the caller to fill from `at`. */
static bool append(packer *p, dc_slice slice, size_t columns, dc_slice_start *at) {
    struct dc_slices *s = p->matrix->slices;
    *at = s->starts[s->count];
    const dc_slice_start end = {at->columns + columns,
                                at->values + (size_t)slice.length * slice.lanes};
    if (!DC_RESERVE(p->pool, s->slices, p->slice_room, (size_t)s->count + 1) ||
        !DC_RESERVE(p->pool, s->starts, p->start_room, (size_t)s->count + 2) ||
        !DC_RESERVE(p->pool, s->columns, p->column_room, end.columns) ||
        !DC_RESERVE(p->pool, s->values, p->value_room, end.values))
        return false;
    s->slices[s->count] = slice;
    s->starts[++s->count] = end;
    return true;
}

/* Notes that a row is in what was appended last. */
static void place_row(const packer *p, dc_index row, int lane, dc_index padding) {
    struct dc_slices *s = p->matrix->slices;
    s->of_row[row] =
        (dc_row_place){(uint16_t)(s->count - 1 - p->block->slice), (uint8_t)lane, (uint8_t)padding};
}

/* Stores the waiting rows from r on as one slice. */
static void store_slice(packer *p, dc_index r, dc_index height, int lanes) {
    struct dc_slices *s = p->matrix->slices;
    const dc_index first = p->first + r, owned = p->matrix->columns->owned;
    const dc_slice slice = {p->length, (uint16_t)(first % DC_BLOCK_ROWS), (uint8_t)height,
                            (uint8_t)lanes};
    dc_slice_start at;
    if (!append(p, slice, (size_t)p->length, &at)) return;

    for (dc_index e = 0; e < p->length; e++) {
        const dc_index column = p->columns[e] + r, end = column + height;
        s->columns[at.columns + (size_t)e] = column;
        if (end > p->block->reach && end <= owned) p->block->reach = end;
        p->block->reads_ghosts |= end > owned;
    }
    for (int l = 0; l < lanes; l++) {
        const double *row = waiting_row(p, r + (l < height ? l : 0));
        double *values = s->values + at.values + l;
        for (ptrdiff_t e = 0; e < p->length; e++) values[e * lanes] = row[e];
    }
    for (int l = 0; l < height; l++) place_row(p, first + l, l, 0);
    p->block->slices++;
}

/* Keeps waiting row r for the end of its block. */
static void set_aside(packer *p, dc_index r) {
    const size_t start = p->loose_entries, end = start + (size_t)p->length;
    if (!DC_RESERVE(p->scratch, p->loose_columns, p->loose_column_room, end) ||
        !DC_RESERVE(p->scratch, p->loose_values, p->loose_value_room, end))
        return;
    const double *values = waiting_row(p, r);
    for (size_t e = 0; e < end - start; e++) {
        p->loose_columns[start + e] = p->columns[e] + r;
        p->loose_values[start + e] = values[e];
    }
    p->loose[p->loose_count++] = (loose_row){p->first + r, p->length, start};
    p->loose_entries = end;
}

/* Stores rows, the longest first, side by side. Padding repeats a column of its row, so that it
 * reads nothing new. */
static void store_bundle(packer *p, const loose_row *rows, int count) {
    struct dc_slices *s = p->matrix->slices;
    const dc_index length = rows[0].length;
    dc_slice_start at;
    if (!DC_RESERVE(p->pool, s->bundles, p->bundle_room, (size_t)s->bundle_count + 1) ||
        !append(p, (dc_slice){length, .lanes = DC_BUNDLE_HEIGHT}, (size_t)length * DC_BUNDLE_HEIGHT,
                &at))
        return;
    for (int l = 0; l < DC_BUNDLE_HEIGHT; l++) {
        const loose_row row = rows[l < count ? l : 0];
        const dc_index *from_columns = p->loose_columns + row.start;
        const double *from_values = p->loose_values + row.start;
        dc_index *columns = s->columns + at.columns + l;
        double *values = s->values + at.values + l;
        for (ptrdiff_t e = 0; e < row.length; e++) {
            columns[e * DC_BUNDLE_HEIGHT] = from_columns[e];
            values[e * DC_BUNDLE_HEIGHT] = from_values[e];
        }
        for (ptrdiff_t e = row.length; e < length; e++) {
            columns[e * DC_BUNDLE_HEIGHT] = from_columns[0];
            values[e * DC_BUNDLE_HEIGHT] = 0;
        }
        s->bundles[s->bundle_count][l] = (uint16_t)(row.row % DC_BLOCK_ROWS);
        if (l < count) place_row(p, row.row, l, length - row.length);
    }
    p->block->bundles++;
    s->bundle_count++;
}

/* Sorts the loose rows by falling length, and keeps the order of those that are equally long, as
 * they read nearby columns. It takes the lengths' digits from the last. */
static void sort_loose_rows(packer *p) {
    enum { BITS = 6, DIGITS = 1 << BITS };
    for (int shift = 0; shift < 31 && p->matrix->widest >> shift > 0; shift += BITS) {
        dc_index ends[DIGITS] = {0};
        for (dc_index i = 0; i < p->loose_count; i++)
            ends[(p->loose[i].length >> shift) % DIGITS]++;
        for (int digit = DIGITS - 1; digit > 0; digit--) ends[digit - 1] += ends[digit];
        for (dc_index i = p->loose_count; i-- > 0;)
            p->sorted[--ends[(p->loose[i].length >> shift) % DIGITS]] = p->loose[i];
        loose_row *sorted = p->sorted;
        p->sorted = p->loose, p->loose = sorted;
    }
}

/* Whether a row may be padded to a length. An empty one has no column to pad with. */
static bool fits(dc_index length, dc_index longest) {
    return length == longest || (length > 0 && longest - length <= UINT8_MAX);
}

enum { COLUMNS_A_LINE = 64 / sizeof(double) };

static void list_fresh_columns(packer *p) {
    struct dc_slices *s = p->matrix->slices;
    if (!DC_RESERVE(p->pool, s->fresh, p->fresh_room, p->block->fresh + p->loose_entries + 1))
        return;
    const dc_index reader = 2 + (dc_index)(p->block - s->blocks), *columns = p->loose_columns;
    dc_index *fresh = s->fresh + p->block->fresh, count = 0, last = -1;
    for (size_t e = 0; e < p->loose_entries; e++) {
        const dc_index column = columns[e];
        dc_index *before = &p->reader[(size_t)column / COLUMNS_A_LINE];
        if (*before != reader) {
            if (*before < reader - 1) fresh[count++] = column;
            *before = reader;
        }
        if (column > last) last = column;
    }
    p->block->fresh_count = count;
    p->block->reads_ghosts |= last >= p->matrix->columns->owned;
}

static void store_loose_rows(packer *p) {
    list_fresh_columns(p);
    sort_loose_rows(p);
    for (dc_index first = 0, count = 0; first < p->loose_count; first += count) {
        const loose_row *rows = p->loose + first;
        count = 1;
        while (count < DC_BUNDLE_HEIGHT && first + count < p->loose_count &&
               fits(rows[count].length, rows[0].length))
            count++;
        store_bundle(p, rows, count);
    }
    p->loose_count = 0;
    p->loose_entries = 0;
}

/* A slice costs as much as DC_HALF_HEIGHT rows with contiguous loads, and so about as much as this
 * many in a bundle. */
enum { LEAST_HEIGHT = 3 };

/* Cuts the waiting rows where their values change. If that leaves many pieces, one slice with a
 * value for each row is quicker, and is worth its memory when at least half full. */
static void flush(packer *p) {
    enum { FEW = 3 };
    if (p->height < LEAST_HEIGHT) {
        for (dc_index r = 0; r < p->height; r++) set_aside(p, r);
        return;
    }
    dc_index cuts[DC_SLICE_HEIGHT + 1] = {0}, pieces = 0;
    const size_t bytes = (size_t)p->length * sizeof(double);
    for (dc_index r = 1; r <= p->height; r++)
        if (r == p->height || memcmp(waiting_row(p, r), waiting_row(p, r - 1), bytes) != 0)
            cuts[++pieces] = r;
    if (pieces > FEW && 2 * p->height >= DC_HALF_HEIGHT) {
        store_slice(p, 0, p->height, p->height > DC_HALF_HEIGHT ? DC_SLICE_HEIGHT : DC_HALF_HEIGHT);
        return;
    }
    for (dc_index i = 0; i < pieces; i++) {
        if (cuts[i + 1] - cuts[i] >= LEAST_HEIGHT)
            store_slice(p, cuts[i], cuts[i + 1] - cuts[i], 1);
        else
            for (dc_index r = cuts[i]; r < cuts[i + 1]; r++) set_aside(p, r);
    }
}

static bool continues(const packer *p, dc_index length, const dc_index *columns) {
    if (length != p->length || p->height == 0 || p->height == DC_SLICE_HEIGHT) return false;
    dc_index differences = 0;
    for (dc_index e = 0; e < length; e++) differences |= (columns[e] - p->height) ^ p->columns[e];
    return differences == 0;
}

/* Packs the rows from `first` to before `end`. `columns` is room for one. */
static void pack_block(packer *p, dc_index first, dc_index end, dc_row_source source, void *context,
                       dc_index *columns) {
    dc_matrix *a = p->matrix;
    struct dc_slices *s = a->slices;
    const dc_slice_start at = s->starts[s->count];
    const dc_block_start before = p->block ? *p->block : (dc_block_start){0};
    p->block = &s->blocks[first / DC_BLOCK_ROWS];
    *p->block =
        (dc_block_start){at.columns, at.values,       before.fresh + (size_t)before.fresh_count,
                         s->count,   s->bundle_count, .reach = before.reach};
    p->height = 0;
    for (dc_index row = first; row < end; row++) {
        double *values = waiting_row(p, p->height);
        const dc_index length = source(context, row, columns, values);
        if (!continues(p, length, columns)) {
            flush(p);
            memcpy(p->columns, columns, (size_t)length * sizeof *columns);
            memmove(p->values, values, (size_t)length * sizeof *values);
            p->first = row;
            p->height = 0;
            p->length = length;
        }
        p->height++;
        a->entries += length;
        if (length > a->widest) a->widest = length;
    }
    flush(p);
    store_loose_rows(p);
}

static dc_status pack(dc_matrix *a, dc_index widest, dc_row_source source, void *context,
                      dc_pool *keep) {
    DC_TRY(dc_check_vector_path());
    DC_SCOPE(scratch);
    packer p = {.matrix = a, .pool = keep, .scratch = &scratch, .widest = (size_t)widest};
    p.columns = DC_NEW(&scratch, dc_index, widest);
    p.values = DC_NEW(&scratch, double, (DC_SLICE_HEIGHT + 1) * p.widest);
    p.loose = DC_NEW(&scratch, loose_row, DC_BLOCK_ROWS);
    p.sorted = DC_NEW(&scratch, loose_row, DC_BLOCK_ROWS);
    p.reader = DC_NEW(&scratch, dc_index, a->columns->local / COLUMNS_A_LINE + 1);
    dc_index *columns = DC_NEW(&scratch, dc_index, widest);
    DC_TRY(dc_pool_status(&scratch));
    if (!DC_RESERVE(keep, a->slices->starts, p.start_room, 1)) return dc_pool_status(keep);
    a->slices->starts[0] = (dc_slice_start){0, 0};

    const dc_index rows = a->rows->owned;
    for (dc_index first = 0, end = 0; first < rows; first = end) {
        end = rows - first > DC_BLOCK_ROWS ? first + DC_BLOCK_ROWS : rows;
        pack_block(&p, first, end, source, context, columns);
        DC_TRY(dc_pool_status(keep->failed ? keep : &scratch));
    }
    a->slices->singles = DC_NEW(keep, float, a->slices->starts[a->slices->count].values);
    return dc_pool_status(keep);
}

dc_status dc_matrix_create(const dc_layout *rows, const dc_layout *columns, dc_index widest,
                           dc_row_source source, void *context, dc_matrix **matrix) {
    DC_SCOPE(keep);
    dc_matrix *a = DC_NEW(&keep, dc_matrix, 1);
    struct dc_slices *s = DC_NEW(&keep, struct dc_slices, 1);
    dc_row_place *of_row = DC_NEW(&keep, dc_row_place, rows->owned);
    dc_block_start *blocks = DC_NEW(&keep, dc_block_start, rows->owned / DC_BLOCK_ROWS + 2);
    dc_vector *operand = dc_vector_in(&keep, columns); /* takes no memory until it is used */
    DC_TRY(dc_pool_agree(&keep, rows->comm));
    *s = (struct dc_slices){.of_row = of_row, .blocks = blocks, .operand = operand};
    *a = (dc_matrix){.rows = rows, .columns = columns, .slices = s};
    DC_TRY(dc_agree(rows->comm, pack(a, widest, source, context, &keep)));
    a->pool = dc_pool_take(&keep);
    *matrix = a;
    return DC_OK;
}

void dc_matrix_destroy(dc_matrix *matrix) {
    if (matrix) dc_pool_release(&matrix->pool);
}

dc_index dc_matrix_row(const dc_matrix *a, dc_index row, dc_index *columns, double *values) {
    const dc_row view = dc_row_of(a, row);
    for (dc_index e = 0; e < view.length; e++) {
        columns[e] = dc_row_column(&view, e);
        values[e] = dc_row_value(&view, e);
    }
    return view.length;
}

double dc_matrix_bytes(const dc_matrix *a, bool single) {
    const struct dc_slices *s = a->slices;
    const dc_slice_start end = s->starts[s->count];
    size_t fresh = 0;
    for (dc_index b = 0; b <= a->rows->owned / DC_BLOCK_ROWS; b++)
        fresh += (size_t)s->blocks[b].fresh_count;
    return (double)((size_t)s->count * sizeof(dc_slice) +
                    (size_t)s->bundle_count * sizeof(dc_bundle_rows) +
                    (end.columns + fresh) * sizeof(dc_index) +
                    end.values * (single ? sizeof(float) : sizeof(double)));
}
