/* Prints the table of errors in docs/models.md, then the same by scheduler. */
#ifndef WEIR_TOOLS_FIT_ERRORS_H
#define WEIR_TOOLS_FIT_ERRORS_H

#include "tools/fit/measure.h"

Status print_errors(const char *cache, Context *cx);

#endif
