"""Files of sites and of other tools, through the command and in jobs."""

import gzip
import json
import shutil
import subprocess
from pathlib import Path

import pytest

from jobs import FIXTURES, execute

TWO_PODS = "host,leaf,pod,ip\n" + "".join(
    f"n{host},l{host // 2},p{host // 4},10.0.0.{host}\n" for host in range(8)
)


def write(name, text):
    Path(name).write_text(text)
    return name


def test_a_hostfile_gives_uneven_slots(build):
    hosts = write("machines", "a slots=3\nb slots=1\n")
    build.georank("map", "--grid", 4, "--hosts", hosts, "--format", "slurm", "-o", "placed")
    assert sorted(Path("placed").read_text().split()) == ["a", "a", "a", "b"]


@pytest.mark.parametrize("variable", ["SLURM_JOB_NODELIST", "PBS_NODEFILE", "LSB_DJOB_HOSTFILE"])
def test_an_allocation_without_hosts_names_its_variable(build, variable):
    assert f"${variable}" in build.georank("score", "--grid", 2, env={variable: "a"}).stderr
    assert build.georank("score", "--grid", 2, "--hosts", "a,b", env={variable: "a"}).stderr == ""


def test_host_pattern_places_hosts_offline(build):
    words = ["--grid", 2, "--host-pattern", r"(r\d+)(i\d+)n\d+", "--hosts", "r1i0n0,r1i1n0"]
    assert build.scores("score", *words)["default"]["hops"] == 4


def test_doctor_shows_the_levels_and_goes_by_slurms_name(build):
    words = ["doctor", "--nodes", write("nodes.csv", TWO_PODS)]
    told = build.georank(*words, env={"SLURMD_NODENAME": "n5"}, status=None).stdout
    for part in ("pod: 2 switches", "leaf: 4 switches", "'ip' is not used", "p1 / l2"):
        assert part in told
    elsewhere = build.georank(*words, status=2)
    assert "leaf: 4 switches" in elsewhere.stdout and "does not list the host" in elsewhere.stderr


def test_a_log_folder_is_a_graph_of_all_its_ranks(build):
    shutil.copytree(FIXTURES / "logs-v1", "logs")
    write("logs/traffic.csv", "source,destination,kind,messages,bytes\n0,5,p2p,1,70\n")
    for graph in ("logs", "logs/traffic.csv"):
        scores = build.scores("score", "--graph", graph, "--ranks-per-node", 4)
        assert "16 ranks" in scores["pattern"] and scores["default"]["off_node_volume"] == 70


def test_open_mpis_monitoring_files_are_a_graph(openmpi, build):
    _, counted = openmpi.monitor(4, "halo 4", native=True)
    folder = next(Path().glob("*/count.0.prof")).parent
    sent = sum(size for _, size in counted.values())
    for graph in (folder, folder / "count"):
        volume = build.scores("score", "--graph", graph)["default"]["off_node_volume"]
        assert sent <= volume < 1.1 * sent


def test_any_input_may_be_gzipped(build):
    inputs = {"nodes": TWO_PODS, "hosts": "n0:1\nn7:1\n", "graph": "2 1\n2\n1\n", "mapping": "1\n0"}
    words = []
    for name, text in inputs.items():
        data = text.encode("utf-16")
        Path(name).write_bytes(gzip.compress(data[:5]) + gzip.compress(data[5:]))
        words += [f"--{name}", name]
    assert build.scores("score", *words)["mapped"]["hops"] == 6
    Path("graph").write_bytes(Path("graph").read_bytes()[:-9])
    assert "cut short" in build.georank("score", *words, status=2).stderr


def test_a_gzip_past_the_limit_is_refused_in_little_memory(build):
    if build.sanitizer:
        pytest.skip("a sanitizer reserves more address space than the cap")
    Path("large.gz").write_bytes(gzip.compress(b"0 1\n" * 2**20) * 513)
    capped = ["sh", "-c", 'ulimit -v 200000; exec "$@"', "sh", build.command]
    done = execute([*capped, "score", "--graph", "large.gz"], status=2)
    assert "large.gz: unpacks past the limit of 2 GiB" in done.stderr


def test_wrap_reaches_the_job_and_its_report(mpi, build):
    ring = {"grid": 4, "periodic": 1, "ranks_per_node": 1, "traffic": "off"}
    job = mpi.run(4, "halo 4", network="torus:4", wrap=0, **ring)
    assert job.summary["before"]["hops"] == 6
    assert json.loads((job.folder / "machine.json").read_text())["wrap"] == [False]
    assert "torus:4 with wrap 0" in build.georank("report", job.folder).stdout


def test_a_job_keeps_rings_together(mpich):
    if subprocess.run(["sh", "-c", "unshare --uts true"], capture_output=True).returncode != 0:
        pytest.skip("host names cannot be changed")
    as_host = (
        "export SLURM_TOPOLOGY_ADDR_PATTERN=ring:position.node "
        "SLURM_TOPOLOGY_ADDR=r$((PMI_RANK % 2)):$((PMI_RANK / 2)).n$PMI_RANK; "
        'hostname n$PMI_RANK; exec "$@"'
    )
    settings = ["GEORANK_GRID=4", "GEORANK_TRAFFIC=off", "GEORANK_OUTPUT=logs"]
    words = ["unshare", "--uts", "sh", "-c", as_host, "sh", "env", *mpich.preload(), *settings]
    mpich.run(4, [*words, mpich.app("halo"), 4], native=True)
    summary = json.loads(Path("logs/summary.json").read_text())
    assert (summary["before"]["hops"], summary["after"]["hops"]) == (12, 8)
