/* Recorded packets, from a table of time, bytes and perhaps class, or from a capture. */
#ifndef WEIR_INPUT_TRACES_TRACE_H
#define WEIR_INPUT_TRACES_TRACE_H

#include "input/tables/file.h"
#include "input/traces/rows.h"
#include "model/trace.h"

/* These two need only the file's bytes. Without a column of classes, all packets are of `default`.
 */
Status read_trace(const File *file, TraceReader *reader, Context *cx);
/* As a source. Packets that are out of order are sorted, with a note. */
Status load_trace(const File *file, Trace *trace, Arena *arena, Context *cx);

#endif
