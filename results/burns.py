"""Burns et al. 2003: the penalty function, and section 4 of both versions on generated networks."""

from collections import Counter

from output import Axis
from runner import active_paths, read, summary

# As printed in the paper. Its global method is built on Bertsekas and Gallager's.
CAPACITY = 400000
PAPER_ROUTES = {"bertsekas-gallager": (10502, 1.06, 0.39, 9307, 584, 9, 18349),
                "mixed": (10681, 1.08, 0.38, 9141, 738, 21, None)}
PAPER_AGREEMENT = {("global", "bertsekas-gallager"): ("figure 3", 73, 12, None),
                   ("bertsekas-gallager", "lp"): ("figure 4", 51, 18, 80),
                   ("bertsekas-gallager", "mixed"): ("figure 6", 84, 9, 95)}
PAPER_FAILURE = {"routes on the failed link": 1393, "their share of the traffic (%)": 8,
                 "routes dropped": 2361, "routes added": 2722,
                 "routes in both plans (% of those in either)": 62,
                 "flow in strong agreement (%)": 73}
# From the conference version: 100 nodes with nu = 1, and 50 nodes by traffic factor.
PAPER_NU_1 = {"bertsekas-gallager": (12250, 1.24, 0.38, 7732, 1996, 172, 8),
              "mixed": (12051, 1.22, 0.37, 7901, 1863, 136, 10)}
PAPER_LOADS = {1: (3854, 1.57, "0.0", 1525, 605, 320), 1.25: (3411, 1.39, "0.0", 1767, 481, 202),
               1.5: (3177, "1.30", "0.0", 1877, 440, 133)}

# Shares of the most that fits.
HEAVY_LOAD = 0.95  # 100 nodes
FAILURE_LOAD = 0.9  # at HEAVY_LOAD, the traffic does not fit without the busiest link
BASE_LOAD = 0.5  # 50 nodes, at a traffic factor of 1
ROUTE_COLUMNS = ["routes", "multiplicity", "normalized length", "pairs with 1 route", "2", "more"]
PENALTY = {"routing.cost": "penalty"}
UTILIZATION = Axis("utilization", "link utilization, in bins of 0.1")


def deviation(variant="bertsekas-gallager", eta=1, nu=2, load=HEAVY_LOAD):
    return PENALTY | {"routing.method": "flow-deviation", "routing.variant": variant,
                      "routing.tolerance": 1e-6, "routing.eta": eta, "routing.nu": nu,
                      "traffic.load": load}


def link_cost(weir, settings, tau, factor=1):
    """The objective of a network of one link, as its flow grows."""
    link = weir.scenario(f"from,to,capacity,delay\na,b,{CAPACITY},{tau / 1000}\n",
                         f"from,to,rate\na,b,{CAPACITY}\n")
    shares = [0.001, *(i / 20 for i in range(1, 14)), *(i / 100 for i in range(70, 100))]
    return [{"flow": row["scale"] * CAPACITY / 1000, "cost": factor * row["objective"] / 1000}
            for row in weir.sweep(link, settings, "traffic.scale", shares)]


def penalty_function(weir, out):
    curves = {"(0) M/M/1": link_cost(weir, {}, 0, factor=CAPACITY / 2)}
    for number, (tau, eta, nu) in enumerate([(0.5, 1, 2), (1, 1, 2), (0.5, 10, 2), (0.5, 1, 5)], 1):
        settings = PENALTY | {"routing.eta": eta, "routing.nu": nu, "routing.sigma": 0.1}
        curves[f"({number}) tau {tau}, eta {eta}, nu {nu}"] = link_cost(weir, settings, tau)
    out.figure("burns-fig-1", curves, Axis("flow", "link flow (thousands)"),
               Axis("cost", "penalty (thousands)"), "set yrange [0:1000]")


def utilizations(plan):
    bins = Counter(int(10 * link["utilization"]) for link in read(plan / "links.csv"))
    return [{"utilization": (i + 0.5) / 10, "links": bins[i]} for i in range(10)]


def utilization_figure(out, name, plans):
    out.figure(name, {label: utilizations(plan) for label, plan in plans.items()}, UTILIZATION,
               Axis("links", "links"))


def counts(plan, measure):
    return {row["value"]: int(row["count"]) for row in read(plan / "distributions.csv")
            if row["measure"] == measure}


def route_figures(plan):
    figures, pairs = summary(plan), counts(plan, "multiplicity")
    return [len(active_paths(plan)), f"{figures['mean_multiplicity']:.2f}",
            f"{figures['mean_extra_hops']:.2f}", pairs.get(1, 0), pairs.get(2, 0),
            sum(count for paths, count in pairs.items() if paths > 2)]


