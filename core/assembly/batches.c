/* Groups the cells into batches, and multiplies by each. A rank has all cells around its own rows,
 * so a product needs the ghosts of its argument and no other message. */
#include "assembly/batches.h"

#include "assembly/front.h"
#include "assembly/matrix.h"
#include "linalg/unstored.h"

#include <divcurl/process.h>

#include <string.h>

/* Where one function of a batch's cells is among the mesh's. */
typedef struct {
    dc_index indices[DC_BATCH];
    uint32_t flips; /* a bit for each lane */
} lanes;

typedef struct {
    dc_derived_mass what;
    dc_local mass;
    dc_factored factored;

    /* The cells of a batch have one turn. A lane that is left over has index 0, and no metric. */
    dc_index batches;
    uint8_t *turns;
    lanes *rows, *columns; /* [batch][function] */
    double *metrics;       /* [batch][metric][term][lane] */
    float *singles;        /* the same, from the first product in single precision on */
    bool has_singles;
    dc_batch batch;
} batched;

static ptrdiff_t metrics_in_batch(const batched *b) {
    return (ptrdiff_t)b->factored.metrics * b->factored.terms * DC_BATCH;
}

static void place_functions(const dc_factored_side *side, dc_index cell, int lane, lanes *to) {
    const dc_numbering *numbering = &side->space->numbering;
    const int *functions = side->of_turn[dc_space_turn(side->space, cell)].functions;
    for (int i = 0; i < side->count; i++) {
        to[i].indices[lane] = dc_numbering_cell(numbering, cell)[functions[i]];
        to[i].flips |= (uint32_t)dc_is_flipped(dc_numbering_flips(numbering, cell), functions[i])
                       << lane;
    }
}

static void fill_batches(dc_pool *pool, batched *b) {
    const dc_factored *f = &b->factored;
    const dc_index cells = b->what.space->mesh->cells;
    /* Each turn may leave a batch part full, and the product fetches one beyond the last. */
    const size_t most = (size_t)cells / DC_BATCH + DC_TURNS + 1, size = (size_t)metrics_in_batch(b);
    const bool square = b->what.sides == DC_BOTH_SIDES;
    b->turns = DC_NEW(pool, uint8_t, most);
    b->rows = DC_NEW(pool, lanes, most * (size_t)f->rows.count);
    b->columns = square ? b->rows : DC_NEW(pool, lanes, most * (size_t)f->columns.count);
    b->metrics = DC_NEW(pool, double, most *size);
    b->singles = DC_NEW(pool, float, most *size);
    b->batch = dc_batch_in(pool, f->rows.widest + f->columns.widest, NULL);
    ptrdiff_t open[DC_TURNS] = {0};
    dc_index placed[DC_TURNS] = {0};
    for (dc_index cell = 0; cell < cells && !pool->failed; cell++) {
        const int turn = dc_space_turn(f->rows.space, cell), lane = placed[turn]++ % DC_BATCH;
        if (lane == 0) open[turn] = b->batches++;
        const ptrdiff_t batch = open[turn];
        b->turns[batch] = (uint8_t)turn;
        place_functions(&f->rows, cell, lane, b->rows + batch * f->rows.count);
        if (!square)
            place_functions(&f->columns, cell, lane, b->columns + batch * f->columns.count);
        const double *metrics = dc_metrics_of(f, &b->mass, cell);
        for (size_t t = 0; t < size / DC_BATCH; t++)
            b->metrics[(size_t)batch * size + t * DC_BATCH + (size_t)lane] = metrics[t];
    }
}

static inline __attribute__((always_inline)) void flip(int count, const lanes *functions,
                                                       const dc_batch *batch) {
    DC_WITH_REAL(batch->precision, {
        real *restrict numbers = batch->numbers;
        for (int i = 0; i < count; i++, numbers += DC_BATCH) {
            const uint32_t flips = functions[i].flips;
            if (flips == 0) continue;
            _Pragma("omp simd") for (int l = 0; l < DC_BATCH; l++) numbers[l] *=
                (real)(1 - 2 * (int)(flips >> l & 1));
        }
    });
}

DC_VECTORISED static void gather(int count, const lanes *functions, const dc_vector *x,
                                 const dc_batch *batch) {
    DC_WITH_REAL(x, {
        const real *in = dc_entries(x, 0);
        real *restrict numbers = batch->numbers;
        for (int i = 0; i < count; i++)
            _Pragma("GCC unroll 16") for (int l = 0; l < DC_BATCH; l++) *numbers++ =
                in[functions[i].indices[l]];
    });
    flip(count, functions, batch);
}

DC_VECTORISED static void scatter(int count, const lanes *functions, const dc_batch *batch,
                                  void *y) {
    flip(count, functions, batch);
    DC_WITH_REAL(batch->precision, {
        const real *numbers = batch->numbers;
        real *restrict out = y;
        for (int i = 0; i < count; i++)
            _Pragma("GCC unroll 16") for (int l = 0; l < DC_BATCH; l++)
                out[functions[i].indices[l]] += *numbers++;
    });
}

/* A batch reads its arrays in bursts that are too short for the processor to follow. */
static void prefetch(const void *from, size_t bytes) {
    enum { LINE = 64 };
    for (size_t at = 0; at < bytes; at += LINE) __builtin_prefetch((const char *)from + at, 0, 2);
}

