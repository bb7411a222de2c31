"""The georank command, outside a job."""

import re
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

from jobs import CYCLE, ROOT, Job, execute, write_mapping


def test_map_writes_what_score_reads(build):
    job = ["--grid", "8X8", "--network", "torus:4x4", "--ranks-per-node", 4]
    mapped = build.scores("map", *job, "-o", "mapping.txt")
    assert mapped == build.scores("score", *job, "--mapping", "mapping.txt")
    assert mapped["mapped"]["hops"] == 48 < mapped["default"]["hops"]
    assert "off-node volume" in build.georank("score", *job).stdout


def test_flags_win_over_variables(build):
    variables = {"GEORANK_GRID": "4x4", "GEORANK_RANKS_PER_NODE": "2"}
    assert "4 nodes" in build.georank("score", "--ranks-per-node", 4, env=variables).stdout


@pytest.mark.parametrize(
    "words, cause",
    [
        ("map --gird 4x4", "did you mean --grid"),
        ("map --grid 4x0", "--grid"),
        ("map --graph absent.mtx", "absent.mtx"),
        ("map", "no pattern"),
        ("report absent", "absent"),
        ("run -- ./absent", "absent"),
        ("mop", "not a command"),
    ],
)
def test_bad_usage_exits_with_2_and_names_the_cause(build, words, cause):
    assert cause in build.georank(*words.split(), status=2).stderr


def test_a_failed_map_leaves_the_old_file(build):
    Path("mapping.txt").write_text("old")
    build.georank("map", "--grid", 4, "--format", "slurm", "-o", "mapping.txt", status=2)
    build.georank("map", "--grid", 4, "-o", "absent/mapping.txt", status=1)
    assert [path.read_text() for path in Path().iterdir()] == ["old"]


def test_every_flag_is_in_the_manual(build):
    commands = ("run --help-all", "map --help", "score --help")
    helps = "".join(build.georank(*command.split()).stdout for command in commands)
    flags = set(re.findall(r"^ {2,10}(?:-o, *)?--([a-z-]+)", helps, flags=re.MULTILINE))
    flags -= {"json", "help-all"}
    manual = (ROOT / "docs" / "reference" / "settings.md").read_text()
    assert len(flags) > 30 and [flag for flag in flags if f"| `{flag}` |" not in manual] == []


def test_the_short_help_has_the_common_settings_and_points_to_the_rest(build):
    flags = re.findall(r"(?m)^ {2,10}--([a-z-]+)", build.georank("run", "--help").stdout)
    assert {"store", "probe", "help-all"} <= set(flags) and len(flags) == 7


def test_a_launch_node_among_the_hosts_gets_a_warning(build):
    for first, warns in (("batch1 1", True), ("a0 2", False)):
        done = build.georank("score", "--grid", 4, "--hosts", f"{first} a1 2 a2 2")
        assert ("launch node" in done.stderr) == warns


@pytest.fixture
def command(build):
    if build.sanitizer:
        pytest.skip("georank run does not preload a sanitizer's runtime")
    return build.command


def test_run_preloads_the_shim_into_a_program(mpi, command):
    words = [command, "run", "--mapping", write_mapping(CYCLE), "--", mpi.app("calls")]
    assert mpi.run(4, words, native=True, capture=True).slots_of_ranks() == CYCLE


def test_run_needs_no_hint_for_a_script(mpi, command):
    script = ["env", "-u", "OMPI_COMM_WORLD_SIZE", "-u", "MPI_LOCALNRANKS", command, "run"]
    words = [*script, "--mapping", write_mapping(CYCLE), "--", "sh", "-c", mpi.app("calls")]
    assert mpi.run(4, words, native=True, capture=True).slots_of_ranks() == CYCLE


def test_run_in_front_of_the_launcher(mpi, command):
    job = ["--", *mpi.launcher, "-n", 4, mpi.app("halo"), 4]
    done = execute([command, "run", "--mapping", write_mapping(CYCLE), "--output", "logs", *job])
    assert Job(done, "logs").mapping == CYCLE and "0 wrong values" in done.stdout


