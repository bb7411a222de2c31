"""The time of a run, and of each MPI function. A busy machine can only lengthen a sleep, so each
time is held against one from below, and against the run's own length from above."""

import pytest

from jobs import execute

# Calls are timed by a coarse clock.
TICKS = 0.02


def test_a_late_rank_shows_as_the_others_wait(mpi):
    job = mpi.run(2, "collectives 1 2 late:1500")
    call = next(row for row in job.table("times.csv") if row["function"] == "MPI_Sendrecv")
    least, most = float(call["least_seconds"]), float(call["most_seconds"])
    seconds = job.summary["seconds"]
    assert 1.5 - TICKS <= most <= seconds["mpi_most"] + TICKS <= seconds["run"] + TICKS
    assert seconds["mpi_least"] <= seconds["run"] - 1.5 + TICKS
    assert float(call["seconds"]) == pytest.approx(least + most, abs=1e-5)
    assert seconds["mpi_mean"] == pytest.approx((seconds["mpi_least"] + seconds["mpi_most"]) / 2)
    assert "of it in MPI" in job.done.stderr and job.summary["complete"]


def test_a_thread_in_a_hurry_is_still_counted_exactly_and_its_long_wait_is_seen(mpi):
    job = mpi.run(2, "guest hurry")
    assert job.traffic == {(0, 1, "p2p"): (100_001, 15_000 * 55), (1, 0, "p2p"): (1, 0)}
    calls = {row["function"]: int(row["calls"]) for row in job.table("calls.csv")}
    assert calls["MPI_Send"] == calls["MPI_Recv"] == 100_001
    wait = next(row for row in job.table("times.csv") if row["function"] == "MPI_Sendrecv")
    assert 0.5 - TICKS <= float(wait["seconds"]) <= job.summary["seconds"]["run"] + TICKS


def test_each_ranks_work_memory_and_output_are_logged(mpi, build):
    job = mpi.run(2, "collectives 1 2 late:600 file:3000000", ranks_per_node=1)
    first, second = rows = job.table("ranks.csv")
    assert [(row["rank"], row["host"]) for row in rows] == [("0", "node0"), ("1", "node1")]
    assert float(first["work_seconds"]) <= job.summary["seconds"]["run"] - 0.6 + TICKS
    assert float(second["work_seconds"]) >= 0.6 - TICKS
    assert all(1e6 < int(row["peak_memory_bytes"]) < 1e9 for row in rows)
    written = sum(int(row["written_bytes"]) for row in rows)
    # A folder in memory has no disk to write to.
    assert 6e6 <= written < 12e6 or "tmpfs" in execute(["stat", "-f", "."]).stdout
    assert "What the ranks ask of each node" in build.georank("report", job.folder).stdout


def test_a_placed_run_is_compared_with_the_recorded_one(mpi, build):
    first, second = (
        mpi.run(4, "collectives 2 2 halo:8 alltoall:column:8000", profile="p", ranks_per_node=2)
        for _ in range(2)
    )
    assert second.summary["recorded_seconds"] == first.summary["seconds"]
    assert "when recorded in the launcher's order" in second.done.stderr
    assert "MPI_Waitall" in [row["function"] for row in second.table("times.csv")]

    told = build.georank("report", first.folder, second.folder, "--html", "both.html").stdout
    off_node = next(line for line in told.splitlines() if "off-node traffic" in line)
    assert off_node.split()[2:] == ["96.1", "kB", "96", "B", "-100%"] and "MPI_Alltoall" in told

    told = build.georank("report", second.folder, "--html", "page.html").stdout
    assert "Heaviest collectives" in told and "MPI_Comm_rank" not in told
    with open("page.html") as file:
        assert "Where the time went" in file.read()
