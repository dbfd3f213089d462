/* Writing the tables of weir headroom into an output folder. */
#ifndef WEIR_OUTPUT_HEADROOM_RESULTS_H
#define WEIR_OUTPUT_HEADROOM_RESULTS_H

#include "output/store/folder.h"
#include "study/headroom/worst_case.h"

/* The run's tables at the scale found, with a longer summary.csv, and headroom.csv. */
Status write_headroom(Folder *folder, const Headroom *headroom, const WorstCaseHeadroom *worst_case,
                      Context *cx);

#endif
