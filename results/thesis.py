"""The network, methods and axes that the experiments on Susitaival's thesis share."""

from output import Axis
from runner import example

NETWORK = example("villamizar10")
PRECISION = 0.005
COST_WEIGHT = "class.gold.cost_weight"
WANTED_RATIO = "class.silver.ratio"
INFLATION = "routing.inflation"

DELAY = Axis("delay", "mean delay (ms)")
RATIO = Axis("ratio", "silver delay / gold delay")
LOAD = Axis("load", "load (% of the most that fits)")


def method(routing, weights="fixed", **options):
    settings = {"routing.method": routing, "weights.method": weights}
    return settings | {f"routing.{key}": value for key, value in options.items()}


# Each method's settings and the key that sets how far it differentiates.
BY_ROUTING = {
    "class-weighted": (method("class-weighted"), COST_WEIGHT),
    "class-ratio": (method("class-ratio"), WANTED_RATIO),
    "greedy with inflation": (method("greedy", granularity=32), INFLATION),
}
BY_COST_WEIGHT = {
    "joint": (method("joint"), COST_WEIGHT),
    "optimal + sqrt": (method("optimal", "sqrt"), COST_WEIGHT),
    "class-weighted + sqrt": (method("class-weighted", "sqrt"), COST_WEIGHT),
    "alternating": (method("alternating", initial="optimal"), COST_WEIGHT),
    "joint-lp": (method("joint-lp"), COST_WEIGHT),
}
BY_LINK_RATIO = {
    "link-ratio": (method("link-ratio", cost_weights="no"), WANTED_RATIO),
    "link-ratio with w = 3q": (method("link-ratio"), WANTED_RATIO),
}
METHODS = BY_ROUTING | BY_COST_WEIGHT | BY_LINK_RATIO


def point(row, model, **columns):
    """Adds to a sweep's row the columns to plot: delays in ms, and as predicted by `model`."""
    for suffix, source in (("", model), ("_sim", "sim"), ("_ci", "ci")):
        seconds = row[f"all_delay_{source}"]
        columns[f"delay{suffix}"] = seconds and 1000 * seconds
    return row | columns | {"ratio": row[f"ratio_{model}"]}


def differentiate(weir, name, values, model, precision=PRECISION, extra=None):
    """The points of one of METHODS, with the value of its key as `setting`."""
    settings, key = METHODS[name]
    points = []
    for value in values:
        tied = {COST_WEIGHT: 3 * value} if name == "link-ratio with w = 3q" else {}
        rows = weir.sweep(NETWORK, settings | tied | (extra or {}), key, [value], precision)
        points += [point(row, model, setting=value) for row in rows]
    return points
