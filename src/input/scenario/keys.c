#include "input/scenario/keys.h"

#include "base/text.h"
#include "model/methods.h"

static const char *const UNREACHABLE[] = {"error", "drop", NULL};
static const char *const PERSISTENCE[] = {"keep", "resample", NULL};
static const char *const SWITCHES[] = {"auto", "yes", "no", NULL};
static const char *const METRICS[] = {"hops", "inverse-capacity", "delay", "given", NULL};
static const char *const SLACKS[] = {"capacity", "sqrt", "one", NULL};
static const char *const ORDERS[] = {"descending", "ascending", "delay", "random", NULL};
static const char *const INITIAL_ROUTINGS[] = {"best", "optimal", "class-weighted", NULL};
static const char *const VARIANTS[] = {"mixed", "global", "local", "bertsekas-gallager", NULL};
static const char *const SCOPES[] = {"candidates", "used", NULL};
static const char *const SOLVERS[] = {"central", "subgradient", NULL};
static const char *const STEP_RULES[] = {"constant", "diminishing", NULL};
static const char *const FEEDBACKS[] = {"model", "measured", NULL};
static const char *const DISTRIBUTIONS[] = {"exponential", "fixed", NULL};
static const char *const OBJECTIVE_SCOPES[] = {"class", "pair", NULL};
static const char *const PERIODS[] = {"exponential", "pareto", NULL};
static const char *const ON_ARRIVALS[] = {"poisson", "constant", NULL};

static const char *const HOLDS[] = {"none", "splits", "paths", NULL};
static const char *const SPLITS[] = {"auto", "packet", "flow", NULL};
static const char *const ENGINES[] = {"auto", "events", NULL};
static const char *const DROPPERS[] = {"tail", "red", "codel", NULL};
static const char *const METERS[] = {"none", "token-bucket", "srtcm", "trtcm", NULL};
static const char *const EXCEED_ACTIONS[] = {"mark", "drop", "shape", NULL};

/* A key is named after its member of the struct. */
#define KEY(Struct, member, kind, usual, text)                                                \
    .name = #member, .type = (kind), .offset = offsetof(Struct, member), .fallback = (usual), \
    .help = (text)
#define SETTING(member, kind, usual, text) KEY(Settings, member, KEY_##kind, usual, text)
#define OPTIONAL(member, kind, word, text) SETTING(member, kind, word, text), .unset = word

/* A key newer than format 1, whose member is nested or has another name. */
#define ADDED(key, Struct, member, kind, usual, text)                                           \
    .name = (key), .type = KEY_##kind, .offset = offsetof(Struct, member), .fallback = (usual), \
    .help = (text), .added = true

