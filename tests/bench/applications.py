#!/usr/bin/env python3
"""Runs Debian's MPI applications twice with a profile, on emulated nodes, and holds what georank
tells of their off-node bytes against Open MPI's own count.

"Possible" is the best that a long search finds for the counted traffic of the recording run.
"""

import json
import os
import re
import shutil
import subprocess
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from measure import georank, make_parser, print_header, print_row

INPUTS = Path(__file__).resolve().parent / "applications"
ENVIRONMENT = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "WM_PROJECT_DIR": "/usr/share/openfoam",
    "PETSC_DIR": str(next(Path("/usr/lib/petscdir").glob("*/*-real"), "")),
}


@dataclass(frozen=True)
class Application:
    ranks: int
    per_node: int
    command: str
    preparation: tuple[str, ...] = ()


APPLICATIONS = {
    "CP2K": Application(16, 4, "cp2k.popt -i water.cp2k"),
    "GPAW": Application(16, 4, "/usr/bin/python3 /usr/bin/gpaw python silicon_gpaw.py"),
    "NWChem": Application(16, 4, "nwchem.openmpi silicon.nw"),
    "Quantum ESPRESSO": Application(16, 4, "pw.x -nk 2 -in silicon.pw"),
    "Meep": Application(16, 4, "/usr/bin/python3 pulse_meep.py"),
    "OpenFOAM": Application(
        32,
        8,
        "icoFoam -case cavity -parallel",
        ("blockMesh -case cavity", "decomposePar -case cavity"),
    ),
    "PETSc": Application(32, 8, "/usr/bin/python3 poisson_petsc.py"),
}


def execute(command: list[str], folder: Path) -> None:
    done = subprocess.run(
        command,
        cwd=folder,
        env={**ENVIRONMENT, **os.environ},
        capture_output=True,
        text=True,
        errors="replace",
        timeout=1200,
    )
    if done.returncode != 0:
        raise SystemExit(f"{done.stdout[-2000:]}{done.stderr[-2000:]}failed: {' '.join(command)}")


def run(build: Path, application: Application, folder: Path, name: str) -> Counter[tuple[int, int]]:
    """Returns the bytes between each pair of slots, of every kind."""
    (folder / f"{name}-count").mkdir()
    parameters = {
        "pml": "ob1,monitoring",
        "btl": "self,vader",
        "mpi_yield_when_idle": "1",
        "pml_monitoring_enable": "2",
        "pml_monitoring_enable_output": "3",
        "pml_monitoring_filename": f"{folder}/{name}-count/rank",
    }
    launcher = ["mpiexec.openmpi", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none"]
    launcher += [word for pair in parameters.items() for word in ("--mca", *pair)]
    settings = [
        "--profile",
        "profile",
        "--output",
        name,
        f"--ranks-per-node={application.per_node}",
    ]
    execute(
        [*launcher, "-n", str(application.ranks), f"{build}/bin/georank", "run", *settings, "--"]
        + application.command.split(),
        folder,
    )
    counted: Counter[tuple[int, int]] = Counter()
    for path in (folder / f"{name}-count").iterdir():
        for a, b, size in re.findall(r"^[EIS]\t(\d+)\t(\d+)\t(\d+) bytes", path.read_text(), re.M):
            counted[int(a), int(b)] += int(size)
    return counted


def off_node(counted: Counter[tuple[int, int]], per_node: int) -> int:
    return sum(size for (a, b), size in counted.items() if a // per_node != b // per_node)


def best_share(
    build: Path, counted: Counter[tuple[int, int]], app: Application, folder: Path
) -> float:
    (folder / "counted.mtx").write_text(
        "%%MatrixMarket matrix coordinate integer general\n"
        + f"{app.ranks} {app.ranks} {len(counted)}\n"
        + "".join(f"{a + 1} {b + 1} {size}\n" for (a, b), size in counted.items())
    )
    words = ["map", "--graph", "counted.mtx", "--effort", "40", f"--ranks-per-node={app.per_node}"]
    scores = georank(build, words, folder).scores
    return float(scores["mapped"]["off_node_volume"] / scores["default"]["off_node_volume"])


def compare(build: Path, name: str, folder: Path) -> None:
    application = APPLICATIONS[name]
    shutil.copytree(INPUTS, folder)
    for command in application.preparation:
        execute(command.split(), folder)
    first = run(build, application, folder, "recording")
    # NWChem would else go on from its earlier orbitals.
    for path in folder.glob("*.movecs"):
        path.unlink()
    second = run(build, application, folder, "placed")
    summary = json.loads((folder / "placed" / "summary.json").read_text())
    before, after = summary["before"], summary["after"]
    print_row(
        name,
        f"{application.ranks} / {application.per_node}",
        f"{after['modelled_volume'] / after['volume']:.0%}",
        f"{after['off_node_volume'] / before['off_node_volume']:.2f}",
        f"{off_node(second, application.per_node) / off_node(first, application.per_node):.2f}",
        f"{best_share(build, first, application, folder):.2f}",
    )


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("--only", choices=APPLICATIONS, action="append", help="default: all")
    parser.add_argument("--keep", type=Path, help="a new folder in which the runs' files stay")
    arguments = parser.parse_args()
    print_header("Application", "Ranks / node size", "Modelled", "Told", "True", "Possible")
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.only or APPLICATIONS:
            folder = (arguments.keep or Path(scratch)).resolve() / name.replace(" ", "-")
            compare(arguments.build, name, folder)


if __name__ == "__main__":
    main()
