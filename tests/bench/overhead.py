#!/usr/bin/env python3
"""Prints what the shim costs each call, a job that only starts and ends, and any other process."""

import os
import shutil
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from measure import make_parser, print_header, print_row


def launch(build: Path, mpi: str, ranks: int, settings: str | None, *words: str) -> str:
    """No settings means no preload."""
    command = [shutil.which(f"mpiexec.{mpi}") or "mpiexec", "-n", str(ranks)]
    if mpi == "openmpi":
        command += ["--allow-run-as-root", "--oversubscribe"]
    elif ranks == 2:
        command += ["-bind-to", "core"]
    command += ["env"]
    if settings is not None:
        command += [f"LD_PRELOAD={build}/lib/libgeorank.so", *settings.split()]
    with tempfile.TemporaryDirectory() as folder:
        return subprocess.run(
            [*command, f"{build}/tests/bench/call_cost-{mpi}", *words],
            cwd=folder,
            check=True,
            capture_output=True,
            text=True,
            timeout=600,
        ).stdout


def print_call_costs(build: Path, mpis: list[str], runs: int) -> None:
    print_header(
        "MPI",
        "Setting",
        "8-byte ping-pong, native ns",
        "ratio",
        "Native messages per µs",
        "preloaded",
    )
    for mpi in mpis:
        for settings in ("GEORANK_TRAFFIC=off", "GEORANK_TRAFFIC=on", "GEORANK_CALLSITES=on"):
            rows = [launch(build, mpi, 2, settings).split() for _ in range(runs)]
            latency, ratio, native, preloaded = (
                statistics.median(float(row[i]) for row in rows) for i in (1, 3, 5, 6)
            )
            print_row(
                mpi,
                settings,
                f"{latency:.0f}",
                f"{ratio:.3f}",
                f"{1e3 / native:.1f}",
                f"{1e3 / preloaded:.1f}",
            )


def print_start_up(build: Path, mpis: list[str], runs: int) -> None:
    print_header("MPI", "32 ranks that only start and end", "Native s", "ratio")
    for mpi in mpis:
        cases = [None, "", "GEORANK_GRID=8x2x2 GEORANK_ORDER=column GEORANK_RANKS_PER_NODE=8"]
        seconds: dict[str | None, list[float]] = {settings: [] for settings in cases}
        for run in range(runs):
            for settings in (cases[(run + turn) % 3] for turn in range(3)):
                start = time.perf_counter()
                launch(build, mpi, 32, settings, "start")
                seconds[settings].append(time.perf_counter() - start)
        native = statistics.median(seconds[None])
        for settings in cases[1:]:
            ratio = statistics.median(a / b for a, b in zip(seconds[settings], seconds[None]))
            print_row(
                mpi,
                "a grid, remapped" if settings else "no settings",
                f"{native:.2f}",
                f"{ratio:.3f}",
            )


def print_process_start(build: Path, runs: int) -> None:
    def start(preload: str) -> float:
        begin = time.perf_counter()
        os.waitpid(os.posix_spawn("/bin/true", ["true"], {"LD_PRELOAD": preload}), 0)
        return time.perf_counter() - begin

    print_header("Starting /bin/true with", "Native µs", "ratio")
    with tempfile.TemporaryDirectory() as folder:
        empty = f"{folder}/empty.so"
        subprocess.run(["cc", "-shared", "-x", "c", os.devnull, "-o", empty], check=True)
        for preload in (empty, f"{build}/lib/libgeorank.so"):
            pairs = [(start(""), start(preload)) for _ in range(500 * runs)]
            native, preloaded = (statistics.median(times) for times in zip(*pairs))
            print_row(Path(preload).name, f"{1e6 * native:.0f}", f"{preloaded / native:.3f}")


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("--call-runs", type=int, default=5)
    parser.add_argument("--start-runs", type=int, default=21)
    arguments = parser.parse_args()
    mpis = [
        mpi
        for mpi in ("openmpi", "mpich")
        if os.path.exists(f"{arguments.build}/tests/bench/call_cost-{mpi}")
    ]
    if not mpis:
        raise SystemExit(f"{arguments.build} was not built with -DGEORANK_BENCHMARKS=ON")
    if arguments.call_runs:
        print_call_costs(arguments.build, mpis, arguments.call_runs)
        print()
        print_process_start(arguments.build, arguments.call_runs)
        print()
    if arguments.start_runs:
        print_start_up(arguments.build, mpis, arguments.start_runs)


if __name__ == "__main__":
    main()
