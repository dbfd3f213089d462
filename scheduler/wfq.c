#include "scheduler/wfq.h"

const Discipline WFQ = {{"wfq", "the packet that finishes first in the fluid system"},
                        SHARING_WEIGHTED,
                        .ops = &WFQ_OPS};
