/* Brings each stage the packets that reach it from outside: new ones, and those of earlier stages.
 */
#ifndef WEIR_SIM_EXCHANGE_H
#define WEIR_SIM_EXCHANGE_H

#include "sim/source.h"

enum { STEP_PACKETS = 4096 };

/* A stage's new packets in this step. */
typedef struct {
    Flight *first, *next, *full;
} Tray;

typedef LIST(Flight) Flights;

typedef struct {
    const Layout *layout;
    Segments *segments;
    Tray *trays;      /* [stage] */
    Flight **offered; /* the step's new packets, in order of time */
    uint32_t offered_count;
    Wire *inlets;
    Flights runs[2]; /* the forwarded packets of the stage at hand, and room to merge them */
    size_t *starts;  /* [run + 1] */
} Exchange;

/* Two lists in order of time, each closed by a flight that never arrives. */
typedef struct {
    const Flight *one, *other;
    size_t count; /* in both */
} Inbox;

/* Allocates from the segments' arena; check it before use. */
Exchange exchange_create(const Layout *layout, Segments *segments);
/* Starts a step at `now` with 1 to `most` new packets, and returns the time of the last. */
double exchange_offer(Exchange *exchange, Source *source, double now, uint32_t most);
/* Takes packets whose steps are the lines that they have left for later stages. */
void exchange_forward(Exchange *exchange, const Flight *flights, size_t count);
/* What reaches the stage up to `until`. Earlier stages must have been simulated that far. */
Inbox exchange_collect(Exchange *exchange, uint32_t stage, double until);
/* Makes every arrival that much earlier. */
void exchange_shift(Exchange *exchange, double seconds);
uint64_t exchange_in_flight(const Exchange *exchange);

/* The earlier of the two heads, chosen without a branch. It does not reduce the count. */
ALWAYS_INLINE const Flight *inbox_take(Inbox *inbox) {
    const size_t second = inbox->other->arrives < inbox->one->arrives;
    const Flight *flight = EITHER(second, inbox->other, inbox->one);
    inbox->other += second;
    inbox->one += 1 - second;
    return flight;
}

#endif
