"""Moves that bytes or a wrong model would make, held against the MPI's own count."""

import json
from pathlib import Path

import pytest


def run_twice(mpi, ranks, command, per_node, **options):
    return [mpi.count(ranks, command, per_node, profile="app.profile", **options) for _ in range(2)]


def check_truth(first, second):
    true = second.true_off_node_bytes / first.true_off_node_bytes
    assert true <= 1.03 and second.off_node_share() >= true - 0.1
    return true


@pytest.mark.parametrize("words, moves", [(400, False), (2, True)])
def test_rows_of_many_small_messages_stay_whole(mpi, words, moves):
    command = f"collectives 3 3 alltoall:column:80000 words:row:{words}"
    first, second = run_twice(mpi, 9, command, 3)
    assert second.summary["remapped"] == moves == ("predicted" in first.summary)
    assert second.summary["reason"] == ("gains" if moves else "more-messages")
    assert ("more messages" in second.done.stderr) != moves
    assert len(first.messages) == len(second.messages) == 5


@pytest.mark.parametrize("waiting", ["late:600", "turns:100"])
def test_waiting_is_not_told_as_a_saving(openmpi, waiting):
    job = openmpi.run(8, f"collectives 2 4 halo:40000 {waiting}", ranks_per_node=4)
    forecast = job.summary["forecast"]
    assert 0 < forecast["seconds_saved"] < 1e-3 and "placing would save" in job.done.stderr
    assert forecast["search_seconds"] > 0
    # However fast the machine, some rank must sleep for this long.
    asleep = int(waiting.split(":")[1]) / 1000
    assert forecast["most"] < job.summary["seconds"]["run"] - 0.9 * asleep


@pytest.mark.parametrize(
    "ranks, halo, call",
    [
        (16, 262144, "bcast 1048576"),
        (12, 16384, "bcast 65536"),
        (16, 65536, "iallreduce 262144"),
        (8, 32768, "scan 262144"),
        (12, 65536, "allreduce 65536 non-commutative"),
    ],
)
def test_mpichs_calls_that_ignore_nodes_are_not_harmed(mpich, ranks, halo, call):
    first, second = run_twice(mpich, ranks, f"tempted 10 4 {halo} {call}", 4)
    check_truth(first, second)
    assert first.summary["after"]["off_node_volume"] == pytest.approx(
        first.true_off_node_bytes, rel=0.05
    )


def test_mpichs_sum_by_node_does_not_stand_in_the_way(mpich):
    first, second = run_twice(mpich, 12, "tempted 10 3 65536 allreduce 65536", 4)
    assert first.summary["nodes"] == 3
    # An MPICH 5 that leaves shared memory to UCX sums over rank numbers, and a move would harm it.
    gains = check_truth(first, second) < 0.4
    assert gains or (mpich.version >= 5 and not first.summary["algorithms"]["sees_nodes"])


def test_mpich_does_not_work_by_nodes_that_are_only_emulated(mpich):
    job = mpich.run(4, "tempted 1 1 8 allreduce 8", ranks_per_node=2)
    assert not job.summary["algorithms"]["sees_nodes"]


@pytest.mark.parametrize(
    "name, algorithm, block", [("bcast", 3, 262144), ("allreduce", 4, 131072), ("reduce", 3, 65536)]
)
def test_a_tuned_open_mpi_is_not_harmed(openmpi, monkeypatch, name, algorithm, block):
    # A site sets these in a file, where no variable shows them.
    Path("site.conf").write_text(
        f"coll_tuned_use_dynamic_rules = 1\ncoll_tuned_{name}_algorithm = {algorithm}\n"
    )
    monkeypatch.setenv("OMPI_MCA_mca_base_param_files", str(Path("site.conf").resolve()))
    first, second = run_twice(openmpi, 12, f"tempted 10 4 16384 {name} {block}", 4)
    assert second.summary["algorithms"]["unsure"] == [name]
    check_truth(first, second)


def test_a_tuned_mpich_is_not_harmed(mpich, monkeypatch):
    monkeypatch.setenv("MPIR_CVAR_IBCAST_INTRA_ALGORITHM", "sched_scatter_ring_allgather")
    first, second = run_twice(mpich, 12, "tempted 10 4 16384 ibcast 131072", 4)
    assert second.summary["algorithms"]["unsure"] == ["ibcast"]
    check_truth(first, second)


def test_an_untuned_mpi_is_known_and_other_components_are_not(mpi):
    is_open_mpi_6 = (mpi.name, mpi.version) == ("openmpi", 6)
    unsure = ["gatherv", "scatterv", "alltoall"] if is_open_mpi_6 else []
    assert mpi.run(2, "halo 2").summary["algorithms"]["unsure"] == unsure
    if mpi.name == "openmpi":
        job = mpi.run(2, "halo 2", flags=["--mca", "coll", "^tuned"])
        assert "allgather" in job.summary["algorithms"]["unsure"]


def test_a_calls_variant_is_logged_and_kept(mpi):
    job = mpi.run(2, "tempted 1 1 8 iallreduce 80 in-place user-op")
    assert [row["variant"] for row in job.table("collectives.csv")] == ["in-place user-op"]
    profile = json.loads((job.folder / "learned.profile").read_text())
    assert profile["collectives"] == [["MPI_Iallreduce", 0, -1, 2, 160, "in-place user-op"]]