static void add_product(void *context, const dc_vector *x, void *y) {
    batched *b = context;
    const dc_factored *f = &b->factored;
    const ptrdiff_t size = metrics_in_batch(b);
    if (x->singles && !b->has_singles) {
        for (ptrdiff_t i = 0; i < b->batches * size; i++) b->singles[i] = (float)b->metrics[i];
        b->has_singles = true;
    }
    dc_batch batch = {b->batch.numbers, b->batch.spare, x};
    for (ptrdiff_t i = 0; i < b->batches; i++) {
        const void *metrics = x->singles ? (void *)(b->singles + i * size) : b->metrics + i * size;
        gather(f->columns.count, b->columns + i * f->columns.count, x, &batch);
        prefetch(metrics, (size_t)size * (x->singles ? sizeof(float) : sizeof(double)));
        prefetch(b->columns + (i + 1) * f->columns.count, (size_t)f->columns.count * sizeof(lanes));
        dc_factors_sum(&f->columns.of_turn[b->turns[i]], &batch);
        dc_weigh_batch(f, metrics, false, batch.numbers, &batch);
        dc_factors_test(&f->rows.of_turn[b->turns[i]], &batch);
        scatter(f->rows.count, b->rows + i * f->rows.count, &batch, y);
    }
}

static dc_status measure_rows(void *context, const dc_vector *x, dc_vector *sizes,
                              dc_vector *squares) {
    const batched *b = context;
    return dc_measure_rows(&b->factored, &b->mass, x, sizes, squares);
}

/* By the plain way, from the cells' whole matrices. */
static dc_status assemble(void *context, dc_matrix **matrix) {
    DC_SCOPE(scratch);
    const batched *b = context;
    const dc_derived_mass *what = &b->what;
    /* An entry has its column and its value, and for a while its parts in the cells' matrices. */
    enum { BYTES_AN_ENTRY = 20 };
    DC_TRY(dc_require_memory(what->space->mesh->comm,
                             (double)BYTES_AN_ENTRY * what->space->mesh->cells *
                                 b->factored.rows.count * b->factored.columns.count,
                             "storing a matrix of this order"));
    dc_local local = b->mass;
    if (what->sides != DC_BOTH_SIDES)
        DC_TRY(dc_local_differentiate(&scratch, &b->mass, what->below, what->space, what->sides,
                                      &local));
    return dc_assemble(NULL, &local, (dc_pattern){.empty_rows = what->empty_rows}, matrix);
}

/* The nodes of the entity that a function belongs to, as bits. */
static unsigned corners_of(const dc_basis *basis, int function) {
    int dimension = 3;
    while (basis->first[dimension] > function) dimension--;
    return dc_entity_corners(basis->cell, dimension,
                             (function - basis->first[dimension]) / basis->per_entity[dimension]);
}

/* The entries that the rows would have, with none empty. A pair of functions belongs to the least
 * entity that has both, and every entity of a dimension has as many. */
static int64_t count_entries(const dc_factored *f) {
    const dc_mesh *mesh = f->rows.space->mesh;
    if (mesh->cells == 0) return 0;
    const int turn = dc_space_turn(f->rows.space, 0);
    int64_t entries = 0;
    for (int i = 0; i < f->rows.count; i++) {
        for (int j = 0; j < f->columns.count; j++) {
            const unsigned both =
                corners_of(&f->rows.space->basis, f->rows.of_turn[turn].functions[i]) |
                corners_of(&f->columns.space->basis, f->columns.of_turn[turn].functions[j]);
            int dimension = 0, slot = 0;
            while (both & ~dc_entity_corners(mesh->cell, dimension, slot)) {
                if (++slot < mesh->cell->count[dimension]) continue;
                dimension++;
                slot = 0;
            }
            if (slot == 0) entries += mesh->entities[dimension].layout->owned;
        }
    }
    return entries;
}

dc_status dc_batched_matrix_in(dc_pool *pool, const dc_derived_mass *what, dc_matrix **matrix) {
    MPI_Comm comm = what->space->mesh->comm;
    const bool square = what->sides == DC_BOTH_SIDES;
    batched *b = DC_NEW(pool, batched, 1);
    dc_vector *diagonal = square ? dc_vector_in(pool, what->below->numbering.layout) : NULL;
    DC_TRY(dc_pool_agree(pool, comm));
    b->what = *what;
    DC_TRY(square ? dc_local_stiffness(pool, what->below, what->weight, what->points, &b->mass)
                  : dc_local_mass(pool, what->space, what->weight, what->points, &b->mass));
    if (square) DC_TRY(dc_assemble_diagonal(&b->mass, false, diagonal));
    DC_TRY(dc_factored_in(pool, &b->mass, what->below, what->space, what->sides, what->points,
                          &b->factored));
    fill_batches(pool, b);
    DC_TRY(dc_pool_agree(pool, comm));
    const dc_unstored unstored = {b,
                                  add_product,
                                  measure_rows,
                                  assemble,
                                  diagonal,
                                  what->empty_rows,
                                  count_entries(&b->factored)};
    return dc_unstored_matrix_in(pool, b->factored.rows.space->numbering.layout,
                                 b->factored.columns.space->numbering.layout, &unstored, matrix);
}
