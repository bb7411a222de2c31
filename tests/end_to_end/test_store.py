"""Set GEORANK_STORE once, and jobs get better from then on."""

import json
import os
import shutil
import stat
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from jobs import FIXTURES, need, run_with_store

STORE = Path("store")


def run(mpi, ranks, command, per_node, **settings):
    return run_with_store(mpi, ranks, command, per_node, **{"store": STORE, **settings})


def entries():
    return sorted(STORE.glob("*/*.entry"))


def test_the_second_run_is_placed_and_the_store_is_private(mpi, build):
    command = "collectives 2 4 halo:4000 password:s3cret"
    first, second = (run(mpi, 8, command, 4) for _ in range(2))
    assert not first.summary["remapped"] and "run again" in first.done.stderr
    assert (second.summary["route"], second.off_node_share()) == ("store", 0.5)
    assert STORE.resolve() in second.folder.parents and not list(Path().glob("georank-*"))
    assert not first.warnings + second.warnings
    assert stat.S_IMODE(STORE.stat().st_mode) == 0o700
    assert not any(b"s3cret" in path.read_bytes() for path in STORE.rglob("*") if path.is_file())

    listed = build.georank("store", "--store", STORE).stdout
    assert "collectives  8      2" in listed and "-50% in its last run" in listed
    words = [mpi.app("collectives"), *command.split()[1:]]
    told = build.georank("doctor", "--store", STORE, "--", *words).stdout
    assert "with 8, placed by: grid 4x2" in told
    build.georank("store", STORE, "--forget", "collectives")
    assert not entries()
    assert "no entry" in build.georank("store", STORE, "--forget", "collectives", status=2).stderr


def test_a_new_size_gets_its_grid_from_the_arguments(openmpi):
    run(openmpi, 24, "ghost 4 3 2", 8)
    job = run(openmpi, 32, "ghost 8 2 2", 8)
    assert job.counted_off_node_share() == 0.375
    assert "a guess, and the traffic bore it out" in job.details


def test_a_single_profile_carries_over_too(mpi):
    mpi.run(6, "collectives 2 3 halo:4000", profile="app.profile")
    recorded = Path("app.profile").read_text()
    job = mpi.run(8, "collectives 2 4 halo:4000", profile="app.profile", ranks_per_node=4)
    assert job.off_node_share() == 0.5 and "a guess" in job.done.stderr and not job.warnings
    assert Path("app.profile").read_text() == recorded


def test_lammps_is_placed_at_a_third_size(openmpi):
    # In a box of whole numbers, no rounding error decides between equally good grids.
    Path("input").write_text(
        "lattice sc 1\nregion box block 0 12 0 12 0 12\ncreate_box 1 box\ncreate_atoms 1 box\n"
        "mass 1 1.0\nvelocity all create 1.4 7\npair_style lj/cut 1.4\npair_coeff 1 1 1 1\n"
        "fix 1 all nve\nrun 20\n"
    )
    command = [need("lmp"), "-in", "input", "-log", "none"]
    run(openmpi, 12, command, 4)
    run(openmpi, 18, command, 6)
    guessed, own = (run(openmpi, 24, command, 4) for _ in range(2))
    assert "grid 2x3x4" in guessed.summary["pattern"] + guessed.details
    assert "bore it out" in guessed.details and "guess" not in own.details
    assert guessed.off_node_share() <= 1.05 * own.off_node_share()


def test_a_program_that_arranges_its_ranks_by_node_is_left_alone(openmpi):
    command = "collectives 4 4 by-node:4 halo:4000"
    job = openmpi.run(16, command, grid="2x8", ranks_per_node=4)
    assert job.summary["remapped"] and job.summary["follows_placement"]
    assert "alone" in job.summary["advice"] and "->" not in job.done.stderr


def test_a_site_store_is_only_read(openmpi):
    command = "collectives 2 2 alltoall:column:8000"
    run(openmpi, 4, command, 2, store="site")
    before = {path: path.stat().st_mtime_ns for path in Path("site").rglob("*")}
    assert run(openmpi, 4, command, 2, store="store:site").summary["remapped"]
    assert before == {path: path.stat().st_mtime_ns for path in Path("site").rglob("*")}
    assert len(entries()) == 1


@pytest.mark.parametrize("fault", ["cut short", "newer", "pipe", "no folder"])
def test_nothing_in_a_store_stops_a_job(openmpi, fault):
    command = "collectives 1 2 halo:80"
    run(openmpi, 2, command, 1)
    (entry,) = entries()
    text = entry.read_text()
    if fault == "cut short":
        entry.write_text(text[:-20])
    elif fault == "newer":
        entry.write_text(text := text.replace('"format_version":1', '"format_version":9'))
    elif fault == "pipe":
        entry.unlink()
        os.mkfifo(entry)
    else:
        shutil.rmtree(STORE)
        STORE.touch()
    assert len(run(openmpi, 2, command, 1, strict="on").warnings) == 1
    if fault == "cut short":
        assert json.loads(entry.read_text().split("\n", 1)[1])["ranks"] == 2
    if fault == "newer":
        assert entry.read_text() == text


def test_20_jobs_that_end_at_once_leave_a_whole_store(openmpi, build):
    def start(number):
        return run(openmpi, 2, f"collectives 1 2 halo:{80 + number % 4}", 1)

    with ThreadPoolExecutor(20) as pool:
        jobs = list(pool.map(start, range(20)))
    assert not any(job.warnings for job in jobs) and len({job.folder for job in jobs}) == 20
    listed = build.georank("store", STORE).stdout
    assert "collectives  2      20" in listed and "1 entry" in listed and "unusable" not in listed
    assert all(json.loads(entry.read_text().split("\n", 1)[1])["ranks"] for entry in entries())


def test_a_grid_with_free_extents_is_that_of_dims_create(mpi, build):
    job = mpi.run(6, "halo 3x2", grid="0x0", ranks_per_node=2)
    assert "grid 3x2" in job.summary["pattern"] and not job.warnings
    offline = build.scores("map", "--grid", "0x2x0", "--hosts", "n[1-6]", "--ranks-per-node", 4)
    assert "grid 4x2x3" in offline["pattern"]
    assert "job's size" in build.georank("map", "--grid", "0x0", status=2).stderr


def test_a_store_of_version_1_opens(build):
    listed = build.georank("store", FIXTURES / "store-v1").stdout
    assert "collectives" in listed and "grid 4x2" in listed and "-50% in its last run" in listed
