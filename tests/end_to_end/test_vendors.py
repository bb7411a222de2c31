"""Mocks of MPIs that are laid out as vendors' are, made from the MPICH that is installed."""

import re
from pathlib import Path

import pytest

from jobs import ROOT, execute, need


def write_wrapper(path, command):
    path.write_text(f"#!/bin/sh\nexec {command}\n")
    path.chmod(0o755)


@pytest.mark.parametrize(
    "c_wrapper, fortran_wrapper, c_library, fortran_library",
    [
        pytest.param("mpiicc", "mpiifort", "release/libmpi.so", "libmpifort.so", id="intel"),
        pytest.param("cc", "ftn", "libmpi_gnu_123.so", "f/libvendor_gnu_123.so", id="cray"),
        pytest.param("mpicc", None, "release/libmpi.so", "libmpifort.so", id="no-compiler"),
    ],
)
def test_fortran_libraries_are_found(mpich, c_wrapper, fortran_wrapper, c_library, fortran_library):
    fortran = re.search(r"/\S*/libmpi(ch)?fort\S*", execute(["ldd", mpich.app("mpif")]).stdout)[0]
    c_library = Path("lib", c_library).resolve()
    fortran_library = Path("lib", fortran_library).resolve()
    for copy, source in ((c_library, mpich.library()[1]), (fortran_library, Path(fortran))):
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_bytes(source.read_bytes())
    shown = execute([mpich.launcher[0].replace("mpiexec", "mpicc"), "-show"]).stdout
    includes = " ".join(re.findall(r"-I\S+", shown))
    folder = Path("bin").resolve()
    folder.mkdir()
    write_wrapper(folder / c_wrapper, f'{need("gcc")} {includes} "$@" {c_library}')
    if fortran_wrapper:
        linking = f'{need("gfortran")} "$@" {fortran_library} {c_library}'
        write_wrapper(folder / fortran_wrapper, linking)

    Path("CMakeLists.txt").write_text(
        f"cmake_minimum_required(VERSION 3.21)\nproject(probe C)\n"
        f"list(APPEND CMAKE_MODULE_PATH {ROOT}/cmake)\ninclude(FindMpis)\n"
        'file(WRITE found.txt "${GEORANK_mpich_LIBRARIES}")\n'
    )
    execute(["cmake", "-B", "out", f"-DGEORANK_MPI_COMPILERS={folder / c_wrapper}"])
    found = [Path(path).resolve() for path in Path("found.txt").read_text().split(";")]
    assert found == [c_library, fortran_library]
