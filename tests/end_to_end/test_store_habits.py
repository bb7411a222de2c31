"""The store knows a job again however its user runs it, and never costs it much."""

import json
import os
import re
import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from jobs import need, run_with_store

COLUMNS = "width 4\nheavy 1\n"
ROWS = "width 4\nheavy 0\n"
# The store takes a line that starts with # for a comment, but the program reads on in it. So such
# a line changes a run in a way that the store cannot see.


@pytest.fixture
def deck(openmpi, tmp_path):
    """Runs the program with this input, in nodes of 4."""

    def run(text, folder="work", ranks=16, words=None, **options):
        work = tmp_path / folder
        work.mkdir(exist_ok=True)
        (work / "deck").write_text(text)
        options = {"store": tmp_path / "store", "flags": ["-wdir", work], **options}
        return run_with_store(openmpi, ranks, words or "deck", 4, **options)

    return run


def is_promised(job):
    return "run again" in job.done.stderr


def test_new_folders_and_job_numbers_are_placed_from_the_second_job(deck, build):
    first = deck(COLUMNS, "job-a", words="deck 1")
    assert is_promised(first) and not first.summary["remapped"]
    assert deck(COLUMNS, "job-b", words="deck 1").off_node_share() == 0.1
    assert deck(COLUMNS, "job-b", words="deck 2").off_node_share() == 0.1
    listed = build.georank("store", "store").stdout
    assert re.search(r"deck +16 +3 +2 +\d{4}-\d\d-\d\d \d\d:\d\d +[0-9a-f]{8} ", listed)
    assert "2 of 3 runs were placed, which sent 34.6 MB less" in listed
    stored = b"".join(path.read_bytes() for path in Path("store").rglob("*") if path.is_file())
    assert b"job-b" not in stored and b"heavy" not in stored


def test_a_new_version_each_time_is_placed_from_the_third_job(deck, openmpi):
    def run(version):
        program = Path(f"version-{version}", "deck").resolve()
        program.parent.mkdir()
        shutil.copy(openmpi.app("deck"), program)
        with open(program, "ab") as file:
            file.write(bytes(version))
        return deck(COLUMNS, words=[program]).summary["remapped"]

    assert [run(version) for version in (1, 2, 3)] == [False, False, True]


def test_two_inputs_in_turn_each_get_their_own_pattern(deck, build):
    shares = [deck(text).off_node_share() for text in (COLUMNS, ROWS, COLUMNS, ROWS)]
    assert shares == [1, 1, 0.1, 1]
    gaining = re.search(r" ([0-9a-f]{8}) .*-90%", build.georank("store", "store").stdout)
    build.georank("store", "store", "--forget", gaining[1])
    assert "1 entry" in build.georank("store", "store").stdout


def test_a_grid_in_another_order_at_a_new_size_loses_nothing(deck):
    deck("width 4\nheight 2\n")
    assert deck("width 2\nheight 4\n", ranks=24).off_node_share() == 1


def test_slower_computing_is_no_loss(deck):
    deck(COLUMNS)
    for _ in range(2):
        job = deck(COLUMNS + "#debug 1 work 400\n")
        assert job.summary["remapped"] and "keep these settings" in job.done.stderr


@pytest.mark.parametrize("ending", ["crash 7", "fail 1"])
def test_a_run_that_ends_in_its_set_up_places_nothing(deck, ending):
    failed = deck(f"{COLUMNS}#ending 1 {ending}\n", status="fails")
    assert "logs" in failed.done.stderr
    assert ending == "crash 7" or "will not place the next job" in failed.done.stderr
    assert not deck(COLUMNS).summary["remapped"]


def test_traffic_that_does_not_repeat_is_left_alone(deck, monkeypatch):
    jobs = []
    for offset in (8, 3, 6, 9):
        monkeypatch.setenv("DECK_OFFSET", str(offset))
        jobs.append(deck(COLUMNS))
    assert [job.summary["remapped"] for job in jobs] == [False, True, False, False]
    assert not any(map(is_promised, jobs[1:]))
    assert "differs from run to run" in jobs[3].done.stderr and "could be" in jobs[3].done.stderr


def test_a_stalled_server_does_not_hold_a_job_up(deck, openmpi):
    def stall_once_started():
        while not list(Path("store").glob("logs")) and not running.done():
            time.sleep(0.05)
        time.sleep(1)
        Path("work/stall").touch()

    # The server never answers again, so a job that waited for it would not end.
    shim = f"{openmpi.shim}:{openmpi.app('libfile_server.so')}"
    with ThreadPoolExecutor() as pool:
        running = pool.submit(deck, "width 2\nseconds 7\n", ranks=4, shim=shim)
        stall_once_started()
    for job in (running.result(), deck("width 2\n", ranks=4, shim=shim)):
        assert len(job.warnings) == 1 and "does not answer" in job.warnings[0]
        assert "deck: 4 ranks" in job.done.stderr


def test_a_full_store_costs_a_job_few_file_calls(deck, openmpi):
    deck(COLUMNS)
    (entry,) = Path("store").glob("*/*.entry")
    for number in range(2000):
        os.link(entry, entry.with_name(f"16-{number:016x}.entry"))
    trace = '[ $OMPI_COMM_WORLD_RANK = 0 ] && exec "$0" -fy -e trace=%file -o ../calls "$@"; "$@"'
    job = deck(COLUMNS, words=["sh", "-c", trace, need("strace"), openmpi.app("deck")])
    calls = [line for line in Path("calls").read_text().splitlines() if "/store" in line]
    assert job.summary["remapped"] and 0 < len(calls) < 100


def test_a_store_of_the_first_release_places_its_job(deck):
    deck(COLUMNS)
    (entry,) = Path("store").glob("*/*.entry")
    head, profile = entry.read_text().split("\n", 1)
    later = ("placed_runs", "bytes_saved", "timed_runs", "seconds_saved", "gains", "reason")
    first = {name: value for name, value in json.loads(head).items() if name not in later}
    entry.write_text(f"{json.dumps(first)}\n{profile}")
    next(Path("store").glob("*.history")).unlink()
    assert deck(COLUMNS).off_node_share() == 0.1
