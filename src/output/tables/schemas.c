#include "output/tables/schemas.h"

/* clang-format off */
#define DELAY(x) \
    {"delay_sim", x("Measured mean time from arrival to departure, with transmission and propagation")}, \
    {"delay_ci", x("Half-width of its 95% interval; empty under 30 packets")}, \
    {"delay_mm1", x("Predicted: every link one M/M/1 queue for all classes")}, \
    {"delay_partitioned", x("Predicted: each class an M/M/1 queue on its weight's share of the link")}, \
    {"delay_gps", x("Predicted: every link an ideal work-conserving fluid server")}, \
    {"delay_model", x("Predicted for the scheduler, sizes and buffers configured")}
#define LOSS(x) \
    {"loss_sim", x("Measured share of packets dropped")}, \
    {"loss_ci", x("Half-width of its 95% interval; at least 3 over the packets offered")}, \
    {"loss_model", x("Predicted share")}
#define HELP(text) text
#define NO_HELP(text) NULL
#define FIGURES DELAY(NO_HELP), LOSS(NO_HELP)
#define PACKETS {"delivered", "Packets measured, after warm-up"}, {"dropped", "Likewise"}
#define TRAVEL_TIME {"travel_time", "Under `routing.cost = bpr`, in the unit of the links' `free_time`"}
#define CLASS {"class", "Its name"}
#define ENDS {"from", "Node"}, {"to", "Node"}
#define LINK {"link", "Its number, from 1 in input order"}, ENDS

static const Column FIGURE_COLUMNS[] = {DELAY(HELP), LOSS(HELP)};

static const Column SUMMARY[] = {
    {"status", "Of the routing: `converged`, `done` (a heuristic), `stalled`, `limit`; in a sweep also `infeasible` or `invalid`"},
    {"version", "Of weir"},
    {"seed", "`simulation.seed`"},
    {"nodes", "Count"},
    {"links", "Count of directed links"},
    {"demands", "Count of pairs of nodes with traffic"},
    {"scale", "The factor applied to the demands as read"},
    {"objective", "Total `routing.cost`; for the class methods, the delay they minimize, in seconds"},
    {"gap", "Relative gap: flow times marginal cost, less the same on cheapest paths, over the former"},
    {"iterations", "Of the routing method"},
    {"optimum", "`local` where the problem is not convex, so that a better plan may exist"},
    {"max_utilization", "The largest planned flow over capacity"},
    {"refused", "Rate that admission control turns away"},
    {"mean_multiplicity", "Active paths per demand"},
    {"mean_extra_hops", "Normalized length: an active path's hops beyond the fewest possible"},
    {"inversions_mm1", "Share of pairs at which a class is faster than one that outranks it, by `delay_mm1`"},
    {"inversions_partitioned", "The same by `delay_partitioned`"},
    {"inversions_gps", "The same by `delay_gps`"},
    {"inversions_model", "The same by `delay_model`"},
    {"inversions_sim", "The same as measured, sampling noise included"},
    {"model_caveat", "How the plan is outside the range in which `delay_model` is tested"},
    {"window", "`simulation.window` as resolved"},
    {"sim_status", "`converged`, `fixed`, `not-converged` or `unstable`"},
    {"sim_reason", "Why the simulation stopped"},
    {"generated", "Packets, warm-up included, as in the next four"},
    {"delivered", "Packets that began their last transmission"},
    {"dropped", "Packets"},
    {"in_flight", "Packets still queued or between links at the end"},
    {"packet_hops", "Transmissions"},
    {"warm_up", "Packets generated before measuring began"},
    {"replications", "Independent runs"},
    {"batches", "Over all of them"},
    FIGURES,
};

