"""Builds georank with Spack, from the clone that this file is in."""

# Spack's recipes get their words from one import.
# flake8: noqa: F403, F405

from pathlib import Path

from spack import spack_version_info
from spack.package import *


class Georank(CMakePackage):
    """Topology-aware rank placement for unmodified MPI programs."""

    git = Path(__file__).resolve().parents[4].as_uri()

    version("develop")

    variant("preload", default=False, description="Set LD_PRELOAD when loaded")

    # Spack has had the compilers as dependencies since its version 1.
    if spack_version_info >= (1,):
        depends_on("c", type="build")
        depends_on("cxx", type="build")
    depends_on("cmake@3.21:", type="build")
    depends_on("python@3.9:", type="build")
    depends_on("cli11@2:", type="build")
    depends_on("nlohmann-json@3.9:", type="build")
    depends_on("spdlog", type="build")
    depends_on("fmt", type="build")
    depends_on("libyaml")
    depends_on("zlib-api")
    depends_on("mpi")
    # The engine opens these by name when it needs them, and finds them by its run path.
    depends_on("hwloc@2.1:")
    depends_on("elfutils")
    depends_on("libunwind")

    conflicts("%gcc@:10", msg="georank is written in C++20")

    def flag_handler(self, name: str, flags: list) -> tuple:
        # georank takes only spdlog's headers, and older recipes leave out of them which fmt to use.
        if name == "cxxflags" and self.spec["spdlog"].satisfies("^fmt"):
            flags.append("-DSPDLOG_FMT_EXTERNAL")
        return flags, None, None

    def cmake_args(self) -> list:
        return [
            self.define("BUILD_TESTING", False),
            self.define("CMAKE_INSTALL_LIBDIR", "lib"),
            self.define("GEORANK_MPI_COMPILERS", self.spec["mpi"].mpicc),
        ]

    def setup_run_environment(self, env: "EnvironmentModifications") -> None:
        if self.spec.satisfies("+preload"):
            env.prepend_path("LD_PRELOAD", self.prefix.lib.join("libgeorank.so"))
