/* What every exchangeable part (a scheduler, a method, a source) has in common.
 *
 * Each kind of part has a struct that starts with a Descriptor, and a table of them that ends with
 * null. The struct and the table are declared low in the layers, so that scenario keys and models
 * can name parts and read their properties. The table is defined beside the parts themselves. */
#ifndef WEIR_BASE_DESCRIPTOR_H
#define WEIR_BASE_DESCRIPTOR_H

#include "base/context.h"

typedef struct {
    const char *name;    /* as users write it */
    const char *summary; /* one line, for help */
} Descriptor;

/* For a table that is written as a list of ROW(NAME). */
#define DESCRIPTOR_ROW(part) &(part).descriptor,

/* Null if the table has no such name. */
const Descriptor *find_descriptor(const Descriptor *const *table, const char *name);
/* The same, ignoring case; fails with the list of names and the nearest one. */
Status choose_descriptor(const char *text, const Descriptor *const *table,
                         const Descriptor **chosen, Context *cx);

#endif
