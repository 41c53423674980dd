/* In a sanitized build, keeps Open MPI's own leaks out of the report. Whatever is allocated between
 * MPI's start and its end is still checked, communicators included. */
#include <mpi.h>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>

int MPI_Init(int *argc, char ***argv) {
    __lsan_disable();
    const int status = PMPI_Init(argc, argv);
    __lsan_enable();
    return status;
}

int MPI_Finalize(void) {
    __lsan_disable();
    const int status = PMPI_Finalize();
    __lsan_enable();
    return status;
}

/* What MPI's own threads allocate. */
const char *__lsan_default_suppressions(void) {
    return "leak:libpmix\nleak:libevent\nleak:mca_\nleak:libopen-rte\n";
}

const char *__lsan_default_options(void) {
    return "print_suppressions=0";
}

/* A library that has been unloaded has no name to match. */
int dlclose(void *library) {
    (void)library;
    return 0;
}
#endif
