#!/usr/bin/env python3
"""Maps each case with the default order, Zoltan2, Scotch and georank, and prints a table.

Hops are weighted hops over total weight. "auto / best" compares with the best of the default order
and the peers, and "Link" is auto's busiest link over the default order's. The peers' times are the
CPU seconds of the mapping call alone, and for Zoltan2 of just one rotation. auto's are those
of the whole process.
"""

import os
import statistics
import subprocess
from pathlib import Path

from measure import georank, make_parser, print_header, print_row


def run_peer(program: Path, flags: list[str], folder: Path) -> tuple[float, float] | None:
    """The best hops of the peer's attempts and the median time of one, if it gave any."""
    if not program.exists():
        return None
    output = subprocess.run(
        [str(program), *flags],
        cwd=folder,
        capture_output=True,
        text=True,
        env={**os.environ, "OMP_NUM_THREADS": "1"},
    ).stdout
    results = [line.split() for line in output.splitlines() if line.startswith("result ")]
    if not results:
        return None
    return min(float(words[1]) for words in results), statistics.median(
        float(words[2]) for words in results
    )


def find_cases(folders: list[Path]) -> list[Path]:
    """Those of the folders, and of the folders in them, that have a flags file."""
    return [
        flags.parent
        for folder in folders
        for flags in sorted([*folder.glob("flags"), *folder.glob("*/flags")])
    ]


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("cases", type=Path, nargs="+", help="cases, or folders of cases")
    parser.add_argument("--no-peers", action="store_true")
    parser.add_argument("--repeats", type=int, default=1, help="time auto as the median of these")
    arguments = parser.parse_args()
    cases = find_cases(arguments.cases)
    if not cases:
        parser.error("none of the folders holds a case with a flags file")
    print_header(
        "Case",
        "Default",
        "Zoltan2",
        "Scotch",
        "mj",
        "auto",
        "auto / best",
        "Link",
        "Zoltan2 s",
        "Scotch s",
        "auto CPU s",
        "auto elapsed s",
        "auto MB",
    )
    ratios = []
    for folder in cases:
        flags = (folder / "flags").read_text().split()
        peers = [
            None
            if arguments.no_peers
            else run_peer(arguments.build / "tests" / "bench" / name, flags, folder)
            for name in ("peer_zoltan2", "peer_scotch")
        ]
        mj = georank(arguments.build, ["map", *flags, "--method", "mj"], folder)
        runs = [georank(arguments.build, ["map", *flags], folder) for _ in range(arguments.repeats)]
        auto = runs[0]
        best = min([auto.hops("default"), *(peer[0] for peer in peers if peer)])
        ratios.append(auto.hops() / best if best else 1.0)
        print_row(
            folder.name,
            f"{auto.hops('default'):.4f}",
            *(f"{peer[0]:.4f}" if peer else "" for peer in peers),
            f"{mj.hops():.4f}",
            f"{auto.hops():.4f}",
            f"{ratios[-1]:.3f}",
            f"{auto.link_ratio():.2f}",
            *(f"{peer[1]:.2f}" if peer else "" for peer in peers),
            f"{statistics.median(run.seconds for run in runs):.2f}",
            f"{statistics.median(run.elapsed_seconds for run in runs):.2f}",
            f"{auto.megabytes:.0f}",
        )
    print(f"\nGeometric mean of auto / best: {statistics.geometric_mean(ratios):.3f}")


if __name__ == "__main__":
    main()
