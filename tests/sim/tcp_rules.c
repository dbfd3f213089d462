/* The rules of the TCP RFCs, an acknowledgement at a time, against values worked out by hand. */
#include "sim/tcp/receiver.h"
#include "sim/tcp/sender.h"
#include "tests/support.h"

typedef struct {
    Arena arena;
    TcpSettings settings;
    Sender sender;
    Receiver receiver;
} Ends;

static void ends_free(Ends *ends) {
    arena_free(&ends->arena);
}

static const CongestionControl *control_named(const char *name) {
    return (const CongestionControl *)find_descriptor(CONGESTION_CONTROLS, name);
}

#define ENDS(name, window, segments)                                                         \
    SCOPED(ends_free)                                                                        \
    Ends name = {                                                                            \
        .settings = {control_named("newreno"), .initial_window = (window), .min_rto = 0.2}}; \
    sender_open(&(name).sender, &(name).settings, segments)

/* What the sender sends at that time, such as "3r 10 11", where r marks a retransmission. */
static const char *sends(Ends *ends, double now) {
    Text text = {.arena = &ends->arena};
    for (Transmission out; sender_transmit(&ends->sender, now, &out, &ends->arena);)
        text_add(&text, "%s%u%s", text.length ? " " : "", (unsigned)out.segment,
                 out.again ? "r" : "");
    return text_string(&text);
}

static void acknowledge(Ends *ends, uint64_t segment, double sent, double now) {
    receiver_take(&ends->receiver, segment, &ends->arena);
    const Ack ack = receiver_ack(&ends->receiver);
    sender_acknowledge(&ends->sender, &ack, sent, now);
}

/* What is sent on the arrival of that segment, with a round trip of 0.1 s. */
static const char *answer(Ends *ends, uint64_t segment) {
    acknowledge(ends, segment, 0, 0.1);
    return sends(ends, 0.1);
}

#define ANSWERS(ends, segment, wanted) ck_assert_str_eq(answer(ends, segment), wanted)

/* RFC 6298, section 2. */
START_TEST(the_timeout_is_the_round_trip_and_four_deviations) {
    ENDS(ends, 4, 100);
    sends(&ends, 0);
    NEAR(ends.sender.deadline, 1, 1e-12);
    acknowledge(&ends, 0, 0, 0.8);
    NEAR(ends.sender.deadline, 0.8 + 0.8 + 4 * 0.4, 1e-12);
    acknowledge(&ends, 1, 0, 1.6);
    NEAR(ends.sender.deadline, 1.6 + 0.9 + 4 * 0.5, 1e-12);

    ENDS(near, 1, 1);
    sends(&near, 0);
    acknowledge(&near, 0, 0, 0.01);
    NEAR(near.sender.rto, 0.01 + 0.2, 1e-12);
    ck_assert(sender_finished(&near.sender) && isinf(near.sender.deadline));
}
END_TEST

START_TEST(timeouts_back_off_and_halve_the_threshold_once) {
    static const double DEADLINES[] = {1, 3, 7, 15, 31, 63, 123, 183};
    ENDS(ends, 12, 100);
    sends(&ends, 0);
    for (size_t i = 0; i < COUNT_OF(DEADLINES); i++) {
        NEAR(ends.sender.deadline, DEADLINES[i], 1e-12);
        sender_time_out(&ends.sender, DEADLINES[i]);
        ck_assert_str_eq(sends(&ends, DEADLINES[i]), "0r");
        NEAR(ends.sender.window.ssthresh, 6, 0);
    }
    ANSWERS(&ends, 0, "1r 2r");
    ANSWERS(&ends, 1, "3r 4r");
    sender_time_out(&ends.sender, 200);
    NEAR(ends.sender.window.ssthresh, 2, 0); /* half of 3, but never less */
}
END_TEST

/* The window falls from 10 to 5, so new segments wait until the pipe has drained to 4. */
START_TEST(a_third_sack_begins_a_recovery_at_half_the_window) {
    ENDS(ends, 10, 100);
    sends(&ends, 0);
    ANSWERS(&ends, 1, "10");
    ANSWERS(&ends, 2, "11");
    ANSWERS(&ends, 3, "0r");
    NEAR(ends.sender.deadline, 0.1 + ends.sender.rto, 1e-12);
    for (uint64_t segment = 4; segment < 8; segment++)
        ANSWERS(&ends, segment, "");
    ANSWERS(&ends, 8, "12");
    ANSWERS(&ends, 0, "13");
    ck_assert(ends.sender.phase == SENDER_RECOVERING && ends.sender.window.cwnd == 5);
    for (uint64_t segment = 9; segment < 12; segment++)
        answer(&ends, segment);
    ck_assert(ends.sender.phase == SENDER_OPEN && ends.sender.window.cwnd == 5);
    answer(&ends, 12);
    NEAR(ends.sender.window.cwnd, 5.2, 1e-12);
}
END_TEST

/* Segment 8 has only one above it, so it is never taken for lost. */
START_TEST(rule_3_fills_a_hole_near_the_end) {
    ENDS(ends, 10, 10);
    sends(&ends, 0);
    for (uint64_t segment = 1; segment < 8; segment++)
        ANSWERS(&ends, segment, segment == 3 ? "0r" : "");
    ANSWERS(&ends, 9, "8r");
    ck_assert_uint_eq(ends.sender.pipe, 3);
    ANSWERS(&ends, 0, "8r"); /* the rescue of rule 4 */
    ANSWERS(&ends, 8, "");
    ck_assert(sender_finished(&ends.sender) && ends.sender.pipe == 0);
}
END_TEST

