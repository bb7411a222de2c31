"""georank usage, on records that anyone may have written."""

import csv
import json
import os
import re
import shutil
from pathlib import Path

import pytest

from jobs import FIXTURES, execute, run_with_store

SPOOL = FIXTURES / "spool-v1"
RECORD = json.loads(next(SPOOL.rglob("*.json")).read_text())
WATCHED = {"placed": False, "saving": None, "cause": "watching", "possible_seconds": 360}


def add_record(**changes):
    Path("spool").mkdir(exist_ok=True)
    number = len(list(Path("spool").iterdir()))
    Path(f"spool/{number}.json").write_text(json.dumps({**RECORD, "id": number, **changes}))


def test_a_version_1_record_gives_its_node_hours_and_its_saving(build):
    header, row = csv.reader(build.georank("usage", SPOOL, "--csv").stdout.splitlines())
    assert ",".join(header[:9]) == (
        "program,jobs,placed_jobs,node_hours,saved_node_hours,saved_least,saved_most,"
        "possible_node_hours,main_cause"
    )
    # Four node-hours that were 80% of what they would have been have saved one.
    assert [*map(float, row[1:8])] == pytest.approx([1, 1, 4 * 3610 / 3600, 1, 4 / 9, 4, 0])


def test_what_was_saved_stays_apart_from_what_could_be(build):
    add_record()
    add_record(saving=None)
    add_record(**WATCHED, program="big", nodes=64)
    add_record(**{**WATCHED, "cause": "first-run"}, program="big")
    add_record(**WATCHED, program="small", job={**RECORD["job"], "start": "2026-01-01T00:00:00Z"})
    usage = build.scores("usage", "spool")
    big, lmp, small = usage["rows"]
    assert (big["program"], big["main_cause"], big["saved_node_hours"]) == ("big", "watching", 0)
    assert big["possible_node_hours"] == pytest.approx(6.8)
    assert (lmp["placed_jobs"], lmp["unmeasured_jobs"], lmp["possible_node_hours"]) == (2, 1, 0)
    assert lmp["saved_node_hours"] == pytest.approx(1)
    assert [item["program"] for item in usage["worth_a_trial"]] == ["big", "small"]
    assert build.scores("usage", "spool", "--since", "2026-01-02")["total"]["jobs"] == 4
    assert build.scores("usage", "spool", "--by", "account")["rows"][0]["account"] == "a1"
    told = build.georank("usage", "spool").stdout
    assert "measured to save 1.00 node-hours (95% interval: 0.444 to 4.00)" in told


def test_damaged_and_hostile_records_are_skipped_and_counted(build):
    add_record()
    bad = [{"nodes": 0}, {"nodes": 65}, {"seconds": -1}, {"seconds": 1e30}, {"program": 1}]
    bad += [{"format_version": 2}, {"possible_seconds": 1e4}, {"job": {}}, {"cause": "x" * 5000}]
    bad += [{"saving": {**RECORD["saving"], "most": 7}}]
    for changes in bad:
        add_record(**changes)
    for name, text in enumerate(["", "{", "[" * 4000, "\0\xff"]):
        Path(f"spool/text{name}.json").write_text(text)
    os.mkfifo("spool/pipe.json")
    Path("spool/link.json").symlink_to("0.json")
    Path("spool/loop").symlink_to(".")
    shutil.copy("spool/0.json", "spool/copy.json")
    done = build.georank("usage", "spool", "--json")
    usage = json.loads(done.stdout)
    assert (usage["total"]["jobs"], usage["skipped"]) == (1, len(bad) + 7)
    assert "skipped 17 files" in done.stderr


def test_folders_of_any_size_are_read_whole_with_few_descriptors(build):
    sizes = [*range(40), 300]
    for size in sizes:
        Path(f"spool/{size}").mkdir(parents=True)
        for number in range(size):
            record = {**RECORD, "id": 1000 * size + number}
            Path(f"spool/{size}/{number}.json").write_text(json.dumps(record))
    done = execute(["prlimit", "--nofile=256", build.command, "usage", "spool", "--json"])
    usage = json.loads(done.stdout)
    assert (usage["total"]["jobs"], usage["skipped"]) == (sum(sizes), 0)


def test_names_stay_text_in_every_output(build):
    name = '=1+1,"x"\\<script>\n\x1b[2J'
    add_record(**{**WATCHED, "cause": name}, program=name, finding=name)
    shown = name.replace("\n", "?").replace("\x1b", "?")
    assert shown in build.georank("usage", "spool", "--html", "page.html").stdout
    assert "<script>" not in Path("page.html").read_text()
    _, row = csv.reader(build.georank("usage", "spool", "--csv").stdout.splitlines())
    assert (row[0], row[8], row[11]) == ("'" + shown, "other", "other")
    assert build.scores("usage", "spool")["rows"][0]["program"] == shown
    label = r'\w+="([^"\\]|\\["\\])*"'
    for line in build.georank("usage", "spool", "--prometheus").stdout.splitlines():
        assert re.fullmatch(rf"# (HELP|TYPE) .*|\w+(\{{{label}(,{label})?\}})? [-+.e\d]+", line)


def test_a_store_gives_what_its_spool_does_and_both_count_a_job_once(openmpi, build):
    for _ in range(2):
        run_with_store(openmpi, 8, "halo 2x4 cells=20000", 4, store="store", spool="spool")
    usage = build.scores("usage", "spool")
    assert usage == build.scores("usage", "store") == build.scores("usage", "store", "spool")
    (row,) = usage["rows"]
    assert (row["jobs"], row["placed_jobs"], row["main_cause"]) == (2, 1, "first-run")


def test_the_runs_of_an_older_store_are_said_to_be_left_out(build):
    assert "kept only the count" in build.georank("usage", FIXTURES / "store-v1-journal").stderr


@pytest.mark.parametrize(
    "words, cause",
    [("absent", "absent"), (". --since 1.1.26", "--since"), (". --by host", "--by")],
)
def test_bad_usage_names_its_cause(build, words, cause):
    assert cause in build.georank("usage", *words.split(), status=2).stderr
