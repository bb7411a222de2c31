"""Set GEORANK_PROFILE and run twice."""

import json
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from jobs import FIXTURES

PROFILE = Path("app.profile")


def run_twice(mpi, ranks, command, per_node, **settings):
    settings.update(profile=PROFILE, ranks_per_node=per_node)
    first = mpi.run(ranks, command, **settings)
    assert not first.summary["remapped"] and "run again" in first.done.stderr
    recorded = PROFILE.read_text()
    second = mpi.run(ranks, command, **settings)
    assert PROFILE.read_text() == recorded and not first.warnings + second.warnings
    return first, second, json.loads(recorded)


def test_a_grid_is_found_in_fortran_traffic(openmpi, build):
    first, second, profile = run_twice(openmpi, 32, "ghost 8 2 2", 8)
    assert (profile["grid"]["extents"], profile["grid"]["order"]) == ([8, 2, 2], "column")
    assert second.counted_off_node_share() == 0.375
    assert (
        first.summary["predicted"]["off_node_volume"] == second.summary["after"]["off_node_volume"]
    )
    offline = build.scores("map", "--profile", PROFILE, "--ranks-per-node", 4)
    assert offline["mapped"]["off_node_edges"] == 28


def test_chatter_does_not_hide_a_periodic_stencil_with_corners(mpi):
    # Only the corners gain here, and they are light.
    command = "halo 4x4 periodic corners chatter steps=1"
    _, second, profile = run_twice(mpi, 16, command, 4, least_gain=0)
    assert profile["grid"]["extents"] == [4, 4] and profile["grid"]["periodic"] == [True, True]
    assert len(profile["grid"]["stencil"]) == 4
    assert "0 wrong values" in second.done.stdout


def test_collectives_on_cart_sub_communicators_count(mpi):
    _, second, _ = run_twice(mpi, 8, "topology rows 4 2", 4)
    assert sorted(second.mapping[0::2]) == [0, 1, 2, 3]


def test_a_graph_constructor_is_learned_from(mpi):
    _, second, _ = run_twice(mpi, 6, "topology adjacent", 2)
    assert all(second.mapping[rank] // 2 == second.mapping[rank + 3] // 2 for rank in range(3))


@pytest.mark.parametrize("command", ["halo 2x4", "halo 2x4 corners"])
def test_an_unplaced_run_names_the_setting_that_gets_its_forecast(mpi, command):
    plain = mpi.run(8, command, ranks_per_node=4)
    assert "could be" in plain.done.stderr
    settings = {
        name.lower(): value
        for name, value in re.findall(r"GEORANK_(\w+)=(\S+)", plain.summary["advice"])
    }
    placed = mpi.run(8, command, ranks_per_node=4, **settings).summary
    assert (
        placed["after"]["off_node_volume"]
        == plain.summary["predicted"]["off_node_volume"]
        < placed["before"]["off_node_volume"]
    )


@pytest.mark.parametrize("damage, cause", [(slice(None), "has 16 ranks"), (slice(60), "damaged")])
def test_a_profile_that_does_not_fit_is_named_and_left(mpi, damage, cause):
    text = (FIXTURES / "logs-v1" / "learned.profile").read_text()[damage]
    PROFILE.write_text(text)
    job = mpi.run(4, "halo 2x2", profile=PROFILE, ranks_per_node=2)
    assert len(job.warnings) == 1 and "app.profile" in job.warnings[0] and cause in job.warnings[0]
    assert PROFILE.read_text() == text


def test_two_jobs_that_record_at_once_leave_one_whole_profile(openmpi, build):
    with ThreadPoolExecutor() as pool:
        jobs = list(
            pool.map(lambda grid: openmpi.run(6, f"halo {grid}", profile=PROFILE), ["2x3", "2x3"])
        )
    assert (
        sum(
            "recorded the profile" in job.done.stderr and "another" not in job.done.stderr
            for job in jobs
        )
        == 1
    )
    assert "3x2" in build.scores("score", "--profile", PROFILE)["pattern"]
