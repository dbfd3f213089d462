"""Susitaival 2002, section 6.2: load balancing with one class."""

from collections import Counter
from statistics import mean

from output import Axis
from runner import active_paths, example, read, summary
from thesis import DELAY, LOAD, NETWORK, PRECISION, method, point

# As printed in the thesis.
PAPER_MAX_LOAD = {1: 67.6, 2: 81.1, 8: 91.9, 32: 94.6}
PAPER_PATH_COUNTS = {"optimal": (52, 13, 7), "lp-nlp": (57, 14, 1)}
PAPER_SECONDS = {"lp": 0.27, "optimal on the paths of lp": 0.02, "optimal": 3.3}
PAPER_BOTTLENECK = {"lp": 0.15, "lp-nlp": 0.15, "greedy, granularity 2": 0.13}

SCALE_STEP = 0.05
SEEDS = range(1, 101)
LOG_DELAY = Axis(DELAY.column, DELAY.label, log=True)
UNITS = {"network.unit": "kbit/s", "traffic.unit": "kbit/s"}


def balance(routing, **options):
    return method(routing, **options) | UNITS | {"scheduler.kind": "fifo"}


def one_class(weir):
    tables = (NETWORK.with_name(name) for name in ("links.csv", "demands.csv"))
    return weir.scenario(*(table.read_text(encoding="utf-8") for table in tables))


def granularity(weir, out, network):
    key = "routing.granularity"
    curves = {}
    for order in ("ascending", "descending", "delay"):
        rows = weir.sweep(network, balance("greedy", order=order), key, [1, 2, 4, 8, 16, 32],
                          PRECISION)
        curves[order] = [point(row, "mm1", granularity=row[key]) for row in rows]
    out.figure("susitaival-fig-6.2", curves, Axis("granularity", "granularity", log=True), DELAY)


def random_order(weir, out, network):
    def delays(streams, order, seeds):
        settings = balance("greedy", granularity=streams, order=order)
        return [point(row, "mm1")["delay"]
                for row in weir.sweep(network, settings, "simulation.seed", seeds)]

    rows = []
    for streams in (1, 2, 8, 32):
        shuffled = delays(streams, "random", SEEDS)
        figures = [*delays(streams, "descending", [1]), min(shuffled), mean(shuffled),
                   max(shuffled), *delays(streams, "ascending", [1])]
        rows.append([streams, *(f"{delay:.3f}" for delay in figures), len(shuffled)])
    out.table("susitaival-random-order", ["granularity", "descending", "random, best", "mean",
                                          "worst", "ascending", "random orders that fit"], rows)


def greedy_by_scale(weir, network, scales, **options):
    """Planned at each scale, with the load as a share of the last."""
    rows = weir.sweep(network, balance("greedy", **options), "traffic.scale", scales)
    return [point(row, "mm1", load=100 * row["scale"] / scales[-1]) for row in rows]


def greedy_limits(weir, out, network):
    most = summary(weir.plan(network, balance("lp") | {"traffic.load": 0.5}))["scale"] / 0.5
    scales = [SCALE_STEP * i for i in range(4, int(most / SCALE_STEP) + 1)]
    curves, table = {}, []
    for streams, paper in PAPER_MAX_LOAD.items():
        both = [greedy_by_scale(weir, network, scales, granularity=streams, order=order)
                for order in ("ascending", "descending")]
        curves[f"granularity {streams}"] = both[0]
        table.append([streams, paper, *(f"{points[-1]['load']:.1f}" for points in both)])
    out.figure("susitaival-fig-6.3", curves, LOAD, LOG_DELAY)
    out.table("susitaival-table-6.1",
              ["granularity", "thesis (%)", "weir, ascending (%)", "weir, descending (%)"], table)


def by_load(weir, network, settings, heavy):
    """Simulated up to 90%; planned only, and with the settings `heavy`, above 95%."""
    key = "traffic.load"
    rows = weir.sweep(network, settings, key, [i / 10 for i in range(1, 10)], 0.02)
    rows += weir.sweep(network, settings, key, [0.92, 0.94])
    rows += weir.sweep(network, settings | heavy, key, [0.96, 0.98])
    return [point(row, "mm1", load=round(100 * row[key])) for row in rows]


def compare_methods(weir, out, network):
    curves = {name: by_load(weir, network, balance(name), {}) for name in ("optimal", "lp-nlp")}
    for order in ("descending", "ascending"):
        greedy = balance("greedy", granularity=32, order=order)
        curves[f"greedy, {order}"] = by_load(weir, network, greedy, {"routing.granularity": 128})
    out.figure("susitaival-fig-6.4", curves, LOAD, LOG_DELAY)
    best = {row["load"]: row["delay"] for row in curves["optimal"]}
    for rows in curves.values():
        for row in rows:
            row["excess"] = 100 * (row["delay"] / best[row["load"]] - 1)
    out.figure("susitaival-fig-6.5", curves, LOAD, Axis("excess", "mean delay over optimal (%)"),
               "set yrange [0:60]")


def path_counts(weir, out, network):
    rows = []
    for name, paper in PAPER_PATH_COUNTS.items():
        paths = active_paths(weir.plan(network, balance(name) | {"traffic.load": 0.98}))
        pairs = Counter(Counter((path["from"], path["to"]) for path in paths).values())
        more = sum(count for size, count in pairs.items() if size > 3)
        rows += [[name, "thesis", *paper, 0], [name, "weir", pairs[1], pairs[2], pairs[3], more]]
    out.table("susitaival-table-6.2", ["method", "source", "1 path", "2", "3", "more"], rows)


def times(weir, out, network):
    lp_paths = weir.plan(network, balance("lp")) / "paths.csv"
    runs = [balance("lp"), balance("optimal", paths=lp_paths), balance("optimal")]
    out.table("susitaival-table-6.3", ["method", "thesis (s)", "weir (s)"],
              [[*paper, f"{weir.seconds(network, settings):.3f}"]
               for paper, settings in zip(PAPER_SECONDS.items(), runs)])


def bottleneck(weir, out):
    # The four demands tie; one more bit per second on two of them makes those go first.
    demands = weir.folder() / "demands.csv"
    demands.write_text("from,to,rate\n1,6,90\n2,5,90\n3,6,90.000001\n4,5,90.000001\n")
    runs = {"lp": method("lp"), "lp-nlp": method("lp-nlp"),
            "greedy, granularity 2": method("greedy", granularity=2) | {"traffic.demands": demands},
            "lp-nlp with disjoint = yes": method("lp-nlp", disjoint="yes"),
            "optimal": method("optimal")}
    rows = []
    for name, settings in runs.items():
        plan = weir.plan(example("bottleneck"), settings)
        paths = active_paths(plan)
        packets = sum(link["cost"] for link in read(plan / "links.csv"))
        megabits = sum(path["rate"] for path in paths) / 1e6
        routes = " ".join(path["path"].replace(">", "-") for path in paths)
        rows.append([name, PAPER_BOTTLENECK.get(name), f"{packets / megabits:.4f}", routes])
    out.table("susitaival-table-6.4", ["method", "delay, thesis", "delay, weir", "paths"], rows)


def run(weir, out):
    network = one_class(weir)
    for experiment in (granularity, random_order, greedy_limits, compare_methods, path_counts,
                       times):
        experiment(weir, out, network)
    bottleneck(weir, out)