/* clang-format off */
static const Key SCENARIO_KEYS[] = {
    {.name = "weir.format", .type = KEY_FORMAT, .fallback = "1", .low = 1,
     .help = "Version of the scenario format"},

    {SETTING(network.links, FILE, "", "The links: a CSV table or a file in a public format. Required")},
    {SETTING(network.nodes, FILE, "", "CSV `name`, optionally `transit,longitude,latitude`, for CSV links")},
    {OPTIONAL(network.unit, UNIT, "auto",
              "Unit of bare capacities where the file names none; `auto` is bit/s, or Mbit/s for SNDlib"),
     .dimension = DIM_RATE},
    {SETTING(network.duplex, YES_NO, "no", "Each directed link read gives both directions")},
    {OPTIONAL(network.capacity, NUMBER, "none", "Capacity of links that have none"),
     .dimension = DIM_RATE, .above = true},
    {OPTIONAL(network.delay_unit, UNIT, "auto", "Unit of bare link delays; `auto` is seconds, or REPETITA's own"),
     .dimension = DIM_TIME},
    {SETTING(network.propagation, YES_NO, "yes", "Use the links' propagation delays; `no` makes them all 0")},
    {OPTIONAL(network.toll_factor, NUMBER, "auto", "TNTP: cost per unit of toll; `auto` is the file's, or 0")},
    {OPTIONAL(network.distance_factor, NUMBER, "auto", "TNTP: cost per unit of length, likewise")},
    {OPTIONAL(network.capacity_from, NAME, "auto",
              "The column or attribute that holds capacities, or `none`; `auto` knows the usual names"), .added = true},
    {OPTIONAL(network.delay_from, NAME, "auto", "Likewise for propagation delays"), .added = true},
    {OPTIONAL(network.metric_from, NAME, "auto", "Likewise for the metrics of `routing.metric = given`"), .added = true},
    {SETTING(network.overhead, NUMBER, "0", "Added to every packet on the links; the rates that `weir` writes include it"), .dimension = DIM_SIZE, .added = true},

    {SETTING(traffic.demands, FILE, "",
             "The demands: a CSV table or matrix, a public format, or `gravity`. Unset: those in the links' file")},
    {SETTING(traffic.planned_for, FILE, "",
             "Other demands, whose plan `routing.hold` keeps; `traffic.load` then refers to them, and scales both alike"), .added = true},
    {OPTIONAL(traffic.unit, UNIT, "auto", "Unit of bare rates, as for `network.unit`"), .dimension = DIM_RATE},
    {SETTING(traffic.scale, NUMBER, "1", "A factor on all demands"), .above = true},
    {OPTIONAL(traffic.load, NUMBER, "none",
              "Instead of `scale`: the demands' share of the most that any routing can carry"), .above = true},
    {SETTING(traffic.duplex, YES_NO, "no", "Each demand read gives both directions")},
    {SETTING(traffic.unreachable, CHOICE, "error", "What to do with a demand that has no route"),
     .choices = UNREACHABLE},
    {SETTING(traffic.sizes, CHOICE, "keep",
             "A packet has one size, or a new one at each hop (Kleinrock's assumption made true)"),
     .choices = PERSISTENCE},

    {SETTING(routing.method, PART, "optimal", "See `weir help methods`"), .parts = ROUTING_METHODS},
    {SETTING(routing.cost, CHOICE, "mm1", "The link cost to minimize"), .choices = COST_NAMES},
    {SETTING(routing.paths, FILE, "",
             "CSV `path` or `links`, optionally `class,rate`: the only paths that may be used")},
    {SETTING(routing.tolerance, NUMBER, "1e-8", "The relative gap at which to stop"), .high = 1},
    {OPTIONAL(routing.iterations, COUNT, "auto", "The most iterations, or the number of time slots"), .low = 1},
    {SETTING(routing.backup, CHOICE, "auto", "Add back-up paths; `auto` does for `flow-deviation`, `weir failures` and events that fail links"),
     .choices = SWITCHES},
    {SETTING(routing.metric, CHOICE, "hops", "Link length for `shortest`, `ecmp`, `lp` and back-up paths"),
     .choices = METRICS},
    {OPTIONAL(routing.max_utilization, NUMBER, "none", "No link is planned above this share of its capacity"),
     .above = true, .high = 1, .added = true},
    {SETTING(routing.eta, NUMBER, "1", "`penalty` cost: where the barrier starts to matter"), .above = true},
    {SETTING(routing.nu, NUMBER, "2", "`penalty` cost: how steep the barrier is"), .low = 1, .high = 50},
    {SETTING(routing.sigma, NUMBER, "0.1",
             "`penalty` cost: a share of capacity, or `stddev`, that of the load in one `simulation.window`"),
     .unset = "stddev", .above = true, .high = 10},
    {OPTIONAL(routing.step, NUMBER, "auto", "Step size of `gallager`, `mate` and the subgradient method"),
     .above = true},
    {OPTIONAL(routing.next_hops, COUNT, "auto",
              "`gallager`: round the tables to equal splits over at most this many next hops; the thesis has 3"),
     .low = 1},
    {SETTING(routing.slack, CHOICE, "capacity", "`lp`: slack is divided by capacity, its square root, or one"),
     .choices = SLACKS},
    {OPTIONAL(routing.epsilon, NUMBER, "none",
              "`lp`: minimize bit/s on links less this times the least weighted slack, in one step"), .above = true},
    {SETTING(routing.slack_tolerance, NUMBER, "0", "`lp`: the share of the best slack given up for shorter paths"),
     .high = 0.99},
    {SETTING(routing.disjoint, YES_NO, "no", "`lp`: add a link-disjoint path for each pair that has only one")},
    {SETTING(routing.single_path, YES_NO, "no", "`lp`: one path per pair, by an integer program")},
    {SETTING(routing.time_limit, NUMBER, "10 s", "`lp`: for each of the (at most two) integer programs of `routing.single_path`"),
     .dimension = DIM_TIME, .above = true},
    {OPTIONAL(routing.admission, NUMBER, "none", "`lp`: refuse traffic so as to keep utilization under this"),
     .above = true, .high = 0.9999},
    {SETTING(routing.granularity, COUNT, "1", "`greedy`: streams per demand"), .low = 1, .high = 1e6},
    {SETTING(routing.order, CHOICE, "descending", "`greedy`: by rate, by falling delay in the empty network, or shuffled by `simulation.seed`"),
     .choices = ORDERS},
    {OPTIONAL(routing.inflation, NUMBER, "none",
              "`greedy`: route class by class, seeing earlier classes as 1 + this times their traffic")},
    {SETTING(routing.variant, CHOICE, "mixed", "Of `flow-deviation`"), .choices = VARIANTS},
    {OPTIONAL(routing.starts, COUNT, "auto", "Starting points of the non-convex methods; `auto` is 3 to 200, by size"),
     .low = 1},
    {SETTING(routing.initial, CHOICE, "best", "`alternating`: the routing that it starts from; `best` tries both"),
     .choices = INITIAL_ROUTINGS, .added = true},
    {SETTING(routing.cost_weights, YES_NO, "yes", "`link-ratio`: weigh the classes' delays by `cost_weight`")},
    {OPTIONAL(routing.bound, NUMBER, "none", "`bounded`: on every path's delay (its cost, unless that is `mm1`)"),
     .dimension = DIM_TIME, .above = true},
    {OPTIONAL(routing.candidates, COUNT, "auto",
              "`bounded`, `mate`: shortest paths per pair, without `routing.paths`; `auto` is 3 if all are bound, else 5"),
     .low = 1, .high = 1000},
    {SETTING(routing.bind, CHOICE, "candidates", "`bounded`: bind every candidate, or drop those that do not fit"),
     .choices = SCOPES},
    {SETTING(routing.solver, CHOICE, "central", "Of `bounded`"), .choices = SOLVERS},
    {SETTING(routing.step_rule, CHOICE, "constant", "`bounded`: `diminishing` divides the step by the root of the iteration"),
     .choices = STEP_RULES},
    {SETTING(routing.feedback, CHOICE, "model", "`bounded`: where path delays come from"), .choices = FEEDBACKS},
    {SETTING(routing.slot_packets, COUNT, "400000", "Packets simulated per time slot of `mate` and measured feedback"),
     .low = 1000, .high = 1e12},
    {OPTIONAL(routing.evaluations, COUNT, "auto", "`igp`: the changes of a metric to try; `auto` is up to a million, by size"), .low = 1, .added = true},
    {SETTING(routing.max_metric, COUNT, "65535", "`igp`: the largest metric"), .low = 1, .high = 16777215, .added = true},
    {OPTIONAL(routing.changes, NUMBER, "any", "`igp`: change at most this many of the directed links' own metrics"), .high = 1e9, .added = true},
    {SETTING(routing.failures, YES_NO, "no", "`igp`: minimize the largest utilization over every single link failure too"), .added = true},
    {SETTING(routing.hold, CHOICE, "none",
             "Keep the weights of the plan for `traffic.planned_for`, and its splits, or only its paths; `none` plans afresh"),
     .choices = HOLDS, .added = true},
    {OPTIONAL(routing.period, NUMBER, "auto", "`mate`: instead, the length of a time slot; `auto` is the time for `routing.slot_packets`"),
     .dimension = DIM_TIME, .above = true, .added = true},
    {SETTING(routing.split, CHOICE, "auto",
             "What picks one of a demand's paths: each packet at random, or a hash of its flow; `auto` hashes TCP only"),
     .choices = SPLITS, .added = true},
    {SETTING(routing.detection, NUMBER, "50 ms", "From a link's failure or return in `simulation.events` until traffic moves"),
     .dimension = DIM_TIME, .added = true},

    {SETTING(weights.method, PART, "fixed", "See `weir help methods`"), .parts = WEIGHT_METHODS},
    {SETTING(weights.file, FILE, "", "For `given`: CSV `link,class,weight`")},
    {SETTING(weights.refine, YES_NO, "yes", "`target`, `joint-target`: correct the model by simulation")},

    {SETTING(scheduler.kind, PART, "wfq", "On links that name none"), .parts = DISCIPLINES},
    {SETTING(scheduler.buffer, BUFFER, "1000", "Packets, a size with a unit, or `inf`; counts the packet in service")},
    {SETTING(scheduler.shared, YES_NO, "no", "One buffer for all classes, as FIFO always has")},
    {OPTIONAL(scheduler.quantum, NUMBER, "auto", "`drr`: the heaviest class's; `auto` is the mean packet"),
     .dimension = DIM_SIZE, .above = true},

    {SETTING(delay.measure, CHOICE, "total",
             "What ratios, class bounds, tails and `simulation.precision` refer to: all of the delay, that less propagation, or that less transmission too"),
     .choices = MEASURE_NAMES, .added = true},

    {SETTING(simulation.precision, NUMBER, "0.01",
             "Stop when every class's 95% half-width is under this share of its mean"), .above = true, .high = 0.5},
    {OPTIONAL(simulation.packets, COUNT, "auto", "Instead, generate this many in all, warm-up included"), .low = 1},
    {SETTING(simulation.max_packets, COUNT, "400000000", "Give up on the precision after this many"), .low = 1},
    {SETTING(simulation.sojourn_packets, COUNT, "20000000",
             "Where propagation is most of the delay, measure up to this many so that the sojourns reach the precision too"),
     .added = true},
    {SETTING(simulation.seed, COUNT, "1", "Of every random choice")},
    {OPTIONAL(simulation.window, NUMBER, "auto",
              "Over which offered load is measured; `auto` is 100 packets at the mean capacity"),
     .dimension = DIM_TIME, .above = true},
    {OPTIONAL(simulation.replications, COUNT, "auto",
              "Independent runs, and so the most threads used; `auto` is 8, or fewer on large networks"),
     .low = 1, .high = 1024},
    {SETTING(simulation.controls, CHOICE, "auto",
             "Narrow the classes' intervals by control variates; `auto` does unless `packets` is set"),
     .choices = SWITCHES},
    {OPTIONAL(simulation.memory, NUMBER, "auto",
              "Refuse a run that is estimated to need more; `auto` is 4 GB, or less if the process is allowed less"),
     .dimension = DIM_SIZE, .above = true, .added = true},
    {SETTING(simulation.trace, COUNT, "0", "Write this many packets of the first replication to packets.csv"),
     .high = 1e7},
    {OPTIONAL(simulation.duration, NUMBER, "none", "Follow the network for this long after the warm-up, and write timeline.csv"),
     .dimension = DIM_TIME, .above = true, .added = true},
    {SETTING(simulation.events, FILE, "",
             "CSV `time,event`, with `link` or `factor`: links that go `down` and `up`, and demands that `scale`"), .added = true},
    {OPTIONAL(simulation.interval, NUMBER, "auto", "Of the rows of timeline.csv; `auto` is a hundredth of the duration"),
     .dimension = DIM_TIME, .above = true, .added = true},
    {SETTING(simulation.engine, CHOICE, "auto",
             "`events` uses the event loop even where the faster staged order gives the same packets"),
     .choices = ENGINES, .added = true},
};

