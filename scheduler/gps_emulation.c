#include "scheduler/gps_emulation.h"

void fluid_init(Port *port, const PortSpec *spec) {
    SchedulerState *fluid = port->state;
    fluid->per_total_weight = port->total_weight > 0 ? 1 / port->total_weight : 0;
    fluid->busy_period = 1;
    fluid->list = arena_small(port->pool->arena, NULL, spec->classes * sizeof(FluidClass *));
    for (uint32_t c = 0; c < spec->classes; c++)
        fluid->classes[c].weight = port->queues[c].weight;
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
