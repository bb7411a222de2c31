"""Inside an MPI program, georank keeps to itself and stays light."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from emulation import SYSROOT
from jobs import CYCLE, execute, need, write_mapping

pytestmark = pytest.mark.usefixtures("one_library")


@pytest.mark.parametrize("collective", ["ibcast", "ibarrier"])
def test_a_collective_that_is_left_open_does_not_meet_georanks(mpi, collective):
    assert mpi.run(3, f"guest {collective}").summary["complete"]


def test_the_time_zone_is_the_programs_to_set(mpi):
    assert mpi.run(2, "guest zone", output="").done.stdout.count("hour 5") == 2


def test_a_cancelled_thread_can_take_a_snapshot(mpich):
    job = mpich.run(2, "guest cancel")
    assert "logs so far" in job.done.stderr and not job.warnings


def test_memory_is_bounded_among_ever_new_communicators(openmpi):
    job = openmpi.run(8, "guest splits", capture=True)
    growth = [int(lines[0]) for lines in job.printed_by_slot()]
    # A slow run meets a snapshot, and the even slots then hold the reports of those below them.
    assert max(growth[1::2]) < 50_000 and max(growth) < 1_000_000
    assert job.summary["unattributed_bytes"] > 0


def test_no_rank_gets_many_connections(openmpi):
    openmpi.launcher = [word.replace("self,vader,tcp", "self,tcp") for word in openmpi.launcher]
    with ThreadPoolExecutor() as pool:
        native, preloaded = pool.map(
            lambda options: openmpi.run(24, "guest ring", capture=True, **options),
            [{"native": True}, {"ranks_per_node": 6, "grid": "6x4", "order": "column"}],
        )
    assert "logs so far" in preloaded.done.stderr and preloaded.summary["remapped"]
    most = [max(int(lines[0]) for lines in job.printed_by_slot()) for job in (native, preloaded)]
    assert most[1] <= most[0] + 16


@pytest.mark.parametrize("library", ["for all", "for one MPI"])
def test_a_constructor_may_wait_for_threads_that_call_mpi(mpi, library):
    steps, plugin = mpi.app("libsteps.so"), mpi.app("libeager_threads.so")
    command = [mpi.app("host"), f"lazy,{steps},start", f"lazy,{plugin}", f"lazy,{steps},finish"]
    shim = mpi.build.shim(None if library == "for all" else mpi.family)
    assert mpi.run(2, command, shim=shim).summary["complete"]


def test_a_plugin_gets_its_own_copy_of_a_library_that_georank_has_used(mpich):
    source = "void only_in_ours(void) {}"
    own = ["-shared", "-Wl,-soname,libyaml-0.so.2", "-o", "libyaml-0.so.2"]
    execute([need("gcc"), "-x", "c", "-", *own], stdin=source)
    plugin = ["-shared", "-fPIC", "libyaml-0.so.2", f"-Wl,-rpath,{Path.cwd()}", "-o", "plugin.so"]
    source = "void only_in_ours(void); void use(void) { only_in_ours(); }"
    execute([need("gcc"), "-x", "c", "-", "-x", "none", *plugin], stdin=source)
    Path("nodes.yaml").write_text("- topology: one\n  flat: true\n")
    steps = mpich.app("libsteps.so")
    command = [mpich.app("host"), f"lazy,{steps},start", "now,./plugin.so", f"lazy,{steps},finish"]
    assert mpich.run(2, command, nodes="nodes.yaml").summary["complete"]


@pytest.mark.parametrize("program", ["calls", "use_mpi_f08"])
@pytest.mark.parametrize("lacking", ["2", "*"])
def test_where_an_engine_is_missing_all_ranks_run_as_launched(mpi, program, lacking):
    alone = shutil.copy(mpi.shim, Path.cwd())
    slot = f"${mpi.slot_variable}"
    preload = "QEMU_SET_ENV" if SYSROOT else "LD_PRELOAD"
    swap = f"{preload}=${{{preload}%{mpi.shim}}}{alone}"
    script = f'case {slot} in {lacking}) {swap};; esac; exec "$@"'
    command = ["sh", "-c", script, "sh", mpi.app(program)]
    job = mpi.run(4, command, mapping=write_mapping(CYCLE), capture=True)
    assert job.slots_of_ranks() == [0, 1, 2, 3] and len(job.messages) == 1
    assert f"on rank {lacking.replace('*', '0')}, the shim's engine cannot" in job.messages[0]
