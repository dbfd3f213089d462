/* The table of errors in docs/models.md. */
#ifndef WEIR_TOOLS_FIT_ERRORS_H
#define WEIR_TOOLS_FIT_ERRORS_H

#include "tools/fit/measure.h"

Status print_errors(const char *cache, Context *cx);

#endif
