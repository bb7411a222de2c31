"""What the benchmarks share: running `georank`, and printing tables."""

import argparse
import json
import os
import subprocess
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass
class Run:
    """One whole process of `georank map` or `georank score`. `seconds` is its CPU time."""

    scores: dict[str, Any]
    seconds: float
    elapsed_seconds: float
    megabytes: float

    def hops(self, which: str = "mapped") -> float:
        return float(self.scores[which]["average_weighted_hops"])

    def link_ratio(self) -> float:
        """The load of the busiest link, over that in the launcher's order."""
        before, after = (self.scores[which]["max_latency"] for which in ("default", "mapped"))
        return float(after / before) if before else 1.0


def make_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument(
        "--build",
        type=lambda text: Path(text).resolve(),
        default="build",
        help="the build folder (default: build)",
    )
    return parser


def georank(build: Path, words: Sequence[str], folder: Path = Path(".")) -> Run:
    command = [str(build / "bin" / "georank"), *words, "--json"]
    start = time.monotonic()
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    elapsed = time.monotonic() - start
    if status != 0:
        raise SystemExit(f"failed in {folder}: {' '.join(command)}")
    return Run(json.loads(output), usage.ru_utime + usage.ru_stime, elapsed, usage.ru_maxrss / 1000)


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*cells: str) -> None:
    print_row(*cells)
    print("|" + "---|" * len(cells))
