#!/usr/bin/env python3
"""Runs `georank trial` on real applications on the emulated cluster, which needs root, and holds
each result against a separate timing by this script's own clock."""

import json
import math
import os
import shutil
import statistics
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

from applications import ENVIRONMENT, INPUTS
from cluster_jobs import ROOT, Jobs, Switches, jobs_on
from measure import make_parser, print_header, print_row

# NWChem's one-sided calls must go over TCP, which Debian's Open MPI does only if asked.
ONE_SIDED = {"OMPI_MCA_osc": "sm,pt2pt"}
PAIRS = 10
# Student's t for a 95% interval from that many pairs.
STUDENTS_T = 2.262


@dataclass(frozen=True)
class Application:
    command: str
    trial_flags: str = ""
    preparation: tuple[str, ...] = ()
    per_node: int = 4


APPLICATIONS = {
    "LAMMPS": Application(
        f"lmp -log none -in {ROOT}/docs/examples/melt.lammps -var side 8 -var steps 100", per_node=8
    ),
    "GROMACS": Application(
        "gmx_mpi mdrun -s water.tpr -npme 4 -ntomp 1 -reprod -nobackup",
        "--compare confout.gro",
        (
            "gmx solvate -cs spc216 -box 4.5 -o water.gro -p water.top",
            "gmx grompp -f water.mdp -c water.gro -p water.top -o water.tpr",
        ),
    ),
    "Quantum ESPRESSO": Application("pw.x -nk 2 -in silicon.pw"),
    "NWChem": Application("nwchem.openmpi silicon.nw"),
    "MiniGhost": Application(
        "{} --npx 8 --npy 2 --npz 2 --ndim 32 --stencil 23 --num_vars 5 --num_tsteps 20"
        " --percent_sum 0 --report_diffusion 10",
        per_node=8,
    ),
}


def execute(command: list[str], folder: Path, **variables: str) -> str:
    done = subprocess.run(
        command,
        cwd=folder,
        env={**ENVIRONMENT, **ONE_SIDED, **os.environ, **variables},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
        timeout=3600,
    )
    if done.returncode != 0:
        raise SystemExit(f"{done.stdout[-2000:]}{done.stderr[-2000:]}failed: {' '.join(command)}")
    return done.stdout


def interval(saved: float, least: float, most: float) -> str:
    return f"{saved:.0%} ({least:.0%} to {most:.0%})"


def time_separately(job: list[str], folder: Path, placed: dict[str, str]) -> tuple[float, str]:
    """The median of the native seconds, and the saving."""

    def seconds(variables: dict[str, str]) -> float:
        start = time.perf_counter()
        execute(job, folder, **variables)
        return time.perf_counter() - start

    pairs = [(seconds({}), seconds(placed)) for _ in range(PAIRS)]
    logarithms = [math.log(after / before) for before, after in pairs]
    mean = statistics.mean(logarithms)
    width = STUDENTS_T * statistics.stdev(logarithms) / math.sqrt(PAIRS)
    saving = interval(*(1 - math.exp(mean + side * width) for side in (0, 1, -1)))
    return statistics.median(before for before, _ in pairs), saving


def compare(jobs: Jobs, application: Application, minighost: Path | None) -> list[str]:
    folder, store = jobs.folder / "work", str(jobs.folder / "store")
    shutil.copytree(INPUTS, folder)
    for command in application.preparation:
        execute(command.split(), folder)
    # NWChem would else go on from its earlier orbitals.
    job = ["sh", "-c", 'rm -f ./*.movecs; exec "$@"', "sh", *jobs.launcher]
    job += application.command.format(minighost).split()
    flags = ["--json", "--store", store, *application.trial_flags.split()]
    trial = json.loads(execute([f"{jobs.build}/bin/georank", "trial", *flags, "--", *job], folder))
    placed = {"LD_PRELOAD": f"{jobs.build}/lib/libgeorank.so", "GEORANK_STORE": store}
    # The separate runs are placed in the trial's way, whatever it has found.
    native, saving = time_separately(job, folder, {**placed, "GEORANK_TRIAL": trial["way"] or ""})
    told = interval(trial["saved"], trial["least"], trial["most"]) if trial["way"] else ""
    return [f"{native:.1f}", trial["result"], trial["way"] or "", told, saving]


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("--minighost", type=Path, help="its program; without, it is left out")
    parser.add_argument("--only", choices=APPLICATIONS, action="append", help="default: all")
    parser.add_argument("--mbit", type=int, action="append", help="default: 130 and 800")
    arguments = parser.parse_args()
    minighost = arguments.minighost.resolve() if arguments.minighost else None
    print_header("Emulated", "Mbit/s", "Native s", "Result", "Way", "Saved", "Timed separately")
    for name in arguments.only or APPLICATIONS:
        for rate in arguments.mbit or (130, 800):
            if name == "MiniGhost" and minighost is None:
                continue
            slots = [APPLICATIONS[name].per_node] * 4
            with jobs_on(arguments.build, slots, f"{rate}mbit", Switches()) as jobs:
                print_row(name, rate, *compare(jobs, APPLICATIONS[name], minighost))


if __name__ == "__main__":
    main()
