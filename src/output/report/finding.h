/* What a run shows, in words and small tables, for the terminal and the report alike. */
#ifndef WEIR_OUTPUT_REPORT_FINDING_H
#define WEIR_OUTPUT_REPORT_FINDING_H

#include "base/units.h"
#include "study/failures.h"

/* Cells row by row; the first row is the header. */
typedef struct {
    size_t columns;
    Strings cells;
} TextTable;

typedef struct {
    Strings facts;       /* what was planned and simulated, a line each */
    TextTable tables[2]; /* either may be empty */
    const char *legend;  /* for the first table; may be null */
    Strings conclusions; /* a sentence or two each */
} Finding;

/* All strings live in the arena; check it before use. */
Finding outcome_finding(const Outcome *outcome, Arena *arena);
Finding failure_finding(const Outcome *intact, const Failures *failures, Arena *arena);

/* Planned under the bpr cost and not simulated, so that packet delays are beside the point. */
bool is_road_plan(const Outcome *outcome);
/* The unit in which the outcome's delays read best. */
Unit delay_unit(const Outcome *outcome);

#define SAY(arena, strings, ...)                             \
    do {                                                     \
        const char *said = arena_format(arena, __VA_ARGS__); \
        PUSH(arena, strings, said);                          \
    } while (0)

#endif
