#!/usr/bin/env python3
"""Maps a profile with an all-to-all on every row and every column of a large grid of ranks."""

import json
import tempfile
from pathlib import Path

from measure import georank, make_parser, print_header, print_row

PER_NODE = 32
MACHINES: dict[str, list[str]] = {"flat": [], "torus": ["--network", "torus:16x16x16"]}


def make_profile(rows: int, columns: int) -> str:
    """The columns carry four times the bytes of the rows, so the launcher's order is poor."""
    sets = [f"{row * columns}..{(row + 1) * columns - 1}" for row in range(rows)]
    sets += [f"{first}..{first + (rows - 1) * columns}/{columns}" for first in range(columns)]
    calls = [(columns, 1 << 22)] * rows + [(rows, 1 << 24)] * columns
    return json.dumps(
        {
            "format": "georank-profile",
            "format_version": 2,
            "ranks": rows * columns,
            "program": "transposes",
            "mpi": "openmpi",
            "complete": True,
            "obstacle": "",
            "misfit": 1,
            "hints": {"dims_create": False, "open_mpi": True, "numbers": []},
            "sets": sets,
            "collectives": [
                ["MPI_Alltoall", number, -1, size, size * block]
                for number, (size, block) in enumerate(calls)
            ],
            "light_flows": [],
            "flows": [],
        }
    )


def main() -> None:
    arguments = make_parser(__doc__).parse_args()
    print_header("Grid", "Network", "Off-node bytes", "Hops", "CPU s", "MB")
    with tempfile.TemporaryDirectory() as folder:
        for rows, columns in ((256, 512), (32, 4096)):
            Path(folder, "profile").write_text(make_profile(rows, columns))
            for network, flags in MACHINES.items():
                words = ["map", "--profile", "profile", f"--ranks-per-node={PER_NODE}", *flags]
                run = georank(arguments.build, words, Path(folder))
                before, after = run.scores["default"], run.scores["mapped"]
                print_row(
                    f"{rows}x{columns}",
                    network,
                    f"{after['off_node_volume'] / before['off_node_volume']:.2f}",
                    f"{after['weighted_hops'] / before['weighted_hops']:.2f}",
                    f"{run.seconds:.1f}",
                    f"{run.megabytes:.0f}",
                )


if __name__ == "__main__":
    main()
