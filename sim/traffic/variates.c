#include "sim/traffic/variates.h"

#include "base/compiler.h"

#include <string.h>

#define BITS_OF_ONE UINT64_C(0x3ff0000000000000)

ALWAYS_INLINE double from_bits(uint64_t bits) {
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

ALWAYS_INLINE uint64_t rotate(uint64_t bits, int by) {
    return bits << by | bits >> (64 - by);
}

Variates variates_start(Random *seeder) {
    Variates variates;
    for (int word = 0; word < 4; word++)
        for (int lane = 0; lane < VARIATE_LANES; lane++)
            variates.state[word][lane] = random_bits(seeder);
    return variates;
}

VECTORIZED static void draw_bits(Variates *restrict variates, uint64_t *restrict out) {
    uint64_t(*s)[VARIATE_LANES] = variates->state;
    for (int i = 0; i < VARIATE_BLOCK; i += VARIATE_LANES) {
#pragma omp simd
        for (int lane = 0; lane < VARIATE_LANES; lane++) {
            const uint64_t a = s[0][lane], b = s[1][lane], c = s[2][lane] ^ a, d = s[3][lane] ^ b;
            out[i + lane] = rotate(a + s[3][lane], 23) + a;
            s[0][lane] = a ^ d;
            s[1][lane] = b ^ c;
            s[2][lane] = c ^ b << 17;
            s[3][lane] = rotate(d, 45);
        }
    }
}

/* -ln x for 0 < x < 1, to 1e-13 relative. With x = 2^e m and m near 1, ln m = 2 atanh((m-1)/(m+1)).
 * The C library's log does not vectorize, and its last bit varies between machines. */
ALWAYS_INLINE double negative_log(double x) {
    const uint64_t root_half = UINT64_C(0x3fe6a09e667f3bcd);
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    bits += BITS_OF_ONE - root_half;
    const double e = from_bits(bits >> 52 | UINT64_C(0x4330000000000000)) - (0x1p52 + 1023);
    const double m = from_bits((bits & ((UINT64_C(1) << 52) - 1)) + root_half);
    const double s = (m - 1) / (m + 1), z = s * s;
    const double tail = 1.0 / 9 + z * (1.0 / 11 + z * (1.0 / 13 + z * (1.0 / 15)));
    const double series = 1 + z * (1.0 / 3 + z * (1.0 / 5 + z * (1.0 / 7 + z * tail)));
    return -(e * 0.6931471805599453 + 2 * s * series);
}

/* The bits become uniform variates strictly between 0 and 1, on a grid of 2^-52. */
VECTORIZED static void invert(const uint64_t *restrict bits, double *restrict out) {
#pragma omp simd
    for (int i = 0; i < VARIATE_BLOCK; i++)
        out[i] = negative_log(from_bits(bits[i] >> 12 | BITS_OF_ONE) - (1 - 0x1p-53));
}

void fill_bits(Variates *variates, uint64_t out[VARIATE_BLOCK]) {
    draw_bits(variates, out);
}

void fill_exponential(Variates *variates, double out[VARIATE_BLOCK]) {
    uint64_t bits[VARIATE_BLOCK];
    draw_bits(variates, bits);
    invert(bits, out);
}
