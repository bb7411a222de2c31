#!/usr/bin/env python3
"""Hides the emulated cluster's switches, and prints how often a probe finds them exactly, and what
that gains a halo exchange."""

import json
import statistics
from pathlib import Path

from cluster_jobs import Switches, jobs_on
from measure import make_parser, print_header, print_row

LAYOUTS = {
    "two even leaves": (0, 1, 0, 1, 0, 1, 0, 1),
    "three uneven leaves": (0, 1, 2, 0, 1, 0, 2, 0, 1),
    "one switch": (0,) * 8,
}


def groups_in(logs: Path) -> tuple[int, ...]:
    """Numbered in the order of their first nodes."""
    groups = [host["groups"] for host in json.loads((logs / "network.json").read_text())["hosts"]]
    firsts = sorted({groups.index(own) for own in groups})
    return tuple(firsts.index(groups.index(own)) for own in groups)


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("--runs", type=int, default=20)
    parser.add_argument("--delay", type=int, default=1, help="of the uplinks, in milliseconds")
    arguments = parser.parse_args()
    print_header("Hidden topology", "Found exactly", "Runs with a false note")
    for name, leaves in LAYOUTS.items():
        switches = Switches(leaves, None, arguments.delay, True)
        with jobs_on(arguments.build, [2] * len(leaves), None, switches) as jobs:
            runs = [jobs.run("guest none", probe="on") for _ in range(arguments.runs)]
            found = sum(groups_in(run["logs"]) == leaves for run in runs)
        print_row(name, f"{found} of {len(runs)}", str(sum(bool(run["notes"]) for run in runs)))

    print()
    print_header("Halo, placed with", "Seconds", "wire_bytes over the cluster's count")
    switches = Switches(LAYOUTS["two even leaves"], "100mbit", arguments.delay, True)
    with jobs_on(arguments.build, [4] * 8, None, switches) as jobs:
        for probe in ("off", "on"):
            halo = "halo 4x8 cells=20000 steps=20"
            runs = [jobs.run(halo, grid="4x8", probe=probe) for _ in range(3)]
            seconds = statistics.median(run["seconds"]["run"] for run in runs)
            share = statistics.median(run["wire_bytes"] / run["counted"] for run in runs)
            print_row(f"probe={probe}", f"{seconds:.2f}", f"{share:.3f}" if probe == "off" else "")


if __name__ == "__main__":
    main()
