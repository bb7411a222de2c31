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


@pytest.fixture(scope="session")
def build(request):
    return Build(request.config.getoption("--build"))


def find_mpi(build, name):
    if not build.shim(name).exists():
        pytest.skip(f"no shim was built for {name}")
    return Mpi(build, name)


@pytest.fixture(params=["openmpi", "mpich"])
def mpi(request, build):
    return find_mpi(build, request.param)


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
