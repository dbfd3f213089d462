/* Keeps simulations' results in a folder, so that a second fit need not repeat them. */
#ifndef WEIR_TOOLS_FIT_SIMULATION_CACHE_H
#define WEIR_TOOLS_FIT_SIMULATION_CACHE_H

#include "base/arena.h"
#include "base/context.h"

/* Makes the subfolder of `root` for this version of the simulator, and gives its path. */
Status cache_open(const char *root, const char **folder, Arena *arena, Context *cx);
/* False unless the file holds that many bytes. */
bool cache_read(const char *name, void *bytes, size_t size);
Status cache_write(const char *name, const void *bytes, size_t size, Context *cx);

#endif
