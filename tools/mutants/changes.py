"""The small changes that can be made to lines of C."""

import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator

PRODUCT = ("src", "sim", "scheduler")

# clang-format puts spaces round binary operators, which tells them from the unary ones.
SWAPS = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "==": "!=", "!=": "==", "&&": "||",
         "||": "&&", "+": "-", "-": "+", "*": "/", "/": "*", "+=": "-=", "-=": "+=", "*=": "/=",
         "/=": "*=", "|=": "&=", "&=": "|="}
OPPOSITES = {"min": "max", "max": "min", "fmin": "fmax", "fmax": "fmin", "true": "false",
             "false": "true"}
NOT_CODE = re.compile(r"""/\*.*?\*/|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'""", re.DOTALL)
STATEMENT = re.compile(r"\s+([\w*][\w.>\[\]-]*(?: [-+*/|&]?= |\(|\+\+|--).*);\s*$")
# These fail only when memory runs out or the code is already wrong, which no test brings about.
GUARDS = re.compile(r"\b(arena_check|INVARIANT)\b")


@dataclass(frozen=True)
class Mutant:
    """Columns `start` to `end` of a line, counted from 0 and 1, become `text`."""

    path: str
    line: int
    start: int
    end: int
    text: str

    def apply(self, source: str) -> str:
        lines = source.split("\n")
        old = lines[self.line - 1]
        lines[self.line - 1] = old[:self.start] + self.text + old[self.end:]
        return "\n".join(lines)


def edits(code: str) -> Iterator[tuple[int, int, str]]:
    """Each change to a line whose comments and strings are blanked: start, end and new text."""
    for match in re.finditer(r"(?<= )[-+*/<>=!&|]+(?= |$)", code):
        if match[0] in SWAPS:
            yield *match.span(), SWAPS[match[0]]
    for match in re.finditer(r"\b(f?min|f?max)(?=\()|\b(true|false)\b", code):
        yield *match.span(), OPPOSITES[match[0]]
    for match in re.finditer(r"!(?=[\w(*])", code):
        yield *match.span(), ""
    for match in re.finditer(r"(?<![\w.\[-])[1-9]\d*(?![\w.\]])|(?<![\w.])\d+\.\d+\b", code):
        yield *match.span(), f"(2 * {match[0]})"
    condition = re.search(r"\bif \((.*)\)( \{)?\s*$", code)
    if condition:
        yield *condition.span(1), "false"
    statement = STATEMENT.match(code)
    if statement:
        yield *statement.span(1), ""


def mutants_of(root: Path, path: str, lines: set[int] | None) -> Iterator[Mutant]:
    """Those within the functions of one file, on these lines, or on all if None."""
    blanked = NOT_CODE.sub(lambda match: re.sub(r"[^\n]", " ", match[0]), (root / path).read_text())
    in_function = False
    for number, code in enumerate(blanked.split("\n"), 1):
        in_function &= not code.startswith("}")
        if in_function and (lines is None or number in lines) and not GUARDS.search(code):
            yield from (Mutant(path, number, *edit) for edit in edits(code))
        in_function |= code.rstrip().endswith(") {")


def git(root: Path, *arguments: str) -> str:
    return subprocess.run(["git", "-C", root, *arguments], check=True, stdout=subprocess.PIPE,
                          text=True).stdout


def files_in(root: Path, folders: list[str]) -> list[str]:
    """With those that are not committed yet, but not the ignored ones."""
    listed = git(root, "ls-files", "--cached", "--others", "--exclude-standard", "--", *folders)
    return [path for path in listed.splitlines() if (root / path).is_file()]


def changed_lines(root: Path, commit: str, path: str) -> set[int] | None:
    """None, for all of them, if git does not know the file yet."""
    if not git(root, "ls-files", "--", path):
        return None
    hunks = re.findall(r"^@@ \S+ \+(\d+)(?:,(\d+))?", git(root, "diff", "-U0", commit, "--", path),
                       re.MULTILINE)
    return {int(first) + i for first, count in hunks for i in range(int(count or 1))}


def list_mutants(root: Path, folders: list[str], since: str | None) -> list[Mutant]:
    paths = [path for path in files_in(root, folders or list(PRODUCT))
             if path.endswith((".c", ".h"))]
    return [mutant for path in sorted(paths) for mutant in
            mutants_of(root, path, changed_lines(root, since, path) if since else None)]
