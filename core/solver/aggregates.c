#include "solver/aggregates.h"

#include <math.h>

typedef struct {
    const dc_matrix *a;
    double *limits; /* [row]: an entry joins two rows if it is below the limit of both */
} strength;

static dc_index list_neighbours(void *context, dc_index vertex, dc_index *neighbours) {
    const strength *s = context;
    const dc_row row = dc_row_of(s->a, vertex);
    dc_index count = 0;
    neighbours[count++] = vertex;
    for (dc_index e = 0; e < row.length; e++) {
        const dc_index j = dc_row_column(&row, e);
        const double value = dc_row_value(&row, e);
        if (j != vertex && j < s->a->rows->owned && value < s->limits[vertex] &&
            value < s->limits[j])
            neighbours[count++] = j;
    }
    return count;
}

static void set_limits(strength *s, double threshold) {
    for (dc_index i = 0; i < s->a->rows->owned; i++) {
        const dc_row row = dc_row_of(s->a, i);
        double least = 0;
        for (dc_index e = 0; e < row.length && threshold > 0; e++)
            if (dc_row_value(&row, e) < least) least = dc_row_value(&row, e);
        s->limits[i] = row.length == 0 ? -INFINITY : threshold > 0 ? threshold * least : INFINITY;
    }
}

static dc_status find_centres(dc_pool *pool, dc_index rows, const double (*positions)[3],
                              dc_aggregates *aggregates) {
    DC_SCOPE(scratch);
    const size_t count = (size_t)aggregates->layout->owned;
    double(*centres)[3] = aggregates->centres = dc_pool_allocate(pool, count, sizeof *centres);
    dc_index *members = DC_NEW(&scratch, dc_index, count);
    DC_TRY(dc_pools_agree(pool, &scratch, aggregates->layout->comm));
    for (dc_index i = 0; i < rows; i++) {
        const dc_index a = aggregates->of[i];
        if (a < 0) continue;
        members[a]++;
        for (int c = 0; c < 3; c++) centres[a][c] += (positions[i][c] - centres[a][c]) / members[a];
    }
    return DC_OK;
}

dc_status dc_aggregate(dc_pool *pool, const dc_backend *backend, const dc_matrix *a,
                       const double (*positions)[3], double threshold, dc_aggregates *aggregates) {
    DC_SCOPE(scratch);
    const dc_layout *fine = a->columns;
    strength s = {a, DC_NEW(&scratch, double, fine->owned)};
    dc_index *of = aggregates->of = DC_NEW(pool, dc_index, fine->local);
    double *global = DC_NEW(&scratch, double, fine->local);
    dc_gid *ghosts = DC_NEW(&scratch, dc_gid, fine->local - fine->owned);
    DC_TRY(dc_pools_agree(pool, &scratch, fine->comm));
    set_limits(&s, threshold);
    dc_index count = 0;
    const dc_graph graph = {fine->owned, a->widest + 1, list_neighbours, &s};
    DC_TRY(dc_agree(fine->comm, backend->aggregate(&graph, of, &count)));
    for (dc_index i = 0; i < fine->owned; i++)
        if (of[i] < 0 && s.limits[i] > -INFINITY) of[i] = count++;

    const dc_gid first = dc_first_index(fine->comm, count);
    for (dc_index i = 0; i < fine->owned; i++) global[i] = of[i] < 0 ? -1 : (double)(first + of[i]);
    dc_halo_update(fine, global);
    size_t needed = 0;
    for (dc_index i = fine->owned; i < fine->local; i++)
        if (global[i] >= 0) ghosts[needed++] = (dc_gid)global[i];
    DC_TRY(dc_layout_covering(fine->comm, count, ghosts, needed, pool, &aggregates->layout));
    for (dc_index i = fine->owned; i < fine->local; i++)
        of[i] = global[i] < 0 ? -1 : dc_layout_find(aggregates->layout, (dc_gid)global[i]);
    return find_centres(pool, fine->owned, positions, aggregates);
}
