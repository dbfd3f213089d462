#include "scheduler/port/standalone.h"

#include "scheduler/port/service.h"

static void drop(PacketSink *sink, const Packet *packet, LossCause cause) {
    if (sink->drop)
        sink->drop(sink, packet, cause);
}

static void release(Port *port, PacketSink *sink) {
    const Departure departure = port_release(port, port->ops);
    if (departure.dropped)
        drop(sink, departure.packet, LOSS_CODEL);
    else
        sink->depart(sink, departure.packet, departure.sojourn);
}

bool port_offer(Port *port, double seconds, const Packet *packet, Colour colour, bool alone,
                PacketSink *sink) {
    port_elapse(port, seconds);
    while (port_overdue(port))
        release(port, sink);
    const LossCause cause = port_refusal(port, port->ops, packet, colour);
    if (cause != NOT_LOST) {
        drop(sink, packet, cause);
        return true;
    }
    if (port_idle(port)) {
        if (alone && port->ops->bypass) {
            sink->depart(sink, packet, port_bypass(port, port->ops, packet));
            return true;
        }
        port_begin_busy_period(port, port->ops);
    }
    return port_enqueue(port, port->ops, packet);
}

void port_drain(Port *port, PacketSink *sink) {
    while (port->waiting > 0)
        release(port, sink);
}
