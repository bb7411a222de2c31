"""What each MPI function needs, beyond having MPI_COMM_WORLD replaced in its arguments.

Rules are C++ expressions in which {0}, {1}, ... stand for the arguments by position, already
converted to C. So one rule serves C and every Fortran binding.
"""

import re
from dataclasses import dataclass, field, replace

from declarations import Function


@dataclass(frozen=True)
class Rule:
    event: str = ""
    """A call of events.hpp that describes the traffic, made after success."""
    plans: bool = False
    """The event is stored under the request in the last argument, and counted at each start."""
    before: str = ""
    after: str = ""
    """Runs after success. It may run twice, where a Fortran binding calls the C one."""
    result: tuple[int, str] | None = None
    """Replaces an output argument after success."""
    communicator: str = "world::actual({})"
    """What is passed down for a communicator."""
    callbacks: str = ""
    """How C callbacks receive their communicator: kByValue or kByAddress."""
    zeroed: frozenset[int] = field(default_factory=frozenset)
    """Arguments that are passed down as zero."""


# By the blocking function's name. Nonblocking, persistent and large-count forms have the same
# leading arguments.
EVENTS = {
    "[bsr]?send|sendrecv_replace": "send({1}, {2}, {3}, {comm})",
    "sendrecv": "send({1}, {2}, {3}, {comm})",
    "psend": "send(MPI_Count{{{1}}} * {2}, {3}, {4}, {comm})",
    "recv|precv": "nothing()",
    "barrier": "nothing()",
    "bcast": "rooted({1}, {2}, {3}, {comm})",
    "reduce": "rooted({2}, {3}, {5}, {comm})",
    "allreduce|scan|exscan": "contribute({2}, {3}, {comm})",
    "reduce_scatter": "reduce_scatter({2}, {3}, {comm})",
    "reduce_scatter_block": "reduce_scatter(Same{{{2}}}, {3}, {comm})",
    "gather": "gather({0}, {1}, {2}, Same{{{4}}}, {5}, {6}, {comm})",
    "gatherv": "gather({0}, {1}, {2}, {4}, {6}, {7}, {comm})",
    "allgather": "gather({0}, {1}, {2}, Same{{{4}}}, {5}, 0, {comm})",
    "allgatherv": "gather({0}, {1}, {2}, {4}, {6}, 0, {comm})",
    "scatter": "gather({3}, {4}, {5}, Same{{{1}}}, {2}, {6}, {comm})",
    "scatterv": "gather({4}, {5}, {6}, {1}, {3}, {7}, {comm})",
    "alltoall": "alltoall({4}, {5}, {0}, {1}, {2}, {comm})",
    "alltoallv": "alltoallv({0}, {1}, Same{{{3}}}, {5}, Same{{{7}}}, {comm})",
    "alltoallw": "alltoallv({0}, {1}, {3}, {5}, {7}, {comm})",
    "neighbor_(allgatherv?|alltoall)": "neighbors(Same{{{1}}}, Same{{{2}}}, {comm})",
    "neighbor_alltoallv": "neighbors({1}, Same{{{3}}}, {comm})",
    "neighbor_alltoallw": "neighbors({1}, {3}, {comm})",
    "r?(put|accumulate)": "put({1}, {2}, {3}, {win})",
    "r?get": "get({1}, {2}, {3}, {win})",
    "r?get_accumulate": "fetch({1}, {2}, {4}, {5}, {6}, {10}, {win})",
    "fetch_and_op": "fetch(1, {2}, 1, {2}, {3}, {5}, {win})",
    "compare_and_swap": "fetch(2, {3}, 1, {3}, {4}, MPI_REPLACE, {win})",
    "start": "start(1, {0})",
    "startall": "start({0}, {1})",
}

UNCHANGED = "{}"
FORGET_HANDLES = Rule(before="traffic::forget_handles()", after="traffic::forget_handles()")
OWN_RULES = {
    "init|init_thread": Rule(after="start_job()"),
    "pcontrol": Rule(before="traffic::set_paused({0} == 0)"),
    "abort": Rule(communicator=UNCHANGED),
    "comm_get_attr|attr_get": Rule(communicator="world::holder_of({}, {1})"),
    "comm_set_errhandler|errhandler_set": Rule(after="world::share_error_handler({0}, {1})"),
    "comm_create_keyval|keyval_create": Rule(callbacks="kByValue"),
    "comm_create_errhandler|errhandler_create": Rule(callbacks="kByAddress"),
    "comm_free|comm_disconnect|win_free": FORGET_HANDLES,
    "request_free": Rule(before="traffic::forget_plan({0}[0])"),
    "group_from_session_pset": Rule(result=(2, "world::in_world_order({2}[0])")),
    "cart_create": Rule(
        zeroed=frozenset({4}), result=(5, "topology::cart_made({0}, {1}, {2}, {3}, {4}, {5}[0])")
    ),
    "graph_create": Rule(
        zeroed=frozenset({4}), result=(5, "topology::graph_made({0}, {1}, {2}, {3}, {4}, {5}[0])")
    ),
    "dist_graph_create": Rule(
        zeroed=frozenset({7}), result=(8, "topology::dist_graph_made({0}, {6}, {7}, {8}[0])")
    ),
    "dist_graph_create_adjacent": Rule(
        zeroed=frozenset({8}), result=(9, "topology::dist_graph_made({0}, {7}, {8}, {9}[0])")
    ),
    "cart_map": Rule(result=(4, "topology::cart_rank({0}, {1}, {2}, {3}, {4}[0])")),
    "graph_map": Rule(result=(4, "topology::graph_rank({0}, {1}, {2}, {3}, {4}[0])")),
}

# The program's world handle must convert to the other language's world handle.
NOT_WRAPPED = "comm_c2f|comm_toint"


def rule_for(function: Function) -> Rule | None:
    """None if the function needs no wrapper."""
    name = re.sub(r"^mpix?_|_c$", "", function.name.lower())
    if re.fullmatch(NOT_WRAPPED, name):
        return None
    for pattern, rule in OWN_RULES.items():
        if re.fullmatch(pattern, name):
            return rule
    plain = Rule(plans=name.endswith("_init") and function.parameters[-1:] == ("MPI_Request*",))
    for pattern, event in EVENTS.items():
        if re.fullmatch(f"i?({pattern})(_init)?", name):
            return replace(plain, event=event)
    return plain if "MPI_Comm" in function.parameters else None
