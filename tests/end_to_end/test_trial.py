"""georank trial. The program makes its times up, so that no result depends on the machine."""

import json
import os
import signal
import subprocess
import time
from pathlib import Path

import pytest

from cluster import running_cluster
from jobs import TIMEOUT, execute, own_session, run_with_store
from slurm import own_slurm

LAP = ["--time", r"lap (\S+)"]


@pytest.fixture(autouse=True)
def plain_build(build):
    if build.sanitizer:
        pytest.skip("a trial does not preload a sanitizer's runtime")


def command_of(mpi, habits, *flags, pairs=2):
    settings = ["--store", "store", "--ranks-per-node", 2, "--pairs", pairs, *flags]
    job = [*mpi.launcher, "-n", 4, mpi.app("trial"), *habits.split()]
    return [mpi.build.command, "trial", *settings, "--", *job]


def trial(mpi, habits, *flags, pairs=2, **options):
    return execute(command_of(mpi, habits, *flags, pairs=pairs), **options)


def later_run(mpi, habits, **options):
    return run_with_store(mpi, 4, f"trial {habits}", 2, store="store", **options)


def test_a_gain_is_told_alike_by_the_trial_the_store_the_verdict_and_the_report(mpi, build):
    done = trial(mpi, "input clock=10,8", *LAP, stdin="some input")
    told = "placing saves 20% of the time (95% interval: 20% to 20%)"
    assert told in done.stdout and "answers are the same in 2 lines" in done.stdout
    assert "will run 5 times" in done.stderr.splitlines()[0] and "run 5, " in done.stderr
    assert told in build.georank("store", "store").stdout
    job = later_run(mpi, "input clock=10,8", stdin="some input")
    assert job.summary["remapped"] and told in job.done.stderr
    (other,) = Path("store/logs").glob("georank-trial-*-[45]")
    assert told in build.georank("report", other, job.folder).stdout


def test_a_loss_stops_placing_until_a_trial_takes_it_back(openmpi, build):
    result = json.loads(trial(openmpi, "clock=10,12", *LAP, "--json").stdout)
    assert result["result"] == "slower" and result["saved"] == pytest.approx(-0.2)
    assert result["least"] < result["saved"] < result["most"] < 0
    runs = sorted((run["order"], run["seconds"], run["status"]) for run in result["runs"])
    assert runs == [("native", 10, 0)] * 2 + [("placed", 12, 0)] * 2 + [("recording", 10, 0)]
    job = later_run(openmpi, "clock=10,12")
    assert not job.summary["remapped"] and "measured to be slower" in job.done.stderr
    (entry,) = build.scores("store", "store")["entries"]
    assert entry["saving"]["saved"] == result["saved"]

    done = trial(openmpi, "clock=10,10", *LAP)
    assert "no clear difference" in done.stdout and "will run 4 times" in done.stderr
    assert later_run(openmpi, "clock=10,10").summary["remapped"]


def test_a_program_whose_answers_differ_is_not_placed_and_leaves_its_native_file(mpi):
    done = trial(mpi, "by-slot file", "--compare", "sum", status=1)
    assert "In sum:\n  native: sum 14\n  placed: sum 1" in done.stdout
    assert Path("sum").read_text() == "sum 14\n"
    job = later_run(mpi, "by-slot file")
    assert not job.summary["remapped"] and "answers differ" in job.done.stderr


def test_srun_passes_the_shim_and_the_input_to_real_nodes(mpich, build):
    job = ["srun", "--mpi=pmi2", "--ntasks-per-node=2", "-n", 4, mpich.app("trial"), "input"]
    with own_slurm(nodes=2, cores=2) as slurm:
        if execute([*slurm.login_node, *job], stdin="abc", status=None).stdout != "sum 17\n":
            pytest.skip("srun cannot start this MPICH through PMI-2, without georank")
        words = [build.command, "trial", "--store", "store", "--pairs", 2, *LAP, "--"]
        done = execute([*slurm.login_node, *words, *job, "clock=10,8"], stdin="abc")
    assert "placing saves 20% of the time" in done.stdout and "are the same" in done.stdout


