/* Follows one demand's packets from link to link, and gives their traits in each inflow. */
#ifndef WEIR_PREDICT_LEARNED_TRAITS_H
#define WEIR_PREDICT_LEARNED_TRAITS_H

#include "predict/learned/inflows.h"

typedef struct {
    const Scenario *scenario;
    const Inflows *inflows;
    size_t demand;
    uint32_t cls;
    uint32_t from;   /* the last link, or NONE; the caller may set it if `by_table` */
    double rate;     /* bit/s; likewise */
    bool by_table;   /* They are forwarded hop by hop, so they share no history. */
    bool unlike;     /* The demands of their class differ in size. */
    bool bursty;     /* They are not Poisson. */
    bool started;    /* `from` was their first link. */
    History history; /* on reaching `from` */
} Packets;

/* They are about to enter the network. */
Packets packets_of(const Scenario *scenario, const Inflows *inflows, size_t demand, double rate);
/* Takes them into the link, and fills `traits` with the gains of outputs.h. Returns their inflow,
 * or NONE, and then no traits, if no such traffic is planned. */
uint32_t enter_link(Packets *packets, uint32_t link, double traits[TRAITS]);

#endif
