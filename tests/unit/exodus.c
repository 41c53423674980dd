/* Files written with the Exodus library. */
#include "support/testing.h"

#include "base/random.h"

#include <divcurl/pamgen.h>

#include <exodusII.h>

#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static char path[64];

/* Two cubes along x, as blocks 10 and 20, after a block with one shell. Side set 5 is the far end.
 * Each cube has `nodes` nodes, of which those past the corners repeat the first. */
static void write_bar(int mode, int dimension, const char *type, int nodes, int side) {
    double x[12], y[12], z[12];
    for (int i = 0; i < 12; i++) x[i] = i % 3, y[i] = i / 3 % 2, z[i] = i >= 6;
    int bytes = sizeof(double), stored = sizeof(double);
    const int file = ex_create(path, EX_CLOBBER | mode, &bytes, &stored);
    assert_true(file >= 0);
    ex_put_init(file, "bar", dimension, 12, 3, 3, 0, 1);
    ex_put_coord(file, x, y, z);
    ex_put_block(file, EX_ELEM_BLOCK, 1, "SHELL4", 1, 4, 0, 0, 0);
    ex_put_conn(file, EX_ELEM_BLOCK, 1, (int[]){1, 2, 5, 4}, NULL, NULL);
    for (int c = 0; c < 2; c++) {
        int cell[27] = {1, 2, 5, 4, 7, 8, 11, 10};
        for (int i = 0; i < 27; i++) cell[i] = i < 8 ? cell[i] + c : 1;
        ex_put_block(file, EX_ELEM_BLOCK, 10 + 10 * c, type, 1, nodes, 0, 0, 0);
        ex_put_conn(file, EX_ELEM_BLOCK, 10 + 10 * c, cell, NULL, NULL);
    }
    ex_put_name(file, EX_ELEM_BLOCK, 20, "iron");
    ex_put_set_param(file, EX_SIDE_SET, 5, 1, 0);
    ex_put_set(file, EX_SIDE_SET, 5, (int[]){3}, &side);
    ex_close(file);
}

static dc_status try_to_open(void) {
    dc_mesh *mesh = NULL;
    const dc_status status = dc_mesh_open(MPI_COMM_WORLD, path, false, &mesh);
    dc_mesh_destroy(mesh);
    return status;
}

TEST(blocks_and_side_sets_become_tags) {
    const int modes[] = {EX_NORMAL_MODEL, EX_LARGE_MODEL, EX_NETCDF4};
    for (int m = 0; m < 3; m++) {
        write_bar(modes[m], 3, m ? "hex27" : "HEX", m ? 27 : 8, 2);
        dc_part *part = NULL;
        assert_ok(dc_part_open(MPI_COMM_WORLD, path, false, &part));
        assert_near(strstr(part->notice, "corners") != NULL, m > 0, 0);
        assert_near(part->cell_count, 2, 0);
        assert_string_equal(part->blocks.labels[1].name, "iron");
        for (dc_index c = 0; c < part->cell_count; c++) {
            const double x = part->coordinates[part->cell_nodes[8 * c]][0];
            assert_near(part->cell_tags[c], 10 + 10 * x, 0);
            for (int s = 0; s < 6; s++)
                assert_near(part->side_tags[6 * c + s], x == 1 && s == 1 ? 5 : 0, 0);
        }
        dc_part_destroy(part);
    }
}

TEST(other_meshes_are_refused) {
    write_bar(0, 3, "WEDGE", 6, 2);
    assert_fails(try_to_open(), "block 10: prisms, such as cell 2");
    write_bar(0, 3, "PYRAMID5", 5, 2);
    assert_fails(try_to_open(), "pyramids");
    write_bar(0, 2, "QUAD4", 4, 2);
    assert_fails(try_to_open(), "2D mesh");
    write_bar(0, 3, "HEX", 8, 7);
    assert_fails(try_to_open(), "side set 5: there is no side 7 of element 3");
}

static long file_size(void) {
    struct stat about;
    return stat(path, &about) == 0 ? about.st_size : 0;
}

TEST(a_truncated_file_is_refused) {
    const int modes[] = {EX_NORMAL_MODEL, EX_LARGE_MODEL, EX_NETCDF4};
    for (int m = 0; m < 3; m++) {
        write_bar(modes[m], 3, "HEX", 8, 2);
        for (int step = 0; step < 3; step++) {
            assert_int_equal(truncate(path, step ? file_size() / 3 : file_size() - 1), 0);
            assert_fails(try_to_open(), "truncated");
        }
    }
}

TEST(damage_does_not_crash_the_caller) {
    int refused = 0;
    for (uint64_t seed = 0; seed < 12; seed++) {
        write_bar(EX_LARGE_MODEL, 3, "HEX", 8, 2);
        FILE *file = fopen(path, "r+b");
        assert_non_null(file);
        for (uint64_t i = 0; i < 3; i++) {
            assert_int_equal(
                fseek(file, (long)(dc_uniform(3 * seed + i) * (double)file_size()), SEEK_SET), 0);
            assert_int_equal(fputc(0x7f, file), 0x7f);
        }
        assert_int_equal(fclose(file), 0);
        refused += try_to_open() != DC_OK;
    }
    assert_true(refused > 0);
}

static void remove_file(void) {
    (void)remove(path);
}

__attribute__((constructor)) static void name_file(void) {
    (void)snprintf(path, sizeof path, P_tmpdir "/divcurl-%ld.exo", (long)getpid());
    (void)atexit(remove_file);
}

RUN_TESTS(cmocka_unit_test(blocks_and_side_sets_become_tags),
          cmocka_unit_test(other_meshes_are_refused), cmocka_unit_test(a_truncated_file_is_refused),
          cmocka_unit_test(damage_does_not_crash_the_caller))
