/* Four doubles that are worked on together, with whatever instructions the target has. These are
 * macros because a function that takes such a vector would depend on the target. */
#ifndef DC_BASE_LANES_H
#define DC_BASE_LANES_H

enum { DC_LANES = 4 };
typedef double dc_lanes __attribute__((vector_size(DC_LANES * sizeof(double))));

/* The four doubles at an address, which need not be aligned. */
typedef dc_lanes dc_unaligned_lanes __attribute__((aligned(sizeof(double)), may_alias));
#define DC_LANES_AT(address) (*(const dc_unaligned_lanes *)(address))

/* For a vector in space, in the first three lanes: (y, z, x), and x + y + z. */
#define DC_TURNED(v) ((dc_lanes){(v)[1], (v)[2], (v)[0], (v)[3]})
#define DC_SUM3(v) ((v)[0] + (v)[1] + (v)[2])

/* Reads such a vector from an array of three, and writes it to one. */
#define DC_LOAD3(from) ((dc_lanes){(from)[0], (from)[1], (from)[2], 0})
#define DC_STORE3(to, v)                                                                           \
    do {                                                                                           \
        const dc_lanes stored = (v);                                                               \
        (to)[0] = stored[0], (to)[1] = stored[1], (to)[2] = stored[2];                             \
    } while (0)

#endif
