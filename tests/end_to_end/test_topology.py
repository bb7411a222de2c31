"""Topology constructors with reorder=true."""

import pytest

from jobs import write_mapping


def vertices(job):
    """The vertex that each slot got."""
    return [int(lines[1].split()[1]) for lines in job.printed_by_slot()]


def seen_by_vertices(job):
    return sorted(
        sorted(line for line in lines[1:] if not line.startswith("mapped"))
        for lines in job.printed_by_slot()
    )


def compare(mpi, ranks, command, **settings):
    """Each vertex must see what it sees natively, whichever process has it now."""
    native = mpi.run(ranks, command, native=True, capture=True)
    job = mpi.run(ranks, command, capture=True, **settings)
    assert seen_by_vertices(job) == seen_by_vertices(native)
    for lines in job.printed_by_slot():
        assert "mapped" not in lines[2] or lines[2] == lines[1].replace("vertex", "mapped")
    assert job.slots_of_ranks() == list(range(ranks)) and not job.warnings
    return job, vertices(job) != vertices(native)


def test_cart_map_agrees_with_cart_create(mpi):
    job, has_moved = compare(mpi, 8, "topology cart 2 4", ranks_per_node=4)
    assert has_moved and sorted(vertices(job)[:4]) == [0, 1, 4, 5]


def test_a_grid_smaller_than_its_parent(mpi):
    job, has_moved = compare(mpi, 10, "topology small 2 4", ranks_per_node=4)
    assert has_moved and sorted(vertices(job)[:4]) == [0, 1, 4, 5]


def test_a_parent_that_is_not_the_world(mpi):
    job, has_moved = compare(mpi, 16, "topology part 2 4", ranks_per_node=8)
    assert has_moved and sorted(vertices(job)[8::2]) == [0, 1, 4, 5]


@pytest.mark.parametrize(
    "command, settings",
    [
        ("topology rows 2 4", {}),
        ("topology mixed 2 4", {}),
        ("topology cart 2 4", {"reorder": "none"}),
        ("topology cart 2 4", {"profile": "new.profile"}),
        ("topology graph", {}),
    ],
)
def test_constructors_that_must_keep_the_order(mpi, command, settings):
    job = mpi.run(8, command, capture=True, ranks_per_node=4, **settings)
    assert vertices(job) == list(range(8))


def test_constructors_keep_the_order_of_a_remapped_world(mpi):
    job = mpi.run(
        4, "topology cart 2 2", capture=True, ranks_per_node=2, mapping=write_mapping([0, 2, 3, 1])
    )
    assert vertices(job) == [0, 3, 1, 2]


@pytest.mark.parametrize("kind", ["graph", "adjacent", "distributed"])
def test_graphs_are_reordered_when_asked(mpi, kind):
    job, has_moved = compare(mpi, 6, f"topology {kind}", ranks_per_node=2, reorder="all")
    placed = vertices(job)
    assert has_moved and all(abs(placed[slot] - placed[slot + 1]) == 3 for slot in (0, 2, 4))
