"""Runs weir in a temporary folder and reads back its tables."""

import csv
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

SCENARIOS = Path(__file__).resolve().parent.parent / "scenarios"
# Plans with a nearly full link would take minutes to reach their precision.
MAX_PACKETS = 4_000_000


def read(path):
    """The rows of a CSV file, with numbers as floats and empty cells as None."""
    with open(path, newline="", encoding="utf-8") as file:
        return parse(file)


def parse(lines):
    return [{key: value(text) for key, text in row.items()} for row in csv.DictReader(lines)]


def value(text):
    try:
        return float(text)
    except ValueError:
        return text or None


def summary(folder):
    return {row["key"]: row["value"] for row in read(folder / "summary.csv")}


def active_paths(folder):
    return [row for row in read(folder / "paths.csv") if row["role"] == "active"]


def example(name):
    return SCENARIOS / name / "scenario.ini"


def child_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


class Weir:
    """The program under study. `settings` are dicts from scenario keys to values."""

    def __init__(self, program, scratch):
        self.program = program
        self.scratch = scratch

    def folder(self):
        return Path(tempfile.mkdtemp(dir=self.scratch))

    def call(self, *words):
        command = [self.program, *map(str, words)]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode != 0:
            sys.exit(f"{' '.join(command)}\nexited with {done.returncode}:\n{done.stderr}")
        return done.stdout

    def command(self, name, *words, settings=None):
        """Runs a command that writes a folder, and returns the folder."""
        out = self.folder() / "out"
        sets = [word for item in (settings or {}).items() for word in ("--set", "%s=%s" % item)]
        self.call(name, *words, *sets, "--threads", 1, "--quiet", "--no-report", "-o", out)
        return out

    def plan(self, scenario, settings):
        return self.command("plan", scenario, settings=settings)

    def sweep(self, scenario, settings, key, values, precision=None):
        """A row per feasible value, that of the last class; simulated if `precision` is given."""
        mode = ["--set", f"simulation.precision={precision}"] if precision else ["--plan-only"]
        mode += ["--set", f"simulation.max_packets={MAX_PACKETS}"]
        vary = f"{key}={','.join(f'{x:.8g}' for x in values)}"
        out = self.command("sweep", scenario, "--vary", vary, *mode, settings=settings)
        points = {row["point"]: row for row in read(out / "sweep.csv")}.values()
        for row in points:
            if row["status"] == "invalid":
                sys.exit(f"{key}={row[key]}: {row['message']}")
        return [row for row in points if row["status"] != "infeasible"]

    def diff(self, first, second):
        rows = parse(self.call("diff", first, second).splitlines())
        return {row["agreement"]: row for row in rows}

    def seconds(self, scenario, settings, runs=5):
        """The least CPU time of `weir plan`, reading and writing included."""
        times = []
        for _ in range(runs):
            start = child_seconds()
            self.plan(scenario, settings)
            times.append(child_seconds() - start)
        return min(times)

    def scenario(self, links, demands):
        """A scenario of one class, from the texts of its two tables."""
        folder = self.folder()
        files = {"links.csv": links, "demands.csv": demands,
                 "scenario.ini": "[network]\nlinks = links.csv\n[traffic]\ndemands = demands.csv\n"}
        for name, text in files.items():
            (folder / name).write_text(text, encoding="utf-8")
        return folder / "scenario.ini"
