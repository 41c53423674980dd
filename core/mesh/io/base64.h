/* Writes bytes to a stream in base 64. */
#ifndef DC_MESH_IO_BASE64_H
#define DC_MESH_IO_BASE64_H

#include <stdint.h>
#include <stdio.h>

typedef struct {
    FILE *stream;
    uint32_t bits; /* the latest bytes, of which `held` are not written yet */
    int held;
} dc_base64;

static inline void dc_base64_emit(dc_base64 *code, int digits) {
    static const char alphabet[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (int i = 0; i < 4; i++)
        (void)putc_unlocked(i < digits ? alphabet[code->bits >> (18 - 6 * i) & 63] : '=',
                            code->stream);
    code->held = 0;
}

static inline void dc_base64_write(dc_base64 *code, const void *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        code->bits = code->bits << 8 | ((const uint8_t *)bytes)[i];
        if (++code->held == 3) dc_base64_emit(code, 4);
    }
}

static inline void dc_base64_finish(dc_base64 *code) {
    code->bits <<= 8 * (3 - code->held);
    if (code->held > 0) dc_base64_emit(code, code->held + 1);
}

#endif
