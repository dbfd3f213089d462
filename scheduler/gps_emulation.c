#include "scheduler/gps_emulation.h"

void fluid_init(Port *port, const PortSpec *spec) {
    SchedulerState *fluid = port->state;
    fluid->per_total_weight = port->total_weight > 0 ? 1 / port->total_weight : 0;
    fluid->busy_period = 1;
    fluid->list = arena_small(port->pool->arena, NULL, spec->classes * sizeof(FluidClass *));
    for (uint32_t c = 0; c < spec->classes; c++)
        fluid->classes[c].weight = port->queues[c].weight;
}

/* Moves a class whose F has fallen up the list. */
static void sort_out(SchedulerState *fluid, FluidClass *moving) {
    for (; moving->place + 1 < fluid->listed; moving->place++) {
        FluidClass *other = fluid->list[moving->place + 1];
        if (other->finish <= moving->finish)
            break;
        fluid->list[other->place = moving->place] = other;
    }
    fluid->list[moving->place] = moving;
}

/* The packet's bits leave its class's backlog. Any that the fluid has served already were not
 * sent, so the others get that service instead, and the fluid holds as much work as the port. */
void fluid_refund(Port *port, const Entry *dropped, const Entry *heir) {
    (void)heir;
    SchedulerState *fluid = port->state;
    FluidClass *own = &fluid->classes[class_of(dropped)];
    const bool two = port->classes == 2, listed = !two && own->busy_period == fluid->busy_period;
    const double backlog = two || listed ? fluid_backlog(fluid, class_of(dropped)) : 0;
    const double removed = min(dropped->packet.bits, backlog);
    own->finish -= removed / own->weight;
    if (listed)
        sort_out(fluid, own);
    if (two)
        serve_two_classes(port, dropped->packet.bits - removed);
    else
        serve_list(fluid, dropped->packet.bits - removed);
    INVARIANT(fluid_list_is_sound(fluid));
}

double fluid_shift_origin(Port *port) {
    SchedulerState *fluid = port->state;
    const double shift = fluid->virtual_time;
    for (uint32_t c = 0; c < port->classes; c++)
        fluid->classes[c].finish -= shift;
    fluid->updated -= port->clock;
    fluid->virtual_time = 0;
    return shift;
}

bool fluid_list_is_sound(const SchedulerState *fluid) {
    double weight = 0;
    for (uint32_t i = 0; i < fluid->listed; i++) {
        const FluidClass *own = fluid->list[i];
        if (own->place != i || own->busy_period != fluid->busy_period ||
            (i > 0 && fluid->list[i - 1]->finish < own->finish))
            return false;
        weight += own->weight;
    }
    return weight == fluid->listed_weight; /* exactly; see set_weights in port.c */
}
