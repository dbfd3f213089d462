#include "output/store/origin.h"

#include "base/random.h"
#include "base/text.h"

#include <float.h>
#include <glpk.h>
#include <gsl/gsl_version.h>
#include <inttypes.h>
#include <math.h>

/* glibc's variants with and without fused multiply-adds differ in one result of some thousands. */
enum { PROBED_ARGUMENTS = 20000 };

/* IEEE 754 fixes the results of + - * / and sqrt, but leaves these to the library, which may also
 * choose its code by the CPU. Tables are printed through long double. */
static uint64_t probe_arithmetic(void) {
    const int digits = LDBL_MANT_DIG;
    uint64_t hash = hash_bytes(HASH_START, &digits, sizeof digits);
    Random random = random_start(0, 0);
    for (int i = 0; i < PROBED_ARGUMENTS; i++) {
        const double u = random_uniform(&random), x = 20 * random_uniform(&random) - 10;
        const double results[] = {exp(x),    exp2(x),   expm1(x), log(u), log2(u),
                                  log1p(-u), pow(u, x), sin(x),   cos(x), asin(u)};
        hash = hash_bytes(hash, results, sizeof results);
    }
    return hash;
}

const char *own_origin(Arena *arena) {
    return arena_format(arena, "weir %s, GSL %s, GLPK %s, arithmetic %016" PRIx64, PACKAGE_VERSION,
                        gsl_version, glp_version(), probe_arithmetic());
}
