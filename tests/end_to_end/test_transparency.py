"""Each program observes the same natively and under a forced permutation."""

import pytest

from emulation import needs_real_processor
from jobs import APPS, CYCLE, DEBIAN_PYTHON, compare, execute, write_mapping

pytestmark = pytest.mark.usefixtures("one_library")


@pytest.mark.parametrize(
    "program", ["identity", "calls", "lifecycle fork", "lifecycle atexit", "lifecycle chdir"]
)
def test_c(mpi, program):
    assert compare(mpi, program).mapping == CYCLE


def test_cpp_keeps_its_own_libraries(mpi):
    native = mpi.run(4, "own_libraries", native=True, capture=True).printed_by_rank()
    forced = mpi.run(4, "own_libraries", mapping=write_mapping(CYCLE), callsites="on", capture=True)
    assert forced.slots_of_ranks() == CYCLE
    for seen, expected in zip(forced.printed_by_rank(), native):
        # A sanitizer does displace things.
        assert [line for line in seen if "libasan" in line and not mpi.build.sanitizer] == []
        assert [
            a for a, b in zip(seen, expected, strict=True) if a != b and "libasan" not in a
        ] == []


@pytest.mark.parametrize("binding", ["mpif", "use_mpi", "use_mpi_f08"])
def test_fortran_with_c_mixed_in(mpi, binding):
    job = compare(mpi, binding)
    volumes = {"p2p": (3, 12), "alltoallv": (1, 8), "neighbor": (1, 4), "rma": (1, 4)}
    assert job.traffic == {
        (rank, (rank + 1) % 4, kind): volumes[kind] for rank in range(4) for kind in volumes
    }
    calls = {
        row["function"]: (int(row["calls"]), int(row["bytes"])) for row in job.table("calls.csv")
    }
    assert [calls[name] for name in ("MPI_Scan", "MPI_Allgather", "MPI_Comm_dup")] == [
        (4, 16),
        (4, 16),
        (4, 0),
    ]


def test_python(openmpi):
    if execute([DEBIAN_PYTHON, "-c", "import mpi4py"], status=None).returncode != 0:
        pytest.skip("mpi4py is not installed")
    compare(openmpi, [DEBIAN_PYTHON, APPS / "script.py"])


def test_python_that_loads_mpi_into_a_local_scope(mpi):
    library, _ = mpi.library()
    helper = mpi.app("libplugin.so")
    script = f"import ctypes; ctypes.CDLL('{helper}', ctypes.RTLD_LOCAL).main(0, None)"
    assert library not in execute(["ldd", DEBIAN_PYTHON]).stdout
    compare(mpi, [DEBIAN_PYTHON, "-c", script])


def test_threads_are_counted_exactly(mpi):
    job = compare(mpi, "lifecycle threads", [1, 2, 0])
    assert job.traffic == {(rank, (rank + 1) % 3, "p2p"): (120, 480) for rank in range(3)}


def test_rank_0_keeps_standard_input(mpi):
    job = mpi.run(
        8, "lifecycle stdin", grid="2x4", ranks_per_node=4, stdin="a line\n", capture=True
    )
    assert job.summary["remapped"]
    assert "read a line" in job.printed_by_rank()[0]


def test_a_search_and_the_programs_floating_point_mode_leave_each_other_alone(mpi):
    settings = {"grid": "3x4", "ranks_per_node": 3, "network": "mesh:4", "capture": True}
    plain, rounding = (mpi.run(12, f"lifecycle {mode}", **settings) for mode in ("", "rounding"))
    assert rounding.mapping == plain.mapping
    # Some MPIs raise a flag themselves as they start.
    native = mpi.run(2, "lifecycle rounding", native=True, capture=True).printed_by_slot()[0]
    assert native[2].endswith("= 1")
    assert all(lines[2:4] == native[2:4] for lines in rounding.printed_by_slot())


def test_ranks_stay_within_their_programs(mpi):
    settings = {"grid": "3x4", "ranks_per_node": 4}
    job = mpi.launch(
        [(8, "lifecycle first", settings), (4, "lifecycle second", settings)], capture=True
    )
    assert sorted(job.slots_of_ranks()[:8]) == list(range(8))
    settings = {"mapping": write_mapping([1, 2, 3, 0])}
    job = mpi.launch(
        [(3, "lifecycle first", settings), (1, "lifecycle second", settings)], capture=True
    )
    assert job.slots_of_ranks() == [0, 1, 2, 3] and "another program" in job.warnings[0]


@needs_real_processor
def test_spawned_children_take_neither_mapping_nor_logs(mpi):
    settings = [
        *mpi.preload(),
        f"GEORANK_MAPPING={write_mapping([1, 2, 0])}",
        "GEORANK_OUTPUT=logs",
    ]
    flags = [
        word
        for entry in settings
        for word in (["-x", entry] if mpi.name == "openmpi" else ["-genv", *entry.split("=", 1)])
    ]
    job = mpi.run(3, "lifecycle spawn", native=True, flags=flags)
    if "cannot spawn" in job.done.stdout:
        pytest.skip("this MPI cannot spawn")
    assert all(f"child's rank and slot = {rank} {rank}" in job.done.stdout for rank in range(3))
    assert sum("logs are in" in line for line in job.messages) == 1


@pytest.fixture
def sessions(mpi):
    if "MPI_Session_init" not in execute(["nm", "-D", mpi.app("lifecycle")]).stdout:
        pytest.skip("this MPI has no sessions")


def test_a_sessions_only_program_is_passed_through(mpi, sessions):
    job = mpi.run(4, "lifecycle session", mapping=write_mapping(CYCLE), capture=True)
    assert job.slots_of_ranks() == [0, 1, 2, 3] and not job.messages


def test_a_session_agrees_with_the_world(mpi, sessions):
    compare(mpi, "lifecycle world-and-session")


def test_a_session_that_is_never_finalized_costs_no_logs(mpi, sessions):
    # The launcher may end the other ranks when the first one exits, with or without the preload.
    job = mpi.run(4, "lifecycle open-session", mapping=write_mapping(CYCLE), status=None)
    assert job.mapping == CYCLE and not job.warnings
    assert job.traffic == {(rank, (rank + 1) % 4, "p2p"): (1, 4) for rank in range(4)}


def test_abort_keeps_its_status(mpi):
    native = mpi.run(4, "lifecycle abort", native=True, status="fails")
    mpi.run(4, "lifecycle abort", mapping=write_mapping(CYCLE), status=native.done.returncode)
