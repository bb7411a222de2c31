#!/usr/bin/env python3
"""The paper's MiniGhost weak-scaling study, simulated: 16 ranks a node on a sparse Gemini torus.

For each size and placement it prints the average hops, the volume on the worst link in messages,
and the milliseconds of one halo exchange in SimGrid, as means over the allocations.
"""

import itertools
import math
import random
import statistics
import subprocess
import tempfile
from pathlib import Path

from cases import sparse_torus
from measure import georank, make_parser, print_header, print_row

GRIDS = [
    (8, 8, 8),
    (16, 16, 8),
    (32, 16, 16),
    (32, 32, 16),
    (32, 32, 32),
    (64, 32, 32),
    (64, 64, 32),
]
PLACEMENTS = {"default": "#7a8494", "groups": "#e39b3b", "paper": "#3f9c6b", "auto": "#1f63c4"}
Series = dict[str, dict[int, float]]


def grouped_slots(grid: tuple[int, int, int]) -> list[int]:
    """MiniGhost's own order: a block of 2 x 2 x 4 ranks on each node, with x fastest."""
    return [
        16 * (x // 2 + grid[0] // 2 * (y // 2 + grid[1] // 2 * (z // 4)))
        + x % 2
        + 2 * (y % 2)
        + 4 * (z % 4)
        for z, y, x in itertools.product(*map(range, reversed(grid)))
    ]


def measure(
    build: Path, grid: tuple[int, int, int], seed: int, placement: str, simulates: bool
) -> tuple[float, float, float]:
    ranks = math.prod(grid)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        flags = [
            *sparse_torus(folder, ranks // 16, random.Random(seed)).split(),
            "--ranks-per-node",
            "16",
            "--grid",
            "x".join(map(str, grid)),
            "--order",
            "column",
        ]
        if placement in ("default", "groups"):
            slots = grouped_slots(grid) if placement == "groups" else range(ranks)
            (folder / "mapping.txt").write_text("\n".join(map(str, slots)))
        else:
            method = ["--method", "mj", "--rotations", "36"] if placement == "paper" else []
            georank(build, ["map", *flags, *method, "-o", "mapping.txt"], folder)
        flags += ["--mapping", "mapping.txt"]
        scores = georank(build, ["score", *flags], folder).scores["mapped"]
        seconds = math.nan
        if simulates:
            seconds = float(
                subprocess.run(
                    [build / "tests" / "bench" / "simulate_halo", *flags],
                    cwd=folder,
                    check=True,
                    capture_output=True,
                ).stdout
            )
    return scores["average_hops"], scores["max_latency"], 1e3 * seconds


def draw_panel(title: str, series: Series, left: int) -> str:
    sizes = sorted(series["auto"])
    top = 1.05 * max(value for values in series.values() for value in values.values())
    step = next(step for step in (0.5, 1, 2, 5, 10, 20, 50, 100, math.inf) if top / step < 7)

    def point(size: int, value: float) -> tuple[float, float]:
        return round(
            left + 45 + 340 * math.log(size / sizes[0]) / math.log(sizes[-1] / sizes[0]), 1
        ), round(250 - 210 * value / top, 1)

    shapes = [
        f'<text x="{left + 45}" y="22" font-weight="bold">{title}</text>',
        f'<text x="{left + 215}" y="286" text-anchor="middle">ranks</text>',
    ]
    for tick in range(int(top / step) + 1):
        x, y = point(sizes[0], tick * step)
        shapes.append(
            f'<path d="M{x} {y}h340" stroke="#dde"/>'
            f'<text x="{x - 6}" y="{y + 4}" text-anchor="end">{tick * step:g}</text>'
        )
    for size in sizes:
        shapes.append(
            f'<text x="{point(size, 0)[0]}" y="268" text-anchor="middle">{size / 1024:g}K</text>'
        )
    for place, (name, colour) in enumerate(PLACEMENTS.items()):
        line = " ".join("%g,%g" % point(*entry) for entry in series[name].items())
        shapes.append(
            f'<polyline points="{line}" fill="none" stroke="{colour}" stroke-width="2.5"/>'
            f'<text x="{left + 55}" y="{50 + 15 * place}" fill="{colour}">{name}</text>'
        )
    return "\n".join(shapes)


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("--allocations", type=int, default=3)
    parser.add_argument(
        "--most-simulated", type=int, default=16384, help="larger sizes get no time"
    )
    parser.add_argument("--plot", type=Path, help="an SVG file to write")
    arguments = parser.parse_args()
    print_header("Ranks", *(f"{name}: hops / worst link / ms" for name in PLACEMENTS))
    hops: Series = {name: {} for name in PLACEMENTS}
    times: Series = {name: {} for name in PLACEMENTS}
    for grid in GRIDS:
        ranks = math.prod(grid)
        cells = []
        for name in PLACEMENTS:
            runs = [
                measure(arguments.build, grid, seed, name, ranks <= arguments.most_simulated)
                for seed in range(arguments.allocations)
            ]
            hops[name][ranks], latency, milliseconds = map(statistics.fmean, zip(*runs))
            if not math.isnan(milliseconds):
                times[name][ranks] = milliseconds
            cells.append(
                f"{hops[name][ranks]:.2f} / {latency:.0f} / {milliseconds:.1f}".removesuffix(
                    " / nan"
                )
            )
        print_row(f"{ranks:,}", *cells)
    if arguments.plot:
        arguments.plot.write_text(
            '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 840 296"'
            ' font-family="sans-serif" font-size="12">\n'
            '<rect width="840" height="296" fill="white"/>\n'
            + draw_panel("Simulated time of one halo exchange, ms", times, 0)
            + draw_panel("Average hops", hops, 420)
            + "\n</svg>\n"
        )


if __name__ == "__main__":
    main()
