"""A site's stages: watching, placing what is proven, and leaving programs out."""

import shutil
from pathlib import Path

import pytest

from jobs import CYCLE, run_with_store, write_mapping

HALO = "halo 2x4 cells=20000"


def test_watching_learns_and_forecasts_but_moves_no_rank(mpi):
    for _ in range(2):
        job = run_with_store(mpi, 8, HALO, 4, store="store", place="never")
        assert not job.summary["remapped"] and job.summary["hold"] == "watching"
        assert job.summary["predicted"] and "georank trial" in job.summary["advice"]
    assert run_with_store(mpi, 8, HALO, 4, store="store").summary["remapped"]


@pytest.mark.parametrize("place", ["never", "proven", "nevr"])
def test_watching_stops_constructors_too(openmpi, place):
    job = openmpi.run(8, "halo 2x4 reorder", ranks_per_node=4, place=place)
    assert not job.summary["remapped"] and bool(job.warnings) == (place != "never")


def test_a_users_own_pattern_wins_over_the_stage(openmpi):
    assert openmpi.run(8, HALO, ranks_per_node=4, place="never", grid="2x4").summary["remapped"]


def test_watching_is_silent_and_leaves_no_folder(mpi):
    job = mpi.run(4, "halo 2x2", output="", place="never", log_level="warning")
    assert job.done.stderr == "" and not list(Path().glob("georank-*"))


@pytest.mark.parametrize("clock, is_proven", [("10,8", True), ("10,10", False)])
def test_only_a_trial_that_found_a_gain_proves_a_program(openmpi, build, clock, is_proven):
    if build.sanitizer:
        pytest.skip("a trial does not preload a sanitizer's runtime")

    def job():
        stores = f"own:{Path('site').resolve()}"
        return run_with_store(openmpi, 4, f"trial clock={clock}", 2, store=stores, place="proven")

    assert [job().summary["hold"] for _ in range(2)] == ["unproven"] * 2
    flags = ["--store", "site", "--ranks-per-node", 2, "--pairs", 2, "--time", r"lap (\S+)"]
    command = [*openmpi.launcher, "-n", 4, openmpi.app("trial"), f"clock={clock}"]
    build.georank("trial", *flags, "--", *command, env={"GEORANK_PLACE": "proven"})
    assert job().summary["remapped"] == is_proven


def test_an_excluded_program_is_left_alone_in_silence(mpi, build):
    settings = {"mapping": write_mapping(CYCLE), "exclude": "vasp*, ca*s", "strict": "on"}
    job = mpi.run(4, "calls", capture=True, **settings)
    assert job.slots_of_ranks() == [0, 1, 2, 3] and job.done.stderr == ""
    assert not list(job.folder.iterdir())
    assert mpi.run(4, "halo 4", **settings).mapping == CYCLE
    told = build.georank("doctor", "--exclude", "ca*s", mpi.app("calls"), status=1).stdout
    assert "exclude setting" in told


def test_one_excluded_program_takes_its_whole_job_out(mpi):
    other = shutil.copy(mpi.app("halo"), Path("other").resolve())
    job = mpi.launch([(2, "halo 4", {"exclude": "other"}), (2, [other, 4], {"exclude": "other"})])
    assert "0 wrong values" in job.done.stdout and job.done.stderr == ""


def test_an_excluded_program_gets_no_word_from_a_shim_for_another_mpi(openmpi, build):
    job = openmpi.run(2, "halo 2", shim=build.shim("mpich"), exclude="x,hal*")
    assert "0 wrong values" in job.done.stdout and job.done.stderr == ""