def test_a_crash_is_a_different_answer(openmpi):
    later_run(openmpi, "crash")
    result = json.loads(trial(openmpi, "crash", "--json", status=1).stdout)
    assert result["result"] == "differs" and result["runs"][-1]["order"] == "native"
    assert result["differences"][0] == {"in": "exit status", "native": "0", "placed": "3"}
    assert later_run(openmpi, "crash").summary["hold"] == "answers-differ"


def test_ignored_lines_do_not_count(openmpi):
    assert "no output to compare" in trial(openmpi, "by-slot", "--ignore", "^sum", pairs=1).stdout


def test_a_mapping_that_the_model_refuses_is_used_once_it_has_won(openmpi):
    result = json.loads(trial(openmpi, "chatty clock=10,7", *LAP, "--json").stdout)
    assert (result["result"], result["way"]) == ("faster", "bytes")
    job = later_run(openmpi, "chatty clock=10,7")
    assert job.off_node_share() < 0.2 and "keep these settings" in job.done.stderr


def test_a_job_in_its_best_order_runs_once(openmpi):
    result = json.loads(trial(openmpi, "rows", "--json").stdout)
    assert (result["result"], len(result["runs"])) == ("nothing-to-move", 1)


def test_native_runs_have_no_shim_although_the_site_preloads_it(openmpi, build):
    command = command_of(openmpi, "clock=10,8", *LAP, "--json", pairs=1)
    command.insert(command.index("--") + 1, "nice")
    done = execute(command, env={"LD_PRELOAD": str(build.shim()), "GEORANK_STORE": "store"})
    assert json.loads(done.stdout)["saved"] == pytest.approx(0.2)


@pytest.mark.parametrize(
    "words, complaint",
    [
        (["--", "false"], "fails without georank, with exit status 1"),
        (["--", "true"], "left no logs"),
        (["--", "absent-program"], "'absent-program' is not found"),
        (["--time", "(", "--", "true"], "--time: '(' is not a regular expression"),
        (["--time", "lap", "--", "true"], "--time: no line"),
        ([], "trial needs a command"),
    ],
)
def test_a_command_that_cannot_be_tried_gets_a_clear_error(build, words, complaint):
    assert complaint in build.georank("trial", "--store", "store", *words, status=2).stderr


def test_an_interrupted_trial_ends_its_job_and_leaves_the_store_sound(openmpi, build):
    words = [str(word) for word in command_of(openmpi, "hang")]
    with own_session() as env, open(os.devnull) as nothing:
        process = subprocess.Popen(words, env=env, stdin=nothing, stderr=subprocess.PIPE, text=True)
        deadline = time.monotonic() + TIMEOUT
        while not Path("hanging").exists() and time.monotonic() < deadline:
            time.sleep(0.05)
        process.send_signal(signal.SIGTERM)
        told = process.communicate(timeout=TIMEOUT)[1]
    assert process.returncode == 128 + signal.SIGTERM and "interrupted in run" in told
    listed = build.scores("store", "store")
    assert not listed["unusable"] and [entry["hold"] for entry in listed["entries"]] == [None]


@pytest.mark.parametrize("habit", ["", "runs", "subfiles"])
def test_a_trial_shows_who_counts_on_blocks_of_ranks_and_whole_nodes_serve(openmpi, build, habit):
    """These stand for OpenFOAM's hostCollated, a count of nodes, and ADIOS2's NodeLocal."""
    with running_cluster(4, uplink="1gbit") as cluster:
        job = [*cluster.launcher(Path.cwd(), [2] * 4), openmpi.app("blocks"), 2, *habit.split()]
        inside, job = job[:4], job[4:]
        words = [*inside, build.command, "trial", "--store", "store", "--pairs", 1, "--"]
        assert "The answers differ" in execute([*words, *job], status=1).stdout
        profile = next(Path("store/logs").glob("*/learned.profile"))
        words = [*inside, build.command, "run", "--profile", profile, "--move", "nodes", "--"]
        done = execute([*words, *job])
    assert "starting with" in done.stderr and (not habit or done.stdout == "4 nodes\n")
