/* A lone M/M/1 queue by Lindley's recursion: about the least that a packet-hop can cost. */
#include "sim/traffic/variates.h"

#include "base/compiler.h"

#include <stdio.h>

enum { BLOCKS = 200000000 / VARIATE_BLOCK };
#define LOAD 0.8

int main(void) {
    Random seeder = random_start(1, 0);
    Variates variates = variates_start(&seeder);
    double gap[VARIATE_BLOCK], size[VARIATE_BLOCK], wait = 0, total = 0;
    for (int block = 0; block < BLOCKS; block++) {
        fill_exponential(&variates, gap);
        fill_exponential(&variates, size);
        for (int i = 0; i < VARIATE_BLOCK; i++) {
            total += wait + size[i];
            wait = max(wait + (size[i] - gap[i] * (1 / LOAD)), 0);
        }
    }
    printf("packet_hops=%d mean_delay=%g\n", BLOCKS * VARIATE_BLOCK,
           total / (BLOCKS * VARIATE_BLOCK));
    return 0;
}
