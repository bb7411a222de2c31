"""Runs georank and MPI jobs, and reads what they leave behind."""

import csv
import json
import os
import re
import shutil
import subprocess
import tempfile
from collections import Counter
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path

import pytest

from emulation import SYSROOT, emulated

ROOT = Path(__file__).resolve().parents[2]
APPS = ROOT / "tests" / "apps"
FIXTURES = ROOT / "tests" / "fixtures"
TIMEOUT = 180
DEBIAN_PYTHON = f"{SYSROOT}/usr/bin/python3"
FORTRAN_APPS = {"ghost", "cart", "mpif", "use_mpi", "use_mpi_f08", "in_place.so"}

# Rank 0 moves too, and the permutation is not its own inverse.
CYCLE = [1, 2, 3, 0]


@contextmanager
def own_session():
    """An environment for one job. Open MPI's launchers race to make and remove a shared folder."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        yield {
            **os.environ,
            "OMPI_MCA_orte_tmpdir_base": folder,
            "PRTE_MCA_prte_tmpdir_base": folder,
        }


@contextmanager
def standard_input(words, text):
    """Options for subprocess. Hydra dies of SIGPIPE if it passes the end of its input on to a job
    that is already over, so a launcher that gets no text never sees that end."""
    if text or not any(Path(word).name.startswith("mpiexec") for word in words):
        yield {"input": text}
        return
    reading, writing = os.pipe()
    with open(reading) as source, open(writing, "w"):
        yield {"stdin": source}


def execute(command, env=None, status=0, stdin="", seconds=TIMEOUT):
    """`status` is the exit status to insist on, "fails" for any but 0, or None for any at all."""
    words = emulated([*map(str, command)])
    command = ["timeout", "-k", "5", str(seconds), *words]
    with own_session() as session, standard_input(words, stdin) as source:
        done = subprocess.run(
            command,
            env={**session, **(env or {})},
            **source,
            text=True,
            errors="replace",
            capture_output=True,
        )
    told = (
        f"{' '.join(command)} gave {done.returncode}\n{done.stdout[-3000:]}\n{done.stderr[-3000:]}"
    )
    assert done.returncode not in (124, 137), f"hung: {told}"
    assert "Sanitizer" not in done.stderr and "runtime error:" not in done.stderr, told
    assert status is None or (
        done.returncode != 0 if status == "fails" else done.returncode == status
    ), told
    return done


def need(program):
    return shutil.which(program) or pytest.skip(f"{program} is not installed")


def write_mapping(slots):
    Path("forced.txt").write_text("".join(f"{slot}\n" for slot in slots))
    return "forced.txt"


def variables(settings):
    return [f"GEORANK_{name.upper()}={value}" for name, value in settings.items()]


class Build:
    def __init__(self, folder):
        self.folder = folder
        self.command = folder / "bin" / "georank"
        Build.latest = self
        loaded = execute(["ldd", self.command]).stdout
        # A sanitizer's runtime must be loaded first. It looks for __cxa_throw as it starts.
        self.sanitizer = (
            re.findall(r"/\S*/lib(?:asan|stdc\+\+)\.so\S*", loaded) if "libasan" in loaded else []
        )

    def shim(self, mpi=None):
        """The library for one MPI, or the one for all."""
        name = f"libgeorank-{mpi}.so" if mpi else "libgeorank.so"
        return next(self.folder.glob(f"lib*/**/{name}"), self.folder / "missing")

    def georank(self, *words, **options):
        return execute([self.command, *words], **options)

    def scores(self, *words):
        return json.loads(self.georank(*words, "--json").stdout)


class Job:
    def __init__(self, done, folder):
        self.done, self.folder = done, Path(folder)
        self.messages = [line for line in done.stderr.splitlines() if line.startswith("georank: ")]
        self.warnings = [
            line for line in self.messages if re.match("georank: (warning|error)", line)
        ]
        for line in self.messages:
            if re.match(r"georank: (\S+: \d+ ranks? on|off-|time:|next:)", line):
                assert len(re.sub(r"\S*/\S*", "", line)) <= 110, line

    @property
    def details(self):
        """What the verdict leaves to the report."""
        return execute([Build.latest.command, "report", self.folder]).stdout

    @property
    def summary(self):
        return json.loads((self.folder / "summary.json").read_text())

    @property
    def mapping(self):
        return [int(word) for word in (self.folder / "mapping.txt").read_text().split()]

    def table(self, name):
        with open(self.folder / name, newline="") as file:
            return list(csv.DictReader(file))

    @property
    def traffic(self):
        return {
            (int(row["source"]), int(row["destination"]), row["kind"]): (
                int(row["messages"]),
                int(row["bytes"]),
            )
            for row in self.table("traffic.csv")
        }

    def off_node_share(self):
        return self.summary["after"]["off_node_volume"] / self.summary["before"]["off_node_volume"]

    def counted_off_node_share(self):
        """The same without what was modelled from collectives, and so exact."""
        before, after = (
            self.summary[order]["off_node_volume"] - self.summary[order]["modelled_off_node_volume"]
            for order in ("before", "after")
        )
        return after / before

    def printed_by_slot(self):
        paths = sorted(
            Path().glob(f"{self.folder.name}.printed.*"), key=lambda path: int(path.suffix[1:])
        )
        return [path.read_text().splitlines() for path in paths]

    def printed_by_rank(self):
        return sorted(self.printed_by_slot())

    def slots_of_ranks(self):
        ranks = [int(lines[0].split()[1]) for lines in self.printed_by_slot()]
        return [ranks.index(rank) for rank in range(len(ranks))]


class Mpi:
    """`name` is the implementation, and `family` is that too or else "abi"."""

    def __init__(self, build, name, family=None):
        self.build, self.name, self.family = build, name, family or name
        self.apps = build.folder / "tests" / "apps" / self.family
        self.launcher = [shutil.which(f"mpiexec.{name}") or need("mpiexec")]
        self.shim = build.shim(self.family)
        self.slot_variable = "PMI_RANK"
        if name == "openmpi":
            self.launcher += [
                "--allow-run-as-root",
                "--oversubscribe",
                "--bind-to",
                "none",
                "--mca",
                "pml",
                "ob1",
                "--mca",
                "btl",
                "self,vader,tcp",
                "--mca",
                "osc",
                "^ucx",
                "--mca",
                "btl_tcp_if_include",
                "lo",
                "--mca",
                "mpi_yield_when_idle",
                "1",
            ]
            self.slot_variable = "OMPI_COMM_WORLD_RANK"

    @cached_property
    def version(self):
        """The major version."""
        told = execute([self.launcher[0], "--version"]).stdout
        return int(re.search(r"(\d+)\.\d+", told)[1])

    def rankfile_flags(self, path):
        return ["--rankfile", path] if self.version == 4 else ["--map-by", f"rankfile:file={path}"]

    def app(self, name):
        if self.family == "abi" and name in FORTRAN_APPS:
            pytest.skip("the standard ABI has no Fortran library")
        path = self.apps / name
        assert path.exists(), f"{name} was not built for {self.family}"
        return path

    def library(self):
        """The soname and the path of this MPI's C library."""
        loaded = execute(["ldd", self.app("halo")]).stdout
        soname, path = re.search(r"(libmpi(?:ch|_abi)?\.so\S*) => (\S+)", loaded).groups()
        return soname, Path(path)

    def preload(self, shim=None):
        libraries = ":".join([*self.build.sanitizer, str(shim or self.shim)])
        return [f"LD_PRELOAD={libraries}", "ASAN_OPTIONS=detect_leaks=0"]

    def run(self, ranks, command, *, native=False, **options):
        """Options are those of `launch`, and else georank's settings."""
        own = {
            name: options.pop(name)
            for name in ("flags", "status", "stdin", "capture", "shim")
            if name in options
        }
        return self.launch([(ranks, command, None if native else options)], **own)

    def launch(self, programs, flags=(), capture=False, shim=None, **options):
        """Each program is its ranks, its command, and its settings or None for no preload."""
        if len(programs) > 1:
            trial = execute([*self.launcher, "-n", 1, "true", ":", "-n", 1, "true"], status=None)
            if trial.returncode != 0:
                pytest.skip("this launcher fails on any job of several programs, without georank")
        folder = tempfile.mkdtemp(prefix="logs-", dir=".")
        words = []
        for ranks, command, settings in programs:
            if isinstance(command, str):
                name, *arguments = command.split()
                command = [self.app(name), *arguments]
            words += [":"] * bool(words) + ["-n", ranks]
            if capture:
                words += ["sh", "-c", f'exec "$@" > {folder}.printed.${self.slot_variable}', "sh"]
            if settings is not None:
                words += ["env", *self.preload(shim), *variables({"output": folder, **settings})]
            words += command
        return Job(execute([*self.launcher, *flags, *words], **options), folder)

    def monitor(self, ranks, command, **options):
        """Also returns Open MPI's own count of messages and bytes, by pair of slots."""
        prefix = Path(tempfile.mkdtemp(dir=".")) / "count"
        launcher = self.launcher
        self.launcher = [word.replace("ob1", "ob1,monitoring") for word in launcher]
        trial = [*self.launcher, "--mca", "pml_monitoring_enable", 2, "-n", 2, self.app("halo"), 2]
        if self.version >= 6 and execute(trial, status=None).returncode != 0:
            pytest.skip("this Open MPI crashes in its own monitoring, without georank")
        job = self.run(
            ranks,
            command,
            **options,
            flags=[
                "--mca",
                "pml_monitoring_enable",
                2,
                "--mca",
                "pml_monitoring_enable_output",
                3,
                "--mca",
                "pml_monitoring_filename",
                prefix,
            ],
        )
        self.launcher = launcher
        text = "".join(path.read_text() for path in prefix.parent.iterdir())
        job.wire_bytes = bytes_between_slots(text)
        rows = re.findall(r"^E\t(\d+)\t(\d+)\t(\d+) bytes\t(\d+) msgs", text, flags=re.MULTILINE)
        return job, {(int(a), int(b)): (int(count), int(size)) for a, b, size, count in rows}

    def count(self, ranks, command, per_node, **options):
        """Runs on nodes of `per_node`, and gives the job the MPI's own `true_off_node_bytes`."""
        if self.name == "openmpi":
            job, _ = self.monitor(ranks, command, ranks_per_node=per_node, **options)
        else:
            job = self.monitor_ucx(ranks, command, per_node, **options)
        job.true_off_node_bytes = sum(
            size for (a, b), size in job.wire_bytes.items() if a // per_node != b // per_node
        )
        return job

    def monitor_ucx(self, ranks, command, per_node, **options):
        """MPICH takes each loopback address for a node."""
        if "libucp" not in execute(["ldd", self.app("halo")]).stdout:
            pytest.skip("this MPICH is not built on UCX")
        prefix = Path(tempfile.mkdtemp(dir=".")) / "count"
        hosts = ",".join(f"127.0.0.{node + 1}:{per_node}" for node in range(ranks // per_node))
        flags = ["-launcher", "fork", "-iface", "lo", "-hosts", hosts]
        flags += ["-genv", "UCX_TLS", "self,sm", "-genv", "UCX_MONITOR_FILE", prefix.resolve()]
        shim = f"{self.shim}:{self.app('libucx_monitor.so')}"
        job = self.run(ranks, command, flags=flags, shim=shim, **options)
        job.wire_bytes = bytes_between_slots(
            "".join(path.read_text() for path in prefix.parent.glob("*.prof"))
        )
        return job


def run_with_store(mpi, ranks, command, per_node, **options):
    """The job's logs are those that it has put into the store. On a busy machine, placed runs can
    look slower and the store can take a control, which is then run again."""
    job = mpi.run(ranks, command, **{"output": "", **options}, ranks_per_node=per_node)
    if "(control)" in job.done.stderr:
        return run_with_store(mpi, ranks, command, per_node, **options)
    folders = [line.split()[-1] for line in job.messages if "logs are in" in line]
    return Job(job.done, folders[0] if folders else "absent")


def bytes_between_slots(monitoring):
    counted = Counter()
    for a, b, size in re.findall(r"^[EIS]\t(\d+)\t(\d+)\t(\d+) bytes", monitoring, re.MULTILINE):
        counted[int(a), int(b)] += int(size)
    return counted


def compare(mpi, command, slots=CYCLE, **options):
    """Insists that ranks move to `slots`, and that each prints what it does without the preload."""
    native = mpi.run(len(slots), command, native=True, capture=True, **options)
    forced = mpi.run(len(slots), command, mapping=write_mapping(slots), capture=True, **options)
    assert forced.slots_of_ranks() == slots and not forced.warnings
    assert forced.printed_by_rank() == native.printed_by_rank()
    return forced


def off_node_bytes(counted, per_node):
    return sum(size for (a, b), (_, size) in counted.items() if a // per_node != b // per_node)


def by_slots(job):
    slots = job.mapping
    return {
        (slots[a], slots[b]): volume
        for (a, b, kind), volume in job.traffic.items()
        if kind == "p2p"
    }


def totals(messages):
    """From (source, destination, kind, bytes) for each message to the rows of traffic.csv."""
    counts, sizes = Counter(), Counter()
    for *key, size in messages:
        counts[tuple(key)] += 1
        sizes[tuple(key)] += size
    return {key: (counts[key], sizes[key]) for key in counts}
