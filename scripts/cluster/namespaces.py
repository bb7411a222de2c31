"""A cluster of network namespaces. None of them has a link to the host's own network."""

import json
import os
import re
import shutil
import signal
import subprocess
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

SUBNET = "10.77.0.0/24"

# Stands in for ssh. It gives each node a host name, and its place as Slurm would tell it.
AGENT = """#!/bin/sh
while [ "${{1#-}}" != "$1" ]; do shift; done
node=$((${{1##*.}} - 1))
shift
leaf=$(echo "{leaves}" | cut -s -d , -f $((node + 1)))
if [ -n "$leaf" ]; then
  export SLURM_TOPOLOGY_ADDR="top.leaf$leaf.n$node"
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


@dataclass(frozen=True)
class Switches:
    """Leaf switches, each of which has an uplink to the first."""

    leaf_of_node: tuple[int, ...] = ()
    """Empty for one switch, or for the odd nodes on a second if there is an uplink's setting."""
    rate: str | None = None
    delay: int | None = None
    """In milliseconds each way. With 0, a round trip still takes about 0.1 ms longer."""
    are_hidden: bool = False


class Cluster:
    """Nodes whose links have this `rate`."""

    def __init__(self, nodes: int, rate: str | None, switches: Switches = Switches()) -> None:
        self.nodes, self.rate, self.switches = nodes, rate, switches
        has_uplink = switches.rate is not None or switches.delay is not None
        self.leaf_of_node = switches.leaf_of_node or [n % 2 * has_uplink for n in range(nodes)]
        self.leaves = max(self.leaf_of_node) + 1
        # The filter that delays packets drops jumbo frames.
        self.mtu = 9000 if switches.delay is None else 1500
        self.prefix = f"georank{os.getpid()}"
        self.head = f"{self.prefix}-head"
        self.namespaces: list[str] = []
        self.sockets = tempfile.TemporaryDirectory()
        self.filters: list[subprocess.Popen[bytes]] = []

    def start(self) -> None:
        delaying = ("vde_switch", "wirefilter") if self.switches.delay is not None else ()
        for tool in ("ip", "tc", "unshare", *delaying):
            if shutil.which(tool) is None:
                raise Unavailable(f"{tool} is not installed")
        self.add_namespace(self.head)
        for leaf in range(self.leaves):
            run(f"ip -n {self.head} link add leaf{leaf} up mtu {self.mtu} type bridge")
        run(f"ip -n {self.head} address add 10.77.0.254/24 dev leaf0")
        for leaf in range(1, self.leaves):
            self.add_uplink(leaf)
        for node, leaf in enumerate(self.leaf_of_node):
            namespace = f"{self.prefix}-n{node}"
            self.add_namespace(namespace)
            self.connect(f"port{node}", f"leaf{leaf}", namespace, "eth0", self.rate)
            run(f"ip -n {namespace} address add {self.address(node)}/24 dev eth0")

    def add_uplink(self, leaf: int) -> None:
        self.connect(f"up{leaf}", f"leaf{leaf}", self.head, f"up{leaf}-top", self.switches.rate)
        if self.switches.delay is None:
            run(f"ip -n {self.head} link set up{leaf}-top master leaf0")
            return
        # Not every kernel can delay packets, so they go through a filter between two taps.
        run(f"ip -n {self.head} link add middle{leaf} up mtu {self.mtu} type bridge")
        run(f"ip -n {self.head} link set up{leaf}-top master middle{leaf}")
        for tap, bridge in ((f"near{leaf}", f"middle{leaf}"), (f"far{leaf}", "leaf0")):
            run(f"ip -n {self.head} tuntap add {tap} mode tap")
            run(f"ip -n {self.head} link set {tap} up mtu {self.mtu} master {bridge}")
        socket = Path(self.sockets.name, str(leaf))
        self.start_filter(f"vde_switch --hub --tap near{leaf} --sock {socket}")
        deadline = time.monotonic() + 10
        while not (socket / "ctl").exists():
            if time.monotonic() > deadline:
                raise Unavailable("vde_switch does not start")
            time.sleep(0.01)
        self.start_filter(f"wirefilter -v {socket}:tap://far{leaf} -d {self.switches.delay}")

    def start_filter(self, command: str) -> None:
        # Both end with their input, and so with this process.
        words, quiet = ["ip", "netns", "exec", self.head, *command.split()], subprocess.DEVNULL
        process = subprocess.Popen(words, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet)
        self.filters.append(process)

    def stop(self) -> None:
        while self.namespaces:
            namespace = self.namespaces.pop()
            with suppress(Unavailable):
                # Only what this script started can be in its namespaces.
                for process in run(f"ip netns pids {namespace}").split():
                    with suppress(ProcessLookupError):
                        os.kill(int(process), signal.SIGKILL)
                run(f"ip netns delete {namespace}")
        while self.filters:
            self.filters.pop().communicate()
        self.sockets.cleanup()

    def add_namespace(self, name: str) -> None:
        run(f"ip netns add {name}")
        self.namespaces.append(name)
        run(f"ip -n {name} link set lo up")

    def connect(
        self, port: str, switch: str, namespace: str, device: str, rate: str | None
    ) -> None:
        peer = f"peer name {device} mtu {self.mtu} netns {namespace}"
        run(f"ip -n {self.head} link add {port} mtu {self.mtu} type veth {peer}")
        run(f"ip -n {self.head} link set {port} master {switch}")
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

    def write_agent(self, folder: Path) -> Path:
        agent = folder / "agent"
        told = self.leaf_of_node if self.leaves > 1 and not self.switches.are_hidden else []
        agent.write_text(AGENT.format(prefix=self.prefix, leaves=",".join(map(str, told))))
        agent.chmod(0o755)
        return agent

    def intel_launcher(self, folder: Path, prefix: Path, nodes: int, per_node: int) -> list[str]:
        """The command of the Intel MPI in `prefix` to start a job on the first `nodes`."""
        variables = f"I_MPI_ROOT={prefix} LD_LIBRARY_PATH={prefix}/lib I_MPI_FABRICS=shm:ofi"
        variables += f" FI_PROVIDER_PATH={prefix}/lib FI_PROVIDER=tcp FI_TCP_IFACE=eth0"
        variables += " I_MPI_PIN=off I_MPI_THREAD_YIELD=2 I_MPI_SPIN_COUNT=1"
        hosts = ",".join(map(self.address, range(nodes)))
        return (
            f"ip netns exec {self.head} env {variables} {prefix}/bin/mpiexec -bootstrap ssh"
            f" -bootstrap-exec {self.write_agent(folder)} -iface leaf0 -genv I_MPI_HYDRA_IFACE eth0"
            f" -hosts {hosts} -ppn {per_node} -n {nodes * per_node}"
        ).split()

    def launcher(self, folder: Path, slots: list[int]) -> list[str]:
        """Open MPI's command to start a job on all nodes. It keeps its files in `folder`."""
        agent = self.write_agent(folder)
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
