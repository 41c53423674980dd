/* From a file to a part. */
#include "mesh/io/source.h"

#include "mesh/parts.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    int64_t group;
    size_t position;
} member;

static int compare_members(const void *a, const void *b) {
    return DC_COMPARE(((const member *)a)->group, ((const member *)b)->group);
}

static const char *name_of(const dc_source *source, int dimension, int64_t group) {
    for (size_t i = 0; i < source->name_count; i++)
        if (source->names[i].dimension == dimension && source->names[i].label.number == group)
            return source->names[i].label.name;
    return "";
}

/* Adds the blocks (dimension 3) or the boundaries (2), in order of number. */
static dc_status add_groups(const dc_source *source, int dimension, const size_t *position,
                            dc_part *part) {
    DC_SCOPE(scratch);
    member *members = DC_NEW(&scratch, member, source->element_count);
    size_t *positions = DC_NEW(&scratch, size_t, source->element_count), count = 0;
    DC_TRY(dc_pool_status(&scratch));
    for (size_t i = 0; i < source->element_count; i++) {
        const dc_source_element *e = &source->elements[i];
        if (e->dimension == dimension && e->group != DC_NO_GROUP && position[i] != SIZE_MAX)
            members[count++] = (member){e->group, position[i]};
    }
    qsort(members, count, sizeof *members, compare_members);
    for (size_t i = 0; i < count;) {
        dc_group group = {members[i].group, name_of(source, dimension, members[i].group), 0,
                          positions};
        while (i < count && members[i].group == group.number)
            positions[group.count++] = members[i++].position;
        DC_TRY(dc_part_add_group(MPI_COMM_SELF, part,
                                 dimension == 3 ? &part->blocks : &part->boundaries, &group));
    }
    return DC_OK;
}

static dc_status build(const dc_file *file, dc_part **part) {
    DC_SCOPE(scratch);
    dc_source source = {.pool = &scratch};
    DC_TRY((file->format == DC_FILE_EXODUS ? dc_read_exodus : dc_read_gmsh)(file, &source));
    size_t *position = DC_NEW(&scratch, size_t, source.element_count);
    DC_TRY(dc_pool_status(&scratch));
    for (size_t i = 0; i < source.element_count; i++) position[i] = SIZE_MAX;
    DC_TRY(dc_source_place_nodes(&source, part));
    DC_TRY(dc_source_place_cells(&source, *part, position));
    DC_TRY(dc_source_place_sides(&source, *part, position));
    if (source.higher_order) {
        char *notice = (*part)->notice;
        const size_t used = strlen(notice);
        (void)snprintf(notice + used, sizeof(*part)->notice - used,
                       "%scells of second or higher order are read by their corners",
                       used ? "; " : "");
    }
    DC_TRY(add_groups(&source, 3, position, *part));
    return add_groups(&source, 2, position, *part);
}

dc_status dc_file_read_part(const dc_file *file, dc_part **part) {
    *part = NULL;
    return dc_part_keep_if(build(file, part), part);
}
