/* Deficit round robin (Shreedhar and Varghese 1996).
 *
 * Backlogged classes take turns in ticket order. A turn adds a quantum, in proportion to the
 * weight, to the class's deficit, and lasts while its next packet fits in it. Turns in which
 * nothing would be sent are skipped in one step, so a tiny quantum costs no time. */
#include "scheduler/discipline.h"

static void join_round(Port *port, ClassQueue *queue, Entry *entry) {
    (void)entry;
    if (queue->waiting > 0)
        return;
    queue->credit = 0;
    queue->ticket = port->next_ticket++;
    if (port->current == queue)
        port->current = NULL;
}

static double shortfall(const Port *port, uint32_t position) {
    return ready_head(port, position)->packet.bits * (1 - TIE) -
           ready_queue(port, position)->credit;
}

static double turns_needed(const Port *port, uint32_t position) {
    return max(
        1, ceil(shortfall(port, position) / (port->quantum * ready_queue(port, position)->weight)));
}

static uint32_t next_to_send(Port *port) {
    uint32_t winner = 0;
    double turns = INFINITY;
    uint64_t front = UINT64_MAX;
    for (uint32_t i = 0; i < port->ready_count; i++) {
        const double needed = turns_needed(port, i);
        const uint64_t ticket = ready_queue(port, i)->ticket;
        if (needed < turns || (needed == turns && ticket < ready_queue(port, winner)->ticket)) {
            turns = needed;
            winner = i;
        }
        front = ticket < front ? ticket : front;
    }
    /* Classes ahead of the winner have had as many turns and go behind; the rest, one fewer. */
    const uint64_t won = ready_queue(port, winner)->ticket, lap = port->next_ticket - front;
    for (uint32_t i = 0; i < port->ready_count; i++) {
        ClassQueue *queue = ready_queue(port, i);
        queue->credit += (turns - (queue->ticket > won)) * port->quantum * queue->weight;
        if (queue->ticket < won)
            queue->ticket += lap;
    }
    port->next_ticket = won + lap;
    return winner;
}

static uint32_t select_in_turn(Port *port) {
    uint32_t position = NONE;
    for (uint32_t i = 0; i < port->ready_count; i++)
        if (ready_queue(port, i) == port->current)
            position = i;
    if (position == NONE || shortfall(port, position) > 0) {
        if (position != NONE)
            ready_queue(port, position)->ticket = port->next_ticket++;
        position = next_to_send(port);
        port->current = ready_queue(port, position);
    }
    ready_queue(port, position)->credit -= ready_head(port, position)->packet.bits;
    return position;
}

const Scheduler DRR = {.stamp = join_round, .select = select_in_turn};
