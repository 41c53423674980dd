#include "mesh/io/scanner.h"

#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool is_blank(char c) {
    return c == ' ' || c == '\t';
}

static bool is_space(char c) {
    return c == ' ' || (c >= '\t' && c <= '\r');
}

/* A line ends in LF, CR LF or CR. */
static bool ends_line(const char *c) {
    return *c == '\n' || (*c == '\r' && c[1] != '\n');
}

void dc_scan_fail(dc_scanner *s, const char *format, ...) {
    if (!dc_scanning(s)) return;
    char cause[512];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    ptrdiff_t line = 1;
    for (const char *c = s->start; c < s->item; c++) line += ends_line(c);
    s->status = dc_fail(DC_ERROR_INPUT, "%s %td: %s", s->has_binary ? "byte" : "line",
                        s->has_binary ? s->item - s->start : line, cause);
    s->at = s->end;
}

bool dc_scan_more(dc_scanner *s) {
    while (is_space(*s->at)) s->at++;
    return s->at < s->end;
}

/* Whether there is a number's worth of file left. */
static inline bool begin_number(dc_scanner *s, int bytes) {
    const bool enough = s->binary ? s->end - s->at >= bytes : dc_scan_more(s);
    if (enough)
        s->item = s->at;
    else
        dc_scan_fail(s, "the file is truncated");
    return enough;
}

static inline void take_bytes(dc_scanner *s, void *value, int bytes) {
    memcpy(value, s->at, (size_t)bytes);
    for (int i = 0; i < bytes && s->swapped; i++) ((char *)value)[i] = s->at[bytes - 1 - i];
    s->at += bytes;
}

/* Reads a word of a few digits alone, as nearly all are, several times as fast as strtoll. */
static bool take_digits(dc_scanner *s, int64_t *value) {
    enum { MOST_DIGITS = 18 }; /* which cannot overflow */
    const char *end = s->at;
    int64_t sum = 0;
    for (; *end >= '0' && *end <= '9' && end - s->at < MOST_DIGITS; end++)
        sum = 10 * sum + (*end - '0');
    if (end == s->at || !is_space(*end)) return false;
    s->at = end;
    *value = sum;
    return true;
}

/* Moves to `end`, if a whole word was converted up to there. */
static bool take_word(dc_scanner *s, const char *end, bool valid, const char *expected) {
    if (valid && end > s->at && (is_space(*end) || end == s->end)) return s->at = end, true;
    const int length = (int)strcspn(s->at, " \t\r\n");
    if (s->at + length == s->end) dc_scan_fail(s, "the file is truncated");
    dc_scan_fail(s, "expected %s, found '%.*s'", expected, length < 40 ? length : 40, s->at);
    return false;
}

int64_t dc_scan_integer(dc_scanner *s, int bytes) {
    if (!begin_number(s, bytes)) return 0;
    int64_t wide = 0;
    int32_t narrow = 0;
    if (s->binary && bytes == sizeof narrow) return take_bytes(s, &narrow, sizeof narrow), narrow;
    if (s->binary) return take_bytes(s, &wide, sizeof wide), wide;
    if (take_digits(s, &wide)) return wide;
    char *end = NULL;
    errno = 0;
    wide = strtoll(s->at, &end, 10);
    return take_word(s, end, errno == 0, "an integer") ? wide : 0;
}

double dc_scan_real(dc_scanner *s) {
    double value = 0;
    if (!begin_number(s, sizeof value)) return 0;
    if (s->binary) {
        take_bytes(s, &value, sizeof value);
    } else {
        char *end = NULL;
        value = strtod(s->at, &end);
        if (!take_word(s, end, true, "a number")) return 0;
    }
    return value;
}

int64_t dc_scan_count(dc_scanner *s, int bytes, int numbers, const char *things) {
    const int64_t count = dc_scan_integer(s, bytes), left = s->end - s->at;
    if (count < 0) dc_scan_fail(s, "the count of %s is negative", things);
    if (count > left / (numbers * (s->binary ? 4 : 2)))
        dc_scan_fail(s,
                     "%lld %s cannot fit in the %lld bytes left: the file is truncated, or the "
                     "count is wrong",
                     (long long)count, things, (long long)left);
    return dc_scanning(s) ? count : 0;
}

void dc_scan_line(dc_scanner *s, char *text, size_t size) {
    while (is_blank(*s->at)) s->at++;
    s->item = s->at;
    while (s->at < s->end && !ends_line(s->at)) s->at++;
    size_t length = (size_t)(s->at - s->item);
    while (length > 0 && is_space(s->item[length - 1])) length--;
    if (length >= size) length = size - 1;
    memcpy(text, s->item, length);
    text[length] = '\0';
    if (s->at < s->end) s->at++;
}

void dc_scan_end_record(dc_scanner *s, const char *first) {
    if (s->binary) return;
    while (is_blank(*s->at)) s->at++;
    if (s->at == s->end || is_space(*s->at)) return;
    s->item = first;
    dc_scan_fail(s, "there are too few or too many numbers");
}
