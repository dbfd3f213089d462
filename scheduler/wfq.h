/* Weighted fair queueing, or packet-by-packet GPS (Parekh and Gallager 1993): packets go in the
 * order in which they would finish in the fluid system.
 *
 * WFQ and WF2Q keep their operations in headers, so that the event loop can inline them. */
#ifndef WEIR_SCHEDULER_WFQ_H
#define WEIR_SCHEDULER_WFQ_H

#include "scheduler/gps_emulation.h"

static const SchedulerOps WFQ_OPS = {GPS_EMULATION_OPS};

extern const Discipline WFQ;

#endif
