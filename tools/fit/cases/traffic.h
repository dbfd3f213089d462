/* Seeded random networks with sources that are not Poisson, finite buffers, and overload. */
#ifndef WEIR_TOOLS_FIT_CASES_TRAFFIC_H
#define WEIR_TOOLS_FIT_CASES_TRAFFIC_H

#include "tools/fit/cases/cases.h"

typedef enum {
    SOURCES_POISSON,
    SOURCES_CONSTANT,
    SOURCES_ON_OFF,
    SOURCES_MIXED,
    SOURCES_RECORDED,
    SOURCE_KINDS
} SourceKind;

typedef struct {
    SourceKind sources;
    bool buffered;  /* its buffers are finite */
    double packets; /* enough for a rough measurement, and for many cycles of each source */
} TrafficKind;

typedef enum {
    SHAPE_USUAL, /* up to 14 nodes */
    SHAPE_SMALL, /* two or three */
    SHAPE_APART  /* three to six, under MIX_APART */
} TrafficShape;

/* Up to 5 classes. A pair's class may have many sources, each a demand. Free the case even after a
 * failure. */
Status traffic_case_create(Case *made, TrafficKind *kind, TrafficShape shape, uint64_t number,
                           Context *cx);

#endif
