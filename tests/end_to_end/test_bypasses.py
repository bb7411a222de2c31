"""However a call finds its way to MPI, it sees the remapped world, or no rank moves."""

import re
from pathlib import Path

import pytest

from jobs import DEBIAN_PYTHON, compare, execute, write_mapping

pytestmark = pytest.mark.usefixtures("one_library")

# The smallest permutation that is not its own inverse.
SLOTS = [1, 2, 0]


def hosted(mpi, *steps, host="host"):
    """Each step is HOW,PLUGIN,FUNCTION for the host. The plugin `steps` ends MPI afterwards."""
    words = [mpi.app(host)]
    for step in (*steps, "lazy,steps,finish"):
        how, plugin, *function = step.split(",")
        if "deep" in how and mpi.build.sanitizer:
            pytest.skip("AddressSanitizer refuses RTLD_DEEPBIND")
        path = mpi.app(plugin if plugin.endswith(".so") else f"lib{plugin}.so")
        words.append(",".join([how, str(path), *function]))
    return words


def assert_stays(mpi, command, cause, **options):
    native = mpi.run(len(SLOTS), command, native=True, capture=True)
    job = mpi.run(len(SLOTS), command, capture=True, **options)
    assert job.printed_by_slot() == native.printed_by_slot()
    assert len(job.warnings) == 1 and cause in job.warnings[0]
    assert "launcher's order" in job.warnings[0]


def calls_of(job):
    return {row["function"]: int(row["calls"]) for row in job.table("calls.csv")}


@pytest.mark.parametrize(
    "name, when", [("MPI_Exscan", "before"), ("MPI_Exscan", "after"), ("PMPI_Exscan", "before")]
)
def test_a_lookup_by_the_librarys_handle(mpi, name, when):
    job = compare(mpi, f"lookup {mpi.library()[0]} {name} {when}", SLOTS)
    assert calls_of(job)["MPI_Exscan"] == 3


def test_python_that_reaches_mpi_only_through_ctypes(mpi):
    world = {
        "openmpi": "ctypes.byref(ctypes.c_char.in_dll(mpi, 'ompi_mpi_comm_world'))",
        "mpich": "0x44000000",
        "abi": "ctypes.c_void_p(0x101)",
    }[mpi.family]
    script = f"""if True:
        import ctypes
        mpi, rank = ctypes.CDLL("{mpi.library()[0]}"), ctypes.c_int()
        get_rank = mpi.MPI_Comm_rank
        mpi.MPI_Init(None, None)
        get_rank({world}, ctypes.byref(rank))
        print("rank", rank.value)
        mpi.MPI_Finalize()"""
    compare(mpi, [DEBIAN_PYTHON, "-c", script], SLOTS)


@pytest.mark.parametrize(
    "steps",
    [
        "global,steps,start deep,MPI_Exscan,observe",
        "deep-now,MPI_Exscan deep-now,steps,start lazy,MPI_Exscan,observe",
        "lazy,steps,start now,PMPI_Exscan,observe",
        "now-close,MPI_Exscan lazy,steps,start deep-now,PMPI_Exscan,observe",
    ],
)
def test_plugins_with_a_scope_of_their_own_or_profiling_names(mpi, steps):
    assert calls_of(compare(mpi, hosted(mpi, *steps.split()), SLOTS))["MPI_Exscan"] == 3


def test_a_host_that_is_built_for_gprof(mpi):
    command = hosted(mpi, "now,steps,start", "now,PMPI_Exscan,observe", host="gprof_host")
    compare(mpi, command, SLOTS)


@pytest.mark.parametrize("command", ["profiling_names", "profiling_names from-the-start"])
def test_a_program_that_calls_profiling_names(mpi, command):
    compare(mpi, command, SLOTS)


def test_the_programs_profiling_calls_go_straight_to_mpi_while_no_rank_moves(mpi):
    calls = calls_of(mpi.run(2, "profiling_names"))
    assert calls["MPI_Comm_size"] == 2 and not {"MPI_Allgather", "MPI_Barrier"} & set(calls)


def test_mpis_own_profiling_calls_are_not_the_programs(mpi):
    # ROMIO makes such calls. Open MPI has dropped it in version 6.
    romio = ["env", *["OMPI_MCA_io=^ompio"] * (mpi.version < 6), mpi.app("file")]
    calls = calls_of(compare(mpi, romio, SLOTS))
    assert calls["MPI_Barrier"] == 3 and "MPI_Comm_dup" not in calls


@pytest.mark.parametrize(
    "steps",
    [
        "now,serial now,steps,start lazy,serial,solve",
        "now,steps now,serial lazy,steps,start lazy,serial,solve lazy,MPI_Exscan,observe",
    ],
)
def test_a_plugin_keeps_its_serial_stubs_beside_a_real_mpi(mpi, steps):
    job = compare(mpi, hosted(mpi, *steps.split()), SLOTS)
    assert all("the stub says -77" in lines for lines in job.printed_by_slot())


