#include "predict/learned/corrections.h"

#include <string.h>

/* A new row needs an output of its own, and `make fit`. */
const Correction CORRECTIONS[] = {{"wfq", FAMILY_SMOOTH, 0},           {"wf2q", FAMILY_SMOOTH, 1},
                                  {"wf2q+", FAMILY_STEPPED, 2},        {"gps", FAMILY_SMOOTH, 3},
                                  {"scfq", FAMILY_STEPPED, 4},         {"drr", FAMILY_STEPPED, 5},
                                  {"virtual-clock", FAMILY_SMOOTH, 6}, {0}};

size_t correction_count(void) {
    return sizeof CORRECTIONS / sizeof *CORRECTIONS - 1;
}

const Correction *learned_correction(const Discipline *discipline) {
    for (const Correction *row = CORRECTIONS; row->discipline; row++)
        if (strcmp(row->discipline, discipline->descriptor.name) == 0)
            return row;
    return NULL;
}
