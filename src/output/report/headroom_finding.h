/* What a search for headroom shows. */
#ifndef WEIR_OUTPUT_REPORT_HEADROOM_FINDING_H
#define WEIR_OUTPUT_REPORT_HEADROOM_FINDING_H

#include "output/report/report.h"
#include "study/headroom/worst_case.h"

/* All strings live in the arena; check it before use. */
Finding headroom_finding(const Headroom *headroom, Arena *arena);
/* The objective that gives way, against the scale. */
/* Adds to that finding. */
void conclude_on_worst_case(const WorstCaseHeadroom *worst_case, Finding *finding, Arena *arena);
Status add_headroom_figure(Report *report, const Headroom *headroom, Context *cx);

#endif