static const Key SOURCE_KEYS[] = {
    {.name = "packet_size", .type = KEY_SIZES, .offset = offsetof(SourceLaw, size), .fallback = "1000 B",
     .help = "The mean, or a mix of exact sizes such as `300 bit:0.5, 1700 bit:0.5`, or `imix`: 40, 576 and 1500 B at 7:4:1"},
    {.name = "size_distribution", .type = KEY_CHOICE, .offset = offsetof(SourceLaw, distribution),
     .fallback = "exponential", .choices = DISTRIBUTIONS, .help = "About a single mean size"},
    {KEY(SourceLaw, arrivals, KEY_PART, "poisson", "Of each demand"), .parts = ARRIVAL_PROCESSES},
    {KEY(SourceLaw, on, KEY_NUMBER, "auto", "`on-off`: the mean on period; `auto` is ten mean gaps between packets"),
     .unset = "auto", .dimension = DIM_TIME, .above = true},
    {KEY(SourceLaw, off, KEY_NUMBER, "auto", "`on-off`: the mean off period; `auto` is as long as `on`"),
     .unset = "auto", .dimension = DIM_TIME, .above = true},
    {KEY(SourceLaw, periods, KEY_CHOICE, "exponential", "`on-off`: their distribution"), .choices = PERIODS},
    {KEY(SourceLaw, shape, KEY_NUMBER, "1.5", "Of Pareto periods"), .low = 1.01},
    {KEY(SourceLaw, on_arrivals, KEY_CHOICE, "poisson", "`on-off`: the arrivals during an on period"), .choices = ON_ARRIVALS, .added = true},
    {.name = "trace", .type = KEY_FILE, .offset = offsetof(SourceLaw, trace_file), .fallback = "", .added = true,
     .help = "`trace`: a CSV file of `time,bytes`, or a packet capture, which each source loops at its own rate"},
    {ADDED("sources", SourceLaw, sources, COUNT, "1", "Each row of demands is this many independent sources, which share its rate equally"),
     .low = 1, .high = 1e6},
    {ADDED("flows", SourceLaw, flows, COUNT, "auto", "Unless it is TCP: the flows that a demand's packets belong to; `auto` is 100"),
     .unset = "auto", .low = 1, .high = 1e9},
    {ADDED("tcp", SourceLaw, tcp.control, PART, "cubic", "`tcp`: the congestion control"), .parts = CONGESTION_CONTROLS},
    {ADDED("connections", SourceLaw, tcp.connections, COUNT, "none",
           "`tcp`: this many endless connections per source, whose rate then only informs the plan"),
     .unset = "none", .low = 1, .high = 1e6},
    {ADDED("flow_size", SourceLaw, tcp.flow_size, FLOW_SIZES, "100 kB",
           "`tcp` otherwise: flows arrive at random, with this mean size (exponential), a mix of exact sizes, or a CSV file of `bytes` and `probability` or `cdf`")},
    {ADDED("initial_window", SourceLaw, tcp.initial_window, COUNT, "10", "`tcp`: in segments"), .low = 1, .high = 1e4},
    {ADDED("min_rto", SourceLaw, tcp.min_rto, NUMBER, "200 ms", "`tcp`: the least that a timeout adds to the round-trip time"),
     .dimension = DIM_TIME, .above = true},
    {ADDED("fast_convergence", SourceLaw, tcp.fast_convergence, YES_NO, "yes", "`cubic`: give way sooner to new connections")},
};

