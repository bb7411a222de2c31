#!/usr/bin/env python3
"""Runs every collective beside a halo that tempts a move, twice with a profile, and holds what
georank tells of the off-node bytes against the MPI's own count.

Nodes have four ranks. Under MPICH they are loopback addresses, and a preloaded library counts what
reaches UCX. Under Open MPI its monitoring counts, and the nodes are emulated. From version 5 it
works node by node, and its monitoring then crashes, so it needs --cluster and root: the nodes are
network namespaces, and the kernel counts what their links carry. So does Intel MPI, which is
conda-forge's and runs the program that was built for MPICH.
"""

import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from measure import make_parser, print_header, print_row

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "scripts" / "cluster"))
from namespaces import Cluster  # noqa: E402

INTEL = ROOT / "build-conda" / "impi"
NODE = 4
WHOLE_VECTORS = "bcast reduce allreduce scan exscan".split()
ROOTED_PARTS = "gather gatherv scatter scatterv".split()
PARTS = "reduce_scatter reduce_scatter_block allgather allgatherv".split()
PAIRS = "alltoall alltoallv alltoallw".split()
MOST_RISE, MOST_OVERCLAIM = 0.03, 0.1
# Those of Ethernet, IP and TCP with its time stamps.
HEADERS = 66


@dataclass(frozen=True)
class Case:
    name: str
    block: int
    halo: int
    ranks: int
    variant: tuple[str, ...] = ()

    def arguments(self) -> list[str]:
        # Enough steps that georank's own messages, which are counted too, do not matter.
        steps = max(2, 4_000_000 // (self.ranks * self.halo))
        return [*map(str, (steps, NODE, self.halo, self.name, self.block)), *self.variant]


def list_cases(ranks: int) -> Iterator[Case]:
    """The halo is about as heavy as the collective, so that a wrong model gives a wrong move."""
    for form in ("", "i"):
        yield from (Case(f"{form}barrier", 0, halo, ranks) for halo in (1024, 16384, 262144))
        for name in WHOLE_VECTORS:
            for block in (1024, 65536, 1048576):
                yield Case(form + name, block, max(block // 4, 1024), ranks)
        for name in ROOTED_PARTS + PARTS + PAIRS:
            for block in (128, 8192, 65536):
                halo = block if name in ROOTED_PARTS else 4 * block
                yield Case(form + name, block, max(halo, 1024), ranks)


def launcher(mpi: str, ranks: int, cluster: Cluster | None, folder: Path) -> list[str]:
    if mpi == "mpich":
        hosts = ",".join(f"127.0.0.{node + 1}:{NODE}" for node in range(ranks // NODE))
        return f"mpiexec.mpich -launcher fork -iface lo -hosts {hosts} -n {ranks}".split()
    if cluster and mpi == "intel":
        return cluster.intel_launcher(folder, INTEL, ranks // NODE, NODE)
    if cluster:
        return cluster.launcher(folder, [NODE] * (ranks // NODE))
    return (
        f"mpiexec.openmpi --allow-run-as-root --oversubscribe --bind-to none -n {ranks}"
        " --mca pml ob1,monitoring --mca btl self,vader --mca mpi_yield_when_idle 1"
        " --mca pml_monitoring_enable 2 --mca pml_monitoring_enable_output 3"
    ).split()


def run(
    build: Path, mpi: str, case: Case, cluster: Cluster | None, folder: Path, name: str
) -> tuple[dict[str, Any], int]:
    """Returns the run's summary, and the bytes that really left the nodes."""
    apps = build / "tests" / "apps" / mpi.replace("intel", "mpich")
    counts = folder / f"{name}-count"
    preload = f"LD_PRELOAD={build}/lib/libgeorank.so"
    if mpi == "mpich":
        variables = [f"{preload}:{apps}/libucx_monitor.so", f"UCX_MONITOR_FILE={counts}"]
        variables.append("UCX_TLS=self,sm")
    elif mpi == "intel":
        (folder / "libmpich.so.12").unlink(missing_ok=True)
        (folder / "libmpich.so.12").symlink_to(INTEL / "lib" / "libmpi.so.12")
        variables = [preload, f"LD_LIBRARY_PATH={INTEL}/lib:{folder}"]
    else:
        variables = [preload, f"OMPI_MCA_pml_monitoring_filename={counts}"]
        variables += [] if cluster else [f"GEORANK_RANKS_PER_NODE={NODE}"]
    variables += [f"GEORANK_PROFILE={folder}/profile", f"GEORANK_OUTPUT={folder}/{name}"]
    command = [*launcher(mpi, case.ranks, cluster, folder), "env", *variables, f"{apps}/tempted"]
    on_links = cluster.bytes_sent(HEADERS)[0] if cluster else 0
    done = subprocess.run(
        command + case.arguments(),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=300,
    )
    if done.returncode != 0:
        raise SystemExit(f"{done.stdout[-2000:]}{done.stderr[-2000:]}failed: {case}")
    text = "".join(path.read_text() for path in folder.glob(f"{counts.name}*.prof"))
    rows = re.findall(r"^[EI]\t(\d+)\t(\d+)\t(\d+) bytes", text, flags=re.MULTILINE)
    off_node = sum(int(size) for a, b, size in rows if int(a) // NODE != int(b) // NODE)
    if cluster:
        off_node = cluster.bytes_sent(HEADERS)[0] - on_links
    return json.loads((folder / name / "summary.json").read_text()), off_node


def try_case(build: Path, mpi: str, case: Case, cluster: Cluster | None) -> tuple[float, float]:
    """The share of the off-node bytes that is left in the second run, as told and as counted."""
    with tempfile.TemporaryDirectory() as folder:
        _, before = run(build, mpi, case, cluster, Path(folder), "recording")
        summary, after = run(build, mpi, case, cluster, Path(folder), "placed")
    told = summary["after"]["off_node_volume"] / summary["before"]["off_node_volume"]
    return told, after / before


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("mpi", choices=["openmpi", "mpich", "intel"])
    parser.add_argument("--cluster", action="store_true")
    parser.add_argument("--ranks", type=int, nargs="+", default=[8, 12, 16])
    parser.add_argument("--only", default=".*", help="a regular expression for the names")
    parser.add_argument("--variant", nargs="+", default=[], help="such as in-place or root=5")
    arguments = parser.parse_args()
    cases = [case for ranks in arguments.ranks for case in list_cases(ranks)]
    cases = [case for case in cases if re.fullmatch(arguments.only, case.name)]
    cases = [replace(case, variant=tuple(arguments.variant)) for case in cases]
    if not cases:
        parser.error("--only matches no collective")
    needs_cluster = arguments.cluster or arguments.mpi == "intel"
    cluster = Cluster(max(arguments.ranks) // NODE, None) if needs_cluster else None
    results = []
    print_header("Collective", "Ranks", "Block", "Halo", "Told", "True")
    try:
        if cluster:
            cluster.start()
        for case in cases:
            told, true = try_case(arguments.build, arguments.mpi, case, cluster)
            results.append((told, true))
            print_row(case.name, case.ranks, case.block, case.halo, f"{told:.3f}", f"{true:.3f}")
    finally:
        if cluster:
            cluster.stop()
    highest = max(true for _, true in results)
    overclaim = max(true - told for told, true in results)
    print(f"\n{len(results)} cases, {sum(told != 1 for told, _ in results)} with a move")
    print(f"highest true share: {highest:.3f}; most claimed beyond the truth: {overclaim:.3f}")
    sys.exit(highest > 1 + MOST_RISE or overclaim > MOST_OVERCLAIM)


if __name__ == "__main__":
    main()
