/* TCP: its two ends over a path of fixed delay, and then whole networks. */
#include "sim/tcp/receiver.h"
#include "sim/tcp/sender.h"
#include "tests/support.h"

/* What a connection did over a path that takes each window there and back in one round trip. */
typedef struct {
    double sent, again, timeouts, rounds;
} Transfer;

/* Drops the transmissions for which `lose` holds. Counts only after the first `skip`. */
static Transfer transfer(const char *control, uint64_t window, uint64_t segments, double skip,
                         bool (*lose)(uint64_t, double), double parameter) {
    SCRATCH(scratch);
    const TcpSettings settings = {
        (const CongestionControl *)find_descriptor(CONGESTION_CONTROLS, control),
        .initial_window = window, .min_rto = 1};
    Sender sender = {0};
    Receiver receiver = {0};
    sender_open(&sender, &settings, segments);
    LIST(Ack) acks = {0};
    Transfer done = {0};
    uint64_t count = 0;
    for (size_t round = 0, next_ack = 0; !sender_finished(&sender); round++) {
        const double now = 0.1 * (double)round;
        const size_t due = acks.count;
        done.rounds += (double)count > skip;
        if (sender.deadline <= now && next_ack == due)
            sender_time_out(&sender, now), done.timeouts++;
        do {
            if (next_ack < due)
                sender_acknowledge(&sender, &acks.at[next_ack++], now - 0.1, now);
            for (Transmission out; sender_transmit(&sender, now, &out, &scratch); count++) {
                done.sent += (double)count >= skip;
                done.again += out.again;
                if (lose(count, parameter))
                    continue;
                receiver_take(&receiver, out.segment, &scratch);
                PUSH(&scratch, acks, receiver_ack(&receiver));
            }
        } while (next_ack < due);
    }
    ck_assert_uint_eq(receiver.next, segments);
    return done;
}

static bool every(uint64_t count, double period) {
    return count % (uint64_t)period == 0;
}

/* The first segment is lost, at a window of `start`. */
static double mean_window(const char *control, uint64_t start, double loss) {
    const Transfer done =
        transfer(control, start, (uint64_t)(120 / loss), 60 / loss, every, 1 / loss);
    ck_assert(done.timeouts == 0);
    return done.sent / done.rounds;
}

START_TEST(newreno_follows_the_square_root_law) {
    NEAR(mean_window("newreno", 10, 1e-3), sqrt(1.5 / 1e-3), 0.06);
    NEAR(mean_window("newreno", 10, 1e-4), sqrt(1.5 / 1e-4), 0.03);
}

/* Table 1 of RFC 9438, for a round trip of 0.1 s: first in the Reno-friendly region, then beyond
 * it. There a window nears its cycle ever more slowly, so it starts at the peak of that, 4 / 3.7
 * times the mean. */
START_TEST(cubic_follows_its_response_function) {
    NEAR(mean_window("cubic", 10, 1e-3), 38, 0.1);
    NEAR(mean_window("cubic", 202, 1e-4), 187, 0.02);
}

static bool three_in_one_window(uint64_t count, double first) {
    return (double)count == first || (double)count == first + 2 || (double)count == first + 9;
}

START_TEST(slow_start_doubles_and_sack_repairs_a_window_without_a_timeout) {
    const Transfer clean = transfer("newreno", 10, 10 + 20 + 40 + 80, 0, three_in_one_window, 1e9),
                   holes = transfer("newreno", 10, 150, 0, three_in_one_window, 35),
                   tail = transfer("newreno", 10, 10, 0, three_in_one_window, 9);
    ck_assert(clean.rounds == 4 && clean.again == 0);
    ck_assert(holes.again == 3 && holes.timeouts == 0);
    ck_assert(tail.again == 1 && tail.timeouts == 1);
    WITHIN(tail.rounds, 1 + 11 + 1, 1); /* the timeout is the round trip and min_rto */
}

