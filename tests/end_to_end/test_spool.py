"""What each job leaves in the spool, among users who do not trust each other."""

import json
import os
import re
import shutil
import tempfile
from pathlib import Path

import pytest

from jobs import CYCLE, execute, variables, write_mapping
from slurm import CROWDED, own_slurm

# Debian has these on every system.
USERS = {"daemon": 1, "bin": 2, "sys": 3}


def records_in(spool):
    return [json.loads(path.read_text()) for path in sorted(Path(spool).rglob("*.json"))]


def test_a_record_names_its_job_and_holds_no_argument_or_path(mpi):
    job = ["env", "SLURM_JOB_ID=4711", "SLURM_JOB_ACCOUNT=physics", "USER=u1", "SECRET=hunter2"]
    command = [*job, mpi.app("halo"), "2x4", "cells=20011"]
    summary = mpi.run(8, command, spool="spool", ranks_per_node=4).summary
    (path,) = Path("spool").rglob("*.json")
    assert re.fullmatch(rf"spool/{os.geteuid()}/20\d\d/\d\d-\d\d/\w{{16}}.json", str(path))
    record = json.loads(path.read_text())
    assert record["job"] == summary["job"] and record["job"]["id"] == "4711"
    assert (record["job"]["user"], record["job"]["account"]) == ("u1", "physics")
    assert (record["program"], record["nodes"], record["cause"]) == ("halo", 2, "not-asked")
    assert record["ended"] and record["seconds"] > summary["seconds"]["run"]
    assert not re.search("cells|hunter|2x4|/", path.read_text()) and path.stat().st_size < 600


def test_a_job_that_is_killed_leaves_a_record_of_nearly_all_of_its_time(openmpi):
    openmpi.run(2, "collectives 1 2 halo:8 abort:5", spool="spool", status="fails")
    openmpi.run(4, "trial crash", spool="spool", mapping=write_mapping(CYCLE), status="fails")
    longest = max(records_in("spool"), key=lambda record: record["seconds"])
    assert len(records_in("spool")) == 2 and not longest["ended"] and longest["seconds"] > 3.9


@pytest.mark.parametrize("planted", ["", "year"])
def test_a_planted_link_is_not_followed_and_blocks_nothing(openmpi, planted):
    Path("target").mkdir()
    link = Path("spool", str(os.geteuid()))
    if planted:
        link = link / execute(["date", "-u", "+%Y"]).stdout.strip()
    link.parent.mkdir(parents=True)
    link.symlink_to(Path("target").resolve())
    assert not openmpi.run(2, "halo 2", spool="spool").warnings
    assert not list(Path("target").iterdir()) and len(records_in("spool")) == 1


def test_a_spool_that_is_stalled_or_unusable_does_not_stop_a_job(openmpi):
    Path("stall").touch()
    shim = f"{openmpi.shim}:{openmpi.app('libfile_server.so')}"
    job = openmpi.run(2, "halo 2", spool="store-of-records", shim=shim, strict="on")
    assert "0 wrong values" in job.done.stdout and "does not answer" in job.warnings[0]
    job = openmpi.run(2, "halo 2", spool="stall", strict="on", log_level="warning")
    assert "0 wrong values" in job.done.stdout and job.done.stderr == ""


@pytest.fixture
def site(build, openmpi):
    """A folder that all users can reach, with an installation and a program."""
    if build.sanitizer or os.geteuid() != 0:
        pytest.skip("this needs root, and a build that can be shipped")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        folder.chmod(0o755)
        execute(["cmake", "--install", build.folder, "--prefix", folder])
        shutil.copy(openmpi.app("trial"), folder)
        (folder / "spool").mkdir()
        (folder / "spool").chmod(0o1733)
        for user in USERS:
            (folder / "home" / user).mkdir(parents=True)
            shutil.chown(folder / "home" / user, user)
        yield folder


def as_user(user):
    return ["setpriv", f"--reuid={USERS[user]}", f"--regid={USERS[user]}", "--clear-groups"]


def test_three_users_go_through_the_stages_under_slurm(site):
    georank, spool = site / "bin" / "georank", site / "spool"
    job = ["srun", "--mpi=pmix", "-N2", "-n4", site / "trial", "clock=10,8"]
    # Another user has taken the name of one user's folder.
    execute([*as_user("bin"), "mkdir", spool / "3"])
    with own_slurm(nodes=2, cores=2) as slurm:

        def run_all(place):
            settings = {"store": f"on:{site}/store", "spool": spool, "place": place}
            settings |= {"log_level": "warning", "least_gain": 0}
            for user in USERS:
                home = site / "home" / user
                start = [*as_user(user), "env", "-C", home, f"XDG_STATE_HOME={home}"]
                start += ["USER=root", f"LD_PRELOAD={next(site.glob('lib*/libgeorank.so'))}"]
                done = execute([*slurm.login_node, *start, *variables(settings), *job], env=CROWDED)
                assert "georank" not in done.stderr

        run_all("never")
        run_all("proven")
        assert not any(record["placed"] for record in records_in(spool))
        trial = [georank, "trial", "--store", site / "store", "--pairs", 2, "--time", r"lap (\S+)"]
        execute([*slurm.login_node, *trial, "--", *job], env=CROWDED)
        execute(["chmod", "-R", "a+rX", site / "store"])
        run_all("proven")
        listing = ["squeue", "-h", "-t", "all", "-u", ",".join(USERS), "-o", "%i %u %D"]
        by_slurm = execute([*slurm.login_node, *listing]).stdout.splitlines()
    ids = sorted((record["job"]["id"], str(record["nodes"])) for record in records_in(spool))
    assert ids == sorted(tuple(line.split()[::2]) for line in by_slurm) and len(ids) == 9
    rows = json.loads(execute([georank, "usage", spool, "--by", "user", "--json"]).stdout)["rows"]
    assert sorted((row["user"], row["jobs"], row["placed_jobs"]) for row in rows) == [
        (user, 3, 1) for user in sorted(USERS)
    ]
    assert all(0 < row["saved_least"] < row["saved_most"] for row in rows)
    for path in spool.glob("1/*/*/*.json"):
        for attempt in (["cat", path], ["rm", "-f", path], ["mv", spool / "1", spool / "x"]):
            execute([*as_user("bin"), *attempt], status="fails")
