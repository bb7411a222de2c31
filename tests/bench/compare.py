#!/usr/bin/env python3
"""Maps each case with the default order, Zoltan2, Scotch and georank, and prints a table.

Hops are weighted hops over total weight. Times are CPU seconds: for georank the whole process,
for the peers the mapping call alone, and for Zoltan2 just one of its rotations.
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


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("cases", type=Path, nargs="+", help="folders with a flags file")
    parser.add_argument("--no-peers", action="store_true")
    arguments = parser.parse_args()
    print_header(
        "Case",
        "Default",
        "Zoltan2",
        "Scotch",
        "mj",
        "auto",
        "auto / peer",
        "Zoltan2 s",
        "Scotch s",
        "mj s",
        "auto s",
        "auto MB",
    )
    ratios = []
    for folder in (path for path in arguments.cases if path.is_dir()):
        flags = (folder / "flags").read_text().split()
        peers = [
            None
            if arguments.no_peers
            else run_peer(arguments.build / "tests" / "bench" / name, flags, folder)
            for name in ("peer_zoltan2", "peer_scotch")
        ]
        mj, auto = (
            georank(arguments.build, ["map", *flags, "--method", method], folder)
            for method in ("mj", "auto")
        )
        better = min((peer[0] for peer in peers if peer), default=None)
        if better:
            ratios.append(auto.hops() / better)
        print_row(
            folder.name,
            f"{auto.hops('default'):.4f}",
            *(f"{peer[0]:.4f}" if peer else "" for peer in peers),
            f"{mj.hops():.4f}",
            f"{auto.hops():.4f}",
            f"{ratios[-1]:.3f}" if better else "",
            *(f"{peer[1]:.2f}" if peer else "" for peer in peers),
            f"{mj.seconds:.2f}",
            f"{auto.seconds:.2f}",
            f"{auto.megabytes:.0f}",
        )
    if ratios:
        print(f"\nGeometric mean of auto / peer: {statistics.geometric_mean(ratios):.3f}")


if __name__ == "__main__":
    main()
