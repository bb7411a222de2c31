"""A program is neither crashed, hung, unlocked nor misplaced just because georank is there."""

import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from jobs import CYCLE, execute, need, run_with_store, write_mapping

pytestmark = pytest.mark.usefixtures("one_library")

COLUMNS = "%%MatrixMarket matrix coordinate pattern symmetric\n4 4 2\n3 1\n4 2\n"
ARGUMENTS = ["given/argument", "fifo", "terminal", "on.tape", "/dev/stdin"]


def state_of_process(mpi, name, settings):
    folder = Path(name)
    (folder / "given").mkdir(parents=True)
    for file in ("in.folder", "given/argument", "given/input", "write.only", "leased"):
        (folder / file).write_text("some text\n")
    (folder / "graph.mtx").write_text(COLUMNS)
    os.mkfifo(folder / "fifo")
    with open(folder / "on.tape", "w") as file:
        file.truncate(1 << 30)
    # Each job locks its own executable.
    command = [Path(shutil.copy(mpi.app("process_state"), folder)).resolve(), name, *ARGUMENTS]
    return mpi.run(4, command, capture=True, **settings)


def test_the_state_of_the_process_stays_the_programs(mpi):
    runs = {
        "native": {"native": True},
        "learning": {"store": "store", "output": "", "callsites": "on", "ranks_per_node": 2},
        "placed": {"graph": "graph.mtx", "ranks_per_node": 2},
    }
    with ThreadPoolExecutor(3) as pool:
        native, *others = pool.map(lambda run: state_of_process(mpi, *run), runs.items())
    assert sum("locked 1, at 2" in line for line in native.printed_by_slot()[0]) == 15
    for job in others:
        assert "logs so far" in job.done.stderr and not job.warnings
        assert job.printed_by_slot() == native.printed_by_slot()
    assert list(Path("learning/store").glob("*/*.entry")) and "starting with" in job.done.stderr


def test_a_lock_that_a_thread_takes_during_start_up_holds(openmpi):
    Path("database").write_text("row\n" * 10_000)
    job = run_with_store(openmpi, 4, "habits locking" + " database" * 3, 2, store="store")
    assert job.done.stdout.split() == ["lost", "0"] * 4


def test_groups_that_keep_to_their_nodes_stay_there(mpi):
    for _ in range(2):
        job = run_with_store(mpi, 8, "habits subgroups 4", 4, store="store")
    assert not job.summary["remapped"] and job.summary["after"]["off_node_volume"] == 0
    assert set(job.traffic) == {(r, r - r % 4 + (r + 1) % 4, "p2p") for r in range(8)}


@pytest.mark.parametrize("paused", ["100 100000", "2000 0"])
def test_traffic_outside_a_pause_is_not_taken_for_all(openmpi, paused):
    for _ in range(2):
        job = run_with_store(openmpi, 4, f"habits paused {paused}", 2, store="store")
        assert not job.summary["remapped"] and "predicted" not in job.summary
    times, size = map(int, paused.split())
    assert job.traffic == {(r, r ^ 2, "p2p"): (1, 1 << 20) for r in range(4)}
    assert job.summary["paused_bytes"] == 4 * times * size
    assert "MPI_Pcontrol" in job.summary["advice"]


def test_a_move_is_told_no_gain_by_a_part_of_the_traffic(mpi):
    columns = write_mapping([0, 2, 1, 3])
    job = mpi.run(4, "habits paused 100 100000", ranks_per_node=2, mapping=columns)
    assert "->" not in job.done.stderr and "leave out 40.0 MB" in job.details


@pytest.mark.parametrize(
    "paused, traffic, is_placed", [("1 8", "on", 1), ("1 500000", "off", 1), ("9 500000", "off", 0)]
)
def test_a_pause_that_hides_nothing_of_weight_costs_no_gain(openmpi, paused, traffic, is_placed):
    for _ in range(2):
        job = run_with_store(openmpi, 4, f"habits paused {paused}", 2, store="s", traffic=traffic)
    assert job.summary["remapped"] == is_placed


@pytest.mark.parametrize("leaving", ["2 exit", "0 _exit"])
def test_a_job_ends_although_a_rank_has_left(openmpi, leaving):
    # Even without georank, the wait in Open MPI's own MPI_Finalize can miss that a rank has left.
    flags = ["--mca", "async_mpi_finalize", 1]
    option, name = ("--mca", "orte") if openmpi.version == 4 else ("--prtemca", "prte")
    flags += [option, f"{name}_allowed_exit_without_sync", 1]
    settings = {"store": "store"} if "_" in leaving else {"mapping": write_mapping(CYCLE)}
    job = openmpi.run(4, f"habits leave {leaving}", flags=flags, **settings)
    assert len(job.warnings) == 1 and "exit_without_sync" in job.warnings[0]


def test_a_limit_on_the_size_of_files_is_a_warning(mpi):
    mpi.run(4, "habits small-files", ranks_per_node=2)
    told = Path("errors").read_text()
    assert len(told) == 320 and "File too large" in told


def test_a_message_that_nobody_reads_is_dropped(mpi):
    assert mpi.run(4, "habits no-reader").summary["complete"]


@pytest.mark.parametrize("home", ["~", "$HOME"])
def test_a_home_folder_that_no_shell_has_expanded(openmpi, home, monkeypatch):
    monkeypatch.setenv("HOME", str(Path("home").resolve()))
    Path("home").mkdir()
    openmpi.run(2, "halo 2", store=f"{home}/store", output=f"{home}/logs")
    assert Path("home/logs/summary.json").exists() and not Path(home).exists()
    assert "1 entry" in openmpi.build.georank("store", f"{home}/store").stdout


def test_a_name_in_latin_1_leaves_all_text_valid(openmpi):
    program = shutil.copy(openmpi.app("halo"), os.fsdecode(b"./caf\xe9"))
    for _ in range(2):
        job = openmpi.run(4, [program, "2x2"], callsites="on", profile="profile")
    assert not job.warnings
    script = '"$0" report "$1" --html page.html > report.txt'
    execute([need("sh"), "-c", script, openmpi.build.command, job.folder])
    for path in ("report.txt", "page.html", job.folder / "callsites.csv"):
        assert "caf\ufffd" in Path(path).read_text(encoding="utf-8", errors="strict")