static const Column CLASSES[] = {
    CLASS, {"rate", "Carried"}, FIGURES,
    {"delay_p50", "Measured median, within 0.8%"},
    {"delay_p95", "95th percentile"},
    {"delay_p99", "99th percentile"},
    {"jitter", "Standard deviation of delay"},
    {"ratio_sim", "Measured delay over the first class's"},
    {"ratio_ci", "Half-width of its 95% interval"},
    {"ratio_mm1", "The ratio of `delay_mm1`"},
    {"ratio_partitioned", "The ratio of `delay_partitioned`"},
    {"ratio_gps", "The ratio of `delay_gps`"},
    {"ratio_model", "The ratio of `delay_model`"},
    {"ratio_wanted", "`class.NAME.ratio`"},
    {"delay_plain", "The sample mean, which is `delay_sim` without control variates"},
};

static const Column PAIRS[] = {
    CLASS, ENDS, {"rate", "Carried"}, {"refused", "Rate turned away by admission control"}, FIGURES, PACKETS, TRAVEL_TIME,
};

static const Column PATHS[] = {
    CLASS, ENDS,
    {"path", "Node names joined by `>`"},
    {"links", "Link numbers, separated by spaces"},
    {"role", "`active` or `backup`"},
    {"rate", "Planned"},
    {"fraction", "Of the demand"},
    {"cost", "What a bound limits: `delay_mm1` under the `mm1` cost, else the sum of its links' costs"},
    {"multiplier", "Of its bound"},
    {"bound", "Under `bounded`"},
    {"bound_sim", "`confirmed`, `violated`, or `undecided` if the interval spans the bound"},
    FIGURES, PACKETS, TRAVEL_TIME,
};

static const Column LINKS[] = {
    LINK,
    {"capacity", "As read"},
    {"flow", "Planned"},
    {"utilization", "Flow over capacity"},
    {"utilization_sim", "Measured share of time spent sending"},
    {"cost", "`routing.cost` at the planned flow"},
    {"cost_sim", "The same at the measured flow"},
    {"marginal_cost", "Its derivative, per bit/s"},
    {"overload_model", "Chance that a window's offered load exceeds capacity, by the normal approximation"},
    {"overload_sim", "Share of windows in which it did"},
    {"offered_mean", "Measured load offered per window, over capacity"},
    {"offered_stddev", "Its standard deviation"},
    {"offered_stddev_model", "The same, predicted for Poisson traffic"},
    {"offered_peak", "Its largest value"},
    {"delay", "Propagation"},
    {"scheduler", "As configured"},
    TRAVEL_TIME,
};

static const Column QUEUES[] = {
    LINK, CLASS, {"flow", "Planned"}, {"weight", "Sums to 1 on each link"}, FIGURES, PACKETS,
};

static const Column CONVERGENCE[] = {
    {"iteration", "From 0"},
    {"objective", "As in the summary; for `lp`, the least weighted slack"},
    {"gap", "As in the summary, where the method has one; for `bounded`, the worst relative breach of optimality"},
};

static const Column DISTRIBUTIONS[] = {
    {"measure", "`multiplicity`, `extra_hops`, `backup_extra_hops` or `utilization`"},
    {"value", "Its value; for utilization the lower edge of a bin of 0.05, with all overload in the last"},
    {"count", "Demands, paths or links"},
    {"rate", "The traffic on them"},
};

static const Column HISTOGRAM[] = {
    CLASS,
    {"delay_low", "The bin's lower edge"},
    {"delay_high", "Its upper edge"},
    {"count", "Packets"},
    {"exceeding", "Share of the class's packets with a delay above the bin"},
};

static const Column PACKET_COLUMNS[] = {
    {"packet", "From 1, in order of generation"}, CLASS, ENDS,
    {"link", "Its number"},
    {"bytes", "Size on this link"},
    {"arrival", "Time, from the start of warm-up"},
    {"departure", "End of transmission; empty if dropped"},
};

static const Column FRACTIONS[] = {
    {"destination", "Node"}, LINK, {"fraction", "Of the traffic at `from` for the destination"},
};

static const Column MULTIPLIERS[] = {
    {"iteration", "From 0"}, CLASS,
    {"path", "Node names; with over 500 paths, only those with a multiplier appear"},
    {"links", "Link numbers"},
    {"rate", "In this iteration"},
    {"cost", "As the path saw it: modelled or measured"},
    {"multiplier", "Before the step"},
};