static const char *dumbbell(const char *demands, const char *rest) {
    SCRATCH(scratch);
    return put_scenario("from,to,capacity,delay\na,b,1e7,20 ms\nb,a,1e7,20 ms\n", demands,
                        arena_format(&scratch, "arrivals = tcp\ntcp = newreno\n%s", rest));
}

/* ns-3 3.37 over 120 s, by bench/ns3_tcp_peer.cc. Stacks differ in detail, hence the tolerances. */
START_TEST(a_bottleneck_behaves_as_in_ns3) {
    static const struct {
        const char *settings;
        double utilization, loss, wait;
    } CASES[] = {{"1;scheduler.buffer=20", 0.9405, 0.00044, 0.00578},
                 {"10;scheduler.buffer=50", 0.9916, 0.01263, 0.02462},
                 {"10;scheduler.buffer=100;scheduler.dropper=red", 0.9678, 0.0277, 0.00627},
                 {"10;scheduler.buffer=100;scheduler.dropper=codel", 0.9982, 0.01943, 0.01322}};
    dumbbell("from,to,rate\na,b,1e6\n", "[scheduler]\nkind = fifo\n");
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        RUN(s, "s.ini",
            "simulation.packets=200000;simulation.replications=2;traffic.connections=%s",
            CASES[i].settings);
        const Measurement *m = &s.outcome.measurement;
        NEAR(m->links[0].utilization, CASES[i].utilization, 0.05);
        NEAR(m->queues[0].loss, CASES[i].loss, 0.35);
        NEAR(m->queues[0].wait, CASES[i].wait, 0.3);
        NEAR(m->links[1].utilization, m->links[0].utilization * 40 / 1000, 0.01);
        NEAR(s.measured[0].flows.retransmitted, m->queues[0].loss, 0.1);
        ck_assert(m->generated == m->delivered + m->dropped + m->in_flight);
        ck_assert(isnan(s.predicted[0].delay[MODEL_MM1]) && isnan(s.predicted[0].loss));
        CONTAINS(s.notes, "no model applies to TCP");
    }
}

START_TEST(greedy_classes_get_their_weights_of_what_priority_leaves) {
    dumbbell("from,to,rate,class\na,b,2e6,voice\na,b,1e6,x\na,b,1e6,y\n",
             "[scheduler]\nbuffer = 60\n[class.voice]\narrivals = poisson\npriority = yes\n"
             "[class.x]\nconnections = 2\nweight = 3\n[class.y]\nconnections = 12\ntcp = cubic\n");
    RUN(s, "s.ini", "simulation.packets=400000;simulation.replications=2");
    NEAR(s.measured[0].flows.throughput.value, 2e6, 0.02);
    NEAR(s.measured[1].flows.throughput.value, 6e6, 0.02);
    NEAR(s.measured[2].flows.throughput.value, 2e6, 0.03);
    /* Cobham, with a link that is always busy: 0.2 of the time with exponential sizes. */
    NEAR(s.measured[0].estimate.wait, (0.2 * 0.8e-3 + 0.8 * 0.4e-3) / (1 - 0.2), 0.03);
}

/* 30 segments take two windows: three trips, and the 21 transmissions that they do not overlap. */
START_TEST(a_lone_flow_ends_when_slow_start_says) {
    dumbbell("from,to,rate\na,b,2000\n", "flow_size = 30 kB:1\n");
    RUN(s, "s.ini", "simulation.packets=100000");
    NEAR(s.measured[0].flows.completion.value, 0.06 + 21 * 0.0008, 0.015);
    NEAR(s.measured[0].completion_p50, s.measured[0].flows.completion.value, 0.01);
}

