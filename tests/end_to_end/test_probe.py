"""probe=on, the forecast and the adapters' counters."""

import json
import sys
from contextlib import ExitStack

import pytest

from jobs import ROOT

sys.path.insert(0, str(ROOT / "tests" / "bench"))
from cluster_jobs import Switches, Unavailable, jobs_on  # noqa: E402

TWO_LEAVES = ROOT / "tests" / "fuzz" / "corpus" / "network.json"


def test_a_probe_changes_no_answer_and_gives_prices_that_map_reads(mpi, build):
    job = mpi.run(4, "halo 2x2", ranks_per_node=2, probe="on")
    assert "0 wrong values" in job.done.stdout and not job.warnings
    network = json.loads((job.folder / "network.json").read_text())
    assert network["between_nodes"]["latency"] > 0 and network["inside_node"]["byte"] > 0
    assert job.summary["wire_bytes"] is None
    profile, nodes = job.folder / "learned.profile", job.folder / "network.json"
    words = ["map", "--profile", profile, "--ranks-per-node", 2]
    assert build.scores(*words, "--nodes", nodes)["forecast"]["probed"]
    assert not build.scores(*words)["forecast"]["probed"]


@pytest.fixture
def hidden_leaves(openmpi, build):
    if build.sanitizer:
        pytest.skip("these jobs do not preload a sanitizer's runtime")
    with ExitStack() as stack:
        switches = Switches((0, 1, 0, 1), delay=2, are_hidden=True)
        try:
            jobs = stack.enter_context(jobs_on(build.folder, [2] * 4, None, switches))
        except Unavailable as cause:
            pytest.skip(str(cause))
        yield jobs


def test_a_probe_is_made_once_and_its_switches_then_place_jobs(hidden_leaves, build):
    store = hidden_leaves.folder / "store"
    blind = hidden_leaves.run("halo 4x2 cells=20000", grid="4x2")
    assert blind["network"] == "flat" and not (blind["logs"] / "network.json").exists()
    assert blind["wire_bytes"] == pytest.approx(blind["counted"], rel=0.05)

    probed = hidden_leaves.run("halo 4x2", probe="on", store=store)
    assert probed["machine_source"] == "the probe" and probed["forecast"]["probed"]
    assert probed["wire_bytes"] < probed["counted"] / 4

    # Whether a probe sees the leaves depends on the machine's load. Unit tests give it simulated
    # trips, and tests/bench/probing.py real ones. Here the stored result is made the true one.
    (kept,) = store.glob("networks/*.json")
    network = json.loads(kept.read_text())
    assert [host["host"] for host in network["hosts"]] == ["n0", "n1", "n2", "n3"]
    kept.write_text(json.dumps({**json.loads(TWO_LEAVES.read_text()), "time": network["time"]}))
    later = hidden_leaves.run("halo 4x2", probe="on", store=store, least_gain=0)
    assert later["machine_source"] == "an earlier probe" and later["remapped"]
    assert later["forecast_at_start"]["search_seconds"] == later["mapping_seconds"]
    assert later["counted"] < probed["counted"] / 4
    told = build.georank("doctor", "--nodes", kept, status=2).stdout
    assert "between nodes" in told and "2 switches" in told
