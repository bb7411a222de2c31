"""Fixtures that start real jobs. Each test works in a folder of its own."""

import os
from pathlib import Path

import pytest

from jobs import Build, Mpi


def pytest_addoption(parser):
    parser.addoption(
        "--build", type=lambda text: Path(text).resolve(), default="build", help="the build folder"
    )


@pytest.fixture(autouse=True)
def clean_slate(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in [name for name in os.environ if name.startswith(("GEORANK_", "SLURM"))]:
        monkeypatch.delenv(name)
    # The machine's own GPUs would constrain every placement.
    monkeypatch.setenv("CUDA_VISIBLE_DEVICES", "")
    # No job here uses an adapter, and MPI's scan of the PCI bus takes a fifth of a short one.
    monkeypatch.setenv("HWLOC_COMPONENTS", "-pci,-linux:pci,-linux:io")


@pytest.fixture
def synthetic_layouts(monkeypatch):
    """hwloc obeys HWLOC_SYNTHETIC only while its components are left alone."""
    monkeypatch.delenv("HWLOC_COMPONENTS")


@pytest.fixture(scope="session")
def build(request):
    return Build(request.config.getoption("--build"))


def find_mpi(build, name, family=None):
    if not build.shim(family or name).exists():
        pytest.skip(f"no shim was built for {family or name}")
    return Mpi(build, name, family)


def pytest_generate_tests(metafunc):
    """A test of `mpi` runs on both MPIs, and on the standard ABI of each that has one."""
    if "mpi" in metafunc.fixturenames:
        folders = Path(metafunc.config.getoption("--build")).glob("tests/apps/abi/on-*")
        names = ["openmpi", "mpich", *sorted(f"abi-{folder.name}" for folder in folders)]
        metafunc.parametrize("mpi", names, indirect=True)


@pytest.fixture
def mpi(request, build, monkeypatch):
    family, _, name = request.param.rpartition("-on-")
    if family:
        monkeypatch.setenv("LD_LIBRARY_PATH", str(build.folder / f"tests/apps/abi/on-{name}"))
    return find_mpi(build, name, family)


@pytest.fixture
def openmpi(build):
    return find_mpi(build, "openmpi")


@pytest.fixture
def mpich(build):
    return find_mpi(build, "mpich")


@pytest.fixture
def one_library(request, build):
    """Makes the test's jobs preload libgeorank.so."""
    for name in {"mpi", "openmpi", "mpich"}.intersection(request.fixturenames):
        request.getfixturevalue(name).shim = build.shim()
