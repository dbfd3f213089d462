/* Seeded random numbers that are the same on every machine and compiler. */
#ifndef WEIR_BASE_RANDOM_H
#define WEIR_BASE_RANDOM_H

#include "base/context.h"

/* SplitMix64 (Steele, Lea and Flood 2014). */
typedef struct {
    uint64_t state;
} Random;

static inline uint64_t random_bits(Random *random) {
    uint64_t z = random->state += UINT64_C(0x9e3779b97f4a7c15);
    z = (z ^ z >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    z = (z ^ z >> 27) * UINT64_C(0x94d049bb133111eb);
    return z ^ z >> 31;
}

/* An independent sequence for each pair of seed and purpose. */
static inline Random random_start(uint64_t seed, uint64_t purpose) {
    Random mixer = {seed};
    mixer.state = random_bits(&mixer) + purpose;
    return (Random){random_bits(&mixer)};
}

/* Strictly between 0 and 1. */
static inline double random_uniform(Random *random) {
    return ((double)(random_bits(random) >> 12) + 0.5) * 0x1p-52;
}

static inline uint32_t random_below(Random *random, uint32_t limit) {
    return (uint32_t)((random_bits(random) >> 32) * limit >> 32);
}

#endif
