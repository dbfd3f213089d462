"""Shabanian et al. 2013: delay bounds on the five-node example."""

from output import Axis
from runner import example, read, summary

# As printed in the paper: the total cost; each path's flow, cost and multiplier; each link's flow
# and cost. Its table 4 repeats its table 3.
PATHS = ["1>2>4", "1>2>3>4", "1>3>4", "2>3>4>5", "2>4>5", "2>5"]
LINKS = [(1, 2), (1, 3), (2, 3), (2, 4), (3, 4), (2, 5), (4, 5)]
PAPER_FREE = (197.05,
              [(17.92, 81.68, None), (0, 54.46, None), (2.08, 11.48, None), (0, 33.48, None),
               (7.55, 60.7, None), (12.45, 76.91, None)],
              [(17.92, 47.96), (2.08, 4.98), (0, 0), (25.47, 33.73), (2.08, 6.5), (12.45, 76.91),
               (7.55, 26.97)])
PAPER_BOUNDED = (198.16,
                 [(17.39, 76, 0.385), (0, 54.66, 0), (2.61, 18.53, 0), (0, 38, 0),
                  (7.61, 59.35, 0), (12.39, 76, 0.115)],
                 [(17.39, 44.28), (2.61, 8.16), (0, 0), (25, 31.72), (2.61, 10.38), (12.39, 76),
                  (7.61, 27.62)])

SUBGRADIENT = {"routing.solver": "subgradient", "routing.step": 0.008, "routing.iterations": 1000}
ITERATION = Axis("iteration", "iteration")


def beside(paper, row, columns):
    """The paper's values and ours, in turn."""
    cells = [None] * 6
    for i, (printed, column) in enumerate(zip(paper, columns)):
        if printed is not None:
            cells[2 * i:2 * i + 2] = printed, f"{row[column]:.3f}"
    return cells


def table(out, number, plan, paper):
    total, paper_paths, paper_links = paper
    paths = {row["path"]: row for row in read(plan / "paths.csv")}
    links = {(row["from"], row["to"]): row for row in read(plan / "links.csv")}
    rows = [["path " + name.replace(">", "-"),
             *beside(printed, paths[name], ("rate", "cost", "multiplier"))]
            for name, printed in zip(PATHS, paper_paths)]
    rows += [["link %d-%d" % ends, *beside(printed, links[ends], ("flow", "cost"))]
             for ends, printed in zip(LINKS, paper_links)]
    rows.append(["total", *beside((None, total), summary(plan), (None, "objective"))])
    header = ["item", *(f"{column}, {source}" for column in ("flow", "cost", "multiplier")
                        for source in ("paper", "weir"))]
    width = 5 if paper is PAPER_FREE else 7
    out.table(f"shabanian-table-{number}", header[:width], [row[:width] for row in rows])


def link_flows(history, link):
    flows = {}
    for row in history:
        if link in row["path"]:
            flows[row["iteration"]] = flows.get(row["iteration"], 0) + row["rate"]
    return [{"iteration": i, "change": flow - flows[0]} for i, flow in flows.items()]


def convergence(out, plan):
    history = [row for row in read(plan / "multipliers.csv") if row["iteration"] % 2 == 0]
    flows = {"link " + link.replace(">", "-"): link_flows(history, link) for link in ("1>2", "4>5")}
    out.figure("shabanian-fig-4", flows, ITERATION, Axis("change", "flow less its first value"))
    curves = {"path " + name.replace(">", "-"): [row for row in history if row["path"] == name]
              for name in PATHS}
    out.figure("shabanian-fig-5", curves, ITERATION, Axis("multiplier", "multiplier"))


def run(weir, out):
    scenario = example("bounded5")
    # A bound that no path reaches, rather than none, keeps the unused paths in the tables.
    table(out, 2, weir.plan(scenario, {"routing.bound": 1000}), PAPER_FREE)
    table(out, 3, weir.plan(scenario, {}), PAPER_BOUNDED)
    plan = weir.plan(scenario, SUBGRADIENT)
    table(out, 4, plan, PAPER_BOUNDED)
    convergence(out, plan)
