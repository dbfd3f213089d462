"""Susitaival 2002, section 6.3: two classes, told apart by routing and by WFQ weights."""

from output import Axis
from runner import read
from thesis import (BY_COST_WEIGHT, BY_LINK_RATIO, BY_ROUTING, COST_WEIGHT, DELAY, LOAD, METHODS,
                    NETWORK, RATIO, WANTED_RATIO, differentiate, method, point)

# As printed in the thesis, in the order of its table 6.5.
PAPER_METHODS = [("straightforward", 25.22), ("two-step, version 1", 24.98),
                 ("two-step, version 2", 24.90), ("two-step, 10 iterations", 255.0),
                 ("QoS-LP-NLP", 1.34), ("fixed link delays", 25.56),
                 ("fixed link delays and weights", 25.33)]
PAPER_INVERSIONS = {"optimal + sqrt": (1.39, 0, 0, 0, 0, 0),
                    "class-weighted + sqrt": (8.33, 2.78, 1.39, 0, 0, 0),
                    "link-ratio": (0, 0, 0, 0, 0, 0)}

WEIGHTS = [1, 2, 4, 6, 8, 10, 12]
WEIGHT = Axis("setting", "cost weight of gold")
ROUTING_SETTINGS = ([1, 2, 4, 7, 10, 20, 30, 40, 60], [1, 1.25, 1.5, 1.75, 2, 2.25, 2.5],
                    [i / 4 for i in range(9)])


def by_routing(weir, out):
    curves = {name: differentiate(weir, name, values, "mm1", 0.01, {"scheduler.kind": "fifo"})
              for name, values in zip(BY_ROUTING, ROUTING_SETTINGS)}
    weighted = {"class-weighted": curves["class-weighted"]}
    out.figure("susitaival-fig-6.7", weighted, WEIGHT, RATIO)
    out.figure("susitaival-fig-6.8", weighted, WEIGHT, DELAY)
    greedy = [row | {"factor": 1 + row["setting"]} for row in curves["greedy with inflation"]]
    out.figure("susitaival-fig-6.9", {"greedy": greedy}, Axis("factor", "1 + inflation"), RATIO)
    out.figure("susitaival-fig-6.10", curves, RATIO, DELAY)


def alternation(weir, out):
    curves = {}
    for version, initial in enumerate(("optimal", "class-weighted"), 1):
        plan = weir.plan(NETWORK, method("alternating", initial=initial) | {COST_WEIGHT: 4})
        curves[f"from version {version}"] = [row | {"delay": 1000 * row["objective"]}
                                             for row in read(plan / "convergence.csv")]
    out.figure("susitaival-fig-6.11", curves, Axis("iteration", "iteration"),
               Axis("delay", "4 x gold delay + silver delay (ms)"))


def ratio_by_load(weir, out):
    name, key = "class-weighted + sqrt", "traffic.load"
    rows = weir.sweep(NETWORK, METHODS[name][0] | {COST_WEIGHT: 10}, key,
                      [i / 10 for i in range(1, 10)], 0.02)
    points = [point(row, "partitioned", load=round(100 * row[key])) for row in rows]
    out.figure("susitaival-fig-6.14", {name: points}, LOAD, RATIO, "set yrange [1:]")


def inversions(out, curves):
    rows = []
    for name, paper in PAPER_INVERSIONS.items():
        rows.append([name, "thesis", *paper])
        for source in ("partitioned", "sim"):
            shares = [f"{100 * row[f'inversions_{source}']:.3g}" for row in curves[name][1:]]
            rows.append([name, f"`inversions_{source}`", *shares])
    out.table("susitaival-table-6.6", ["method", "source", *WEIGHTS[1:]], rows)


def methods_table(weir, out, names):
    rows = [[number, paper, name] for number, (name, (paper, _))
            in enumerate(zip(names, PAPER_METHODS), 1)]
    out.table("susitaival-table-6.5", ["number", "thesis", "weir"], rows)
    settings = {COST_WEIGHT: 6, WANTED_RATIO: 2}
    rows = [[name, paper, f"{weir.seconds(NETWORK, METHODS[name][0] | settings):.3f}"]
            for name, (_, paper) in zip(names, PAPER_METHODS)]
    out.table("susitaival-table-6.7", ["method", "thesis (s)", "weir (s)"], rows)


def promised_and_real(out, curves):
    rows = [[name, row["setting"], *(f"{row[c]:.3f}" for c in
                                     ("ratio", "ratio_sim", "delay", "delay_sim"))]
            for name, points in curves.items() for row in points if row["setting"] == 4]
    out.table("susitaival-promised", ["method", "w or q", "ratio, thesis's model",
                                      "ratio, simulated", "delay, thesis's model (ms)",
                                      "delay, simulated (ms)"], rows)


def by_weights(weir, out):
    weighted, fixed = ({name: differentiate(weir, name, WEIGHTS, "partitioned") for name in group}
                       for group in (BY_COST_WEIGHT, BY_LINK_RATIO))
    out.figure("susitaival-fig-6.12", weighted, WEIGHT, RATIO)
    out.figure("susitaival-fig-6.13", weighted, WEIGHT, DELAY)
    out.figure("susitaival-fig-6.15", fixed, Axis("setting", "ratio of link delays, q"), RATIO)
    curves = weighted | fixed
    out.figure("susitaival-fig-6.16", curves, RATIO, DELAY, "set xrange [0.8:4]")
    promised_and_real(out, curves)
    inversions(out, curves)
    methods_table(weir, out, list(curves))


def run(weir, out):
    for experiment in (by_routing, alternation, ratio_by_load, by_weights):
        experiment(weir, out)
