/* netCDF reads zeros past the end of a file of its classic formats, so a truncated Exodus file can
 * pass for another mesh. This walks the header to learn where the data should end. */
#include "mesh/io/source.h"

#include <math.h>
#include <stdio.h>

typedef struct {
    FILE *stream;
    int count_bytes, offset_bytes;
    bool ended;
} header;

/* Numbers are big-endian, and are kept as doubles so that no sum of them overflows. */
static double take(header *h, int bytes) {
    double value = 0;
    for (int i = 0; i < bytes; i++) {
        const int byte = getc(h->stream);
        h->ended = h->ended || byte == EOF;
        value = 256 * value + byte;
    }
    return h->ended ? 0 : value;
}

static int64_t take_count(header *h) {
    return (int64_t)fmin(take(h, h->count_bytes), 1e15);
}

/* Skips a count and that many items, which are padded to four bytes. */
static void skip_array(header *h, int item_bytes) {
    if (fseek(h->stream, (take_count(h) * item_bytes + 3) / 4 * 4, SEEK_CUR) != 0) h->ended = true;
}

/* A list starts with its kind and its length. */
static int64_t begin_list(header *h) {
    take(h, 4);
    return take_count(h);
}

static void skip_attributes(header *h) {
    static const int bytes_of_type[] = {0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
    for (int64_t left = begin_list(h); left > 0 && !h->ended; left--) {
        skip_array(h, 1);
        skip_array(h, bytes_of_type[(int)fmin(take(h, 4), 11)]);
    }
}

/* Where the variables end, leaving out those that have a record for each time step. */
static double find_end(header *h) {
    double end = 0, time = -1;
    take_count(h);
    for (int64_t i = 0, count = begin_list(h); i < count && !h->ended; i++) {
        skip_array(h, 1);
        if (take_count(h) == 0) time = (double)i;
    }
    skip_attributes(h);
    for (int64_t left = begin_list(h); left > 0 && !h->ended; left--) {
        bool timed = false;
        skip_array(h, 1);
        for (int64_t axes = take_count(h); axes > 0 && !h->ended; axes--)
            timed |= take(h, h->count_bytes) == time;
        skip_attributes(h);
        take(h, 4);
        const double size = take(h, h->count_bytes), begin = take(h, h->offset_bytes);
        if (!timed) end = fmax(end, begin + size);
    }
    return end;
}

dc_status dc_check_netcdf_size(const dc_file *file) {
    header h = {.stream = fopen(file->path, "rb")};
    if (!h.stream) return dc_fail(DC_ERROR_IO, "the file cannot be opened");
    const bool classic = take(&h, 3) == ('C' << 16 | 'D' << 8 | 'F');
    const double version = take(&h, 1);
    h.count_bytes = version == 5 ? 8 : 4;
    h.offset_bytes = version == 1 ? 4 : 8;
    const double end = classic ? find_end(&h) : 0;
    (void)fclose(h.stream);
    if (h.ended) return dc_fail(DC_ERROR_INPUT, "the file is truncated, or its header is damaged");
    if (end <= (double)file->size) return DC_OK;
    return dc_fail(DC_ERROR_INPUT, "the file is truncated: it has %zu of %.0f bytes", file->size,
                   end);
}
