#include "sim/tcp/receiver.h"

#include <string.h>

static void note_run(Receiver *receiver, uint64_t segment) {
    SegmentRun *runs = receiver->runs;
    if (runs[0].end != segment) {
        memmove(runs + 1, runs, (SACK_BLOCKS - 1) * sizeof *runs);
        runs[0].start = segment;
    }
    runs[0].end = segment + 1;
}

bool receiver_take(Receiver *receiver, uint64_t segment, Arena *arena) {
    if (segment == receiver->next && receiver->held == 0) {
        receiver->next++;
        return true;
    }
    if (segment < receiver->next ||
        !ring_reserve(&receiver->arrived, receiver->next, segment, arena))
        return false;
    uint8_t *mark = ring_at(&receiver->arrived, segment);
    const bool is_new = !*mark;
    *mark = 1;
    receiver->held += is_new;
    if (segment > receiver->next)
        note_run(receiver, segment);
    for (; *(mark = ring_at(&receiver->arrived, receiver->next));
         receiver->next++, receiver->held--)
        *mark = 0;
    return is_new;
}

Ack receiver_ack(const Receiver *receiver) {
    Ack ack = {.cumulative = receiver->next};
    for (int i = 0; i < SACK_BLOCKS; i++)
        if (receiver->runs[i].start > receiver->next)
            ack.blocks[i] = (SackBlock){(uint32_t)(receiver->runs[i].start - receiver->next),
                                        (uint32_t)(receiver->runs[i].end - receiver->next)};
    return ack;
}
