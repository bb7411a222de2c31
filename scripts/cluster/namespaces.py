"""A cluster of network namespaces. None of them has a link to the host's own network."""

import json
import os
import re
import shutil
import signal
import subprocess
from contextlib import suppress
from pathlib import Path

SUBNET = "10.77.0.0/24"

# Stands in for ssh. It gives each node a host name, and its place as Slurm would tell it.
AGENT = """#!/bin/sh
while [ "${{1#-}}" != "$1" ]; do shift; done
node=$((${{1##*.}} - 1))
shift
if [ {leaves} -gt 1 ]; then
  export SLURM_TOPOLOGY_ADDR="top.leaf$((node % 2)).n$node"
  export SLURM_TOPOLOGY_ADDR_PATTERN=switch.switch.node
fi
exec ip netns exec "{prefix}-n$node" unshare --uts sh -c "hostname n$node; $*"
"""


class Unavailable(Exception):
    """This machine or user cannot make the cluster."""


def run(command: str) -> str:
    done = subprocess.run(command.split(), capture_output=True, text=True)
    if done.returncode != 0:
        raise Unavailable(f"`{command}` failed: {done.stderr.strip()}")
    return done.stdout


class Cluster:
    """Nodes on one switch. With an `uplink` rate, the odd ones are on a second switch."""

    def __init__(self, nodes: int, rate: str | None, uplink: str | None) -> None:
        self.nodes, self.rate, self.uplink = nodes, rate, uplink
        self.prefix = f"georank{os.getpid()}"
        self.head = f"{self.prefix}-head"
        self.namespaces: list[str] = []

    def start(self) -> None:
        for tool in ("ip", "tc", "unshare"):
            if shutil.which(tool) is None:
                raise Unavailable(f"{tool} is not installed")
        self.add_namespace(self.head)
        for leaf in range(2 if self.uplink else 1):
            run(f"ip -n {self.head} link add leaf{leaf} up mtu 9000 type bridge")
        run(f"ip -n {self.head} address add 10.77.0.254/24 dev leaf0")
        if self.uplink:
            self.connect("up0", 0, self.head, "up1", self.uplink)
            run(f"ip -n {self.head} link set up1 master leaf1")
        for node in range(self.nodes):
            namespace = f"{self.prefix}-n{node}"
            self.add_namespace(namespace)
            self.connect(
                f"port{node}", node % 2 if self.uplink else 0, namespace, "eth0", self.rate
            )
            run(f"ip -n {namespace} address add {self.address(node)}/24 dev eth0")

    def stop(self) -> None:
        while self.namespaces:
            namespace = self.namespaces.pop()
            with suppress(Unavailable):
                # Only what this script started can be in its namespaces.
                for process in run(f"ip netns pids {namespace}").split():
                    with suppress(ProcessLookupError):
                        os.kill(int(process), signal.SIGKILL)
                run(f"ip netns delete {namespace}")

    def add_namespace(self, name: str) -> None:
        run(f"ip netns add {name}")
        self.namespaces.append(name)
        run(f"ip -n {name} link set lo up")

    def connect(self, port: str, leaf: int, namespace: str, device: str, rate: str | None) -> None:
        peer = f"peer name {device} mtu 9000 netns {namespace}"
        run(f"ip -n {self.head} link add {port} mtu 9000 type veth {peer}")
        run(f"ip -n {self.head} link set {port} master leaf{leaf}")
        for owner, end in ((self.head, port), (namespace, device)):
            run(f"ip -n {owner} link set {end} up")
            if rate:
                run(
                    f"tc -n {owner} qdisc add dev {end} root tbf rate {rate} burst 128kb limit 16mb"
                )

    @staticmethod
    def address(node: int) -> str:
        return f"10.77.0.{node + 1}"

    def bytes_sent(self, header: int = 0) -> tuple[int, int]:
        """So far, by all nodes and over the uplink, less a `header` of each packet."""
        links = json.loads(run(f"ip -n {self.head} -json -statistics link"))

        def received(prefix: str) -> int:
            return sum(
                link["stats64"]["rx"]["bytes"] - header * link["stats64"]["rx"]["packets"]
                for link in links
                if link["ifname"].startswith(prefix)
            )

        return received("port"), received("up")

    def launcher(self, folder: Path, slots: list[int]) -> list[str]:
        """Open MPI's command to start a job on all nodes. It keeps its files in `folder`."""
        agent = folder / "agent"
        agent.write_text(AGENT.format(prefix=self.prefix, leaves=2 if self.uplink else 1))
        agent.chmod(0o755)
        program = shutil.which("mpiexec.openmpi") or "mpiexec"
        # Open MPI 5 has a launcher of its own, with other names for the same parameters.
        is_version_4 = re.search(r"\) [1-4]\.", run(f"{program} --version")) is not None
        remote, local = ("rsh", "vader") if is_version_4 else ("ssh", "sm")
        launching = {
            "plm": remote,
            f"plm_{remote}_agent": str(agent),
            f"plm_{remote}_no_tree_spawn": "1",
            "oob_tcp_if_include" if is_version_4 else "prte_if_include": SUBNET,
            "orte_tmpdir_base" if is_version_4 else "prte_tmpdir_base": str(folder),
            "rtc": "^hwloc",
        }
        messaging = {
            "mpi_yield_when_idle": "1",
            "pml": "ob1",
            "btl": f"self,{local},tcp",
            "btl_tcp_if_include": SUBNET,
            f"btl_{local}_backing_directory": str(folder),
        }
        flag = "--mca" if is_version_4 else "--prtemca"
        return [
            "ip",
            "netns",
            "exec",
            self.head,
            program,
            "--allow-run-as-root",
            "--leave-session-attached",
            "--bind-to",
            "none",
            "-n",
            str(sum(slots)),
            "--host",
            ",".join(f"{self.address(node)}:{count}" for node, count in enumerate(slots)),
            *(word for setting in launching.items() for word in (flag, *setting)),
            *(word for setting in messaging.items() for word in ("--mca", *setting)),
        ]
