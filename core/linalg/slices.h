/* How a matrix is stored and multiplied.
 *
 * A slice is up to 32 consecutive rows in which each row's columns are those of the row before,
 * plus one. It keeps only its first row's columns, and multiplies with contiguous loads where CSR
 * would gather. If its rows also have equal values, it keeps those once. So a matrix from a mesh
 * that is numbered along its grid lines (mesh/lines.h) is up to 32 times smaller than in CSR.
 *
 * Rows with no such neighbours are sorted by length, and a bundle stores eight of them side by
 * side, padded with zeros to one length. Its product gathers, but has no branch that depends on a
 * row, and eight independent sums.
 *
 * Both lie within blocks of rows, whose products fit in the first-level cache. A block has its
 * slices first, in the order of their rows, and then its bundles. */
#ifndef DC_LINALG_SLICES_H
#define DC_LINALG_SLICES_H

#include "linalg/layout.h"
#include "linalg/precision.h"

#include <divcurl/matrix.h>
#include <divcurl/process.h>

DC_BEGIN_DECLS

enum {
    DC_SLICE_HEIGHT = DC_VECTOR_PADDING,
    DC_HALF_HEIGHT = DC_SLICE_HEIGHT / 2,
    DC_BUNDLE_HEIGHT = 8,
    DC_BLOCK_ROWS = 1024
};

/* A slice or a bundle. */
typedef struct {
    dc_index length; /* entries in each row */
    uint16_t row;    /* a slice's first, counted from its block's */
    uint8_t height;  /* 0 for a bundle */
    uint8_t lanes; /* values for each entry: 1 for all rows, or the half, full or bundle's height */
} dc_slice;

/* Where a slice starts. Products go through the slices in order, and do not read these. */
typedef struct {
    size_t columns, values;
} dc_slice_start;

/* Where a row is. */
typedef struct {
    uint16_t slice; /* counted from its block's first */
    uint8_t lane;
    uint8_t padding; /* the entries that a bundle has beyond the row's own */
} dc_row_place;

/* The rows of a bundle, counted from their block's first. A lane that is left over repeats one. */
typedef uint16_t dc_bundle_rows[DC_BUNDLE_HEIGHT];

typedef struct {
    size_t columns, values, fresh;
    dc_index slice, bundle;
    dc_index slices, bundles, fresh_count; /* how many it has */
    dc_index reach; /* past the last owned column that the slices up to here read */
    bool reads_ghosts;
} dc_block_start;

struct dc_slices {
    struct dc_unstored_state *unstored; /* NULL, unless its maker multiplies (unstored.h) */

    dc_index count, bundle_count; /* the first includes the second */
    dc_slice *slices;
    dc_slice_start *starts; /* and where the last one ends */
    dc_bundle_rows *bundles;
    dc_row_place *of_row;
    /* For each block, a column in each cache line of x that its bundles read and those of the block
     * before do not. */
    dc_index *fresh;
    dc_index *columns;
    double *values;
    float *singles; /* the same, from the first product in single precision on */
    bool has_singles;
    dc_block_start *blocks; /* and an empty one after the last */
    double *work;           /* if not NULL, each product adds the number of entries to it */
    dc_vector *operand;     /* room for a vector that lacks this matrix's ghosts */
};

/* A row where it is stored. Entry e has the column columns[e * column_stride] + shift, and the
 * value values[e * stride]. */
typedef struct {
    dc_index length, shift;
    ptrdiff_t stride, column_stride;
    const dc_index *columns;
    const double *values;
} dc_row;

static inline dc_row dc_row_of(const dc_matrix *a, dc_index row) {
    const struct dc_slices *s = a->slices;
    const dc_row_place place = s->of_row[row];
    const dc_index index = s->blocks[(size_t)row / DC_BLOCK_ROWS].slice + place.slice;
    const dc_slice slice = s->slices[index];
    const dc_slice_start start = s->starts[index];
    const bool bundled = slice.height == 0;
    const dc_row view = {slice.length - place.padding,
                         bundled ? 0 : place.lane,
                         slice.lanes,
                         bundled ? DC_BUNDLE_HEIGHT : 1,
                         s->columns + start.columns + (bundled ? place.lane : 0),
                         s->values + start.values + (slice.lanes > 1 ? place.lane : 0)};
    return view;
}
static inline dc_index dc_row_column(const dc_row *row, dc_index e) {
    return row->columns[e * row->column_stride] + row->shift;
}
static inline double dc_row_value(const dc_row *row, dc_index e) {
    return row->values[e * row->stride];
}

/* Writes, in x's precision, the products of `count` rows from `first`, which starts a block, and
 * may write DC_SLICE_HEIGHT values more. */
typedef void dc_block_kernel(const dc_matrix *a, dc_index first, dc_index count, const dc_vector *x,
                             void *y);

typedef struct {
    const char *name;
    dc_block_kernel *multiply;
} dc_kernel;

/* The kernels up to the vector path in use: the reference first, and that path's last. */
const dc_kernel *dc_kernels(int *count);

/* One of the products that a sweep sums. */
typedef struct {
    const dc_matrix *a;
    const dc_vector *x;
} dc_term;

/* Takes a block of a sweep's result, in its vectors' precision, while it is in cache. It must not
 * change a term's vector. */
typedef void dc_block_consumer(void *context, dc_index first, dc_index count, const void *product);

/* Collective. Sums the products of terms with the same rows and different column layouts, block by
 * block. Blocks that read no ghosts come first, while the ghosts travel. Vectors in single
 * precision must be on their matrices' column layouts. */
void dc_sweep(int count, const dc_term terms[], dc_block_consumer *consume, void *context);

/* Collective. x with the ghosts that the matrix reads: x itself, or a copy that the matrix keeps.
 */
const dc_vector *dc_matrix_operand(const dc_matrix *a, const dc_vector *x);

/* The consumer that stores to the dc_vector that is its context. */
dc_block_consumer dc_store_block;

/* The consumer that stores b minus the product to r. Its context is a dc_residual. */
typedef struct {
    const dc_vector *b;
    dc_vector *r;
} dc_residual;
dc_block_consumer dc_store_residual;

/* Not collective. The sum of the squares of each row's entries. */
void dc_matrix_row_squares(const dc_matrix *a, dc_vector *squares);

/* The bytes of the matrix that a product reads. */
double dc_matrix_bytes(const dc_matrix *a, bool single);

DC_END_DECLS
#endif
