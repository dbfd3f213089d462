#include "base/alias.h"

void alias_build(AliasSlot *slots, double *weight, uint32_t *work, uint32_t count) {
    double total = 0;
    for (uint32_t i = 0; i < count; i++)
        total += weight[i];
    uint32_t light = 0, heavy = count; /* two stacks, growing from the ends of `work` */
    for (uint32_t i = 0; i < count; i++) {
        weight[i] *= count / total;
        slots[i] = (AliasSlot){UINT32_MAX, i};
        work[weight[i] < 1 ? light++ : --heavy] = i;
    }
    while (light > 0 && heavy < count) {
        const uint32_t under = work[--light], over = work[heavy];
        slots[under] = (AliasSlot){(uint32_t)(weight[under] * 0x1p32), over};
        weight[over] = (weight[over] + weight[under]) - 1;
        if (weight[over] < 1) {
            heavy++;
            work[light++] = over;
        }
    }
}
