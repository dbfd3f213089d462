"""The thesis's methods against weir's target methods, at equal simulated ratios under WFQ."""

import math

from thesis import (COST_WEIGHT, DELAY, INFLATION, METHODS, NETWORK, RATIO, WANTED_RATIO,
                    differentiate, method, point)

RATIOS = [1.1, 1.25, 1.5, 2]
PRECISION = 0.004
BISECTIONS = 12
CLOSE = 0.002  # stop searching this near to the ratio wanted
ACCEPTED = 0.015  # a method that gets no nearer has no point at that ratio
RANGES = {COST_WEIGHT: (1, 1000), WANTED_RATIO: (1, 100), INFLATION: (0.1, 2)}
TARGET_METHODS = {"optimal + target": method("optimal", "target"),
                  "joint-target": method("joint-target")}


def tune(weir, name, wanted):
    """The setting at which `ratio_model` is as wanted, by bisection; None if none is found."""
    low, high = RANGES[METHODS[name][1]]
    errors = {}
    for _ in range(BISECTIONS):
        middle = math.sqrt(low * high)
        points = differentiate(weir, name, [middle], "model", precision=None)
        error = points[0]["ratio"] / wanted - 1 if points else math.inf
        errors[middle] = abs(error)
        if abs(error) < CLOSE:
            break
        low, high = (middle, high) if error < 0 else (low, middle)
    best = min(errors, key=errors.get)
    return best if errors[best] < ACCEPTED else None


def thesis_points(weir, name):
    settings = {wanted: tune(weir, name, wanted) for wanted in RATIOS}
    return {wanted: differentiate(weir, name, [setting], "model", PRECISION)[0]
            for wanted, setting in settings.items() if setting}


def target_points(weir, settings):
    rows = weir.sweep(NETWORK, settings | {COST_WEIGHT: 1}, WANTED_RATIO, RATIOS, PRECISION)
    return {row[WANTED_RATIO]: point(row, "model") for row in rows}


def entry(row):
    return f"{row['delay_sim']:.3f} ({row['ratio_sim']:.2f})" if row else "none"


def run(weir, out):
    found = {name: target_points(weir, settings) for name, settings in TARGET_METHODS.items()}
    found |= {name: thesis_points(weir, name) for name in METHODS}
    out.table("real-ratio-table", ["method", *(f"ratio {wanted}" for wanted in RATIOS)],
              [[name, *(entry(points.get(wanted)) for wanted in RATIOS)]
               for name, points in found.items()])
    drawn = ["joint-target", "optimal + target", "class-weighted", "greedy with inflation",
             "class-weighted + sqrt", "alternating", "joint"]
    out.figure("real-ratio", {name: list(found[name].values()) for name in drawn}, RATIO, DELAY)
