/* Each discipline against exact traces, or against a naive second implementation. */
#include "output/store/folder.h"
#include "tests/scheduler/traces.h"

#include <stdlib.h>

static void match_trace(const char *name, double capacity, uint32_t classes,
                        const double *weights) {
    static const char *const COLUMNS[] = {"fifo", "priority", "gps",          "wfq",
                                          "wf2q", "scfq",     "virtual-clock"};
    SCRATCH(scratch);
    Text text = {.arena = &scratch};
    Packets trace = {0};
    Numbers wanted = {0};
    ck_assert(slurp(arena_format(&scratch, SOURCE_DIR "/tests/data/traces/%s.csv", name), &text));
    char *rest = text.at;
    next_piece(&rest, '\n');
    for (char *row; (row = next_piece(&rest, '\n')) && *row;) {
        const double time = strtod(next_piece(&row, ','), NULL);
        const uint32_t cls = (uint32_t)strtoul(next_piece(&row, ',') + 1, NULL, 10);
        add_packet(&trace, &scratch, time, cls, 8 * strtod(next_piece(&row, ','), NULL));
        while (row)
            PUSH(&scratch, wanted, strtod(next_piece(&row, ','), NULL));
    }
    ck_assert(trace.count > 0 && wanted.count == trace.count * COUNT_OF(COLUMNS));
    for (size_t k = 0; k < COUNT_OF(COLUMNS); k++) {
        PortSpec spec = plain_port(discipline_named(COLUMNS[k]), classes, weights);
        spec.capacity = capacity;
        const double *got = departures(&spec, &trace, &scratch);
        ck_assert_ptr_nonnull(wanted.at);
        for (size_t i = 0; wanted.at && i < trace.count; i++)
            NEAR(got[i], wanted.at[i * COUNT_OF(COLUMNS) + k], 1e-10);
    }
}

START_TEST(departures_match_the_exact_traces) {
    match_trace("burst", 8000, 11, (const double[]){10, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1});
    match_trace("fluid-backlog", 8000, 3, (const double[]){1, 1, 1});
    match_trace("mixed", 1e6, 3, (const double[]){6, 3, 1});
}
END_TEST

enum { CLASSES = 3, PACKETS = 1500 };
static const double WEIGHTS[CLASSES] = {4, 2,
                                        2}; /* all arithmetic on coarse traces is then exact */

/* The textbook loop, with a list of packets per class. */
typedef struct {
    const Packets *trace;
    size_t queue[CLASSES][PACKETS], head[CLASSES], tail[CLASSES], next;
    double now, done[PACKETS];
    double deficit[CLASSES];
    uint32_t round[CLASSES], active; /* DRR's list */
    double v, v_time, start[CLASSES], finish[CLASSES];
} Naive;

static bool backlogged(const Naive *n, uint32_t c) {
    return n->head[c] < n->tail[c];
}

static double head_bits(const Naive *n, uint32_t c) {
    return n->trace->at[n->queue[c][n->head[c]]].bits;
}

static void advance_v(Naive *n, double time) {
    double least = INFINITY;
    for (uint32_t c = 0; c < CLASSES; c++)
        least = backlogged(n, c) ? fmin(least, n->start[c]) : least;
    n->v = fmax(n->v + (time - n->v_time) / 8, isinf(least) ? 0 : least);
    n->v_time = time;
}

