"""One installation serves every MPI of a family, whatever release it was built with."""

import os
import re
import shutil
import socket
from pathlib import Path

import pytest

from cluster import running_cluster
from jobs import APPS, CYCLE, DEBIAN_PYTHON, ROOT, Job, Mpi, execute, need
from jobs import run_with_store, write_mapping
from vendors import Vendor, environment, unpack_archive

MPIS = ["impi", "mvapich", "mpich", "openmpi", "debian-mpich", "debian-openmpi"]


@pytest.fixture(autouse=True)
def plain_build(build):
    if build.sanitizer:
        pytest.skip("sanitized builds are not shipped")


def programs_of(mpi):
    """In C, Fortran and Python. In the launcher's order, each has more traffic between nodes."""
    programs = [[mpi.app("halo"), "2x4", "cells=20000"], [mpi.app("ghost"), 4, 2, 1, 50]]
    if isinstance(mpi, Vendor):
        return [*programs, [*mpi.python_start, APPS / "ring.py"]]
    if mpi.name == "openmpi":
        return [*programs, [DEBIAN_PYTHON, APPS / "ring.py"]]
    # Debian's mpi4py is for Open MPI. conda-forge's finds Debian's MPICH under MPICH's own name.
    prefix = environment("mpich")
    shutil.copytree(next(prefix.glob("lib/python3*/site-packages/mpi4py")), "python/mpi4py")
    Path("python/libmpi.so.12").symlink_to(mpi.library()[1])
    variables = [f"{name}={Path('python').resolve()}" for name in ("PYTHONPATH", "LD_LIBRARY_PATH")]
    return [*programs, ["env", *variables, prefix / "bin" / "python", APPS / "ring.py"]]


def answer_of(job):
    return re.sub(r"[\d.]+ s\b", "", job.done.stdout)


@pytest.mark.parametrize("installation", ["build", "archive"])
@pytest.mark.parametrize("name", MPIS)
def test_c_fortran_and_python_are_recorded_and_then_placed(build, name, installation):
    is_debians = name.startswith("debian-")
    mpi = Mpi(build, name.removeprefix("debian-")) if is_debians else Vendor(build, name)
    prefix = unpack_archive(Path("unpacked")) if installation == "archive" else build.folder
    mpi.shim = next(prefix.glob("lib*/libgeorank.so"))
    programs = programs_of(mpi)
    for command in programs:
        first, second = (run_with_store(mpi, 8, command, 4, store="store") for _ in range(2))
        assert not first.warnings and not second.warnings
        assert first.summary["moved_ranks"] == 0 and second.counted_off_node_share() <= 0.5
        assert answer_of(first) == answer_of(second) != ""
    doctor = [*getattr(mpi, "start", []), prefix / "bin" / "georank", "doctor", "--store", "store"]
    told = execute([*doctor, "--", *programs[0]]).stdout
    assert str(mpi.library()[1]) in told and "placed by" in told


def test_run_and_doctor_serve_mvapich_and_python(build):
    mpi = Vendor(build, "mvapich")
    run = [build.command, "run", "--grid", "2x4", "--ranks-per-node", 4, "--output", "logs", "--"]
    done = mpi.run(8, [*run, mpi.app("halo"), "2x4"], native=True).done
    assert Job(done, "logs").counted_off_node_share() == 0.5
    told = build.georank("doctor", environment("impi") / "bin" / "python").stdout
    assert re.search(r"MPI +MPICH, in \S*/impi/\S*libmpi\.so\.12", told)


def rename_mpich(mpi, soname):
    """Returns a copy of halo whose MPI has this name, as the start of a command."""
    old, path = mpi.library()
    shutil.copy(path, soname)
    shutil.copy(mpi.app("halo"), "halo")
    execute([need("patchelf"), "--set-soname", soname, soname])
    execute(["patchelf", "--replace-needed", old, soname, "halo"])
    execute(["patchelf", "--set-rpath", "$ORIGIN", "halo"])
    return Path("halo").resolve()


@pytest.mark.parametrize(
    "compiler", ["cray", "gnu", "gnu_91", "gnu_123", "intel", "nvidia", "aocc", "amd"]
)
def test_an_mpich_under_each_of_crays_names_is_placed(mpich, one_library, compiler):
    halo = rename_mpich(mpich, f"libmpi_{compiler}.so.12")
    assert mpich.library()[0] not in execute(["ldd", halo]).stdout
    job = mpich.run(4, [halo, "2x2"], mapping=write_mapping(CYCLE))
    assert job.mapping == CYCLE and "0 wrong values" in job.done.stdout and not job.warnings


