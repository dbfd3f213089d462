#include "tools/fit/twin.h"

void twin_init(Twin *twin, const Layout *layout, size_t link, Discipline discipline, Pool *pool) {
    const Scenario *scenario = layout->scenario;
    const PortSpec spec = {.discipline = discipline,
                           .capacity = link_at(scenario, link)->capacity,
                           .classes = (uint32_t)class_count(scenario),
                           .weights = &layout->plan->weight[link * class_count(scenario)],
                           .buffer = {INFINITY, INFINITY},
                           .quantum = scenario_quantum(scenario)};
    *twin = (Twin){0};
    port_init(&twin->port, &spec, pool);
    for (uint32_t c = 0; c < MAX_CASE_CLASSES; c++)
        twin->rank[c] = (uint8_t)c;
}

static void count(Twin *twin, const Packet *packet, double sojourn) {
    Served *served = &twin->served[packet->course.path];
    served->sojourn += sojourn;
    served->service += packet->bits * twin->port.seconds_per_bit;
    served->count++;
}

void twin_offer(Twin *twin, const Packet *offered, double now) {
    Port *port = &twin->port;
    const uint32_t cls = offered->course.cls;
    const Packet packet = {offered->bits, 0, {.path = cls, .cls = twin->rank[cls]}};
    port_elapse(port, now - twin->updated);
    twin->updated = now;
    while (port_overdue(port)) {
        const Departure departure = port_release(port, port->scheduler);
        count(twin, departure.packet, departure.sojourn);
    }
    if (port_idle(port) && !port->scheduler->next_departure) {
        count(twin, &packet, port_pass(port, port->scheduler, &packet));
        return;
    }
    if (port_idle(port))
        port_open(port, port->scheduler);
    port_enqueue(port, port->scheduler, &packet); /* a failure shows in the pool's arena */
}