/* Queues what has arrived, waiting for a packet if there is none. False at the end. */
static bool admit(Naive *n) {
    const bool empty = !backlogged(n, 0) && !backlogged(n, 1) && !backlogged(n, 2);
    if (empty && n->next == n->trace->count)
        return false;
    if (empty && arrival_of(&n->trace->at[n->next]) >= n->now) {
        n->now = n->v_time = arrival_of(&n->trace->at[n->next]);
        n->v = n->finish[0] = n->finish[1] = n->finish[2] = 0;
    }
    for (; n->next < n->trace->count && arrival_of(&n->trace->at[n->next]) <= n->now; n->next++) {
        const TracePacket *packet = &n->trace->at[n->next];
        if (!backlogged(n, packet->cls)) {
            advance_v(n, arrival_of(packet));
            n->start[packet->cls] = fmax(n->v, n->finish[packet->cls]);
            n->finish[packet->cls] = n->start[packet->cls] + packet->bits / WEIGHTS[packet->cls];
            n->round[n->active++ % CLASSES] = packet->cls;
            n->deficit[packet->cls] = 0;
        }
        n->queue[packet->cls][n->tail[packet->cls]++] = n->next;
    }
    return true;
}

static void send_head(Naive *n, uint32_t c) {
    n->now += head_bits(n, c);
    n->done[n->queue[c][n->head[c]++]] = n->now;
}

static void naive_drr(Naive *n, double quantum) {
    for (bool fresh_turn = true; admit(n);) {
        const uint32_t c = n->round[0];
        n->deficit[c] += fresh_turn ? quantum * WEIGHTS[c] / WEIGHTS[0] : 0;
        const bool fits = head_bits(n, c) <= n->deficit[c];
        if (fits) {
            n->deficit[c] -= head_bits(n, c);
            send_head(n, c);
        }
        fresh_turn = !fits || !backlogged(n, c);
        if (!fresh_turn)
            continue;
        memmove(n->round, n->round + 1, (CLASSES - 1) * sizeof *n->round);
        if (backlogged(n, c))
            n->round[n->active - 1] = c;
        else
            n->active--;
    }
}

static void naive_wf2q_plus(Naive *n) {
    while (admit(n)) {
        advance_v(n, n->now);
        uint32_t best = NONE;
        for (uint32_t c = 0; c < CLASSES; c++) {
            if (!backlogged(n, c) || n->start[c] > n->v)
                continue;
            if (best == NONE || n->finish[c] < n->finish[best] ||
                (n->finish[c] == n->finish[best] &&
                 n->queue[c][n->head[c]] < n->queue[best][n->head[best]]))
                best = c;
        }
        ck_assert(best != NONE);
        send_head(n, best);
        if (!backlogged(n, best))
            continue;
        n->start[best] = n->finish[best];
        n->finish[best] += head_bits(n, best) / WEIGHTS[best];
    }
}

static void compare_with_naive(const Discipline *discipline, double quantum) {
    for (uint64_t seed = 0; seed < 6; seed++) {
        SCRATCH(scratch);
        const Packets trace =
            random_trace(&scratch, seed, PACKETS, CLASSES, seed % 3 ? 0.9 : 1.3, seed % 2);
        Naive *naive = NEW(&scratch, Naive, 1);
        naive->trace = &trace;
        if (discipline == discipline_named("drr"))
            naive_drr(naive, quantum);
        else
            naive_wf2q_plus(naive);
        PortSpec spec = plain_port(discipline, CLASSES, WEIGHTS);
        spec.quantum = quantum;
        const double *got = departures(&spec, &trace, &scratch);
        for (size_t i = 0; i < PACKETS; i++)
            NEAR(got[i], naive->done[i], 1e-11);
    }
}

START_TEST(drr_matches_a_naive_one_at_any_quantum) {
    compare_with_naive(discipline_named("drr"), 4);
    compare_with_naive(discipline_named("drr"), 1);
    compare_with_naive(discipline_named("drr"),
                       1.0 / 256); /* packets far larger than the quantum */
}
END_TEST

START_TEST(wf2q_plus_matches_a_naive_one) {
    compare_with_naive(discipline_named("wf2q+"), 1);
}
END_TEST