START_TEST(a_segment_of_rule_3_is_not_sent_a_third_time_until_a_timeout) {
    ENDS(ends, 12, 12);
    sends(&ends, 0);
    for (uint64_t segment = 1; segment < 8; segment++)
        answer(&ends, segment);
    ANSWERS(&ends, 9, "8r");
    ANSWERS(&ends, 10, "");
    ANSWERS(&ends, 11, "");
    ck_assert_uint_eq(ends.sender.pipe, 2);

    ENDS(late, 10, 10);
    sends(&late, 0);
    for (uint64_t segment = 1; segment < 10; segment += 1 + (segment == 7))
        answer(&late, segment);
    sender_time_out(&late.sender, 1);
    ck_assert(late.sender.pipe == 0 && late.sender.lost == 2);
}
END_TEST

START_TEST(rule_4_rescues_a_lost_tail_once) {
    ENDS(ends, 10, 10);
    sends(&ends, 0);
    for (uint64_t segment = 2; segment < 8; segment++)
        answer(&ends, segment);
    ANSWERS(&ends, 0, ""); /* the acknowledgements have not passed the first retransmission */
    ANSWERS(&ends, 1, "9r");
    ANSWERS(&ends, 9, "8r");
    ANSWERS(&ends, 8, "");
    ck_assert(sender_finished(&ends.sender));
}
END_TEST

START_TEST(the_receiver_reports_its_latest_runs_and_knows_duplicates) {
    SCRATCH(scratch);
    Receiver receiver = {0};
    static const uint64_t ARRIVALS[] = {0, 2, 3, 40, 41};
    for (size_t i = 0; i < COUNT_OF(ARRIVALS); i++)
        ck_assert(receiver_take(&receiver, ARRIVALS[i], &scratch));
    const Ack ack = receiver_ack(&receiver);
    ck_assert(ack.cumulative == 1 && ack.blocks[0].start == 39 && ack.blocks[0].end == 41);
    ck_assert(ack.blocks[1].start == 1 && ack.blocks[1].end == 3);
    ck_assert(!receiver_take(&receiver, 0, &scratch) && !receiver_take(&receiver, 41, &scratch));
    ck_assert(receiver_take(&receiver, 1, &scratch) && receiver.next == 4 && receiver.held == 2);
}
END_TEST

/* RFC 9438, 4.6 to 4.8. */
START_TEST(cubic_gives_way_when_it_loses_below_its_last_peak) {
    static const struct {
        double cwnd;
        bool fast_convergence, timeout;
        double w_max;
    } CASES[] = {{80, true, false, 68},
                 {80, false, false, 80},
                 {120, true, false, 120},
                 {80, true, true, 0}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Window window = {CASES[i].cwnd, .w_max = 100, .epoch = 5};
        const TcpSettings settings = {.fast_convergence = CASES[i].fast_convergence};
        NEAR(control_named("cubic")->reduce(&window, &settings, 50, CASES[i].timeout), 35, 1e-12);
        NEAR(window.w_max, CASES[i].w_max, 1e-12);
        ck_assert(isnan(window.epoch) && window.cwnd_prior == CASES[i].cwnd);
    }
}
END_TEST

/* The window after a loss at 100 segments, and that many round trips. */
static double cubic_after(int rounds, double round_trip) {
    Window window = {70, .w_max = 100, .cwnd_prior = 100, .epoch = NAN};
    for (int round = 0; round < rounds; round++)
        for (int acks = (int)window.cwnd, i = 0; i < acks; i++)
            control_named("cubic")->grow(&window, (round + (double)i / acks) * round_trip,
                                         round_trip);
    return window.cwnd;
}

/* K is the cube root of 30 / 0.4. Short round trips leave the curve far behind Reno, which gains
 * 9/17 of a segment in each until it is back at 100, and then 1. */
START_TEST(cubic_follows_its_curve_or_else_reno) {
    NEAR(cubic_after(10, 0.2), 100 + 0.4 * pow(2 - cbrt(75), 3), 0.005);
    NEAR(cubic_after(40, 0.2), 100 + 0.4 * pow(8 - cbrt(75), 3), 0.01);
    NEAR(cubic_after(34, 0.001), 70 + 18, 0.005);
    NEAR(cubic_after(77, 0.001), 100 + 77 - 30 * 17 / 9.0, 0.01);
    NEAR(control_named("cubic")->period(100), cbrt(75), 1e-12);

    Window behind = {10, .w_max = 10, .w_est = 10, .epoch = 0};
    control_named("cubic")->grow(&behind, 100, 1);
    NEAR(behind.cwnd, 10.5, 1e-12); /* by half in a round trip, at most */
}
END_TEST

SUITE(tcp_rules, the_timeout_is_the_round_trip_and_four_deviations,
      timeouts_back_off_and_halve_the_threshold_once,
      a_third_sack_begins_a_recovery_at_half_the_window, rule_3_fills_a_hole_near_the_end,
      a_segment_of_rule_3_is_not_sent_a_third_time_until_a_timeout, rule_4_rescues_a_lost_tail_once,
      the_receiver_reports_its_latest_runs_and_knows_duplicates,
      cubic_gives_way_when_it_loses_below_its_last_peak, cubic_follows_its_curve_or_else_reno)
