"""Writes the tables and figures, and refreshes the tables of the manual page."""

import csv
import re
import subprocess
from dataclasses import dataclass

# Okabe and Ito's palette, as in weir's reports, and gnuplot's open symbols.
COLOURS = ["#000000", "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#999999"]
SYMBOLS = [6, 4, 8, 10, 12, 14, 2, 1]
MARKED_TABLE = re.compile(r"(<!-- (\S+)\.csv -->\n).*?(<!-- end -->)", re.DOTALL)


@dataclass(frozen=True)
class Axis:
    """Plots a row's `column` and, where the row has them, `column_sim` and `column_ci`."""

    column: str
    label: str
    log: bool = False


def cell(value):
    if value is None:
        return ""
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def markdown(rows):
    lines = [rows[0], ["---"] * len(rows[0]), *rows[1:]]
    return "".join("| " + " | ".join(line) + " |\n" for line in lines)


def data_block(name, points):
    lines = [" ".join(map(cell, point)) for point in points]
    return [f"${name} << END", *lines, "END"]


def curve_script(index, label, rows, x, y):
    """One curve's data and plot clauses: solid as predicted, dashed with symbols as simulated."""
    colour = f"lc '{COLOURS[index]}'"
    predicted = [(row[x.column], row[y.column]) for row in rows]
    simulated = [(row.get(x.column + "_sim", row[x.column]), row[y.column + "_sim"],
                  row[y.column + "_ci"]) for row in rows if row.get(y.column + "_sim")]
    data = data_block(f"p{index}", predicted)
    clauses = [f"$p{index} with lines lw 2 {colour} title '{label}'"]
    if simulated:
        data += data_block(f"s{index}", simulated)
        clauses += [f"$s{index} with lines dt 2 {colour} notitle",
                    f"$s{index} with yerrorbars pt {SYMBOLS[index]} ps 0.7 {colour} notitle"]
    return data, clauses


def script(curves, x, y, extra):
    lines = ["set terminal svg size 760,400 font 'sans-serif,13' noenhanced background 'white'",
             "set key outside right top Left reverse", "set grid lc '#dddddd' dt 1",
             "set border 3", "set tics nomirror", "set errorbars small"]
    for name, axis in (("x", x), ("y", y)):
        lines.append(f"set {name}label '{axis.label}'")
        if axis.log:
            lines.append(f"set logscale {name} 2")
    clauses = []
    for index, (label, rows) in enumerate(curves.items()):
        data, more = curve_script(index, label, rows, x, y)
        lines += data
        clauses += more
    if len(clauses) > len(curves):
        clauses.append("keyentry with linespoints dt 2 pt 6 ps 0.7 lc '#666666' title 'simulated'")
    return "\n".join([*lines, extra, "plot " + ", ".join(clauses), ""])


def shrink(svg):
    """Drops gnuplot's indentation, blank lines and empty groups."""
    svg = re.sub(r"<g [^>]*>\s*</g>", "", svg)
    return "".join(line.strip() + "\n" for line in svg.splitlines() if line.strip())


class Output:
    def __init__(self, folder):
        self.folder = folder
        folder.mkdir(parents=True, exist_ok=True)

    def table(self, name, header, rows):
        with open(self.folder / f"{name}.csv", "w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(header)
            writer.writerows(map(cell, row) for row in rows)

    def figure(self, name, curves, x, y, extra=""):
        """Writes NAME.csv and NAME.svg. `curves` maps labels to rows; `extra` is for gnuplot."""
        rows = [(label, row) for label, curve in curves.items() for row in curve]
        columns = [axis.column + suffix for axis in (x, y) for suffix in ("", "_sim", "_ci")]
        columns = [c for c in columns if any(row.get(c) is not None for _, row in rows)]
        self.table(name, ["curve", *columns],
                   [[label, *map(row.get, columns)] for label, row in rows])
        svg = subprocess.run(["gnuplot"], input=script(curves, x, y, extra), check=True,
                             stdout=subprocess.PIPE, encoding="utf-8").stdout
        (self.folder / f"{name}.svg").write_text(shrink(svg), encoding="utf-8")

    def refresh(self, page):
        """Puts each table between its `<!-- NAME.csv -->` and `<!-- end -->` in a Markdown file."""
        def fill(match):
            with open(self.folder / f"{match[2]}.csv", newline="", encoding="utf-8") as file:
                return f"{match[1]}\n{markdown(list(csv.reader(file)))}\n{match[3]}"

        page.write_text(MARKED_TABLE.sub(fill, page.read_text(encoding="utf-8")), encoding="utf-8")
