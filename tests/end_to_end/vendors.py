"""conda-forge's MPIs and the archive, which scripts/test makes where micromamba is installed."""

import re
import shutil
from pathlib import Path

import pytest

from jobs import APPS, ROOT, Mpi, execute

ABSENCE = "is not there; scripts/test makes it where micromamba is installed"


def environment(name):
    prefix = ROOT / "build-conda" / name
    return prefix if (prefix / "packages").exists() else pytest.skip(f"{prefix} {ABSENCE}")


def unpack_archive(folder):
    """Returns the installation's prefix."""
    archive = next(ROOT.glob("build-archive/georank-*.tar.gz"), None)
    if archive is None:
        pytest.skip(f"the archive {ABSENCE}")
    folder.mkdir()
    execute(["tar", "-C", folder, "-xf", archive])
    return next(folder.resolve().iterdir())


class Vendor(Mpi):
    """Its programs are built in the working folder."""

    def __init__(self, build, name):
        self.prefix = environment(name)
        super().__init__(build, "openmpi" if name == "openmpi" else "mpich")
        self.apps = Path.cwd()
        flags = [word.replace("vader", "sm") for word in self.launcher[1:]]
        variables = [f"LD_LIBRARY_PATH={self.prefix}/lib", "UCX_TLS=self,sm", "FI_PROVIDER=tcp"]
        # Intel's runtime comes without headers, and MVAPICH without an mpi4py. MPICH's serve both.
        self.headers = environment("mpich" if name == "impi" else name) / "include"
        self.python = environment("mpich" if name == "mvapich" else name) / "bin" / "python"
        self.python_start = [self.python]
        if name == "impi":
            variables += [f"I_MPI_ROOT={self.prefix}", "I_MPI_FABRICS=shm", "I_MPI_WAIT_MODE=1"]
        if name == "mvapich":
            self.python_start = ["env", f"PYTHONPATH={self.copy_mpi4py()}", self.python]
        self.start = ["env", *variables]
        self.launcher = [*self.start, self.prefix / "bin" / "mpiexec", *flags]

    def copy_mpi4py(self):
        """The copy names this MPI's library in place of MPICH's."""
        source = next(self.python.parents[1].glob("lib/python3*/site-packages/mpi4py"))
        module = next(shutil.copytree(source, self.apps / "python" / "mpi4py").glob("MPI.*.so"))
        module.write_bytes(module.read_bytes().replace(b"libmpi.so.12\0", b"libmpi.so.0\0\0"))
        return self.apps / "python"

    def app(self, name):
        path = self.apps / name
        if path.exists():
            return path
        libraries = [f"-L{self.prefix}/lib", "-lmpi", "-Wl,--allow-shlib-undefined"]
        sources = [APPS / f"{name}.c"]
        if name == "ghost":
            fortran = "-lmpi_mpifh" if self.name == "openmpi" else "-lmpifort"
            sources = [APPS / "ghost_main.c", APPS / "ghost_exchange.f90", fortran]
            sources += ["-fallow-argument-mismatch", "-w"]
        execute(["gfortran", f"-I{self.headers}", *sources, *libraries, "-o", path])
        return path

    def library(self):
        loaded = execute([*self.start, "ldd", self.app("halo")]).stdout
        soname, path = re.search(r"(libmpi\.so\S*) => (\S+)", loaded).groups()
        return soname, Path(path)