static const Column UNPROTECTED[] = {CLASS, ENDS, {"rate", "Carried"}};

#define RECOVERY(name, how) \
    {"status_" name, "`feasible` or `overloaded`, " how}, \
    {"rate_cut_off_" name, "Traffic left without a path"}, \
    {"utilization_" name, "The largest; if overloaded, the least that it could be"}, \
    {"delay_mm1_" name, "Mean over the traffic that has a path"}, \
    {"delay_model_" name, "Likewise, over the packets that are delivered, so finite in overload too"}, \
    {"delay_sim_" name, "With `--simulate`"}, \
    {"delay_ci_" name, "Half-width of its 95% interval"}, \
    {"loss_sim_" name, "With `--simulate`"}

static const Column FAILURES[] = {
    LINK,
    {"reverse_link", "The link that fails with it, if any"},
    {"paths_hit", "Active paths over them, counting each class's"},
    {"rate_hit", "The traffic on those paths"},
    RECOVERY("backup", "on surviving and back-up paths alone"),
    RECOVERY("reoptimized", "with new paths allowed"),
    {"links_down", "Every link that fails, by number, separated by spaces"},
};

static const Column SWEEP[] = {
    {"point", "From 0. It follows the varied keys, and is followed by the summary's keys, with `all_` before its delays and losses, and the columns of `classes.csv`"},
    {"message", "Why the point is infeasible or invalid"},
};

#define SCHEMA(file, rows, columns) {file, rows, columns, COUNT_OF(columns)}

const Schema DELAY_AND_LOSS = SCHEMA("Delay and loss", "These columns are in every table marked \"delay and loss\".", FIGURE_COLUMNS);

const Schema SCHEMAS[SCHEMA_COUNT] = {
    [TABLE_SUMMARY] = SCHEMA("summary.csv", "Rows of `key,value`, with these keys.", SUMMARY),
    [TABLE_CLASSES] = SCHEMA("classes.csv", "A row per class.", CLASSES),
    [TABLE_PAIRS] = SCHEMA("pairs.csv", "A row per class and demand.", PAIRS),
    [TABLE_PATHS] = SCHEMA("paths.csv", "A row per class and path. It reads back as `routing.paths`.", PATHS),
    [TABLE_LINKS] = SCHEMA("links.csv", "A row per link.", LINKS),
    [TABLE_QUEUES] = SCHEMA("queues.csv", "A row per link and class. It reads back as `weights.file`.", QUEUES),
    [TABLE_CONVERGENCE] = SCHEMA("convergence.csv", "A row per iteration, start or time slot.", CONVERGENCE),
    [TABLE_DISTRIBUTIONS] = SCHEMA("distributions.csv", "Path multiplicity, normalized lengths and utilization.", DISTRIBUTIONS),
    [TABLE_HISTOGRAM] = SCHEMA("histogram.csv", "After a simulation, a row per class and occupied bin.", HISTOGRAM),
    [TABLE_PACKETS] = SCHEMA("packets.csv", "With `simulation.trace`, a row per packet and link.", PACKET_COLUMNS),
    [TABLE_FRACTIONS] = SCHEMA("fractions.csv", "From `gallager`, a row per destination and link in use.", FRACTIONS),
    [TABLE_MULTIPLIERS] = SCHEMA("multipliers.csv", "From the subgradient method and measured feedback, a row per iteration and path.", MULTIPLIERS),
    [TABLE_UNPROTECTED] = SCHEMA("unprotected.csv", "With back-up paths, a row per demand that one failure can cut off.", UNPROTECTED),
    [TABLE_FAILURES] = SCHEMA("failures.csv", "From `weir failures`, a row per failure.", FAILURES),
    [TABLE_SWEEP] = SCHEMA("sweep.csv", "From `weir sweep` and `weir merge`, a row per point and class.", SWEEP),
};
/* clang-format on */
