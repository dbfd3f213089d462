/* The errors of single pairs against simulation. */
#ifndef WEIR_TOOLS_PAIRS_ERRORS_H
#define WEIR_TOOLS_PAIRS_ERRORS_H

#include "base/context.h"

Status print_pair_errors(const char *cache, Context *cx);

#endif