START_TEST(flows_offer_the_demands_rate_whatever_their_sizes) {
    static const struct {
        const char *sizes;
        double mean;
    } CASES[] = {{"20 kB", 20000},
                 {"2500 B:0.75, 50 kB:0.25", 14375},
                 {"exact.csv", 7000},
                 {"cdf.csv", 0.5 * 2000 + 0.5 * 22000}};
    put_file("exact.csv", "size (kB),count\n22,1\n2,3\n");
    put_file("cdf.csv", "bytes,cdf\n0,0\n4000,0.5\n40000,1\n");
    dumbbell("from,to,rate\na,b,4e6\n", "");
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        RUN(s, "s.ini", "simulation.packets=300000;traffic.flow_size=%s", CASES[i].sizes);
        const FlowEstimate *flows = &s.measured[0].flows;
        NEAR(class_at(s.scenario, 0)->source.tcp.sizes->mean, 8 * CASES[i].mean, 1e-12);
        WITHIN(flows->throughput.value, 4e6, 1.5 * flows->throughput.half_width);
        ck_assert(flows->throughput.half_width < 0.03 * 4e6);
    }
    SUCCEEDS("weir run s.ini --set traffic.flow_size=cdf.csv --set simulation.packets=20000 "
             "--no-report -o one && rm cdf.csv && "
             "weir run one --no-report -o two && cmp one/classes.csv two/classes.csv");
}

START_TEST(flows_that_cannot_keep_up_are_not_called_converged) {
    dumbbell("from,to,rate\na,b,1.2e7\n",
             "flow_size = 20 kB\n[routing]\nmethod = shortest\n[scheduler]\nbuffer = 50\n");
    RUN(s, "s.ini", "simulation.packets=600000;simulation.replications=1");
    CONTAINS(s.outcome.measurement.reason, "faster than they ended");
}

START_TEST(acknowledgements_find_a_way_back_or_say_that_there_is_none) {
    put_scenario("from,to,capacity\na,b,1e7\nb,c,1e7\nc,a,1e7\n", "from,to,rate\na,b,1e6\n",
                 "arrivals = tcp\n");
    RUN(ring, "s.ini", "simulation.packets=50000");
    NEAR(ring.outcome.measurement.links[2].utilization,
         ring.outcome.measurement.links[0].utilization / 25, 0.02);
    put_scenario("from,to,capacity\na,b,1e7\n", "from,to,rate\na,b,1e6\n", "arrivals = tcp\n");
    EXPECT(2, "no route back", "weir run s.ini -o out");
    put_file("f.csv", "bytes,cdf\n100,0.5\n50,1\n");
    EXPECT(2, "f.csv:3: in a cumulative table", "weir check s.ini --set traffic.flow_size=f.csv");
    EXPECT(0, "connections is not used without arrivals = tcp",
           "weir check $TEN --set traffic.connections=3");
}

START_TEST(a_table_of_flow_sizes_may_have_any_delimiter) {
    for (const char *delimiter = ",;\t"; *delimiter; delimiter++) {
        put_file("sizes.csv", "size (kB)%ccdf\n1%c0\n5%c1\n", *delimiter, *delimiter, *delimiter);
        LOAD(s, SOURCE_DIR "/scenarios/tcp/scenario.ini", "class.web.flow_size=sizes.csv");

        NEAR(class_at(s.scenario, 0)->source.tcp.sizes->mean, 8 * 3000, 1e-9);
    }
}
END_TEST

START_TEST(padding_counts_toward_the_rate) {
    static const char *const SIZES[] = {"10 B:0.5, 1010 B:0.5", "60 B", "cdf.csv"};
    put_file("cdf.csv", "bytes,cdf\n5,0.3\n30,0.9\n1030,1\n");
    dumbbell("from,to,rate\na,b,2e6\n", "packet_size = 100 B\n");
    for (size_t i = 0; i < COUNT_OF(SIZES); i++) {
        RUN(s, "s.ini", "simulation.packets=400000;traffic.flow_size=%s", SIZES[i]);
        NEAR(s.measured[0].flows.throughput.value, 2e6, 0.012);
        const FlowSizes *sizes = class_at(s.scenario, 0)->source.tcp.sizes;
        double sum = 0;
        for (int k = 0; k < 100000; k++) {
            const double bits = flow_size_quantile(sizes, (k + 0.5) / 100000);
            sum += bits + fmax(320 - fmod(bits, 800), 0);
        }
        NEAR(mean_padded_size(sizes, (Segmenting){800, 320}), sum / 100000, 2e-4);
    }
}
END_TEST