def test_jax_and_mpi4py_agree_on_the_numbers_of_the_processes(build):
    mpi = Vendor(build, "openmpi")
    mpi.shim = build.shim()
    for _ in range(2):
        with socket.socket() as finder:
            finder.bind(("127.0.0.1", 0))
            port = finder.getsockname()[1]
        # JAX knows Open MPI's launcher by this variable, which version 5 no longer sets.
        command = ["env", "OMPI_MCA_orte_hnp_uri=1", mpi.python, APPS / "shards.py", port]
        job = mpi.run(4, command, profile="p", ranks_per_node=2)
        assert "shards [0, 1, 2, 3]" in job.done.stdout and job.summary["moved_ranks"] == 0
        assert "JAX" in job.done.stderr


def test_an_ordinary_user_runs_the_archive_on_an_old_system(build):
    """The system has glibc 2.17 and Intel MPI, which needs nothing else."""
    if os.geteuid() != 0:
        pytest.skip("a system of its own needs root")
    mpi = Vendor(build, "impi")
    tools = environment("tools")
    shutil.copytree(next(tools.glob("x86_64*/sysroot/lib64")), "root/lib64", symlinks=True)
    shutil.copy(tools / "lib" / "libgcc_s.so.1", "root/lib64")
    for folder in ("proc", "sys", "dev", "tmp", "home", "mpi", "etc"):
        Path("root", folder).mkdir()
    Path("root/etc/hosts").write_text(f"127.0.0.1 localhost {socket.gethostname()}\n")
    shutil.copy(next(ROOT.glob("build-archive/georank-*.tar.gz")), "root/home/georank.tar.gz")
    old_compiler = [tools / "bin" / "x86_64-conda-linux-gnu-gcc", f"-I{mpi.headers}"]
    execute([*old_compiler, APPS / "halo.c", mpi.prefix / "lib/libmpi.so", "-o", "root/home/halo"])
    Path("root/home/nodes.yaml").write_text(
        "- topology: t\n  cluster_default: true\n  tree:\n    switches:\n"
        "      - switch: leaf\n        nodes: n[1-2]\n"
    )
    user = "--reuid=65534 --regid=65534 --clear-groups"
    Path("job.sh").write_text(f"""chown 65534 root/home root/tmp
        for folder in proc sys dev; do mount --rbind /$folder root/$folder; done
        mount --bind {mpi.prefix} root/mpi
        (cd root/home && setpriv {user} tar -xf georank.tar.gz && mv georank-1* prefix)
        inside() {{
          env -i HOME=/home PATH=/mpi/bin I_MPI_ROOT=/mpi I_MPI_FABRICS=shm I_MPI_WAIT_MODE=1 \\
            {need("unshare")} --root=root --wd=/home --setgid=65534 --setuid=65534 "$@"
        }}
        inside /home/prefix/bin/georank doctor --nodes nodes.yaml --ranks-per-node 1
        for run in first second; do
          inside /mpi/bin/mpiexec -genv LD_LIBRARY_PATH /mpi/lib -n 8 prefix/bin/georank run \\
            --store on --ranks-per-node 4 --callsites on --output $run -- ./halo 2x4 cells=20000
        done""")
    done = execute(["unshare", "--mount", "sh", "-e", "job.sh"])
    assert done.stdout.count("0 wrong values") == 2 and "lists 2 hosts" in done.stdout
    second = Job(done, "root/home/second")
    assert not second.warnings and second.counted_off_node_share() == 0.5
    assert second.folder.stat().st_uid == 65534 and second.table("callsites.csv")


@pytest.mark.parametrize("block, is_known", [(200000, True), (1000000, False)])
def test_intel_mpis_broadcast_is_known_or_else_no_worst_case_is_told_as_a_fact(
    build, block, is_known
):
    mpi = Vendor(build, "impi")
    mpi.shim = build.shim()
    command = [mpi.app("tempted"), 40, 8, 100000, "bcast", block]
    with running_cluster(4) as cluster:
        mpi.launcher = cluster.intel_launcher(Path.cwd(), mpi.prefix, 4, 4)
        mpi.launcher[-2:] = []

        def run(**settings):
            before = cluster.bytes_sent()[0]
            return mpi.run(16, command, **settings), cluster.bytes_sent()[0] - before

        (_, before), (job, after) = run(profile="p"), run(profile="p")
        if is_known:
            assert after / before == pytest.approx(job.off_node_share(), abs=0.05)
            assert after < 0.5 * before
            return
        assert after < 1.03 * before
        job, _ = run(mapping=write_mapping([rank % 4 * 4 + rank // 4 for rank in range(16)]))
    assert "at worst" in job.done.stderr and "adapters counted" in job.done.stderr
    assert "did harm" not in job.done.stderr
