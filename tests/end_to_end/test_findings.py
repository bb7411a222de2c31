"""Losses that placing cannot mend. Each estimate is held against the same run's own clock."""

import os
import re

import pytest

CPUS = sorted(os.sched_getaffinity(0))
two_cpus = pytest.mark.skipif(len(CPUS) < 2, reason="this needs two processors")


def findings_of(job):
    return {finding["code"]: finding for finding in job.summary["findings"]}


def on_one_cpu(mpi, *words):
    return ["taskset", "-c", CPUS[0], mpi.app("losses"), *words]


def seconds_of(job):
    return float(job.done.stdout.split()[1])


@two_cpus
@pytest.mark.parametrize("ranks, threads", [(2, 1), (1, 2)])
def test_two_that_share_a_core_lose_half_of_their_time(mpi, ranks, threads):
    job = mpi.run(ranks, on_one_cpu(mpi, "spin", 25, threads))
    finding = findings_of(job)["shared-cores"]
    # Other tests take the core too, so only the least that it must have cost is known.
    assert 0.35 <= finding["seconds"] <= job.summary["seconds"]["run"] - 0.45
    remedy = {"openmpi": "--bind-to core", "mpich": "mpiexec -bind-to core"}[mpi.name]
    assert remedy in finding["text"] and re.search(f"next: .*{remedy}", job.done.stderr)


def test_all_wait_for_one_rank(openmpi, build):
    job = openmpi.run(4, "losses sleep 50 1")
    finding = findings_of(job)["uneven-work"]
    assert "wait for rank 1," in finding["text"] and "next: all wait for rank 1" in job.done.stderr
    assert 1 < finding["seconds"] < seconds_of(job) - 1
    assert finding["text"] in build.georank("report", job.folder).stdout


def test_slow_ranks_on_one_host_point_to_a_slow_node(openmpi):
    job = openmpi.run(6, "losses sleep 30 2 3", ranks_per_node=2)
    assert re.search("ranks 2, 3.*slow node", findings_of(job)["uneven-work"]["text"])


@two_cpus
def test_ranks_that_may_wander_between_domains(openmpi, synthetic_layouts):
    def finding(*command):
        layout = f"HWLOC_SYNTHETIC=numa:{CPUS[-1] + 1} pu:1"
        return findings_of(openmpi.run(2, ["env", layout, *command])).get("unbound")

    loose = finding(openmpi.app("losses"), "sleep", 0)
    assert loose["seconds"] is None and "mpirun --bind-to core" in loose["text"]
    assert finding(*on_one_cpu(openmpi, "sleep", 0)) is None
    assert "was undone" in finding(*on_one_cpu(openmpi, "unbind"))["text"]


def test_the_advised_grid_sends_what_was_promised(openmpi):
    def run(grid):
        job, counted = openmpi.monitor(8, f"losses mesh {grid.replace('x', ' ')}")
        return findings_of(job).get("grid-shape"), sum(size for _, size in counted.values())

    finding, before = run("2x2x2")
    grid, less = re.search(r"grid of (\S+) would send (\d+)% less", finding["text"]).groups()
    again, after = run(grid)
    assert grid == "1x2x4" and again is None
    assert after / before == pytest.approx(1 - int(less) / 100, abs=0.01)