def routes(out, plans):
    rows = []
    for variant in ("bertsekas-gallager", "mixed", "global"):
        if variant in PAPER_ROUTES:
            rows.append([variant, "paper", *PAPER_ROUTES[variant]])
        backups = sum(counts(plans[variant], "backup_extra_hops").values())
        rows.append([variant, "weir", *route_figures(plans[variant]), backups])
    out.table("burns-routes", ["variant", "source", *ROUTE_COLUMNS, "back-ups"], rows)


def gentle_penalty(weir, out, network):
    rows = []
    for variant, paper in PAPER_NU_1.items():
        plan = weir.plan(network, deviation(variant, nu=1))
        rows += [[variant, "paper", *paper],
                 [variant, "weir", *route_figures(plan), utilizations(plan)[-1]["links"]]]
    out.table("burns-nu-1", ["variant", "source", *ROUTE_COLUMNS, "links above 0.9"], rows)


def rising_load(weir, out):
    network = weir.command("generate", "--nodes", 50, "--links", 202) / "scenario.ini"
    rows = []
    for factor, paper in PAPER_LOADS.items():
        plan = weir.plan(network, deviation("mixed", load=factor * BASE_LOAD))
        rows += [[factor, "paper", *paper], [factor, "weir", *route_figures(plan)]]
    out.table("burns-load", ["traffic factor", "source", *ROUTE_COLUMNS], rows)


def lengths(out, plan):
    curves = {label: [{"hops": hops, "paths": count} for hops, count in counts(plan, name).items()]
              for label, name in (("active", "extra_hops"), ("back-up", "backup_extra_hops"))}
    for rows in curves.values():
        rows.append({"hops": rows[-1]["hops"] + 1, "paths": 0})
    out.figure("burns-fig-7", curves, Axis("hops", "normalized length"), Axis("paths", "paths"))


def percent(share):
    return round(100 * share)


def agreement(weir, out, plans):
    rows = []
    for pair, (figure, *paper) in PAPER_AGREEMENT.items():
        diff = weir.diff(*(plans[name] for name in pair))
        ours = (diff["strong"]["path_share"], diff["weak"]["path_share"],
                diff["strong"]["flow_share"])
        rows += [[" and ".join(pair), f"paper, {figure}", *paper],
                 [" and ".join(pair), "weir", *map(percent, ours)]]
    out.table("burns-agreement", ["plans", "source", "paths, strong (%)", "paths, weak (%)",
                                  "flow, strong (%)"], rows)


def without_link(weir, network, number):
    links, demands = (network.with_name(name).read_text(encoding="utf-8")
                      for name in ("links.csv", "demands.csv"))
    lines = links.splitlines(keepends=True)
    return weir.scenario("".join(lines[:number] + lines[number + 1:]), demands)


def failure(weir, out, network):
    settings = deviation(load=FAILURE_LOAD)
    plan = weir.command("failures", network, "--link", "busiest", "--one-way", settings=settings)
    hit = read(plan / "failures.csv")[0]
    del settings["traffic.load"]
    settings["traffic.scale"] = summary(plan)["scale"]
    diff = weir.diff(plan, weir.plan(without_link(weir, network, int(hit["link"])), settings))
    traffic = sum(path["rate"] for path in active_paths(plan))
    ours = [hit["paths_hit"], percent(hit["rate_hit"] / traffic), diff["only-first"]["paths"],
            diff["only-second"]["paths"],
            percent(diff["strong"]["path_share"] + diff["weak"]["path_share"]),
            percent(diff["strong"]["flow_share"])]
    out.table("burns-failure", ["figure", "paper", "weir"],
              [[*paper, value] for paper, value in zip(PAPER_FAILURE.items(), ours)])


def run(weir, out):
    penalty_function(weir, out)
    network = weir.command("generate", "--nodes", 100, "--links", 244) / "scenario.ini"
    utilization_figure(out, "burns-fig-2",
                       {f"eta {eta}, nu {nu}": weir.plan(network, deviation(eta=eta, nu=nu))
                        for eta, nu in ((1, 2), (10, 2), (1, 5))})
    plans = {variant: weir.plan(network, deviation(variant))
             for variant in ("bertsekas-gallager", "mixed", "global")}
    plans["lp"] = weir.plan(network, {"routing.method": "lp", "traffic.load": HEAVY_LOAD})
    utilization_figure(out, "burns-fig-5", plans)
    routes(out, plans)
    agreement(weir, out, plans)
    lengths(out, plans["bertsekas-gallager"])
    failure(weir, out, network)
    gentle_penalty(weir, out, network)
    rising_load(weir, out)
