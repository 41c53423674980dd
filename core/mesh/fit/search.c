/* Two passes over a tree of the facets. The first compares each with those near it. If none cross
 * or touch, one body may still lie in another, so the second sends a ray outward from each facet:
 * it must enter a cell before it leaves one. */
#include "mesh/fit/search.h"

#include "base/comm.h"
#include "base/forest.h"
#include "base/sort.h"

#include <string.h>

/* What writing a coordinate with 16 digits, after a few operations, leaves of the greatest. */
static const double ROUNDING = 1e-14;

/* An exit and an entry that are this close, relative to their distance, are in no known order. */
static const double SAME_DISTANCE = 1e-9;

typedef struct {
    const dc_facet *facets;
    dc_index count;
    double rounding[3];
    dc_bounds *boxes; /* [facet] */
    dc_bounds_tree tree;
    dc_index *twins; /* [facet]: 1 + its twin, or 0 */
    dc_findings *findings;
} search;

static dc_bounds box_of(const void *boxes, dc_index facet) {
    return ((const dc_bounds *)boxes)[facet];
}

static dc_status prepare(search *s, dc_pool *pool) {
    s->boxes = DC_NEW(pool, dc_bounds, s->count);
    s->twins = DC_NEW(pool, dc_index, s->count);
    DC_TRY(dc_pool_status(pool));
    for (const dc_facet *f = s->facets; f < s->facets + s->count; f++)
        for (int i = 0; i < f->corners; i++)
            for (int a = 0; a < 3; a++) {
                if (!isfinite(f->x[i][a]))
                    return dc_fail(DC_ERROR_INPUT, "cell %lld has a coordinate that is not finite",
                                   (long long)f->cell_id);
                const double rounding = ROUNDING * fabs(f->x[i][a]);
                if (rounding > s->rounding[a]) s->rounding[a] = rounding;
            }
    for (dc_index f = 0; f < s->count; f++)
        s->boxes[f] = dc_facet_bounds(&s->facets[f], s->rounding);
    s->tree = dc_bounds_tree_in(pool, s->count, dc_order_by_halving(pool, s->count, s->boxes),
                                box_of, s->boxes);
    return dc_pool_status(pool);
}

/* Compares a facet with the others under a box of the tree. */
static void compare_with_near(search *s, dc_index facet, const dc_frame *frame, dc_index at) {
    const dc_bounds *around = &s->boxes[facet];
    if (!dc_bounds_meets(&s->tree.boxes[at], around->low, around->high)) return;
    if (at < s->tree.leaves) {
        compare_with_near(s, facet, frame, 2 * at);
        compare_with_near(s, facet, frame, 2 * at + 1);
        return;
    }
    const dc_leaf leaf = dc_leaf_at(&s->tree, at);
    for (dc_index i = leaf.first; i < leaf.end; i++) {
        const dc_index other = s->tree.order[i];
        if (other == facet || !dc_bounds_meets(&s->boxes[other], around->low, around->high))
            continue;
        dc_finding found = {.facets = {frame->facet, &s->facets[other]}};
        found.meeting = dc_facets_meet(frame, &s->facets[other], found.place);
        if (found.meeting == DC_TWINS) {
            s->twins[facet] = 1 + other;
            s->twins[other] = 1 + facet;
        } else if (found.meeting > s->findings->fault.meeting) {
            s->findings->fault = found;
        }
    }
}

typedef struct {
    const dc_facet *start, *exit;
    double direction[3], inverse[3];
    dc_hits hits;
} ray;

/* How far along the ray it enters a box; infinite if it never does. */
static double distance_to(const ray *r, const dc_bounds *b) {
    double enter = 0, leave = INFINITY;
    for (int a = 0; a < 3; a++) {
        const bool forward = r->inverse[a] > 0;
        const double near = ((forward ? b->low : b->high)[a] - r->start->centre[a]) * r->inverse[a];
        const double far = ((forward ? b->high : b->low)[a] - r->start->centre[a]) * r->inverse[a];
        enter = near > enter ? near : enter; /* a NaN, from 0 times infinity, changes nothing */
        leave = far < leave ? far : leave;
    }
    return enter <= leave ? enter : INFINITY;
}

static bool may_be_nearest(const ray *r, double distance) {
    return distance < r->hits.other && distance < r->hits.exit * (1 + SAME_DISTANCE);
}

static void follow_through_leaf(const search *s, ray *r, dc_leaf leaf) {
    for (dc_index i = leaf.first; i < leaf.end; i++) {
        const dc_index facet = s->tree.order[i];
        if (!may_be_nearest(r, distance_to(r, &s->boxes[facet]))) continue;
        const dc_frame frame = dc_frame_of(&s->facets[facet], s->rounding);
        const double exit = r->hits.exit;
        dc_frame_intercept(&frame, r->start, r->direction, &r->hits);
        if (r->hits.exit < exit) r->exit = frame.facet;
    }
}

/* Finds the ray's nearest hit under a box of the tree, trying the nearer child first. */
static void follow(const search *s, ray *r, dc_index at) {
    if (at >= s->tree.leaves) {
        follow_through_leaf(s, r, dc_leaf_at(&s->tree, at));
        return;
    }
    const double distances[2] = {distance_to(r, &s->tree.boxes[2 * at]),
                                 distance_to(r, &s->tree.boxes[2 * at + 1])};
    const int nearer = distances[1] < distances[0];
    if (may_be_nearest(r, distances[nearer])) follow(s, r, 2 * at + nearer);
    if (may_be_nearest(r, distances[1 - nearer])) follow(s, r, 2 * at + 1 - nearer);
}