START_TEST(a_late_start_changes_nothing) {
    FOR_EACH_DISCIPLINE (kind, k) {
        SCRATCH(scratch);
        Context cx = {0};
        const PortSpec spec = plain_port(kind, 3, (const double[]){6, 3, 1});
        const Packets early = random_trace(&scratch, k, 2000, 3, 0.95, k % 2);
        TracePacket *late = COPY(&scratch, early.at, early.count);
        for (size_t i = 0; i < early.count; i++)
            late[i].time.whole += 0x1p20;
        ck_assert(replay(&(ReplaySpec){.port = spec}, early.at, early.count, &cx) == OK &&
                  replay(&(ReplaySpec){.port = spec}, late, early.count, &cx) == OK);
        for (size_t i = 0; i < early.count; i++)
            NEAR(late[i].sojourn, early.at[i].sojourn, 0);
    }
}
END_TEST

/* Whoever is dropped, the rest must leave as if the dropped had never come. */
START_TEST(byte_buffers_drop_and_drops_leave_no_trace) {
    for (size_t variant = 0; discipline_at(variant / 2); variant++) {
        SCRATCH(scratch);
        const PortSpec open = plain_port(discipline_at(variant / 2), 3, (const double[]){6, 3, 1});
        PortSpec limited = open;
        limited.buffer.bits = 4;
        limited.shared = variant % 2;
        const Packets trace = random_trace(&scratch, (uint64_t)variant, 600, 3, 1.4, false);
        const double *got = departures(&limited, &trace, &scratch);
        Packets admitted = {0};
        for (size_t i = 0; i < trace.count; i++) {
            double held = trace.at[i].bits;
            for (size_t j = 0; j < i; j++)
                if (got[j] > arrival_of(&trace.at[i]) &&
                    (limited.shared || open.discipline == discipline_named("fifo") ||
                     trace.at[j].cls == trace.at[i].cls))
                    held += trace.at[j].bits;
            ck_assert((held > 4) == (isnan(got[i]) != 0));
            if (!isnan(got[i]))
                PUSH(&scratch, admitted, trace.at[i]);
        }
        ck_assert(admitted.count < 0.9 * (double)trace.count);
        const double *wanted = departures(&open, &admitted, &scratch);
        for (size_t i = 0, k = 0; i < trace.count; i++)
            if (!isnan(got[i]))
                NEAR(got[i], wanted[k++], 1e-11);
    }
}
END_TEST

START_TEST(a_departure_frees_its_place_for_an_arrival_at_that_instant) {
    FOR_EACH_DISCIPLINE (kind, k) {
        SCRATCH(scratch);
        Packets trace = {0};
        PortSpec spec = plain_port(kind, 1, (const double[]){1});
        spec.buffer.packets = 1;
        for (int i = 0; i < 100; i++)
            add_packet(&trace, &scratch, i * 0.1, 0, 0.1);
        add_packet(&trace, &scratch, 9.95, 0, 0.1);
        const double *got = departures(&spec, &trace, &scratch);
        for (int i = 0; i < 100; i++)
            NEAR(got[i], (i + 1) * 0.1, 1e-12);
        ck_assert(isnan(got[100]));
    }
}
END_TEST

START_TEST(weight_zero_gets_idle_capacity_only) {
    FOR_EACH_WEIGHTED (kind) {
        SCRATCH(scratch);
        Packets trace = {0};
        const PortSpec spec = plain_port(kind, 2, (const double[]){0, 1});
        for (uint32_t i = 0; i < 6; i++)
            add_packet(&trace, &scratch, 0, i % 2, 1);
        const double *got = departures(&spec, &trace, &scratch), wanted[] = {4, 1, 5, 2, 6, 3};
        for (size_t i = 0; i < trace.count; i++)
            NEAR(got[i], wanted[i], 1e-12);
    }
}
END_TEST

SUITE(disciplines, departures_match_the_exact_traces, drr_matches_a_naive_one_at_any_quantum,
      wf2q_plus_matches_a_naive_one, a_late_start_changes_nothing,
      byte_buffers_drop_and_drops_leave_no_trace,
      a_departure_frees_its_place_for_an_arrival_at_that_instant,
      weight_zero_gets_idle_capacity_only)
