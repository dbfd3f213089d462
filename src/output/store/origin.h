/* What decides a result's last digits besides its inputs: the program and its arithmetic. */
#ifndef WEIR_OUTPUT_STORE_ORIGIN_H
#define WEIR_OUTPUT_STORE_ORIGIN_H

#include "base/arena.h"

/* Journals of format 1 did not say, and only one release wrote them. */
#define FORMAT_1_ORIGIN "weir 0.1.0, arithmetic not recorded"

/* One line: the versions of weir, GSL and GLPK, and a hash of how the C library rounds here. */
const char *own_origin(Arena *arena);

#endif
