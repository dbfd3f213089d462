"""A copy of the source that is built and tested, so that the checkout is never changed."""

import hashlib
import json
import os
import re
import shutil
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from threading import Event

from changes import files_in

CORES = os.cpu_count() or 1
PROGRAMS = ("weir", "tests/unit")
SLOWDOWN, GRACE = 3, 10  # A mutant that takes this many times as long, plus these seconds, hangs.


@dataclass
class Suite:
    name: str
    seconds: float
    reached: dict[str, dict[int, bool]]  # by file, and by each line that has code

    def covers(self, path: str, line: int) -> bool:
        """The later lines of a long statement may have no code of their own."""
        lines = self.reached.get(path, {})
        return lines.get(max((known for known in lines if known <= line), default=0), False)


class Tree:
    def __init__(self, source: Path, folder: Path) -> None:
        self.root = folder / "weir"
        for path in files_in(source, []):
            (self.root / path).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(source / path, self.root / path)
        self.run("autoreconf", "--install")
        self.run("./configure", "--disable-lto", "CFLAGS=-O2")
        self.build()

    def run(self, *command: str | Path) -> str:
        return subprocess.run(command, cwd=self.root, check=True, capture_output=True,
                              text=True).stdout

    def build(self, *variables: str) -> str:
        """Returns a digest of the program."""
        self.run("make", f"-j{CORES}", *variables, *PROGRAMS)
        return hashlib.sha256((self.root / "weir").read_bytes()).hexdigest()

    def rebuild(self, paths: set[str], *variables: str) -> None:
        for path in paths:
            (self.root / path).touch()
        self.build(*variables)

    def passes(self, suite: str, limit: float, stop: Event, **environment: str) -> bool:
        """A suite that is stopped from outside counts as passing."""
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, subprocess.Popen(
                ["tests/unit", suite], cwd=self.root, stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL, start_new_session=True,
                env={**os.environ, **environment, "TMPDIR": folder}) as process:
            end = time.monotonic() + limit
            while process.poll() is None and time.monotonic() < end and not stop.wait(0.02):
                pass
            # The runner passes this signal on to its test, and to all of its own process group.
            process.terminate()
            return process.wait() == 0 or stop.is_set()

    def lines_reached(self, counts: Path) -> dict[str, dict[int, bool]]:
        reached: dict[str, dict[int, bool]] = {}
        for data in counts.rglob("*.gcda"):
            notes = data.with_suffix(".gcno")
            notes.symlink_to("/" / notes.relative_to(counts))
            for file in json.loads(self.run("gcov", "--json-format", "--stdout", data))["files"]:
                lines = reached.setdefault(os.path.normpath(file["file"]), {})
                for line in file["lines"]:
                    number = line["line_number"]
                    lines[number] = lines.get(number, False) or line["count"] > 0
        return reached

    def measure(self, name: str, slowest: float) -> Suite:
        """One that takes too long is taken to reach nothing."""
        with tempfile.TemporaryDirectory() as counts:
            start = time.monotonic()
            passed = self.passes(name, slowest, Event(), GCOV_PREFIX=counts)
            seconds = time.monotonic() - start
            if not passed and seconds < slowest:
                raise RuntimeError(f"the suite {name} fails without any mutant")
            return Suite(name, seconds, self.lines_reached(Path(counts)) if passed else {})

    def measure_suites(self, paths: set[str], slowest: float) -> list[Suite]:
        """What each suite reaches of these files, with the quickest suite first."""
        names = re.findall(r" X\((\w+)\)", (self.root / "tests/suites.h").read_text())
        self.rebuild(paths, "CFLAGS=-O2 -fno-inline --coverage")
        with ThreadPoolExecutor(CORES) as pool:
            suites = list(pool.map(lambda name: self.measure(name, slowest), names))
        self.rebuild(paths)
        return sorted(suites, key=lambda suite: suite.seconds)

    def first_to_fail(self, suites: list[Suite]) -> str | None:
        stop = Event()

        def fails(suite: Suite) -> bool:
            if stop.is_set() or self.passes(suite.name, SLOWDOWN * suite.seconds + GRACE, stop):
                return False
            stop.set()
            return True

        with ThreadPoolExecutor(CORES) as pool:
            failed = list(pool.map(fails, suites))
        return suites[failed.index(True)].name if any(failed) else None
