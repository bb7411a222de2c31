"""The store knows a job again however its user runs it, and never costs it much."""

import json
import os
import re
import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from jobs import FIXTURES, execute, need, run_with_store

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


@pytest.mark.parametrize("ending", ["crash", "fail"])
def test_a_run_that_ends_in_its_set_up_places_nothing(deck, ending):
    with ThreadPoolExecutor() as pool:
        running = pool.submit(deck, f"{COLUMNS}#ending 1 {ending} 1\n", status="fails")
        while not list(Path().glob("store/logs/*/summary.json")) and not running.done():
            time.sleep(0.05)
        Path("work/crash").touch()
    failed = running.result()
    assert list(Path("store/logs").glob("*/summary.json"))
    assert ending == "crash" or "will not place the next job" in failed.done.stderr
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
    # The server never answers again, so a job that waited for it would not end.
    shim = f"{openmpi.shim}:{openmpi.app('libfile_server.so')}"
    for text in ("width 2\nstall 1\nseconds 7\n", "width 2\n"):
        job = deck(text, ranks=4, shim=shim)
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
    assert job.summary["remapped"] and 0 < len(calls) < 110


def test_a_store_of_the_first_release_places_its_job(deck):
    deck(COLUMNS)
    (entry,) = Path("store").glob("*/*.entry")
    head, profile = entry.read_text().split("\n", 1)
    later = ("placed_runs", "bytes_saved", "timed_runs", "seconds_saved", "gains", "reason")
    first = {name: value for name, value in json.loads(head).items() if name not in later}
    entry.write_text(f"{json.dumps(first)}\n{profile}")
    shutil.rmtree(next(Path("store").glob("*.journal")))
    assert deck(COLUMNS).off_node_share() == 0.1


def test_standard_input_tells_two_jobs_apart(mpi):
    def share(text):
        return run_with_store(mpi, 4, "trial input", 2, store="store", stdin=text).off_node_share()

    shares = [share(text) for text in ("columns", "columns", "rows", "columns", "rows")]
    assert [round(found, 1) for found in shares] == [1, 0.1, 1, 0.1, 1]


def test_a_program_that_hides_its_traffic_on_a_node_is_placed_once(mpich):
    nodes = ["-launcher", "fork", "-hosts", "127.0.0.1:2,127.0.0.2:2"]
    options = {"store": "store", "least_gain": 0, "flags": nodes}
    jobs = [mpich.run(4, "trial rows window", **options) for _ in range(12)]
    assert sum(job.summary["remapped"] for job in jobs) == 1


def test_a_job_whose_times_leave_nothing_to_save_is_not_moved_on_real_nodes(mpich, build):
    def run(**settings):
        nodes = ["-launcher", "fork", "-hosts", "127.0.0.1:2,127.0.0.2:2"]
        return mpich.run(4, "trial", store="store", flags=nodes, **settings)

    assert "could be" in run(least_gain=0).done.stderr
    # The same run had it computed for an hour, whatever this machine's speed.
    (record,) = Path("store").glob("*.journal/*.json")
    journal = json.loads(record.read_text())
    journal["runs"][0]["seconds"]["run"] += 3600
    journal["runs"][0]["seconds_at_stake"] = min(journal["runs"][0]["seconds_at_stake"], 30)
    record.write_text(json.dumps(journal))
    assert run(least_gain=0).summary["remapped"]
    held = run().summary
    assert held["hold"] == "nothing-to-save" and not held["remapped"] + held["mapping_seconds"]


def test_a_job_that_is_left_alone_does_not_search_again(deck, build):
    first, second = (deck(ROWS, log_level="debug") for _ in range(2))
    assert "share the search" in first.done.stderr and "the search" not in second.done.stderr
    assert first.summary["reason"] == second.summary["reason"]
    assert first.summary["advice"] == second.summary["advice"]
    assert "keeps the launcher's order, since" in build.georank("store", "store").stdout


def test_a_control_keeps_the_launchers_order_and_says_so(openmpi, build):
    jobs = [
        openmpi.run(4, "trial", store="store", ranks_per_node=2, control=control)
        for control in (100, 100, 0)
    ]
    assert [job.summary["remapped"] for job in jobs] == [False, False, True]
    assert "as a control" in jobs[1].done.stderr and "as a control" not in jobs[0].done.stderr
    (entry,) = build.scores("store", "store")["entries"]
    assert (entry["program"], entry["ranks"], entry["runs"], entry["placed"]) == ("trial", 4, 3, 1)
    assert entry["saving"] is None


def test_a_shared_folder_lists_the_stores_of_its_users(build):
    for user in (1001, 1002):
        shutil.copytree(FIXTURES / "store-v1", f"shared/user-{user}")
    assert len(build.scores("store", "shared")["entries"]) == 2
    assert "user-1002 (only read): 1 entry" in build.georank("store", "shared").stdout


def test_listing_and_forgetting_read_no_file_twice(deck, openmpi, build):
    deck(COLUMNS)
    (entry,) = Path("store").glob("*/*.entry")
    for number in range(2000):
        os.link(entry, entry.with_name(f"16-{number:016x}.entry"))

    def opened(*words):
        trace = [need("strace"), "-f", "-e", "trace=openat", "-o", "calls"]
        execute([*trace, build.command, *words], env={"ASAN_OPTIONS": "detect_leaks=0"})
        return len(re.findall(r'\.(entry|json)"', Path("calls").read_text()))

    assert 2000 < opened("store", "store") < 2010
    assert opened("doctor", "--store", "store", "--", openmpi.app("deck")) < 10
    assert opened("store", "store", "--forget", "deck") < 10 and not entry.exists()
