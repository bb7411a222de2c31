#!/usr/bin/env python3
"""Runs an Open MPI program on an emulated cluster, natively and preloaded in turn.

Nodes are network namespaces with shaped links, so this needs root. GEORANK_ variables reach the
preloaded runs. If GEORANK_PROFILE names a file that is not there yet, one more run records it
first. Exits with 77 where the cluster cannot be made.
"""

import argparse
import os
import re
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from namespaces import Cluster, Switches, Unavailable

CANNOT_RUN_HERE = 77


def rate(text: str) -> str:
    if not re.fullmatch(r"\d+[kmg]bit", text, flags=re.IGNORECASE):
        raise argparse.ArgumentTypeError(f"{text!r} is not a rate such as 25mbit")
    return text


def slots(text: str) -> list[int]:
    if match := re.fullmatch(r"(\d{1,3})x(\d+)", text):
        counts = [int(match[2])] * int(match[1])
    else:
        counts = [int(word) for word in text.split(",")]
    if not 1 <= len(counts) <= 250 or min(counts) < 1:
        raise argparse.ArgumentTypeError("there must be 1 to 250 nodes, each with a rank or more")
    return counts


def leaves(text: str) -> tuple[int, ...]:
    if not re.fullmatch(r"\d\d?(,\d\d?)*", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a list such as 0,1,2,0")
    return tuple(map(int, text.split(",")))


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--nodes", type=slots, required=True, help="8x4 for 8 nodes of 4 ranks, or a list: 6,2,4"
    )
    parser.add_argument(
        "--rate", type=rate, help="of each node's link, such as 25mbit (default: unshaped)"
    )
    parser.add_argument(
        "--uplink", type=rate, help="part the nodes over leaf switches, joined at this rate"
    )
    parser.add_argument("--delay", type=int, help="delay each uplink by this many milliseconds")
    parser.add_argument(
        "--leaves", type=leaves, default=(), help="each node's leaf: 0,1,2,0 (default: 0,1,0,1...)"
    )
    parser.add_argument("--hide-topology", action="store_true", help="tell the job of no switch")
    parser.add_argument(
        "--round-robin", action="store_true", help="deal the ranks out node by node"
    )
    parser.add_argument("--repeat", type=int, default=3, help="runs of each kind (default: 3)")
    parser.add_argument(
        "--time",
        metavar="REGEX",
        help="its first group finds the seconds in the output (default: the whole job's time)",
    )
    parser.add_argument("--input", type=Path, default=os.devnull, help="a file for standard input")
    parser.add_argument(
        "--timeout", type=float, default=600, help="seconds for one run (default: 600)"
    )
    parser.add_argument(
        "--shim",
        type=Path,
        default=Path(__file__).resolve().parents[2] / "build/lib/libgeorank-openmpi.so",
    )
    parser.add_argument("command", nargs="+", help="the program and its arguments, after --")
    arguments = parser.parse_args()
    for path in (arguments.shim, arguments.input):
        if not path.exists():
            parser.error(f"{path} does not exist")
    if arguments.repeat < 1:
        parser.error("--repeat must be 1 or more")
    if arguments.leaves and len(arguments.leaves) != len(arguments.nodes):
        parser.error(f"--leaves needs a leaf for each of the {len(arguments.nodes)} nodes")
    if arguments.delay is not None and arguments.delay < 0:
        parser.error("--delay must be 0 or more")
    return arguments


def run_job(
    cluster: Cluster, command: list[str], arguments: argparse.Namespace
) -> tuple[float, float, float]:
    """Its seconds, and its megabytes on the nodes' links and on the uplink."""
    before, start = cluster.bytes_sent(), time.perf_counter()
    with arguments.input.open() as stdin:
        done = subprocess.run(
            command,
            stdin=stdin,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=arguments.timeout,
        )
    seconds = time.perf_counter() - start
    if done.returncode != 0:
        sys.exit(f"{done.stdout}{done.stderr}the job failed with status {done.returncode}")
    sys.stderr.write("".join(re.findall(r"^georank: .*\n", done.stderr, flags=re.MULTILINE)))
    if arguments.time:
        if (match := re.search(arguments.time, done.stdout)) is None:
            sys.exit(f"{done.stdout}--time matches nothing in this output")
        seconds = float(match[1])
    after = cluster.bytes_sent()
    return seconds, (after[0] - before[0]) / 1e6, (after[1] - before[1]) / 1e6


def compare(cluster: Cluster, folder: Path, arguments: argparse.Namespace) -> None:
    launcher = cluster.launcher(folder, arguments.nodes) + [
        "--map-by",
        "node" if arguments.round_robin else "slot",
    ]
    commands = {
        "native": [*launcher, "env", *arguments.command],
        "preloaded": [
            *launcher,
            "env",
            f"LD_PRELOAD={arguments.shim.resolve()}",
            *arguments.command,
        ],
    }
    if (profile := os.environ.get("GEORANK_PROFILE")) and not Path(profile).exists():
        run_job(cluster, commands["preloaded"], arguments)
    runs = [
        [run_job(cluster, command, arguments) for command in commands.values()]
        for _ in range(arguments.repeat)
    ]
    medians = [[statistics.median(values) for values in zip(*kind)] for kind in zip(*runs)]
    print(f"{'':10}{'seconds':>10}{'node MB':>10}{'uplink MB':>11}")
    for name, (seconds, on_nodes, on_uplink) in zip(commands, medians):
        print(f"{name:10}{seconds:10.3f}{on_nodes:10.2f}{on_uplink:11.2f}")
    if medians[1][0] > 0:
        print(f"emulated speed-up, of the medians: {medians[0][0] / medians[1][0]:.2f}")


def main() -> None:
    arguments = parse_arguments()
    for number in (signal.SIGTERM, signal.SIGHUP, signal.SIGINT):
        signal.signal(number, lambda received, _: sys.exit(128 + received))
    switches = Switches(
        arguments.leaves, arguments.uplink, arguments.delay, arguments.hide_topology
    )
    cluster = Cluster(len(arguments.nodes), arguments.rate, switches)
    with tempfile.TemporaryDirectory() as folder:
        try:
            cluster.start()
            compare(cluster, Path(folder), arguments)
        except Unavailable as cause:
            print(
                f"an emulated cluster needs root, iproute2 and network namespaces: {cause}",
                file=sys.stderr,
            )
            sys.exit(CANNOT_RUN_HERE)
        except subprocess.TimeoutExpired:
            sys.exit(f"the job did not end within {arguments.timeout:g} s")
        finally:
            cluster.stop()


if __name__ == "__main__":
    main()
