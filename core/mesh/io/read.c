/* From a file to a part. */
#include "mesh/io/source.h"

#include "mesh/parts.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Consecutive elements of one dimension and group. */
typedef struct {
    int64_t group;
    size_t first, end;
} run;

static int compare_runs(const void *a, const void *b) {
    return DC_COMPARE(((const run *)a)->group, ((const run *)b)->group);
}

static const char *name_of(const dc_source *source, int dimension, int64_t group) {
    for (size_t i = 0; i < source->name_count; i++)
        if (source->names[i].dimension == dimension && source->names[i].label.number == group)
            return source->names[i].label.name;
    return "";
}

/* Adds the blocks, which have the cells' dimension, or the boundaries, in order of number. */
static dc_status add_groups(const dc_source *source, int dimension, const size_t *position,
                            dc_part *part) {
    DC_SCOPE(scratch);
    run *runs = DC_NEW(&scratch, run, source->element_count), *end = runs;
    size_t *members = DC_NEW(&scratch, size_t, source->element_count);
    DC_TRY(dc_pool_status(&scratch));
    for (size_t i = 0; i < source->element_count; i++) {
        const dc_source_element *e = &source->elements[i];
        if (e->dimension != dimension || e->group == DC_NO_GROUP || position[i] == SIZE_MAX)
            continue;
        if (end > runs && end[-1].end == i && end[-1].group == e->group)
            end[-1].end++;
        else
            *end++ = (run){e->group, i, i + 1};
    }
    dc_labels *labels = dimension == source->dimension ? &part->blocks : &part->boundaries;
    qsort(runs, (size_t)(end - runs), sizeof *runs, compare_runs);
    for (const run *r = runs; r < end;) {
        dc_group group = {r->group, name_of(source, dimension, r->group), 0, members};
        for (; r < end && r->group == group.number; r++)
            for (size_t i = r->first; i < r->end; i++) members[group.count++] = position[i];
        DC_TRY(dc_part_add_group(MPI_COMM_SELF, part, labels, &group));
    }
    return DC_OK;
}

/* Tells of the elements of boundary groups that are no side of any cell, naming the least group. */
static void notice_loose_sides(const dc_source *source, const size_t *position, char *notice) {
    const int dimension = source->dimension - 1;
    size_t count = 0;
    dc_label label = {.number = INT64_MAX};
    const dc_source_element *last = NULL;
    for (size_t i = 0; i < source->element_count; i++) {
        const dc_source_element *e = &source->elements[i];
        if (position[i] != SIZE_MAX || e->dimension != dimension || e->group == DC_NO_GROUP)
            continue;
        const bool second_half =
            e->whole_corners > e->corners && last && last->id == e->id && last->group == e->group;
        count += !second_half;
        last = e;
        if (e->group < label.number) label.number = e->group;
    }
    if (count == 0) return;
    char name[sizeof label.name];
    (void)snprintf(label.name, sizeof label.name, "%s", name_of(source, dimension, label.number));
    dc_label_describe(&label, name, sizeof name);
    if (dimension == 1)
        dc_add_notice(notice,
                      "%zu line elements, as in group %s, are no edge of any cell and are ignored "
                      "(BooleanFragments embeds a curve in a surface)",
                      count, name);
    else
        dc_add_notice(notice,
                      "%zu surface elements, as in group %s, are no face of any cell and are "
                      "ignored (BooleanFragments embeds a surface in a volume)",
                      count, name);
}

static dc_status add_notices(const dc_source *source, const size_t *position, dc_part *part) {
    if (source->higher_order[source->dimension])
        dc_add_notice(part->notice, "cells of second or higher order are read by their corners");
    if (source->must_split) DC_TRY(dc_source_notice_split(source, position, part));
    if (source->periodic) dc_add_notice(part->notice, "$Periodic is ignored: " DC_NOT_PERIODIC);
    notice_loose_sides(source, position, part->notice);
    return DC_OK;
}

static dc_status build(const dc_file *file, dc_part **part) {
    DC_SCOPE(scratch);
    dc_source source = {.pool = &scratch};
    DC_TRY((file->format == DC_FILE_EXODUS ? dc_read_exodus : dc_read_gmsh)(file, &source));
    DC_TRY(dc_source_find_cells(&source));
    DC_TRY(dc_source_place_nodes(&source, part));
    if (source.must_split) DC_TRY(dc_source_split(&source, *part));
    size_t *position = DC_NEW(&scratch, size_t, source.element_count);
    DC_TRY(dc_pool_status(&scratch));
    for (size_t i = 0; i < source.element_count; i++) position[i] = SIZE_MAX;
    DC_TRY(dc_source_place_cells(&source, *part, position));
    DC_TRY(dc_source_place_sides(&source, *part, position));
    DC_TRY(dc_source_number_cells(&source, *part));
    (*part)->origin = file->format == DC_FILE_EXODUS ? DC_FROM_EXODUS : DC_FROM_GMSH;
    (*part)->has_sheets = true;
    DC_TRY(add_notices(&source, position, *part));
    DC_TRY(add_groups(&source, source.dimension, position, *part));
    return add_groups(&source, source.dimension - 1, position, *part);
}

dc_status dc_file_read_part(const dc_file *file, dc_part **part) {
    *part = NULL;
    return dc_part_keep_if(build(file, part), part);
}
