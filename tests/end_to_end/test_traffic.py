"""The logs of a run."""

import os
from pathlib import Path

from jobs import APPS, CYCLE, by_slots, totals, write_mapping


def test_every_kind_of_traffic_is_counted_exactly(mpi):
    job = mpi.run(4, "traffic", mapping=write_mapping(CYCLE), capture=True)
    told = [
        line.split()[1:]
        for lines in job.printed_by_slot()
        for line in lines
        if line.startswith("sent")
    ]
    messages = [
        (int(source), int(destination), kind, int(size)) for source, destination, kind, size in told
    ]
    assert job.traffic == totals(messages)
    assert {"function": "MPI_Allreduce", "calls": "4", "bytes": "400"} in job.table("calls.csv")
    for row in job.table("sizes.csv"):
        sizes = [
            size
            for *_, size in messages
            if int(row["least_bytes"]) <= size <= int(row["most_bytes"])
        ]
        assert (int(row["messages"]), int(row["bytes"])) == (len(sizes), sum(sizes))


def test_a_call_that_failed_is_not_counted_whatever_it_returns(mpi):
    assert mpi.run(3, "identity").traffic == {(r, (r + 1) % 3, "p2p"): (1, 4) for r in range(3)}


def test_traffic_equals_open_mpis_monitoring(openmpi):
    job, counted = openmpi.monitor(4, "traffic plain", mapping=write_mapping(CYCLE))
    assert counted and by_slots(job) == counted


def test_call_sites_merge_over_ranks(mpi):
    for program, source, function, call in (
        ("halo 2x2", "halo.c", "exchange|main", "MPI_Isend("),
        ("ghost 2 2 1", "ghost_exchange.f90", "ghost_exchange", "mpi_isend("),
    ):
        job = mpi.run(4, program, callsites="on")
        site = job.table("callsites.csv")[0]
        assert (site["mpi_function"], site["ranks"], Path(site["file"]).name) == (
            "MPI_Isend",
            "4",
            source,
        )
        assert (
            site["function"] in function.split("|")
            and Path(site["module"]).name == program.split()[0]
        )
        line = int(site["line"])
        assert call in "".join((APPS / source).read_text().splitlines()[:line][-2:])
        assert int(site["bytes"]) == sum(size for _, size in job.traffic.values())


def test_traffic_off_leaves_no_traffic_logs(mpi):
    job = mpi.run(2, "halo 2", traffic="off", log_level="off")
    assert sorted(os.listdir(job.folder)) == ["machine.json", "mapping.txt", "summary.json"]
    assert job.done.stderr == ""


def test_logs_never_overwrite_another_runs(mpi):
    mpi.run(2, "halo 2", output="logs")
    first = Path("logs/traffic.csv").read_text()
    mpi.run(3, "halo 3", output="logs")
    assert (
        Path("logs/traffic.csv").read_text() == first != Path("logs/run-2/traffic.csv").read_text()
    )


def test_the_default_folder_is_named_after_the_program(mpi):
    mpi.run(2, "halo 2", output="")
    assert len(list(Path().glob("georank-halo-*/summary.json"))) == 1


def test_an_unwritable_folder_is_a_warning_at_start_up(mpi):
    Path("file").touch()
    # Hydra can lose the last output of a job that aborts.
    command = ["sh", "-c", 'exec "$0" abort 2>>errors', mpi.app("lifecycle")]
    mpi.run(2, command, output="file/logs", status="fails")
    told = Path("errors").read_text()
    assert told.count("georank: warning") == 1 and "file/logs" in told
    assert mpi.run(
        3, "calls", output="file/logs", mapping=write_mapping([1, 2, 0]), capture=True
    ).slots_of_ranks() == [1, 2, 0]
