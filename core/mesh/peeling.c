#include "mesh/peeling.h"

#include "base/comm.h"
#include "base/random.h"

#include <limits.h>
#include <string.h>

typedef struct {
    const dc_equations *system;
    dc_vector *x;            /* 1 + each value, or 0 while it is unknown */
    bool *known;             /* whether `open` reflects the unknown's being settled */
    dc_index *starts, *uses; /* the equations of each unknown */
    int8_t *open;            /* [equation]: its unknowns that are not settled */
    dc_index *queue, head, tail;
} peeler;

static bool is_given(const dc_equations *system, dc_index unknown) {
    return system->zero && system->zero[unknown];
}

static dc_status prepare(const dc_equations *system, dc_pool *pool, peeler *p) {
    const dc_index unknowns = system->layout->local;
    *p = (peeler){.system = system};
    DC_TRY(dc_vector_create(system->layout, &p->x));
    DC_ADOPT(pool, p->x);
    p->known = DC_NEW(pool, bool, unknowns);
    p->starts = DC_NEW(pool, dc_index, (size_t)unknowns + 2);
    p->uses = DC_NEW(pool, dc_index, (size_t)system->count * DC_MOST_TERMS);
    p->open = DC_NEW(pool, int8_t, system->count);
    p->queue = DC_NEW(pool, dc_index, system->count);
    DC_TRY(dc_pool_agree(pool, system->layout->comm));
    for (const dc_equation *e = system->equations; e < system->equations + system->count; e++)
        for (int i = 0; i < e->size; i++) p->starts[e->unknowns[i] + 2]++;
    for (dc_index u = 0; u < unknowns; u++) p->starts[u + 2] += p->starts[u + 1];
    for (dc_index e = 0; e < system->count; e++)
        for (int i = 0; i < system->equations[e].size; i++)
            p->uses[p->starts[system->equations[e].unknowns[i] + 1]++] = e;
    return DC_OK;
}

static void settle(peeler *p, dc_index unknown, int64_t value) {
    p->x->values[unknown] = (double)(1 + value);
    p->known[unknown] = true;
    for (dc_index i = p->starts[unknown]; i < p->starts[unknown + 1]; i++)
        if (--p->open[p->uses[i]] == 1) p->queue[p->tail++] = p->uses[i];
}

/* The sum of an equation's settled terms, times `sign`, within [0, DC_PRIME). */
static int64_t settled_sum(const peeler *p, const dc_equation *e, int sign) {
    int64_t sum = (int64_t)DC_MOST_TERMS * DC_PRIME;
    for (int i = 0; i < e->size; i++)
        if (p->known[e->unknowns[i]])
            sum += sign * e->signs[i] * ((int64_t)p->x->values[e->unknowns[i]] - 1);
    return sum % DC_PRIME;
}

/* Settles what this rank can. Only its owner settles an unknown. */
static void drain(peeler *p) {
    while (p->head < p->tail) {
        const dc_index row = p->queue[p->head++];
        const dc_equation *e = &p->system->equations[row];
        for (int i = 0; i < e->size && p->open[row] == 1; i++) {
            if (p->known[e->unknowns[i]] || e->unknowns[i] >= p->system->layout->owned) continue;
            settle(p, e->unknowns[i], settled_sum(p, e, -e->signs[i]));
            if (p->system->used) p->system->used[row] = true;
        }
    }
}

/* Takes in what other ranks have settled, and tells whether there was any. */
static bool listen_to_others(peeler *p) {
    bool news = false;
    dc_vector_update_ghosts(p->x);
    for (dc_index u = p->system->layout->owned; u < p->system->layout->local; u++) {
        if (p->known[u] || p->x->values[u] == 0) continue;
        settle(p, u, (int64_t)p->x->values[u] - 1);
        news = true;
    }
    return news;
}

static int64_t random_value(uint64_t seed, uint64_t key) {
    return (int64_t)(dc_mix(dc_mix(seed) + key) % DC_PRIME);
}

/* Settles every unknown, and returns how many were chosen. Only their values depend on the seed. */
static int peel(peeler *p, uint64_t seed) {
    const dc_equations *system = p->system;
    const dc_layout *layout = system->layout;
    p->head = p->tail = 0;
    for (dc_index e = 0; e < system->count; e++)
        if ((p->open[e] = (int8_t)system->equations[e].size) == 1) p->queue[p->tail++] = e;
    for (dc_index u = 0; u < layout->local; u++) {
        p->x->values[u] = p->known[u] = false;
        if (is_given(system, u)) settle(p, u, 0);
    }
    const int rank = dc_rank(layout->comm);
    for (dc_index next = 0, choices = 0;;) {
        drain(p);
        const bool news = listen_to_others(p);
        while (next < layout->owned && p->known[next]) next++;
        int chooser = news ? -1 : next < layout->owned ? rank : INT_MAX;
        MPI_Allreduce(MPI_IN_PLACE, &chooser, 1, MPI_INT, MPI_MIN, layout->comm);
        if (chooser == INT_MAX) return choices;
        if (chooser == rank) settle(p, next, random_value(seed, (uint64_t)choices));
        choices += chooser >= 0;
    }
}

dc_status dc_count_choices(const dc_equations *system, int *choices) {
    DC_SCOPE(scratch);
    peeler p;
    DC_TRY(prepare(system, &scratch, &p));
    *choices = peel(&p, 0);
    return DC_OK;
}

/* Sets `sketch` to `length` random combinations of the equations' residuals. */
static void sketch_residuals(const peeler *p, const dc_layout *rows, int length, int64_t *sketch) {
    memset(sketch, 0, (size_t)length * sizeof *sketch);
    for (dc_index e = 0; e < rows->owned; e++) {
        const int64_t residual = settled_sum(p, &p->system->equations[e], 1);
        for (int i = 0; i < length && residual != 0; i++)
            sketch[i] =
                (sketch[i] + residual * random_value(~(uint64_t)i, (uint64_t)(rows->first + e))) %
                DC_PRIME;
    }
    MPI_Allreduce(MPI_IN_PLACE, sketch, length, MPI_INT64_T, MPI_SUM, rows->comm);
    for (int i = 0; i < length; i++) sketch[i] %= DC_PRIME;
}

/* The residuals are linear in the choices, and the solutions are that map's kernel. Its rank is
 * the number of random choices whose residuals are independent, but for a chance of about one in
 * DC_PRIME for each. The sketches are random, so elimination needs no pivoting. */
dc_status dc_count_solutions(const dc_equations *system, const dc_layout *rows, int *dimension) {
    DC_SCOPE(scratch);
    peeler p;
    DC_TRY(prepare(system, &scratch, &p));
    const int choices = peel(&p, 0);
    int64_t *sketches = NULL;
    size_t capacity = 0;
    int rank = 0;
    for (; rank < choices; rank++) {
        const size_t length = (size_t)choices;
        (void)DC_RESERVE(&scratch, sketches, capacity, length * (size_t)(rank + 1));
        DC_TRY(dc_pool_agree(&scratch, rows->comm));
        int64_t *row = sketches + length * (size_t)rank;
        if (rank > 0) peel(&p, (uint64_t)rank);
        sketch_residuals(&p, rows, choices, row);
        for (int k = 0; k < rank; k++) {
            const int64_t *above = sketches + length * (size_t)k, factor = DC_PRIME - row[k];
            for (int i = k; i < choices; i++)
                row[i] = (row[i] * above[k] + factor * above[i]) % DC_PRIME;
        }
        if (row[rank] == 0) break;
    }
    *dimension = choices - rank;
    return DC_OK;
}
