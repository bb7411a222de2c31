"""Debian's LAMMPS, which reads its input from standard input."""

import re

from jobs import ROOT, by_slots, need, run_with_store, write_mapping

MELT = (ROOT / "docs" / "examples" / "melt.lammps").read_text()


def thermo(job):
    return re.search(
        r"^ *Step .*?(?=^Loop time)", job.done.stdout, flags=re.MULTILINE | re.DOTALL
    ).group()


def lammps(slabs):
    return [need("lmp"), "-log", "none", "-var", "slabs", slabs, "-var", "steps", 20]


def test_same_results_and_traffic_under_a_forced_permutation(openmpi):
    native = openmpi.run(8, lammps(2), native=True, stdin=MELT)
    forced, counted = openmpi.monitor(
        8, lammps(2), mapping=write_mapping([0, 2, 3, 4, 5, 6, 7, 1]), stdin=MELT
    )
    assert thermo(forced) == thermo(native)
    assert counted and by_slots(forced) == counted


def test_a_store_places_it_and_its_results_stay(openmpi):
    native = openmpi.run(32, lammps(8), native=True, stdin=MELT)
    for _ in range(2):
        job = run_with_store(openmpi, 32, lammps(8), 8, store="store", stdin=MELT)
        assert thermo(job) == thermo(native)
    assert job.summary["remapped"] and job.off_node_share() <= 0.6
