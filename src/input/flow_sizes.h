/* traffic.flow_size, as a distribution. */
#ifndef WEIR_INPUT_FLOW_SIZES_H
#define WEIR_INPUT_FLOW_SIZES_H

#include "input/tables/file.h"
#include "model/source_law.h"

/* From a mean, or a mix of exact sizes. */
Status mix_flow_sizes(const SizeMix *mix, FlowSizes *sizes, Arena *arena, Context *cx);
/* From a table of sizes, with either their probabilities or their cumulative distribution. */
Status read_flow_sizes(const File *file, FlowSizes *sizes, Arena *arena, Context *cx);

#endif
