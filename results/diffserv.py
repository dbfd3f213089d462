"""Three questions that the papers raise and leave open: TCP, RED, and splitting by hash."""

from statistics import mean

from runner import example, read, summary

NETWORK = example("villamizar10")
RATIO = 1.5
TCP = {"traffic.arrivals": "tcp", "scheduler.buffer": 100}
RED = {"scheduler.dropper": "red"}
SEEDS = range(1, 11)


def run_classes(weir, settings, packets):
    folder = weir.command("run", NETWORK, settings=settings | {"simulation.packets": packets})
    return read(folder / "classes.csv"), summary(folder)


def interval(value, half_width, unit=1.0):
    return f"{value / unit:.3g}" + (f" +/- {half_width / unit:.2g}" if half_width else "")


def ratios_under_tcp(weir, out):
    base = {"traffic.scale": 1.5}
    planned = weir.plan(NETWORK, base | {"weights.method": "target", "class.silver.ratio": RATIO})
    held = base | {"weights.method": "given", "weights.file": planned / "queues.csv"}
    cases = {"Poisson, as planned": {},
             "TCP flows of 5 kB": TCP | {"traffic.flow_size": "5 kB"},
             "TCP flows of 100 kB": TCP,
             "the same under RED": TCP | RED,
             "2 endless connections a demand": TCP | {"traffic.connections": 2},
             "those under RED": TCP | RED | {"traffic.connections": 2}}
    rows = []
    for name, settings in cases.items():
        (gold, silver), _ = run_classes(weir, held | settings, 10_000_000)
        completion = silver["completion_sim"] and silver["completion_sim"] / gold["completion_sim"]
        rows.append([name, interval(silver["ratio_sim"], silver["ratio_ci"]),
                     completion and round(completion, 2),
                     round(silver["throughput"] / gold["throughput"], 2)])
    out.table("tcp-ratio", ["traffic", "delay ratio", "completion ratio", "throughput ratio"], rows)


def with_propagation(weir):
    """The network's links, each 5 ms long: TCP's windows need somewhere to be."""
    links = weir.folder() / "links.csv"
    rows = read(weir.plan(NETWORK, {}) / "links.csv")
    links.write_text("from,to,capacity,delay\n" + "".join(
        f"{row['from']:g},{row['to']:g},{row['capacity']:.0f} bit/s,5 ms\n" for row in rows))
    return {"network.links": links, "network.duplex": "no"}


def costs_under_tcp(weir, out):
    rows = []
    network = with_propagation(weir)
    for load in 0.5, 0.7, 0.85:
        for cost in "mm1", "penalty":
            settings = network | TCP | RED | {"traffic.load": load, "routing.cost": cost}
            (gold, _), whole = run_classes(weir, settings, 10_000_000)
            rows.append([load, cost, round(whole["max_utilization"], 3),
                         interval(whole["sojourn_sim"], whole["sojourn_ci"], 1e-3),
                         interval(whole["loss_sim"], whole["loss_ci"], 1e-2),
                         interval(gold["completion_sim"], gold["completion_ci"], 1e-3)])
    out.table("tcp-costs", ["load", "cost", "busiest link", "sojourn (ms)", "loss (%)",
                            "completion of gold (ms)"], rows)


def cost_of_hashing(weir, out):
    rows = []
    for load in 0.7, 0.9:
        base = {"traffic.load": load}
        ideal = run_classes(weir, base, 20_000_000)[1]["delay_sim"]
        for flows in 4, 32, 256:
            hashed = base | {"routing.split": "flow", "traffic.flows": flows}
            runs = [run_classes(weir, hashed | {"simulation.seed": seed}, 1_500_000)
                    for seed in SEEDS]
            extra = [100 * (whole["delay_sim"] / ideal - 1) for _, whole in runs]
            sprayed = run_classes(weir, hashed | {"routing.split": "packet"}, 1_500_000)[0][0]
            rows.append([load, flows, round(100 * mean(c[0]["imbalance"] for c, _ in runs), 1),
                         round(mean(extra)), round(max(extra)),
                         round(100 * sprayed["reordered"], 3)])
    out.table("hashing", ["load", "flows a demand", "imbalance (%)", "extra delay, mean (%)",
                          "worst (%)", "reordered if split by packet (%)"], rows)


def run(weir, out):
    ratios_under_tcp(weir, out)
    costs_under_tcp(weir, out)
    cost_of_hashing(weir, out)
