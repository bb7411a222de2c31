"""What the preload does to the dynamic linker, and to programs that it is not meant for."""

import re
from pathlib import Path

import pytest

from emulation import needs_real_processor
from jobs import CYCLE, execute, write_mapping

# The program's world must convert to Fortran's world, so this one has to see the real handle.
NOT_WRAPPED = {"MPI_Comm_c2f", "MPI_Comm_toint"}


def exported(library):
    return set(execute(["nm", "-D", "--defined-only", "-j", library]).stdout.split())


def test_every_function_that_takes_a_communicator_is_wrapped(mpi):
    Path("all.c").write_text(
        "#define OMPI_OMIT_MPI1_COMPAT_DECLS 0\n#include <mpi.h>\n"
        "#ifdef OPEN_MPI\n#include <mpi-ext.h>\n#endif\n"
    )
    # The compiler's own list of prototypes, which owes nothing to our generator.
    execute([mpi.launcher[0].replace("mpiexec", "mpicc"), "-c", "all.c", "-aux-info", "all.txt"])
    takes_comm = set(
        re.findall(r" (MPIX?_\w+) \((?:.*, )?(?:const )?MPI_Comm[,)]", Path("all.txt").read_text())
    )
    libraries = re.findall(
        r"/\S*/libmpi\S*", execute(["ldd", mpi.app("use_mpi_f08"), mpi.app("mpif")]).stdout
    )
    theirs = set().union(*map(exported, set(libraries)))
    lower = {name.lower() for name in takes_comm - NOT_WRAPPED}
    needed = {
        name
        for name in theirs
        if re.sub(r"(_cptr)?(_f08|_f08ts|_f)?(_large)?_*$", "", name.lower()) in lower
    }
    assert len(needed) > 600
    assert needed - exported(mpi.build.shim(mpi.family)) == set()


def test_only_mpi_and_georank_names_are_exported(mpi):
    shim = mpi.build.shim(mpi.family)
    names = exported(shim) | exported(shim.parent / "georank" / f"engine-{mpi.family}.so")
    others = [name for name in names if not re.match("mpix?_|georank_", name.lower())]
    # This is how the front hears of a new library.
    assert others == ["__gmon_start__"]
    assert exported(mpi.build.shim()) == {"__gmon_start__"}


def test_the_front_needs_nothing_but_glibc_2_17(mpi):
    for shim in (mpi.build.shim(), mpi.shim):
        headers = execute(["objdump", "-p", shim]).stdout
        libraries = re.findall(r"NEEDED +(\S+)", headers)
        assert all(re.match(r"libc\.so\.6|ld-linux|ld64", name) for name in libraries)
        versions = re.findall(r"GLIBC_(\S+)", headers)
        assert versions and all(re.fullmatch(r"2\.(1[0-7]|\d)(\.\d)?", v) for v in versions)
        assert "rwx" not in headers


@needs_real_processor
@pytest.mark.parametrize("binding", ["", "1"])
@pytest.mark.parametrize("is_for_all", [False, True])
def test_bystanders_are_untouched(mpi, binding, is_for_all):
    script = f"""
        ls -A
        /usr/bin/python3 -c 'import ctypes; print(1)'
        {' '.join(mpi.launcher)} -n 2 true
        grep -c libmpi /proc/self/maps"""
    done = execute(
        [
            "env",
            *mpi.preload(mpi.build.shim() if is_for_all else None),
            f"LD_BIND_NOW={binding}",
            "GEORANK_GRID=junk",
            "GEORANK_OUTPUT=logs",
            "sh",
            "-c",
            script,
        ],
        status=1,
    )
    assert (done.stdout, done.stderr, list(Path().iterdir())) == ("1\n0\n", "", [])


def test_binding_at_load_time_still_remaps(mpi):
    job = mpi.run(
        4, ["env", "LD_BIND_NOW=1", mpi.app("mpif")], mapping=write_mapping(CYCLE), capture=True
    )
    assert job.slots_of_ranks() == CYCLE


@pytest.mark.parametrize("program", ["calls", "use_mpi_f08"])
def test_the_other_mpis_shim_says_which_to_use(mpi, openmpi, mpich, program):
    other = mpich if mpi.name == "openmpi" else openmpi
    job = mpi.run(
        4, program, shim=mpi.build.shim(other.name), mapping=write_mapping(CYCLE), capture=True
    )
    assert job.slots_of_ranks() == [0, 1, 2, 3] and len(job.messages) == 1
    titles = {"openmpi": "Open MPI", "mpich": "MPICH", "abi": "the standard ABI"}
    assert f"for {titles[other.name]}, but the program uses {titles[mpi.family]}" in job.messages[0]
    assert f"libgeorank-{mpi.family}.so" in job.messages[0]


def test_the_first_of_several_shims_serves_any_mpi(mpi, openmpi, mpich):
    shims = f"{openmpi.shim}:{mpich.shim}:{mpi.build.shim()}"
    job = mpi.run(4, "halo 4", shim=shims, mapping=write_mapping(CYCLE))
    assert job.mapping == CYCLE and not job.warnings and "0 wrong values" in job.done.stdout


def test_another_tool_works_behind_the_shim_and_stops_remapping_in_front_of_it(mpi):
    shim, tool = mpi.build.shim(mpi.family), mpi.app("libtool.so")
    behind = mpi.run(4, "calls", shim=f"{shim}:{tool}", mapping=write_mapping(CYCLE), capture=True)
    assert behind.slots_of_ranks() == CYCLE and "tool: saw a barrier" in behind.done.stderr
    alone = mpi.run(4, "calls", shim=tool, capture=True)
    assert behind.printed_by_rank() == alone.printed_by_rank()
    ahead = mpi.run(4, "calls", shim=f"{tool}:{shim}", mapping=write_mapping(CYCLE), capture=True)
    assert ahead.slots_of_ranks() == [0, 1, 2, 3]
    assert len(ahead.warnings) == 1 and "libtool.so defines MPI_Barrier" in ahead.warnings[0]


def test_a_shim_on_some_ranks_only_ends_the_job_with_a_message(openmpi):
    job = openmpi.launch([(2, "halo 3", {}), (1, "halo 3", None)], status="fails")
    assert len(job.warnings) == 1 and "not preloaded on all" in job.warnings[0]
