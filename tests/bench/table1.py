#!/usr/bin/env python3
"""Prints Table 1 of the paper beside georank's figures, as ours/paper's, with auto for each row.

Cells that differ by more than 0.01, and rows where auto is behind the paper's best, get a star.
"""

import csv
import statistics
from pathlib import Path

from measure import georank, make_parser, print_header, print_row

CURVES = ("hilbert", "z", "fz", "mfz")
GROUPS = ("mesh_mesh", "mesh_torus", "torus_torus")
TOLERANCE = 0.01


def cube(cells: int, axes: int) -> str:
    return "x".join([str(round(cells ** (1 / axes)))] * axes)


def flags_of(row: dict[str, str], group: str) -> list[str]:
    tasks, network = group.split("_")
    count, task_axes = int(row["tasks"]), int(row["td"])
    return [
        "map",
        "--grid",
        cube(count, task_axes),
        "--network",
        f"{network}:{cube(count, int(row['pd']))}",
        "--periodic",
        ",".join(["1" if tasks == "torus" else "0"] * task_axes),
    ]


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("--table", type=Path, default=Path(__file__).with_name("table1.csv"))
    parser.add_argument("--most-tasks", type=int, default=1 << 20, help="skip larger rows")
    parser.add_argument(
        "--columns", nargs="+", default=[*CURVES, "auto"], choices=[*CURVES, "auto"]
    )
    arguments = parser.parse_args()
    print_header("tasks", "pd", "td", "tasks to network", *arguments.columns)
    cells = dict.fromkeys(arguments.columns, 0)
    misses = dict.fromkeys(arguments.columns, 0)
    auto_ratios = []
    lines = (line for line in arguments.table.read_text().splitlines() if not line.startswith("#"))
    for row in csv.DictReader(lines):
        for group in GROUPS if int(row["tasks"]) <= arguments.most_tasks else ():
            paper = {
                curve: float(row[f"{group}_{curve}"]) for curve in CURVES if row[f"{group}_{curve}"]
            }
            paper["auto"] = min(paper.values())
            texts = dict.fromkeys(arguments.columns, "")
            for column in paper.keys() & texts.keys():
                method = [] if column == "auto" else ["--method", "mj", "--curve", column]
                ours = georank(arguments.build, flags_of(row, group) + method).hops()
                excess = (
                    ours - paper[column] - 0.005
                    if column == "auto"
                    else abs(ours - paper[column]) - TOLERANCE
                )
                if column == "auto":
                    auto_ratios.append(ours / paper[column])
                cells[column] += 1
                misses[column] += excess > 1e-9
                texts[column] = f"{ours:.3f}/{paper[column]:.2f}" + "*" * (excess > 1e-9)
            print_row(
                row["tasks"], row["pd"], row["td"], group.replace("_", " to "), *texts.values()
            )
    print()
    for column in arguments.columns:
        print(f"{column}: {cells[column] - misses[column]} of {cells[column]} without a star")
    if auto_ratios:
        mean = statistics.geometric_mean(auto_ratios)
        print(f"Geometric mean of auto over the paper's best: {mean:.3f}")


if __name__ == "__main__":
    main()