@pytest.mark.parametrize("has_own_list", [False, True])
def test_run_in_front_of_the_launcher_reaches_other_nodes(mpi, command, has_own_list):
    # This stands for ssh: it runs the launcher's daemon here, without the environment.
    agent = Path("agent").resolve()
    agent.write_text(
        '#!/bin/sh\nwhile [ "${1#-}" != "$1" ]; do shift; done\nshift\n'
        f"touch {agent}.ran\n"
        'exec env -i PATH="$PATH" HOME="$HOME" sh -c "$*"\n'
    )
    agent.chmod(0o755)
    flags = ["-launcher", "ssh", "-launcher-exec", agent, "-localhost", "127.0.0.1"]
    flags += ["-hosts", "127.0.0.2"]
    if mpi.name == "openmpi":
        flags = ["--mca", "plm_rsh_agent", agent, "--host", "127.0.0.2:4"]
        flags += ["--mca", "oob_tcp_if_include", "lo"]
    if execute([*mpi.launcher, *flags, "-n", 1, "true"], status=None).returncode != 0:
        pytest.skip("this launcher starts no daemon over the loopback interface, without georank")
    Path("agent.ran").unlink()
    halo = [mpi.app("halo"), 4]
    done = execute(
        [command, "run", "--mapping", write_mapping(CYCLE), "--output", "logs", "--"]
        + [*mpi.launcher, *flags, "-n", 4, *halo],
        env={"OMPI_MCA_mca_base_env_list": "HOME"} if has_own_list else {},
    )
    assert Job(done, "logs").mapping == CYCLE and "0 wrong values" in done.stdout
    assert Path("agent.ran").exists()


def test_run_keeps_the_preload_status_and_signals(mpi, command):
    words = [command, "run", "--mpi", mpi.family, "--", "sh", "-c"]
    done = execute([*words, "echo $LD_PRELOAD; exit 9"], env={"LD_PRELOAD": "libm.so.6"}, status=9)
    assert done.stdout == f"{mpi.build.shim(mpi.family)}:libm.so.6\n"
    with subprocess.Popen([*words, "echo; exec sleep 100"], stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGUSR1)
        assert process.wait(60) == -signal.SIGUSR1


def test_doctor_explains_the_shim_and_the_position(mpi, build):
    host = execute(["uname", "-n"]).stdout.strip()
    told = build.georank(
        "doctor", mpi.app("halo"), env={"SLURM_TOPOLOGY_ADDR": f"top.leaf3.{host.split('.')[0]}"}
    ).stdout
    assert str(mpi.library()[1]) in told and "top / leaf3" in told


def test_doctor_gives_the_cause_that_a_run_gives(openmpi, build, command):
    words = ["--mpi", "mpich", "--", openmpi.app("halo"), 2]
    warning = openmpi.run(2, [command, "run", *words], native=True).warnings[0]
    cause = re.search(
        "stay in every run, since (.*)", build.georank("doctor", *words, status=1).stdout
    )
    assert "but the program uses Open MPI" in cause[1] and cause[1] in warning


def test_doctor_runs_no_program_and_knows_a_static_one(build, command):
    Path("main.c").write_text(
        '#include <stdio.h>\n__attribute__((constructor)) void f(void) { fopen("ran", "w"); }\n'
        "int main(void) { return 0; }"
    )
    execute(["gcc", "main.c", "-o", "shared"])
    execute(["gcc", "main.c", "-static", "-o", "static"])
    assert "loads none before it runs" in build.georank("doctor", "./shared").stdout
    assert "linked statically" in build.georank("doctor", "./static", status=1).stdout
    assert not Path("ran").exists()


def test_a_copy_of_the_command_finds_its_installation_or_runs_the_job_without(openmpi, build):
    Path("spool/files").mkdir(parents=True)
    copy = shutil.copy(build.command, "spool/files")

    def job(path, *flags, **options):
        run = ["env", f"PATH={path}", copy, "run", "--grid", 2, *flags, "--"]
        return openmpi.run(2, [*run, openmpi.app("halo"), 2], native=True, **options)

    assert "halo: 2 ranks" in job(build.command.parent).messages[0]
    if not Path("/usr/local/lib/libgeorank.so").exists():
        alone = job("/nowhere")
        assert "0 wrong values" in alone.done.stdout
        assert len(alone.messages) == 1 and "runs without georank" in alone.warnings[0]
        assert "error: no shim" in job("/nowhere", "--strict", status="fails").done.stderr
