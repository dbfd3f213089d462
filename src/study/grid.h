/* The points of a sweep: every combination of the values of its keys. */
#ifndef WEIR_STUDY_GRID_H
#define WEIR_STUDY_GRID_H

#include "base/arena.h"

enum { MAX_POINTS = 1000000 };

typedef struct {
    const char *key;
    Strings values;
    Strings labels; /* [value] as sweep.csv has it; the caller fills these */
} Axis;

typedef struct {
    LIST(Axis) axes;
    size_t points; /* start it at 1 */
} Grid;

/* "KEY=a,b,c" or "KEY=from:to:step"; a list may hold ranges, and a range may have a unit.
 * Values that contain commas are separated by semicolons instead. */
Status grid_add_axis(Grid *grid, Arena *arena, const char *text, Context *cx);
/* The last axis varies fastest. */
const char *grid_value(const Grid *grid, size_t point, size_t axis);
const char *grid_label(const Grid *grid, size_t point, size_t axis);

#endif
