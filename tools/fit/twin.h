/* A lone port that is offered packets the instant they are made, so its arrivals are Poisson.
 * Twins that get the same packets share most of their noise, which comparing them removes. */
#ifndef WEIR_TOOLS_FIT_TWIN_H
#define WEIR_TOOLS_FIT_TWIN_H

#include "sim/layout/layout.h"

enum { MAX_CASE_CLASSES = 32 };

typedef struct {
    double sojourn, service, count;
} Served;

typedef struct {
    Port port;
    double updated;
    uint8_t rank[MAX_CASE_CLASSES];  /* [class] its place under `priority` */
    Served served[MAX_CASE_CLASSES]; /* [class] since the owner last cleared it */
} Twin;

/* Copies the link, with another discipline. The twin must stay where it is. */
void twin_init(Twin *twin, const Layout *layout, size_t link, Discipline discipline, Pool *pool);
void twin_offer(Twin *twin, const Packet *offered, double now);

#endif
