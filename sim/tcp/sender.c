#include "sim/tcp/sender.h"

#include "base/assertions.h"
#include "base/compiler.h"

#include <math.h>

#define INITIAL_RTO 1.0 /* seconds, as is the next */
#define MAX_BACKOFF 60.0
enum { MIN_SSTHRESH = 2 };

/* A segment that was sent again before it was taken for lost is in the pipe twice. */
typedef enum { IN_PIPE, SACKED, LOST, IN_PIPE_TWICE } Mark;

static uint32_t copies_in_pipe(uint8_t mark) {
    return mark == IN_PIPE ? 1 : mark == IN_PIPE_TWICE ? 2 : 0;
}

void sender_open(Sender *sender, const TcpSettings *settings, uint64_t segments) {
    *sender = (Sender){.settings = settings,
                       .end = segments,
                       .deadline = INFINITY,
                       .srtt = NAN,
                       .rto = max(INITIAL_RTO, settings->min_rto),
                       .window = {(double)settings->initial_window, INFINITY, .epoch = NAN},
                       .scoreboard = sender->scoreboard};
}

/* The floor applies to the variance term, as in Linux. With a sample from every acknowledgement
 * that term gets small, and a floor on the sum would not keep a long path from timing out. */
static void measure_rtt(Sender *sender, double rtt) {
    const bool first = isnan(sender->srtt);
    sender->rttvar =
        first ? rtt / 2 : sender->rttvar + (fabs(sender->srtt - rtt) - sender->rttvar) / 4;
    sender->srtt = first ? rtt : sender->srtt + (rtt - sender->srtt) / 8;
    sender->rto = sender->srtt + max(4 * sender->rttvar, sender->settings->min_rto);
}

static void mark_arrived(Sender *sender, uint64_t segment) {
    uint8_t *mark = ring_at(&sender->scoreboard, segment);
    sender->pipe -= copies_in_pipe(*mark);
    sender->lost -= *mark == LOST;
    *mark = SACKED;
}

/* Takes the oldest copy in the pipe of each of these segments for lost. */
static void mark_lost(Sender *sender, uint64_t first, uint64_t end) {
    for (uint64_t segment = first; segment < end; segment++) {
        uint8_t *mark = ring_at(&sender->scoreboard, segment);
        if (copies_in_pipe(*mark) == 0)
            continue;
        *mark = *mark == IN_PIPE ? LOST : IN_PIPE;
        sender->pipe--;
        sender->lost += *mark == LOST;
    }
}

static void rank_sacked(Sender *sender, uint64_t segment) {
    for (int i = 0; i < DUPLICATE_THRESHOLD; i++) {
        const uint64_t held = sender->highest_sacked[i];
        if (segment > held)
            sender->highest_sacked[i] = segment, segment = held;
    }
}

/* A block grows at its end, so the scan stops at the first segment that was known. */
static void apply_block(Sender *sender, uint64_t start, uint64_t end) {
    for (uint64_t segment = end; segment-- > start && segment >= sender->unacknowledged &&
                                 *ring_at(&sender->scoreboard, segment) != SACKED;) {
        mark_arrived(sender, segment);
        rank_sacked(sender, segment);
    }
}

static void reduce_window(Sender *sender, bool timeout) {
    Window *window = &sender->window;
    const double flight = min(window->cwnd, (double)(sender->next - sender->unacknowledged));
    window->ssthresh = max(
        sender->settings->control->reduce(window, sender->settings, flight, timeout), MIN_SSTHRESH);
}

/* A segment is lost once three above it have arrived. */
static void detect_losses(Sender *sender) {
    const uint64_t first = sender->judged > sender->unacknowledged ? sender->judged
                                                                   : sender->unacknowledged,
                   end = sender->highest_sacked[DUPLICATE_THRESHOLD - 1];
    if (end > first) {
        mark_lost(sender, first, end);
        sender->judged = end;
    }
    if (sender->lost == 0 || sender->phase != SENDER_OPEN)
        return;
    reduce_window(sender, false);
    sender->window.cwnd = sender->window.ssthresh;
    sender->phase = SENDER_RECOVERING;
    sender->recovery_point = sender->next;
    sender->owes_retransmission = true;
}

