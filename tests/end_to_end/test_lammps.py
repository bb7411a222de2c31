"""Debian's LAMMPS, which reads its input from standard input."""

import re

from jobs import APPS, by_slots, need, write_mapping

MELT = (APPS / "melt.lammps").read_text()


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


def test_a_profile_alone_places_it(openmpi):
    first, second = (
        openmpi.run(32, lammps(8), profile="melt.profile", ranks_per_node=8, stdin=MELT)
        for _ in range(2)
    )
    assert thermo(second) == thermo(first)
    assert second.off_node_share() <= 0.6