def test_a_second_copy_of_the_mpi_library_is_left_alone(mpi):
    copy = Path("copy.so").resolve()
    copy.write_bytes(mpi.library()[1].read_bytes())
    host, load, *steps = hosted(mpi, "now,steps", "now,steps,start")
    compare(mpi, [host, load, f"lazy,{copy}", *steps], SLOTS)


def test_a_function_that_only_has_an_mpi_name_keeps_its_arguments(mpi):
    done = execute(["env", *mpi.preload(mpi.build.shim(mpi.family)), mpi.app("namesake_user")])
    assert (done.stdout, done.stderr) == ("1 2 3 4 5 6 7 8 9 hello\n2.5\n10 26 9 4.5\n" * 2, "")


def test_a_weak_reference_stays_null_without_mpi(mpi):
    plugin = [mpi.app("host"), f"lazy,{mpi.app('liboptional_plugin.so')},main"]
    for command in ([mpi.app("optional")], plugin):
        done = execute(["env", *mpi.preload(), *command])
        assert (done.stdout, done.stderr) == ("without MPI\n", "")


@pytest.mark.parametrize("first", ["now,in_place.so,start", "lazy,steps,start"])
def test_fortran_in_a_private_plugin(mpi, first):
    job = compare(mpi, hosted(mpi, first, "now,in_place.so,observe"), SLOTS)
    assert [row["bytes"] for row in job.table("calls.csv") if "Allgather" in row["function"]] == [
        "12"
    ]


def test_a_system_that_refuses_the_redirection_keeps_the_order(mpi):
    assert_stays(
        mpi,
        # UCX would patch libraries too, and say that it cannot.
        ["env", "UCX_MEM_EVENTS=no", mpi.app("lookup"), mpi.library()[0], "MPI_Exscan", "after"],
        "does not let georank redirect",
        shim=f"{mpi.shim}:{mpi.app('libread_only.so')}",
        mapping=write_mapping(SLOTS),
    )


def mock_newer_mpi(mpi, names):
    """Copies the MPI library under its soname, with these functions renamed and so unknown.

    Raising one letter by 1 and lowering the next by 33 keeps a symbol's hash, so that MPI_Exscan
    becomes MPI_FWscan. Returns the start of a command that runs with the copy.
    """
    soname, path = mpi.library()
    renamed = {
        name: b"MPI_" + bytes([name[4] + 1, name[5] - 33]) + name[6:]
        for name in map(str.encode, names)
    }
    content = re.sub(rb"MPI_\w+", lambda name: renamed.get(name[0], name[0]), path.read_bytes())
    Path("newer").mkdir()
    Path("newer", soname).write_bytes(content)
    return ["env", f"LD_LIBRARY_PATH={Path('newer').resolve()}"]


def test_a_new_function_that_nothing_uses_changes_nothing(mpi):
    compare(mpi, [*mock_newer_mpi(mpi, ["MPI_Exscan"]), *hosted(mpi, "now,steps,start")], SLOTS)


def test_a_new_function_that_a_library_uses_keeps_the_order(mpi):
    steps = hosted(mpi, "lazy,MPI_FWscan", "lazy,steps,start", "lazy,MPI_FWscan,observe")
    command = [*mock_newer_mpi(mpi, ["MPI_Exscan"]), *steps]
    assert_stays(mpi, command, "libMPI_FWscan.so uses MPI_FWscan", mapping=write_mapping(SLOTS))


def test_a_release_with_many_new_functions_keeps_the_order(mpi):
    def symbols(*words):
        return set(re.findall(r"MPI_\w+", execute(["nm", "-D", *words]).stdout))

    engine = mpi.shim.parent / "georank" / f"engine-{mpi.family}.so"
    unused = symbols("--defined-only", mpi.library()[1]) - symbols("-u", engine)
    names = [name for name in unused if re.fullmatch(r"MPI_(T|File|Win)_[a-z_]+", name)]
    command = [*mock_newer_mpi(mpi, names), *hosted(mpi, "now,steps,start")]
    assert_stays(mpi, command, "has many functions", mapping=write_mapping(SLOTS))


def test_a_new_function_that_turns_up_after_ranks_have_moved_ends_the_job(mpi):
    lookup = [mpi.app("lookup"), mpi.library()[0], "MPI_FWscan", "before"]
    command = [*mock_newer_mpi(mpi, ["MPI_Exscan"]), *lookup]
    job = mpi.run(3, command, mapping=write_mapping(SLOTS), status="fails")
    assert "MPI_FWscan" in job.warnings[0] and "the job ends" in job.warnings[0]
    assert "before" not in job.done.stdout


def test_a_recording_run_notes_a_late_function_for_the_next_run(mpi):
    lookup = [mpi.app("lookup"), mpi.library()[0], "MPI_FWscan", "after"]
    command = [*mock_newer_mpi(mpi, ["MPI_Exscan"]), *lookup]
    assert not mpi.run(len(SLOTS), command, profile="app.profile").warnings
    assert_stays(mpi, command, "calls MPI_FWscan", profile="app.profile")
