"""Jobs that never reach MPI_Finalize leave their profile and their logs."""

import json
import os
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from jobs import TIMEOUT, own_session, variables

# The column must outweigh the many small messages of a halo that goes on for seconds.
GRID = "collectives 2 2 halo:8 alltoall:column:2000000"


def kill_after_a_snapshot(mpi, number, folder, settings):
    """Sends the signal to every rank, as a batch system does at the time limit."""
    note_own_id = ["sh", "-c", f'echo $$ >> {folder}.ids; exec "$@"', "sh"]
    preloaded = ["env", *mpi.preload(), *variables({"output": folder, **settings})]
    command = [*mpi.launcher, "-n", "4", *note_own_id, *preloaded, mpi.app("deck")]
    command = ["timeout", "-k", "5", str(TIMEOUT), *command]
    with own_session() as session, subprocess.Popen(command, env=session) as job:
        while job.poll() is None and not Path(folder, "summary.json").exists():
            time.sleep(0.1)
        for process in Path(f"{folder}.ids").read_text().split():
            try:
                os.kill(int(process), number)
            except ProcessLookupError:
                pass
    return json.loads(Path(folder, "summary.json").read_text())


def test_a_job_that_is_killed_in_its_steady_phase_is_placed_in_its_second_run(mpi, build):
    Path("deck").write_text("width 2\nheavy 1\nseconds 100\n")

    def run_twice(number):
        settings = {"store": f"store-{number}", "ranks_per_node": 2}
        return [kill_after_a_snapshot(mpi, number, f"{turn}-{number}", settings) for turn in "ab"]

    with ThreadPoolExecutor() as pool:
        for first, second in pool.map(run_twice, [int(signal.SIGTERM), int(signal.SIGKILL)]):
            assert not first["complete"] and not first["remapped"] and second["remapped"]
            assert second["after"]["off_node_volume"] < 0.5 * second["before"]["off_node_volume"]
    assert "did not reach MPI_Finalize" in build.georank("report", "a-9").stdout


def test_a_job_that_exits_or_aborts_leaves_its_profile(mpi):
    def run(ending):
        settings = {"profile": f"{ending}.profile", "ranks_per_node": 2}
        cut_short = mpi.run(4, f"{GRID} {ending}:9", status=None, **settings)
        return cut_short, mpi.run(4, GRID, **settings)

    with ThreadPoolExecutor() as pool:
        for cut_short, whole in pool.map(run, ["exit", "abort"]):
            assert not cut_short.summary["complete"] and len(cut_short.traffic) == 8
            assert whole.summary["complete"] and whole.summary["remapped"]


def test_the_end_of_a_run_replaces_its_snapshots(mpi):
    job = mpi.run(2, "collectives 1 2 halo:8 late:6500 halo:8 late:2500 halo:8", profile="p")
    assert "logs so far" in job.done.stderr and not job.warnings
    assert job.summary["complete"] and json.loads(Path("p").read_text())["complete"]
    assert job.traffic[0, 1, "p2p"] == (11, 72) and not (job.folder / "run-2").exists()
