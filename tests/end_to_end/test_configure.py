"""What configuring says when the system is not as it should be."""

from pathlib import Path

from jobs import ROOT, execute, need


def configure(*options, status=0):
    return execute(
        ["cmake", "-S", ROOT, "-B", "out", "-DBUILD_TESTING=OFF", *options], status=status
    )


def write_program(name, text):
    Path(name).write_text(f"#!/bin/sh\n{text}\n")
    Path(name).chmod(0o755)
    return Path(name).resolve()


def test_two_mpis_of_one_family_share_a_shim(mpich):
    second = write_program("mpiicc", f'exec {need("mpicc.mpich")} "$@"')
    told = configure(f"-DGEORANK_MPI_COMPILERS=mpicc.mpich;{second}").stdout
    assert "shim for mpich, from" in told and "also serves" in told


def test_configuring_names_all_that_is_wrong_at_once(openmpi):
    broken = write_program("broken", "echo no licence server >&2; exit 1")
    hidden = [f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in ("spdlog", "CLI11")]
    done = configure(f"-DGEORANK_MPI_COMPILERS=absent-cc;{broken}", *hidden, status=1)
    for part in ("absent-cc is not found", "no licence server", "spdlog-devel", "libcli11-dev"):
        assert part in " ".join(done.stderr.split())


def test_configuring_stops_on_an_old_compiler():
    old = write_program("g++-8", 'exec g++ -w -U__GNUC__ -D__GNUC__=8 "$@"')
    assert "needs GCC 11" in configure(f"-DCMAKE_CXX_COMPILER={old}", status=1).stderr
