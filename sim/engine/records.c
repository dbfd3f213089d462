#include "sim/engine/records.h"

static void close_windows(const Engine *engine, LinkState *link, double now) {
    const double length = engine->tallies.experiment->window;
    const double ended = 1 + floor((now - link->window_ends) / length);
    count_windows(&engine->tallies.links[link->number].windows,
                  link->window_bits / (length * link->port.capacity), ended);
    link->window_ends += ended * length;
    link->window_bits = 0;
}

void sample_backlog(const Engine *engine, const LinkState *link, GroupValues backlog) {
    const Port *port = &link->port;
    memset(backlog, 0, sizeof(GroupValues));
    for (uint32_t i = 0; i < port->head_count; i++) {
        const uint32_t cls = head_class(port, i);
        backlog[engine->monitored->group[cls]] += port->queues[cls].bits;
    }
}

double *next_alarm(Engine *engine, LinkState *link, double now) {
    if (now >= link->window_ends)
        close_windows(engine, link, now);
    link->alarm = link->window_ends;
    const BacklogSamples *samples = &engine->samples;
    if (link->slot == NONE || link->next_sample >= samples->sample_count)
        return NULL;
    if (engine->sample_times[link->next_sample] <= now)
        return samples->backlogs[link->next_sample++ * engine->monitored->count + link->slot];
    link->alarm = min(link->alarm, engine->sample_times[link->next_sample]);
    return NULL;
}

void record_alarms(Engine *engine, LinkState *link, double now) {
    for (double *backlog; (backlog = next_alarm(engine, link, now));)
        sample_backlog(engine, link, backlog);
}

void record_departures(Engine *engine, DepartureKind kind) {
    Departures *left = &engine->departures[kind];
    if (kind == DEPARTED_DELIVERED) {
        count_deliveries(&engine->tallies, left->packets, left->count);
    } else {
        for (size_t i = 0; engine->resample && i < left->count; i++)
            resample(engine, &left->packets[i].packet);
        channels_forward(&engine->channels, left->packets, left->count, &engine->forwarding);
    }
    left->count = 0;
}

void record_hop(Engine *engine, const LinkState *link, const Packet *packet, double arrival,
                double departure) {
    PUSH(&engine->arena, engine->tallies.trace,
         (HopRecord){packet->route.id, packet->route.path, link->number, packet->bits,
                     engine->epoch + arrival, engine->epoch + departure});
}

void record_drop(Engine *engine, LinkState *link, const Packet *packet, LossCause cause,
                 double arrival) {
    count_drop(&link->tallies[packet->route.cls], packet);
    count_loss(&engine->tallies, packet, COLOUR_GREEN, cause);
    if (packet->route.id)
        record_hop(engine, link, packet, arrival, NAN);
}
