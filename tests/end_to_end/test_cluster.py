"""Jobs on several nodes, which are network namespaces. Skipped without the rights to make them."""

import json
import sys
import tempfile
from pathlib import Path

import pytest

from jobs import ROOT, Job, execute

sys.path.insert(0, str(ROOT / "scripts" / "cluster"))
from namespaces import Cluster, Unavailable  # noqa: E402


def compare(mpi, *words, **settings):
    if mpi.build.sanitizer:
        pytest.skip("the script does not preload a sanitizer's runtime")
    done = execute(
        [
            sys.executable,
            "-B",
            ROOT / "scripts" / "cluster" / "emulate.py",
            "--repeat",
            1,
            "--shim",
            mpi.build.shim(mpi.family),
            *words,
        ],
        status=None,
        env={
            f"GEORANK_{name.upper()}": value
            for name, value in {**settings, "output": "logs"}.items()
        },
    )
    if done.returncode == 77:
        pytest.skip(done.stderr.strip())
    assert done.returncode == 0, done.stderr
    rows = {line.split()[0]: line.split()[1:] for line in done.stdout.splitlines()}
    return Job(done, "logs"), [
        [float(cell) for cell in rows[name]] for name in ("native", "preloaded")
    ]


def test_a_round_robin_launch_sends_less_over_the_wires(openmpi):
    job, (native, preloaded) = compare(
        openmpi,
        "--nodes",
        "4x4",
        "--round-robin",
        "--rate",
        "1gbit",
        "--",
        openmpi.app("halo"),
        "2x8",
        "cells=20000",
        grid="2x8",
    )
    assert json.loads(Path("logs/machine.json").read_text())["node_of_slot"] == [0, 1, 2, 3] * 4
    assert job.counted_off_node_share() == pytest.approx(6 / 14)
    assert preloaded[1] / native[1] == pytest.approx(6 / 14, abs=0.05)


def test_uneven_nodes_under_two_leaf_switches(openmpi):
    job, (native, preloaded) = compare(
        openmpi,
        "--nodes",
        "3,1,2,2",
        "--uplink",
        "1gbit",
        "--",
        openmpi.app("halo"),
        "8",
        "cells=20000",
        "reorder",
    )
    assert (job.summary["nodes"], job.summary["network"], job.summary["machine_source"]) == (
        4,
        "tree",
        "SLURM_TOPOLOGY_ADDR",
    )
    assert preloaded[2] / native[2] == pytest.approx(1 / 3, abs=0.05)


def test_mpich_finds_nodes_that_are_dealt_round_robin(mpich):
    job = mpich.run(
        4, "halo 4", grid=4, flags=["-launcher", "fork", "-hosts", "127.0.0.1:1,127.0.0.2:1"]
    )
    assert job.summary["nodes"] == 2 and job.counted_off_node_share() == pytest.approx(1 / 3)


def test_moving_whole_nodes_spares_the_uplink_and_keeps_blocks_of_ranks(openmpi):
    # The launcher's order alternates between the two leaf switches.
    words = ["--nodes", "4x2", "--uplink", "1gbit", "--", openmpi.app("blocks"), 2]
    job, (native, preloaded) = compare(openmpi, *words, grid="4x2", move="nodes")
    assert job.mapping == [0, 1, 4, 5, 2, 3, 6, 7] or job.mapping == [0, 1, 4, 5, 6, 7, 2, 3]
    assert preloaded[2] < 0.4 * native[2]


def test_what_ssh_leaves_out_costs_no_gain(openmpi):
    cluster = Cluster(2, None)
    try:
        cluster.start()
        with tempfile.TemporaryDirectory() as folder:
            # The launcher starts the first node's ranks itself, with all of its own variables.
            launcher = [
                word.replace(f"{cluster.address(0)}:", "localhost:")
                for word in cluster.launcher(Path(folder), [2, 2])
            ]
            agent = Path(folder, "agent")
            as_ssh = "exec env -i PATH=/usr/bin:/usr/sbin HOME=$HOME MAIL=/mail ip"
            agent.write_text(agent.read_text().replace("exec ip", as_ssh))
            command = ["env", *openmpi.preload(), "GEORANK_STORE=store", "GEORANK_OUTPUT=logs"]
            command.append("GEORANK_LEAST_GAIN=0")
            for _ in range(2):
                done = execute([*launcher, *command, openmpi.app("needs")], env={"EDITOR": "ed"})
    except Unavailable as cause:
        pytest.skip(str(cause))
    finally:
        cluster.stop()
    job = Job(done, "logs/run-2")
    assert job.summary["nodes"] == 2 and job.off_node_share() == 0


def write_three_cycle(build, hosts, kind):
    """Ranks 0, 2, 3, 1 form a path, and the hosts a line. Returns each rank's place in it."""
    Path("path.mtx").write_text(
        "%%MatrixMarket matrix coordinate pattern symmetric\n4 4 3\n3 1\n4 3\n4 2\n"
    )
    build.georank(
        "map",
        "--graph",
        "path.mtx",
        "--network",
        "mesh:4",
        "--hosts",
        ",".join(hosts),
        "--format",
        kind,
        "-o",
        kind,
    )
    return [0, 3, 1, 2]


def test_open_mpi_obeys_the_rankfile(openmpi, build):
    cluster = Cluster(4, None)
    # Open MPI 5 knows a node by the name that it reports, and version 4 by the one it was given.
    by_address = "--rankfile" in openmpi.rankfile_flags("rankfile")
    hosts = [cluster.address(node) if by_address else f"n{node}" for node in range(4)]
    places = write_three_cycle(build, hosts, "rankfile")
    try:
        cluster.start()
        with tempfile.TemporaryDirectory() as folder:
            done = execute(
                [
                    *cluster.launcher(Path(folder), [1] * 4),
                    *openmpi.rankfile_flags("rankfile"),
                    "sh",
                    "-c",
                    "echo $OMPI_COMM_WORLD_RANK $(hostname)",
                ]
            )
    except Unavailable as cause:
        pytest.skip(str(cause))
    finally:
        cluster.stop()
    assert sorted(done.stdout.splitlines()) == [
        f"{rank} n{place}" for rank, place in enumerate(places)
    ]


def test_hydra_obeys_the_machinefile(mpich, build):
    hosts = [f"127.0.0.{number}" for number in range(1, 5)]
    places = write_three_cycle(build, hosts, "hydra")
    done = execute(
        [
            *mpich.launcher,
            "-launcher",
            "fork",
            "-f",
            "hydra",
            "-n",
            4,
            "sh",
            "-c",
            "echo $PMI_RANK ${PMI_HOSTNAME:-$MPIR_CVAR_CH3_INTERFACE_HOSTNAME}",
        ]
    )
    assert sorted(done.stdout.splitlines()) == [
        f"{rank} {hosts[place]}" for rank, place in enumerate(places)
    ]
