/* Starting MPI, and ending a run in which only some ranks may have failed. */
#include "host.h"

#include <limits.h>
#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { EXIT_BAD_INPUT = 2 };

/* How long a rank that failed waits for the others, in seconds. */
static const double patience = 1.0;

/* Apart from the world, where other ranks may be in the middle of anything. */
static MPI_Comm ending;

static bool has_launcher(void) {
    return getenv("OMPI_COMM_WORLD_SIZE") || getenv("PMIX_RANK") || getenv("PMI_RANK");
}

/* Open MPI starts a lone process five times as fast with these settings. Afterwards the
 * environment is put back, since what MPI adds to it would mislead a child that uses MPI too. */
static void start_alone(int *argc, char ***argv) {
    static char **original;
    size_t count = 0;
    while (environ[count]) count++;
    original = calloc(count + 1, sizeof *original);
    if (original) memcpy(original, environ, count * sizeof *original);
    (void)setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    (void)setenv("OMPI_MCA_pml", "ob1", 0);
    (void)setenv("OMPI_MCA_btl", "self", 0);
    /* Lone processes would share one session folder, and remove it under each other. */
    (void)setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
    MPI_Init(argc, argv);
    if (original) environ = original;
}

/* By default malloc returns each block of over 128 kB to the system, and then pays a page fault for
 * every 4 kB of the next. The library maps its own large arrays, and gives those back at once. */
static void keep_freed_memory(void) {
#ifdef M_MMAP_THRESHOLD
    enum { LARGEST_KEPT_BLOCK = 1 << 20, MOST_KEPT = 8 << 20 };
    mallopt(M_MMAP_THRESHOLD, LARGEST_KEPT_BLOCK);
    mallopt(M_TRIM_THRESHOLD, MOST_KEPT);
#endif
}

void host_start(int *argc, char ***argv) {
    keep_freed_memory();
    if (has_launcher()) {
        MPI_Init(argc, argv);
    } else {
        start_alone(argc, argv);
    }
    MPI_Comm_dup(MPI_COMM_WORLD, &ending);
    if (dc_rank(ending) > 0 && !freopen("/dev/null", "w", stdout))
        MPI_Abort(ending, EXIT_BAD_INPUT);
}

static void print_failure(const char *failure) {
    dc_set_error_message("%s", failure); /* which makes it one line */
    (void)fprintf(stderr, "divcurl: %s\n", dc_error_message());
}

static bool completes_within(MPI_Request *request, double seconds) {
    const double deadline = dc_seconds() + seconds;
    int done = 0;
    while (MPI_Test(request, &done, MPI_STATUS_IGNORE), !done && dc_seconds() < deadline)
        nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    return done;
}

// NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker): these requests end with the process.

/* Some ranks are still at work, or wait for this one. Each that failed tells those above it, and
 * the one that hears from none speaks for all. */
static void abort_run(const char *failure) {
    MPI_Request request;
    for (int rank = dc_rank(ending) + 1; rank < dc_ranks(ending); rank++)
        MPI_Isend(NULL, 0, MPI_BYTE, rank, 0, ending, &request);
    MPI_Irecv(NULL, 0, MPI_BYTE, MPI_ANY_SOURCE, 0, ending, &request);
    if (completes_within(&request, patience / 4)) sleep(30); /* until the speaker aborts */
    print_failure(failure);
    MPI_Abort(MPI_COMM_WORLD, EXIT_BAD_INPUT);
}

int host_finish(int status, const char *failure) {
    if ((fflush(stdout) != 0 || ferror(stdout)) && !failure)
        failure = "cannot write to the standard output";
    /* The lowest rank that failed, and the highest status. */
    int least[2] = {failure ? dc_rank(ending) : INT_MAX, -status};
    MPI_Request request;
    MPI_Iallreduce(MPI_IN_PLACE, least, 2, MPI_INT, MPI_MIN, ending, &request);
    if (failure && !completes_within(&request, patience)) abort_run(failure);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    if (failure && least[0] == dc_rank(ending)) print_failure(failure);
    MPI_Comm_free(&ending);
    MPI_Finalize();
    return least[0] == INT_MAX ? -least[1] : EXIT_BAD_INPUT;
}

// NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker)
