#include "support/testing.h"

#include <stdlib.h>

/* A rank that leaves a test early would keep the others waiting. */
static void stop(const char *file, int line) {
    int ranks = 1;
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    if (ranks > 1) {
        print_error("%s:%d: failed\n", file, line);
        MPI_Abort(MPI_COMM_WORLD, 1);
    }
    _fail(file, line);
    abort();
}

void check_status(dc_status status, const char *words, const char *file, int line) {
    if (words ? status != DC_OK && strstr(dc_error_message(), words) : status == DC_OK) return;
    print_error("expected %s, got %s\n", words ? words : "success",
                status == DC_OK ? "success" : dc_error_message());
    stop(file, line);
}

void check_between(double value, double low, double high, const char *file, int line) {
    if (value >= low && value <= high) return;
    print_error("%.17g is not in [%.17g, %.17g]\n", value, low, high);
    stop(file, line);
}