static const Key DROPPER_KEYS[] = {
    {ADDED("dropper", Dropper, kind, CHOICE, "tail", "What drops packets before the buffer is full; `tail` is nothing"), .choices = DROPPERS},
    {ADDED("red_min", Dropper, red_min, BY_COLOUR, "5", "`red`: the average queue, in packets, at which drops begin")},
    {ADDED("red_max", Dropper, red_max, BY_COLOUR, "15", "`red`: that at which they reach `red_probability`; at twice this, all are dropped"), .above = true},
    {ADDED("red_probability", Dropper, red_probability, BY_COLOUR, "0.1", "`red`: see `red_max`; nearly twice this share is then dropped"), .above = true, .high = 1},
    {ADDED("red_weight", Dropper, red_weight, NUMBER, "0.002", "`red`: of each arrival in the average"), .above = true, .high = 1},
    {ADDED("codel_target", Dropper, codel_target, NUMBER, "5 ms", "`codel`: the wait that may persist"), .dimension = DIM_TIME, .above = true},
    {ADDED("codel_interval", Dropper, codel_interval, NUMBER, "100 ms", "`codel`: for how long it may be exceeded"), .dimension = DIM_TIME, .above = true},
};

static const Key CLASS_KEYS[] = {
    {KEY(Class, share, KEY_NUMBER, "auto", "Its part of each demand that names no class; `auto` for all is equal parts"),
     .unset = "auto", .high = 1},
    {KEY(Class, cost_weight, KEY_NUMBER, "1", "Its weight in a sum of delays"), .above = true},
    {KEY(Class, weight, KEY_NUMBER, "1", "Its scheduler weight under `weights.method = fixed`; 0 gets only idle capacity")},
    {KEY(Class, ratio, KEY_NUMBER, "none", "The delay wanted, over the first class's"), .unset = "none", .above = true},
    {KEY(Class, bound, KEY_NUMBER, "none", "On its paths' delays under `bounded`; otherwise an objective for its mean"),
     .unset = "none", .dimension = DIM_TIME, .above = true},
    {KEY(Class, tail, KEY_NUMBER, "0.99", "The quantile that is reported as its tail"), .low = 0.5, .high = 0.999999, .added = true},
    {KEY(Class, tail_bound, KEY_NUMBER, "none", "An objective for that quantile; `target` and `joint-target` plan for it"),
     .unset = "none", .dimension = DIM_TIME, .above = true, .added = true},
    {KEY(Class, loss_bound, KEY_NUMBER, "none", "An objective for the share of its packets that are lost; likewise"),
     .unset = "none", .above = true, .high = 1, .added = true},
    {KEY(Class, scope, KEY_CHOICE, "class", "Its objectives hold over all its packets, or for every pair"),
     .choices = OBJECTIVE_SCOPES, .added = true},
    {ADDED("priority", Class, service.priority, YES_NO, "no", "It is served before all weighted classes, without pre-emption")},
    {ADDED("limit", Class, service.limit, NUMBER, "none", "It is policed on each link to this share of the capacity"),
     .unset = "none", .above = true, .high = 1},
    {ADDED("limit_burst", Class, service.limit_burst, NUMBER, "auto", "The bucket of that policer; `auto` is 100 of its mean packets"),
     .unset = "auto", .dimension = DIM_SIZE, .above = true},
    {ADDED("meter", Class, meter.kind, CHOICE, "none", "Colours the packets of each of its demands at the ingress"), .choices = METERS},
    {ADDED("cir", Class, meter.cir, METER_RATE, "1x", "The committed rate"), .dimension = DIM_RATE, .above = true},
    {ADDED("cbs", Class, meter.cbs, NUMBER, "auto", "The committed burst size; `auto` is ten mean packets"),
     .unset = "auto", .dimension = DIM_SIZE, .above = true},
    {ADDED("ebs", Class, meter.ebs, NUMBER, "auto", "`srtcm`: the excess burst size; `auto` is `cbs`"), .unset = "auto", .dimension = DIM_SIZE},
    {ADDED("pir", Class, meter.pir, METER_RATE, "auto", "`trtcm`: the peak rate; `auto` is twice `cir`"),
     .unset = "auto", .dimension = DIM_RATE, .above = true},
    {ADDED("pbs", Class, meter.pbs, NUMBER, "auto", "`trtcm`: the peak burst size; `auto` is `cbs`"),
     .unset = "auto", .dimension = DIM_SIZE, .above = true},
    {ADDED("exceed", Class, meter.exceed, CHOICE, "mark", "A red packet goes on as it is, is dropped, or waits until it is not red"),
     .choices = EXCEED_ACTIONS},
};
/* clang-format on */

KeyTable scenario_keys(void) {
    return (KeyTable){SCENARIO_KEYS, COUNT_OF(SCENARIO_KEYS)};
}

KeyTable source_keys(void) {
    return (KeyTable){SOURCE_KEYS, COUNT_OF(SOURCE_KEYS)};
}

KeyTable dropper_keys(void) {
    return (KeyTable){DROPPER_KEYS, COUNT_OF(DROPPER_KEYS)};
}

InheritedKeys inherited_keys(size_t index) {
    const InheritedKeys tables[INHERITED_TABLES] = {
        {"traffic.", source_keys(), offsetof(Settings, traffic.source), offsetof(Class, source)},
        {"scheduler.", dropper_keys(), offsetof(Settings, scheduler.dropper),
         offsetof(Class, service.dropper)}};
    return tables[index];
}

KeyTable class_keys(void) {
    return (KeyTable){CLASS_KEYS, COUNT_OF(CLASS_KEYS)};
}

const Key *find_key(KeyTable table, const char *name) {
    for (size_t i = 0; i < table.count; i++)
        if (same_word(table.keys[i].name, name))
            return &table.keys[i];
    return NULL;
}
