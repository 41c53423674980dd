/* Random numbers without state: each is a function of a key. */
#ifndef DC_BASE_RANDOM_H
#define DC_BASE_RANDOM_H

#include <math.h>
#include <stdint.h>

/* The finaliser of SplitMix64 (Steele, Lea and Flood, 2014): a bijection that mixes all bits. */
static inline uint64_t dc_mix(uint64_t z) {
    z += 0x9e3779b97f4a7c15U;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
    z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
    return z ^ (z >> 31);
}

/* Uniform in (0, 1). */
static inline double dc_uniform(uint64_t key) {
    return ((double)(dc_mix(key) >> 12) + 0.5) * 0x1p-52;
}

/* Standard normal, by Box and Muller's transform. */
static inline double dc_gaussian(uint64_t key) {
    return sqrt(-2 * log(dc_uniform(key))) * cos(2 * M_PI * dc_uniform(~key));
}

#endif
