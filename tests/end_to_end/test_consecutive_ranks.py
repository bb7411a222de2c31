"""Programs that count on consecutive ranks, and the levels inside a node."""

import os

import pytest

from jobs import execute


def ranks_by_node(job, per_node):
    """In the order of their slots."""
    ranks = sorted(range(len(job.mapping)), key=job.mapping.__getitem__)
    return [ranks[first:][:per_node] for first in range(0, len(ranks), per_node)]


def test_all_ways_to_choose_a_gpu_still_agree(openmpi, monkeypatch):
    monkeypatch.setenv("CUDA_VISIBLE_DEVICES", "0,1")
    job = openmpi.run(12, "collectives 2 6 halo:800", grid="2x6", ranks_per_node=4)
    assert sorted(ranks_by_node(job, 4)) == [[0, 1, 6, 7], [2, 3, 8, 9], [4, 5, 10, 11]]


def test_where_the_gpu_rule_costs_the_gain_the_next_step_gets_it(openmpi, monkeypatch):
    monkeypatch.setenv("CUDA_VISIBLE_DEVICES", "0,1,2,3")
    command, settings = "collectives 2 6 halo:800", {"grid": "2x6", "ranks_per_node": 4}
    held = openmpi.run(12, command, gpus_per_node=4, **settings).summary
    assert not held["remapped"] and "at a cost of +100% in off-node traffic" in held["advice"]
    assert "GEORANK_GPUS_PER_NODE=1" in held["advice"]
    freed = openmpi.run(12, command, gpus_per_node=1, node_levels=2, **settings)
    assert freed.off_node_share() == 0.5
    assert all(ranks == sorted(ranks) for ranks in ranks_by_node(freed, 4))


@pytest.mark.parametrize("settings, off_node_edges", [({}, 4), ({"gpus_per_node": 1}, 2)])
def test_constructors_keep_the_gpus_evenly_used(mpi, monkeypatch, settings, off_node_edges):
    monkeypatch.setenv("HIP_VISIBLE_DEVICES", "3,2,1,0")
    job = mpi.run(8, "collectives 2 4 cart halo:800", ranks_per_node=4, **settings)
    assert job.summary["after"]["off_node_edges"] == 2 * off_node_edges


def test_a_job_that_fails_after_a_move_is_told_of_moving_whole_nodes(mpi):
    command = "collectives 2 4 halo:8 abort:1"
    moved = mpi.run(8, command, grid="2x4", ranks_per_node=4, status="fails")
    assert len(moved.warnings) == 1 and "GEORANK_MOVE=nodes" in moved.warnings[0]


def test_the_levels_inside_one_node_are_told(openmpi, build):
    command = "collectives 4 4 halo:1000"
    settings = {"ranks_per_node": 16, "node_levels": "2x2"}
    assert (
        "off-cache traffic: 72.0 kB, could be 48.0 kB"
        in openmpi.run(16, command, **settings).details
    )
    job = openmpi.run(16, command, grid="4x4", **settings)
    assert "off-cache traffic: 72.0 kB -> 48.0 kB" in job.details
    told = build.georank("report", job.folder).stdout.split("Levels inside a node")[1]
    assert [line.split() for line in told.splitlines()[2:5]] == [
        ["cache", "72.0", "kB", "12", "96.0", "kB", "8"],
        ["package", "120.0", "kB", "4", "120.0", "kB", "4"],
        ["node", "144.0", "kB", "144.0", "kB"],
    ]


def test_an_8x8_grid_on_two_packages_of_four_caches(build):
    scores = build.scores("map", "--grid", "8x8", "--ranks-per-node", 64, "--node-levels", "2x4")
    crossing = {
        level["name"]: level["crossing_edges"] for level in scores["mapped"]["inner_levels"]
    }
    assert crossing == {"package": 8, "cache": 32}


def test_hydra_keeps_each_host_one_node(mpich, build):
    words = ["map", "--grid", "2x4", "--hosts", "127.0.0.[1-2]", "--ranks-per-node", 4, "-o", "-"]
    assert "lose the shared memory" in build.georank(*words, "--format", "hydra").stderr
    arguments = build.georank(*words, "--format", "hydra-args").stdout.split()
    done = execute([*mpich.launcher, "-launcher", "fork", *arguments, mpich.app("blocks")])
    rows = sorted(line.split() for line in done.stdout.splitlines())
    if mpich.version >= 5 and {row[1] for row in rows} == {"1"}:
        pytest.skip("this MPICH says of no two ranks that they share memory, without georank")
    assert [row[1:3] for row in rows] == [["4", str(rank % 4 // 2 * 2)] for rank in range(8)]


def test_hydra_5_obeys_the_rank_map(mpich, build):
    words = ["map", "--grid", "4x4", "--hosts", "127.0.0.[1-4]", "--ranks-per-node", 4, "-o", "-"]
    written = build.georank(*words, "--format", "hydra-args")
    assert "need the Hydra of MPICH 5" in written.stderr
    if mpich.version < 5:
        pytest.skip("this Hydra does not obey a rank map, as the warning says")
    launcher = [*mpich.launcher, "-launcher", "fork", *written.stdout.split()]
    done = execute([*launcher, "sh", "-c", "echo $PMI_RANK $PMI_HOSTNAME"])
    host_of_rank = dict(line.split() for line in done.stdout.splitlines())
    hosts = build.georank(*words, "--format", "slurm").stdout.split()
    assert [host_of_rank[str(rank)] for rank in range(16)] == hosts


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_rankfile_gives_each_rank_its_share_of_the_node(openmpi, build, ranks):
    def processors(*flags):
        # The launcher may merge two ranks' lines, so each number carries its own blank.
        script = "import os; [os.write(1, b' %d ' % cpu) for cpu in os.sched_getaffinity(0)]"
        done = execute(
            [
                openmpi.launcher[0],
                "--allow-run-as-root",
                *flags,
                "python3",
                "-c",
                script,
            ]
        )
        return sorted(int(word) for word in done.stdout.split())

    whole_node = processors("-n", 1, "--bind-to", "none")
    if len(whole_node) < max(ranks, os.cpu_count()):
        pytest.skip("a rankfile counts all cores, and too few of them are allowed")
    words = ["--grid", ranks, "--hosts", "localhost", "--ranks-per-node", ranks]
    build.georank("map", *words, "--format", "rankfile", "-o", "rankfile")
    assert processors("-n", ranks, *openmpi.rankfile_flags("rankfile")) == whole_node
