"""Collectives in the profile and in the figures, held against Open MPI's own count."""

import json
from collections import Counter

import pytest


@pytest.mark.parametrize(
    "ranks, per_node, items, possible",
    [
        (12, 3, "4 3 halo:4000 alltoall:row:60000", 1),
        (16, 4, "4 4 halo:4000 allreduce:row:200000", 1),
        (16, 4, "2 8 halo:4000 allreduce:world:800000", 1),
        (12, 3, "3 4 halo:400 alltoall:column:60000", 0.01),
        (18, 6, "3 6 ialltoall:row:3000 alltoall:column:30000", 0.2),
        (16, 4, "4 4 bcast:column:100000 allgather:row:100", 0.01),
        (16, 8, "2 8 halo:100000 allreduce:world:8 bcast:world:1000", 0.25),
    ],
)
def test_a_placed_run_gets_what_is_possible_and_tells_the_truth(
    openmpi, ranks, per_node, items, possible
):
    first, second = (
        openmpi.count(ranks, f"collectives {items}", per_node, profile="app.profile")
        for _ in range(2)
    )
    true = second.true_off_node_bytes / first.true_off_node_bytes
    # georank's own messages at start-up and at the end are in the monitoring's count too.
    assert abs(true - possible) < 0.05
    assert abs(second.off_node_share() - true) < 0.1
    assert second.summary["remapped"] == (possible < 1) == ("predicted" in first.summary)


@pytest.mark.parametrize(
    "ranks, names",
    [
        (16, "bcast:world:200000 reduce:world:200000 scan:world:100000"),
        (16, "allgather:world:40000 gather:world:100000 scatter:world:100000"),
        (12, "allreduce:world:400000 allgatherv:world:40000 gatherv:world:100000"),
        (12, "reduce_scatter:world:40000 ibcast:world:400000 iallgather:world:40000"),
    ],
)
def test_the_model_follows_open_mpis_algorithms(openmpi, ranks, names):
    slots = [rank * 5 % ranks for rank in range(ranks)]
    with open("scrambled.txt", "w") as file:
        file.writelines(f"{slot}\n" for slot in slots)
    job = openmpi.count(ranks, f"collectives 1 {ranks} {names}", 4, mapping="scrambled.txt")
    modelled = job.summary["after"]["off_node_volume"]
    assert modelled == pytest.approx(job.true_off_node_bytes, rel=0.05)


def test_harm_done_by_cart_create_is_told(openmpi, build):
    command = "collectives 4 4 cart alltoall:row:40000 alltoall:column:8000"
    plain = openmpi.count(16, command, 4, reorder="none")
    moved = openmpi.count(16, command, 4)
    true = moved.true_off_node_bytes / plain.true_off_node_bytes
    assert true > 3 and moved.off_node_share() == pytest.approx(true, rel=0.05)
    assert "did harm" in moved.done.stderr and "GEORANK_REORDER=none" in moved.done.stderr
    assert "keep these" not in build.georank("report", moved.folder).stdout
    # Its profile describes the roles, so it leads back to the order that was best.
    placed = openmpi.run(16, command, ranks_per_node=4, profile=moved.folder / "learned.profile")
    assert not placed.summary["remapped"]


def test_every_form_counts_on_its_set_of_ranks(mpi):
    forms = ["alltoall", "ialltoall"] + ["alltoall_c", "alltoall_init"] * (mpi.name == "mpich")
    items = " ".join(f"{form}:column:800" for form in forms)
    job = mpi.run(
        4, f"collectives 2 2 {items} churn:20 bcast:row:80 alltoall:inter:8", ranks_per_node=2
    )
    rows = job.table("collectives.csv")
    sets = {row["set"]: row["ranks"] for row in rows if row["ranks"]}
    counted = Counter()
    for row in rows:
        counted[row["function"], sets[row["set"]]] += int(row["bytes"])
    assert counted == {
        **{(f"MPI_{form.capitalize()}", ranks): 9600 for form in forms for ranks in ("0 2", "1 3")},
        **{("MPI_Allreduce", ranks): 320 for ranks in ("0 1", "2 3")},
        **{("MPI_Bcast", ranks): 480 for ranks in ("0 1", "2 3")},
        **{("MPI_Alltoall", ranks): 96 for ranks in ("0 1 & 2 3", "2 3 & 0 1")},
    }
    assert job.traffic == {} and "modelled from collectives" in job.done.stderr
    assert job.summary["after"]["off_node_volume"] == 9600 * len(forms) + 192


def test_mpi_io_shows_with_its_bytes(mpi):
    job = mpi.run(2, "collectives 1 2 file:5000")
    assert {"function": "MPI_File_write_at_all", "calls": "2", "bytes": "10000"} in job.table(
        "calls.csv"
    )
    assert "MPI-IO moved 10.0 kB" in job.details


def test_least_gain_keeps_the_launchers_order(openmpi):
    def run(**settings):
        return openmpi.run(
            8, "collectives 2 4 halo:4000", profile="app.profile", ranks_per_node=4, **settings
        )

    assert "no order that georank can find is 60% better" in run(least_gain=60).details
    kept = run(least_gain=60)
    assert not kept.summary["remapped"] and "GEORANK_PROFILE" not in kept.summary["advice"]
    assert run(least_gain=40).off_node_share() == 0.5


def test_another_programs_profile_is_not_applied(mpi):
    mpi.run(4, "collectives 2 2 alltoall:column:800", profile="app.profile", ranks_per_node=2)
    job = mpi.run(4, "halo 2x2", profile="app.profile", ranks_per_node=2)
    assert len(job.warnings) == 1 and "collectives" in job.warnings[0]
    assert not job.summary["remapped"]
    with open("app.profile") as file:
        assert json.load(file)["program"] == "collectives"


def test_a_graph_from_logs_warns_of_the_collectives_that_it_lacks(openmpi, build):
    def warnings(items):
        folder = openmpi.run(4, f"collectives 2 2 {items}").folder
        return build.georank("map", "--graph", folder, "--ranks-per-node", 2).stderr

    assert "learned.profile has all of them" in warnings("halo:800 alltoall:column:40000")
    assert not warnings("halo:80000")
