"""Every constructor crossed with every call that moves data, against the program's own count."""

from collections import Counter

import pytest

from jobs import CYCLE, write_mapping


# An MPI may be built without these.
DYNAMIC = {f"MPI_Comm_{name}" for name in ("accept", "connect", "join", "spawn", "spawn_multiple")}


def told(job, word):
    lines = (line.split() for printed in job.printed_by_slot() for line in printed)
    return [words[1:] for words in lines if words[:1] == [word]]


def sums(rows):
    """From a key, a number of calls and their bytes in each row to both sums for each key."""
    calls, sizes = Counter(), Counter()
    for key, count, size in rows:
        calls[key] += int(count)
        sizes[key] += int(size)
    return {key: (calls[key], sizes[key]) for key in calls}


def ranks_of(text):
    ranks = []
    for part in text.split():
        first, _, rest = part.partition("..")
        last, _, step = (rest or first).partition("/")
        step = abs(int(step or 1)) * (1 if int(last) >= int(first) else -1)
        ranks += range(int(first), int(last) + step, step)
    return tuple(ranks)


def logged_collectives(job):
    """Without barriers, which carry nothing, and intercommunicators, whose pairs are checked."""
    rows = job.table("collectives.csv")
    sets = {row["set"]: row["ranks"] for row in rows if row["ranks"]}
    return sums(
        ((row["function"], ranks_of(sets[row["set"]])), row["calls"], row["bytes"])
        for row in rows
        if "&" not in sets[row["set"]] and row["function"] != "MPI_Barrier"
    )


@pytest.mark.parametrize("parent", ["world", "reversed"])
def test_sweep(mpi, parent, record_property):
    """A failure is narrowed down by running `sweep PARENT CONSTRUCTOR` alone."""
    settings = {"mapping": write_mapping(CYCLE)} if parent == "world" else {"ranks_per_node": 2}
    job = mpi.run(4, f"sweep {parent}", capture=True, reorder="all", **settings)
    # A vendor's own extension may need hardware, and has no rule either.
    assert [name for name in told(job, "missing")[0] if not name.startswith("MPIX_")] == []
    refused = {name for name, in told(job, "refused")}
    assert refused <= DYNAMIC

    assert job.traffic == sums(
        ((int(source), int(destination), kind), count, size)
        for source, destination, kind, count, size in told(job, "pair")
    )
    assert logged_collectives(job) == sums(
        ((name, tuple(map(int, ranks))), 1, size) for name, size, *ranks in told(job, "collective")
    )
    accesses = sums((name, 1, size) for name, size in told(job, "file"))
    calls = sums((row["function"], row["calls"], row["bytes"]) for row in job.table("calls.csv"))
    assert accesses and accesses.items() <= calls.items()
    assert job.summary["unattributed_bytes"] == 0

    cases = {(seed, name): int(count) for seed, name, count in told(job, "cases")}
    assert min(cases.values()) > 0 and sum(cases.values()) > 2000
    record_property("cases", sum(cases.values()))
