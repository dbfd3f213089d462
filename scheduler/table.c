#include "scheduler/wf2q.h"

const Scheduler *scheduler_for(Discipline discipline) {
    static const Scheduler *const TABLE[DISCIPLINE_COUNT] = {
        [DISCIPLINE_WFQ] = &WFQ,
        [DISCIPLINE_WF2Q] = &WF2Q,
        [DISCIPLINE_WF2Q_PLUS] = &WF2Q_PLUS,
        [DISCIPLINE_GPS] = &GPS,
        [DISCIPLINE_SCFQ] = &SCFQ,
        [DISCIPLINE_DRR] = &DRR,
        [DISCIPLINE_VIRTUAL_CLOCK] = &VIRTUAL_CLOCK,
        [DISCIPLINE_PRIORITY] = &PRIORITY,
        [DISCIPLINE_FIFO] = &FIFO,
    };
    return TABLE[discipline];
}
