"""The main job: ranks move, traffic leaves the nodes less, and the answer stays."""

import os
import re
from pathlib import Path

import pytest

from jobs import off_node_bytes, write_mapping


def test_grid_setting_cuts_8_edges_of_a_4x4_grid_instead_of_12(mpi):
    job = mpi.run(16, "halo 4x4 steps=1", grid="4x4", ranks_per_node=4)
    assert "0 wrong values" in job.done.stdout
    # The logs count each direction.
    assert [job.summary[when]["off_node_edges"] for when in ("before", "after")] == [24, 16]
    assert job.summary["format_version"] == 1 and job.mapping[0] == 0
    assert not job.warnings
    # The program's one small sum adds a few bytes, whose number depends on the MPI.
    assert re.search(r"off-node traffic: 192\.\d kB -> 128\.\d kB \(-33%\)", job.done.stderr)
    assert "hops" not in job.done.stderr and len(job.messages) == 5
    assert job.folder.name in job.messages[-1]


def test_cart_create_cuts_8_edges_of_a_4x4_grid_instead_of_12(mpi):
    job = mpi.run(16, "halo 4x4 reorder steps=1", ranks_per_node=4)
    assert "0 wrong values" in job.done.stdout
    assert "MPI_Cart_create moved ranks" in job.done.stderr and "12 -> 8" in job.done.stderr
    assert job.counted_off_node_share() == pytest.approx(8 / 12)


def test_c_and_fortran_stencil_reaches_the_optimum_by_open_mpis_own_count(openmpi):
    _, native = openmpi.monitor(32, "ghost 8 2 2", native=True)
    job, placed = openmpi.monitor(32, "ghost 8 2 2", grid="8x2x2", order="column", ranks_per_node=8)
    assert "0 wrong values" in job.done.stdout
    assert (
        off_node_bytes(placed, 8) / off_node_bytes(native, 8)
        == 0.375
        == job.counted_off_node_share()
    )


def test_c_and_fortran_stencil_on_mpich(mpich):
    job = mpich.run(16, "ghost 4 2 2", grid="4,2,2", order="column", ranks_per_node=8)
    assert "0 wrong values" in job.done.stdout
    assert job.counted_off_node_share() == 0.5


def test_nodes_file_places_a_ring_along_a_torus(mpi):
    Path("nodes.csv").write_text("host,x\na,0\nb,2\nc,1\nd,3\n")
    job = mpi.run(
        4,
        "halo 4 periodic",
        grid=4,
        periodic=1,
        ranks_per_node=1,
        nodes="nodes.csv",
        network="torus:4",
    )
    assert [job.summary[when]["average_hops"] for when in ("before", "after")] == [1.5, 1]


def test_graph_setting_gives_the_offline_mapping_however_many_leaders_search(mpi, build):
    edges = [(1, 5, 9), (2, 7, 9), (3, 8, 9), (4, 6, 9), (1, 2, 1), (2, 3, 2), (5, 8, 1), (1, 3, 1)]
    Path("app.mtx").write_text(
        "%%MatrixMarket matrix coordinate integer general\n8 8 8\n"
        + "".join(f"{a} {b} {weight}\n" for a, b, weight in edges)
    )
    job = mpi.run(8, "halo 8", graph="app.mtx", ranks_per_node=2, traffic="off")
    build.georank("map", "--graph", "app.mtx", "--ranks-per-node", 2, "-o", "offline.txt")
    assert job.mapping == [int(word) for word in Path("offline.txt").read_text().split()]
    assert job.summary["after"]["off_node_volume"] == 5


def test_one_real_node_says_why_nothing_moved(mpi):
    job = mpi.run(4, "halo 2x2", grid="2x2")
    assert job.mapping == [0, 1, 2, 3]
    assert "one node" in job.done.stderr and "GEORANK_RANKS_PER_NODE" in job.done.stderr


def test_bound_ranks_are_grouped_by_package(mpi, synthetic_layouts):
    if not {0, 1} <= os.sched_getaffinity(0):
        pytest.skip("this needs processors 0 and 1")
    bind = f'exec taskset -c $(({mpi.slot_variable} % 2)) "$@"'
    layout = "HWLOC_SYNTHETIC=package:2 pu:1"
    job = mpi.run(4, ["env", layout, "sh", "-c", bind, "sh", mpi.app("halo"), 4], grid=4)
    assert [slot % 2 for slot in job.mapping] == [0, 0, 1, 1]


def test_a_single_rank(mpi):
    assert mpi.run(1, "halo 1 reorder", grid=1).mapping == [0]


def test_a_single_rank_is_silent_unless_output_is_set(mpi):
    command = ["env", *mpi.preload(), "GEORANK_PROFILE=app.profile", mpi.app("halo"), 1]
    job = mpi.run(1, command, native=True)
    assert "0 wrong values" in job.done.stdout and not job.messages
    assert [path.name for path in Path().rglob("*")] == [job.folder.name]


@pytest.mark.parametrize(
    "settings, cause",
    [
        ({"grid": "3x3"}, "the grid 3x3 has 9 ranks, but the job has 4"),
        ({"graph": "absent.mtx"}, "absent.mtx"),
        ({"grid": "2x2", "network": "ring"}, "GEORANK_NETWORK"),
        ({"mapping": "forced.txt"}, "forced.txt:3"),
    ],
)
def test_bad_input_gives_one_warning_and_the_launchers_order(mpi, settings, cause):
    write_mapping([0, 1, 1, 2])
    job = mpi.run(4, "halo 2x2 reorder", ranks_per_node=2, **settings)
    assert "0 wrong values" in job.done.stdout
    assert (
        len(job.warnings) == 1
        and cause in job.warnings[0]
        and "launcher's order" in job.warnings[0]
    )
    assert job.mapping == [0, 1, 2, 3] and cause in job.summary["fault"]


def test_strict_ends_the_job(mpi):
    job = mpi.run(4, "halo 2x2", grid="3x3", strict="on", status="fails")
    assert len(job.warnings) == 1 and "3x3" in job.warnings[0]
    assert "wrong values" not in job.done.stdout


def test_a_setting_that_differs_between_ranks_keeps_the_order(mpi):
    job = mpi.launch(
        [(2, "halo 2x2", {"grid": "2x2"}), (2, "halo 2x2", {"grid": "4x1", "traffic": "off"})]
    )
    assert len(job.warnings) == 1 and "GEORANK_GRID differs" in job.warnings[0]
    assert "0 wrong values" in job.done.stdout


def test_only_rank_0_needs_the_settings_and_files(mpi):
    Path("elsewhere").mkdir()
    away = ["env", "-C", "elsewhere", mpi.app("halo"), "4"]
    job = mpi.launch([(3, "halo 4", {"mapping": write_mapping([1, 2, 0, 3])}), (1, away, {})])
    assert job.mapping == [1, 2, 0, 3] and not job.warnings


def test_a_misspelt_variable_is_named_once(mpi):
    job = mpi.run(2, "halo 2", rank_per_node=1)
    assert len(job.warnings) == 1
    assert (
        "GEORANK_RANK_PER_NODE" in job.warnings[0] and "GEORANK_RANKS_PER_NODE?" in job.warnings[0]
    )
