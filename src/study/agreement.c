#include "study/agreement.h"

#include <math.h>

void add_named_flow(NamedFlows *flows, Arena *arena, const char *path, double rate) {
    const uint32_t index = names_add(&flows->paths, arena, path);
    if (index == flows->rates.count)
        PUSH(arena, flows->rates, 0);
    if (index < flows->rates.count)
        flows->rates.at[index] += rate;
}

bool rates_agree(double a, double b, double tolerance) {
    return fabs(a - b) < tolerance * fmax(a, b);
}

static void tally(Agreement *agreement, double first, double second) {
    agreement->paths++;
    agreement->first_rate += first;
    agreement->second_rate += second;
}

void compare_flows(const NamedFlows *first, const NamedFlows *second, double tolerance,
                   Agreement out[AGREEMENT_KINDS]) {
    for (int kind = 0; kind < AGREEMENT_KINDS; kind++)
        out[kind] = (Agreement){0};
    for (size_t i = 0; i < first->rates.count; i++) {
        const uint32_t match = names_find(&second->paths, first->paths.list.at[i]);
        const double a = first->rates.at[i], b = match == NONE ? 0 : second->rates.at[match];
        tally(&out[match == NONE                  ? ONLY_FIRST
                   : rates_agree(a, b, tolerance) ? AGREE_STRONGLY
                                                  : AGREE_WEAKLY],
              a, b);
    }
    for (size_t i = 0; i < second->rates.count; i++)
        if (names_find(&first->paths, second->paths.list.at[i]) == NONE)
            tally(&out[ONLY_SECOND], 0, second->rates.at[i]);
}
