"""Makes small random changes to the source, one at a time, and lists those that no test notices.

Each runs against the suites that reach its line. One that does not compile, or that leaves the
program the same, is replaced by another. The exit status is 1 if the trial itself fails.
"""

import argparse
import math
import random
import subprocess
import sys
import tempfile
from pathlib import Path

from changes import Mutant, list_mutants
from copy_of_tree import Suite, Tree

SOURCE = Path(__file__).resolve().parents[2]


def read_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="mutants", description=__doc__)
    parser.add_argument("folders", nargs="*", help="or files; without any, the whole product")
    parser.add_argument("--since", metavar="COMMIT", help="only lines changed since then")
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--slowest", type=float, default=math.inf, metavar="SECONDS",
                        help="leave out the suites that take longer")
    arguments = parser.parse_args()
    if not arguments.folders and not arguments.since:
        parser.error("name some folders, or a commit with --since")
    return arguments


def describe(mutant: Mutant, source: str) -> str:
    old, new = (text.split("\n")[mutant.line - 1].strip()
                for text in (source, mutant.apply(source)))
    return f"{mutant.path}:{mutant.line}\n  - {old}\n  + {new}"


def try_mutants(tree: Tree, suites: list[Suite], mutants: list[Mutant], count: int) -> None:
    unchanged, tried, survivors = tree.build(), 0, []
    for mutant in mutants:
        if tried == count:
            break
        file = tree.root / mutant.path
        source = file.read_text()
        file.write_text(mutant.apply(source))
        try:
            differs = tree.build() != unchanged
        except subprocess.CalledProcessError:
            differs = False
        if differs:
            tried += 1
            covering = [suite for suite in suites if suite.covers(mutant.path, mutant.line)]
            killer = tree.first_to_fail(covering)
            fate = f"caught by {killer}" if killer else f"SURVIVES {len(covering)} suites"
            print(f"{tried}: {fate}: {describe(mutant, source)}", file=sys.stderr, flush=True)
            if not killer:
                survivors.append(describe(mutant, source))
        file.write_text(source)
    print(*survivors, f"{len(survivors)} of {tried} mutants survive", sep="\n")


def main() -> None:
    arguments = read_arguments()
    mutants = list_mutants(SOURCE, arguments.folders, arguments.since)
    if not mutants:
        raise RuntimeError("no line of a function is in those folders, or has changed")
    random.Random(arguments.seed).shuffle(mutants)
    print(f"{len(mutants)} possible mutants; finding what each suite reaches", file=sys.stderr)
    with tempfile.TemporaryDirectory(prefix="weir-mutants-") as folder:
        tree = Tree(SOURCE, Path(folder).resolve())
        suites = tree.measure_suites({mutant.path for mutant in mutants}, arguments.slowest)
        slow = [suite.name for suite in suites if suite.seconds >= arguments.slowest]
        if slow:
            print("left out as too slow:", *slow, file=sys.stderr)
        try_mutants(tree, suites, mutants, arguments.count)


try:
    main()
except subprocess.CalledProcessError as error:
    sys.exit(f"mutants: {error}\n{error.stderr or ''}")
except RuntimeError as error:
    sys.exit(f"mutants: {error}")