static void look_outward(search *s, const dc_facet *facet) {
    const dc_frame frame = dc_frame_of(facet, s->rounding);
    ray r = {.start = facet, .hits = {INFINITY, INFINITY}};
    dc_frame_escape(&frame, r.direction);
    if (!isfinite(r.direction[0] + r.direction[1] + r.direction[2])) return; /* a flat cell */
    for (int a = 0; a < 3; a++) r.inverse[a] = 1 / r.direction[a];
    follow(s, &r, 1);
    if (!(r.hits.exit * (1 + SAME_DISTANCE) < r.hits.other)) return;
    s->findings->fault = (dc_finding){DC_OVERLAP, {facet, r.exit}, {0}};
    memcpy(s->findings->fault.place, facet->centre, sizeof facet->centre);
}

/* A forest in which facets have the same root if shared nodes join them. */
static dc_index *join_surfaces(const search *s, dc_pool *pool) {
    const int corners = s->facets[0].corners;
    const dc_index uses = corners * s->count;
    dc_index *parents = DC_NEW(pool, dc_index, s->count);
    dc_gid *nodes = DC_NEW(pool, dc_gid, uses);
    if (pool->failed) return NULL;
    for (dc_index f = 0; f < s->count; f++) parents[f] = f;
    for (dc_index i = 0; i < uses; i++) nodes[i] = s->facets[i / corners].node_ids[i % corners];
    const dc_index *order = dc_sort_order(pool, uses, nodes);
    for (dc_index i = 1; order && i < uses; i++) {
        if (nodes[order[i]] != nodes[order[i - 1]]) continue;
        dc_forest_join(parents, order[i] / corners, order[i - 1] / corners);
    }
    return parents;
}

/* Twins on one surface are a slit. Between separate bodies they are a joint that was forgotten,
 * unless the user has put both in boundary groups. */
static dc_status judge_twins(search *s, dc_pool *pool) {
    dc_index *parents = NULL;
    for (dc_index f = 0; f < s->count && !s->findings->fault.facets[0]; f++) {
        if (!s->twins[f]) continue;
        if (!parents) parents = join_surfaces(s, pool);
        DC_TRY(dc_pool_status(pool));
        const dc_facet *facet = &s->facets[f], *twin = &s->facets[s->twins[f] - 1];
        dc_finding found = {DC_TWINS, {facet, twin}, {0}};
        memcpy(found.place, facet->centre, sizeof found.place);
        const bool named = facet->side_tag != 0 && twin->side_tag != 0;
        if (!named && dc_forest_root(parents, f) != dc_forest_root(parents, s->twins[f] - 1))
            s->findings->fault = found;
        else if (s->findings->slit_facets++ == 0)
            s->findings->slit = found;
    }
    return DC_OK;
}

/* Gives every rank the worst fault, from the lowest rank that has one of its kind. */
static void agree_on_fault(MPI_Comm comm, search *s) {
    dc_finding *fault = &s->findings->fault;
    int worst[2] = {(int)fault->meeting, dc_rank(comm)};
    MPI_Allreduce(MPI_IN_PLACE, worst, 1, MPI_2INT, MPI_MAXLOC, comm);
    if (worst[0] == DC_APART) return;
    dc_index facets[2] = {0, 0};
    for (int i = 0; i < 2 && worst[1] == dc_rank(comm); i++)
        facets[i] = (dc_index)(fault->facets[i] - s->facets);
    MPI_Bcast(facets, 2, MPI_INT32_T, worst[1], comm);
    MPI_Bcast(fault->place, 3, MPI_DOUBLE, worst[1], comm);
    fault->meeting = (dc_meeting)worst[0];
    for (int i = 0; i < 2; i++) fault->facets[i] = s->facets + facets[i];
}

dc_status dc_search_boundary(MPI_Comm comm, const dc_facet *facets, dc_index count,
                             dc_findings *findings) {
    DC_SCOPE(scratch);
    *findings = (dc_findings){.slit_facets = 0};
    if (count == 0) return DC_OK;
    search s = {.facets = facets, .count = count, .findings = findings};
    const dc_status prepared = prepare(&s, &scratch);
    DC_TRY(dc_agree(comm, prepared));
    DC_TRY(prepared); /* cannot fail by now, which an analyser does not see */
    const int64_t rank = dc_rank(comm), ranks = dc_ranks(comm);
    const dc_index first = (dc_index)(count * rank / ranks),
                   end = (dc_index)(count * (rank + 1) / ranks);
    /* Both passes go in the tree's order, which keeps what they need in the cache. */
    for (dc_index i = first; i < end && findings->fault.meeting != DC_OVERLAP; i++) {
        const dc_frame frame = dc_frame_of(&facets[s.tree.order[i]], s.rounding);
        compare_with_near(&s, s.tree.order[i], &frame, 1);
    }
    agree_on_fault(comm, &s);
    MPI_Allreduce(MPI_IN_PLACE, s.twins, count, MPI_INT32_T, MPI_MAX, comm);
    for (dc_index i = first; i < end && findings->fault.meeting == DC_APART; i++)
        if (!s.twins[s.tree.order[i]]) look_outward(&s, &facets[s.tree.order[i]]);
    agree_on_fault(comm, &s);
    return dc_agree(comm, judge_twins(&s, &scratch));
}
