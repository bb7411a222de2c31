"""Counting where handles change under a call, or where a call passes through two bindings."""

import json

import pytest

from jobs import write_mapping


@pytest.mark.parametrize("handle", ["comm", "type"])
def test_a_handle_that_another_thread_frees_is_counted_as_it_was(mpi, handle):
    job = mpi.run(2, f"handles {handle}", mapping=write_mapping([1, 0]))
    assert job.traffic == {(0, 1, "p2p"): (1, 40)}


def test_a_request_whose_handle_changes_counts_at_every_start(mpi):
    assert mpi.run(2, "handles restart").traffic == {(0, 1, "p2p"): (6, 480000)}


def test_no_rank_is_translated_twice(mpi):
    assert mpi.run(2, "handles translations").done.stdout.split() == ["translated", "0"] * 2


def test_a_fortran_constructor_is_seen_once(mpi):
    job = mpi.run(8, "cart", ranks_per_node=4)
    ranks = [int(word) for word in job.done.stdout.split()]
    profile = json.loads((job.folder / "learned.profile").read_text())
    assert profile["grid"]["ranks"] == ranks != sorted(ranks)
    assert {row["function"]: row["calls"] for row in job.table("calls.csv")} == {
        "MPI_Init": "8",
        "MPI_Cart_create": "8",
        "MPI_Comm_rank": "16",
        "MPI_Allgather": "8",
    }