/* Link 2 is the reverse of link 1, and links 3 and 4 are a way round it. */
START_TEST(acknowledgements_follow_the_metrics) {
    static const struct {
        const char *routing;
        bool round;
    } CASES[] = {{"ecmp;routing.metric=given", true},
                 {"igp;routing.changes=0", true},
                 {"ecmp", false},
                 {"given;routing.metric=given;routing.paths=detour.csv", false}};
    put_file("detour.csv", "path,rate\na>b>c,1e6\n");
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        put_scenario("from,to,capacity,metric\na,b,1e8,1\nb,a,1e8,9\nb,c,1e8,1\nc,a,1e8,1\nc,b,1e8,"
                     "1\na,c,1e8,1\n",
                     i < 3 ? "from,to,rate\na,b,1e6\n" : "from,to,rate\na,c,1e6\n",
                     "arrivals = tcp\n");
        RUN(s, "s.ini", "simulation.packets=5000;routing.method=%s", CASES[i].routing);
        ck_assert((s.outcome.measurement.links[1].utilization == 0) == CASES[i].round);
        ck_assert((s.outcome.measurement.links[3].utilization > 0) == CASES[i].round);
    }
}
END_TEST

/* Two like connections must get half of the link each. Flows must deliver what they offer. */
START_TEST(throughput_intervals_cover) {
    enum { SEEDS = 60 };
    static const char *const CASES[] = {"traffic.connections=1",
                                        "traffic.connections=1;simulation.replications=1",
                                        "traffic.flow_size=2 kB:0.99, 1 MB:0.01"};
    put_scenario("from,to,capacity,delay\na,b,4e6,10 ms\nc,a,1e8,1 ms\nd,a,1e8,1 ms\n",
                 "from,to,rate\nc,b,2e4\nd,b,1e6\n",
                 "arrivals = tcp\n[network]\nduplex = yes\n[scheduler]\nbuffer = 25\n");
    int covered = 0;
    double widths = 0, errors = 0;
    for (size_t i = 0; i < COUNT_OF(CASES) * SEEDS; i++) {
        RUN(s, "s.ini", "simulation.packets=60000;simulation.seed=%zu;%s", i, CASES[i / SEEDS]);
        const Interval got = s.outcome.measurement.pair_flows[0].throughput;
        const double wanted = i / SEEDS < 2 ? s.measured[0].flows.throughput.value / 2 : 2e4;
        covered += fabs(got.value - wanted) <= got.half_width;
        widths += got.half_width * got.half_width / (wanted * wanted);
        errors += pow(got.value / wanted - 1, 2);
    }
    ck_assert(sqrt(widths / errors) < 1.5 * 1.96); /* and they are not needlessly wide */
    ck_assert_int_ge(covered, 169);                /* 94% */
}
END_TEST

SUITE(tcp, a_table_of_flow_sizes_may_have_any_delimiter, newreno_follows_the_square_root_law,
      cubic_follows_its_response_function,
      slow_start_doubles_and_sack_repairs_a_window_without_a_timeout,
      a_bottleneck_behaves_as_in_ns3, greedy_classes_get_their_weights_of_what_priority_leaves,
      a_lone_flow_ends_when_slow_start_says, flows_offer_the_demands_rate_whatever_their_sizes,
      flows_that_cannot_keep_up_are_not_called_converged,
      acknowledgements_find_a_way_back_or_say_that_there_is_none, padding_counts_toward_the_rate,
      acknowledgements_follow_the_metrics, throughput_intervals_cover)
