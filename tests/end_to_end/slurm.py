"""A Slurm of the test's own, on network namespaces. It shares nothing with a site's."""

import os
import re
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import pytest

from jobs import ROOT, execute, need

sys.path.insert(0, str(ROOT / "scripts" / "cluster"))
from namespaces import Cluster, Unavailable  # noqa: E402

SETTINGS = """ClusterName=test
SlurmctldHost=head(10.77.0.254)
SlurmUser=root
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}
SlurmdSpoolDir={folder}/spool-%n
TmpFS={folder}/tmp-%n
SlurmctldPidFile={folder}/head.pid
SlurmdPidFile={folder}/%n.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
MpiDefault=none
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,bf_interval=1
ReturnToService=2
NodeName=n[0-{last}] NodeAddr=10.77.0.[1-{nodes}] CPUs={cores} RealMemory=1000
PartitionName=all Nodes=ALL Default=YES
"""

# The nodes' ranks share a few real cores, and the test runs as root.
CROWDED = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "PRTE_MCA_hwloc_default_binding_policy": "none",
    "PRTE_MCA_rmaps_default_mapping_policy": "slot",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl_tcp_if_include": "eth0",
    "OMPI_MCA_btl": "self,vader,tcp",
}


@dataclass(frozen=True)
class Slurm:
    login_node: list[str]
    """The start of a command that runs there."""
    cluster: Cluster


def on_host(cluster, host):
    """The start of a command that runs there."""
    namespace = f"{cluster.prefix}-{host}"
    # MPI names its shared memory by host and job number, and those are the same in every test.
    script = f'hostname {host}; mount -t tmpfs tmpfs /dev/shm; exec "$@"'
    return ["ip", "netns", "exec", namespace, "unshare", "-um", "sh", "-c", script, "sh"]


def wait_for(condition, what):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, f"{what}:\n{Path('slurm.log').read_text()[-3000:]}"
        time.sleep(0.2)


def write_settings(folder, nodes, cores):
    settings = SETTINGS.format(folder=folder, nodes=nodes, last=nodes - 1, cores=cores)
    (folder / "slurm.conf").write_text(settings)
    (folder / "key").write_bytes(os.urandom(64))
    (folder / "key").chmod(0o600)
    # Older releases cannot disable the plugin, but this one does nothing until it is used.
    is_new = int(re.search(r"\d+", execute([need("slurmd"), "-V"]).stdout)[0]) >= 24
    (folder / "cgroup.conf").write_text(f"CgroupPlugin={'disabled' if is_new else 'cgroup/v1'}\n")


@contextmanager
def own_slurm(nodes, cores):
    for program in ("munged", "slurmctld", "slurmd", "sbatch"):
        need(program)
    # A socket's path must be short.
    folder = Path(execute(["mktemp", "-d"]).stdout.strip())
    folder.chmod(0o755)
    cluster, daemons = Cluster(nodes, None), []

    def on(host):
        return [*on_host(cluster, host), "env", f"SLURM_CONF={folder}/slurm.conf"]

    def start(host, *words):
        with open("slurm.log", "a") as log:
            daemons.append(subprocess.Popen([*on(host), *words], stdout=log, stderr=log))

    def idle_nodes():
        return execute([*on("head"), "sinfo", "-h", "-t", "idle", "-o", "%D"], status=None).stdout

    try:
        cluster.start()
        write_settings(folder, nodes, cores)
        files = [f"--{name}-file={folder}/{name}" for name in ("key", "pid", "seed")]
        start("head", "munged", "-F", "--force", f"--socket={folder}/munge.socket", *files)
        wait_for((folder / "munge.socket").exists, "munged does not start")
        start("head", "slurmctld", "-D")
        for node in range(nodes):
            (folder / f"tmp-n{node}").mkdir()
            start(f"n{node}", "slurmd", "-D")
        wait_for(lambda: idle_nodes().strip() == str(nodes), "Slurm does not start")
        yield Slurm(on("head"), cluster)
    except Unavailable as cause:
        pytest.skip(str(cause))
    finally:
        cluster.stop()
        for daemon in daemons:
            daemon.wait()
        shutil.rmtree(folder, ignore_errors=True)