static void advance(Sender *sender, uint64_t cumulative, double now) {
    for (; sender->unacknowledged < cumulative; sender->unacknowledged++)
        mark_arrived(sender, sender->unacknowledged);
    Window *window = &sender->window;
    if (sender->phase != SENDER_RECOVERING && window->cwnd < window->ssthresh)
        window->cwnd++;
    else if (sender->phase != SENDER_RECOVERING)
        sender->settings->control->grow(window, now, sender->srtt);
    if (cumulative >= sender->recovery_point)
        sender->phase = SENDER_OPEN;
    sender->timeouts = 0;
    sender->deadline = cumulative < sender->next ? now + sender->rto : INFINITY;
}

void sender_acknowledge(Sender *sender, const Ack *ack, double sent, double now) {
    INVARIANT(ack->cumulative <= sender->next);
    measure_rtt(sender, now - sent);
    if (ack->cumulative > sender->unacknowledged)
        advance(sender, ack->cumulative, now);
    for (int i = 0; i < SACK_BLOCKS; i++)
        if (ack->blocks[i].end > 0)
            apply_block(sender, ack->cumulative + ack->blocks[i].start,
                        ack->cumulative + ack->blocks[i].end);
    detect_losses(sender);
}

void sender_time_out(Sender *sender, double now) {
    if (sender->timeouts++ == 0)
        reduce_window(sender, true);
    sender->window.cwnd = 1;
    while (sender->pipe > 0)
        mark_lost(sender, sender->unacknowledged, sender->next);
    sender->retransmit_from = sender->unacknowledged;
    sender->judged = sender->recovery_point = sender->next;
    sender->phase = SENDER_TIMED_OUT;
    sender->rto = max(min(2 * sender->rto, MAX_BACKOFF), sender->rto);
    sender->deadline = now + sender->rto;
}

/* The first segment from HighRxt on that has this mark, or else one at `end` or beyond. */
static uint64_t next_marked(Sender *sender, Mark mark, uint64_t end) {
    if (sender->retransmit_from < sender->unacknowledged)
        sender->retransmit_from = sender->unacknowledged;
    while (sender->retransmit_from < end &&
           *ring_at(&sender->scoreboard, sender->retransmit_from) != mark)
        sender->retransmit_from++;
    return sender->retransmit_from;
}

static Transmission put_in_pipe(Sender *sender, uint64_t segment, Mark mark, bool again) {
    *ring_at(&sender->scoreboard, segment) = mark;
    sender->pipe++;
    return (Transmission){segment, again};
}

/* Rules 3 and 4 of NextSeg, for a recovery with nothing new to send: a hole with too few segments
 * above it to be taken for lost, and then, once, the last segment that has not arrived. The next
 * acknowledgement's SetPipe would not count that one, and nothing else is sent before then. */
static bool rescue(Sender *sender, Transmission *transmission) {
    if (sender->phase != SENDER_RECOVERING)
        return false;
    if (next_marked(sender, IN_PIPE, sender->highest_sacked[0]) < sender->highest_sacked[0]) {
        *transmission = put_in_pipe(sender, sender->retransmit_from++, IN_PIPE_TWICE, true);
        return true;
    }
    if (sender->unacknowledged <= sender->rescue_after)
        return false;
    uint64_t last = sender->next - 1;
    while (*ring_at(&sender->scoreboard, last) == SACKED)
        last--;
    sender->rescue_after = sender->recovery_point;
    *transmission = (Transmission){last, true};
    return true;
}

/* NextSeg of RFC 6675. */
static bool next_segment(Sender *sender, Transmission *transmission, Arena *arena) {
    if (sender->lost > 0) {
        next_marked(sender, LOST, sender->next);
        INVARIANT(sender->retransmit_from < sender->next);
        sender->lost--;
        *transmission = put_in_pipe(sender, sender->retransmit_from++, IN_PIPE, true);
        return true;
    }
    if (sender->next == sender->end)
        return rescue(sender, transmission);
    if (!ring_reserve(&sender->scoreboard, sender->unacknowledged, sender->next, arena))
        return false;
    *transmission = put_in_pipe(sender, sender->next++, IN_PIPE, false);
    return true;
}

bool sender_transmit(Sender *sender, double now, Transmission *transmission, Arena *arena) {
    const bool owed = sender->lost > 0 && sender->owes_retransmission;
    if ((!owed && sender->pipe + 1 > sender->window.cwnd) ||
        !next_segment(sender, transmission, arena))
        return false;
    sender->owes_retransmission = false;
    if (owed)
        sender->rescue_after = transmission->segment + 1;
    if (isinf(sender->deadline) || owed)
        sender->deadline = now + sender->rto;
    return true;
}
