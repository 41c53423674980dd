/* Reads numbers, as text or in binary, from a file in memory. The first failure is kept, with its
 * place in the message; from then on the scanner is at the end and every number is 0. */
#ifndef DC_MESH_IO_SCANNER_H
#define DC_MESH_IO_SCANNER_H

#include <divcurl/base.h>

typedef struct {
    const char *start, *at, *end; /* *end is a zero */
    const char *item;             /* where the latest number or line began */
    bool binary, swapped;         /* how numbers are read from here on */
    bool has_binary;              /* so places are bytes, not lines */
    dc_status status;
} dc_scanner;

static inline bool dc_scanning(const dc_scanner *s) {
    return s->status == DC_OK;
}

/* Fails at s->item. */
void dc_scan_fail(dc_scanner *s, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* An integer, which in binary has 4 or 8 bytes; and a real. */
int64_t dc_scan_integer(dc_scanner *s, int bytes);
double dc_scan_real(dc_scanner *s);

/* A count of things that each have at least `numbers` numbers, which the file must have room for.
 */
int64_t dc_scan_count(dc_scanner *s, int bytes, int numbers, const char *things);

/* Skips white space, and tells whether anything is left. */
bool dc_scan_more(dc_scanner *s);

/* Copies the rest of the line, without white space at its ends, and moves to the next. */
void dc_scan_line(dc_scanner *s, char *text, size_t size);

/* In text, fails unless the record that began at `first` ends its line. */
void dc_scan_end_record(dc_scanner *s, const char *first);

#endif
