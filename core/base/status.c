#include <divcurl/base.h>

#include "base/guard.h"

#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { MESSAGE_SIZE = 1024 };
static _Thread_local char message[MESSAGE_SIZE];

void dc_set_error_message(const char *format, ...) {
    char text[MESSAGE_SIZE] = "";
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    /* Text quoted from a user's file must not break the line or steer the terminal. */
    for (char *c = text; *c; c++)
        if ((unsigned char)*c < ' ') *c = ' ';
    memcpy(message, text, sizeof message);
}

const char *dc_error_message(void) {
    return message;
}

dc_status dc_agree(MPI_Comm comm, dc_status status) {
    if (!dc_guard_allows(comm, DC_CALL_AGREE)) return dc_guard_status();
    int first = INT_MAX;
    if (status != DC_OK) MPI_Comm_rank(comm, &first);
    MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, comm);
    if (first == INT_MAX) return DC_OK;
    int code = (int)status;
    MPI_Bcast(&code, 1, MPI_INT, first, comm);
    MPI_Bcast(message, MESSAGE_SIZE, MPI_CHAR, first, comm);
    return (dc_status)code;
}

const char *dc_version(void) {
    return DC_VERSION;
}
