"""What each MPI function needs, beyond having MPI_COMM_WORLD replaced in its arguments.

A rule lists the leading parameters of its functions by their names in the MPI standard, and uses
them in C++ expressions as {count}, {datatype} and so on, already converted to C. So one rule serves
C and every Fortran binding. {comm} and {win} are known by their types. `call` is the traffic::Call.
"""

import re
from dataclasses import dataclass, replace

from declarations import Function


@dataclass(frozen=True)
class Rule:
    parameters: str = ""
    """The names of the leading parameters, parted by spaces."""
    event: str = ""
    """A call of events.hpp that describes the traffic, made after success. A function with an event
    is one in which the thread may communicate."""
    plans: bool = False
    """The event is stored under the request in the last argument, and counted at each start."""
    before: str = ""
    after: str = ""
    """Runs after success."""
    result: tuple[str, str] | None = None
    """An output parameter, and the value that replaces it after success."""
    communicator: str = "world::actual({comm})"
    """What is passed down for a communicator."""
    callbacks: str = ""
    """How C callbacks receive their communicator, as a Passing of callbacks.hpp."""
    handles_errors: bool = False
    """The callback is an error handler."""
    zeroed: str = ""
    """A parameter that is passed down as zero."""
    brief: str = "false"
    """True for a call that should not wait, of which a busy thread times only a sample."""
    is_hot: bool = False
    """Its cost adds to the latency of messages, so its C wrapper is inlined whole."""
    shortcut: str | None = None
    """If its C wrapper tries take_shortcut first, that function's further arguments."""

    def position(self, parameter: str) -> int:
        return self.parameters.split().index(parameter)


SEND = "sendbuf sendcount sendtype"
SEND_V = "sendbuf sendcounts sdispls sendtype"
RECEIVE = "recvbuf recvcount recvtype"
RECEIVE_V = "recvbuf recvcounts rdispls recvtype"
ORIGIN = "origin_addr origin_count origin_datatype"
REDUCING = "reducing({sendbuf}, {op})."
NOTHING = Rule(event="nothing()")

# By the blocking function's name. Nonblocking, persistent and large-count forms have the same
# leading parameters.
COMMUNICATION = {
    "[bsr]?send|sendrecv(_replace)?": Rule(
        "buf count datatype dest", "send({count}, {datatype}, {dest}, {comm})"
    ),
    "psend": Rule(
        "buf partitions count datatype dest",
        "send(MPI_Count{{{partitions}}} * {count}, {datatype}, {dest}, {comm})",
    ),
    "[mp]?recv|m?probe": NOTHING,
    "barrier": Rule(event="contribute(0, MPI_BYTE, {comm})"),
    "bcast": Rule("buffer count datatype root", "rooted({count}, {datatype}, {root}, {comm})"),
    "reduce": Rule(
        "sendbuf recvbuf count datatype op root",
        REDUCING + "rooted({count}, {datatype}, {root}, {comm})",
    ),
    "allreduce|scan|exscan": Rule(
        "sendbuf recvbuf count datatype op", REDUCING + "contribute({count}, {datatype}, {comm})"
    ),
    "reduce_scatter": Rule(
        "sendbuf recvbuf recvcounts datatype op",
        REDUCING + "reduce_scatter({recvcounts}, {datatype}, {comm})",
    ),
    "reduce_scatter_block": Rule(
        "sendbuf recvbuf recvcount datatype op",
        REDUCING + "reduce_scatter(Same{{{recvcount}}}, {datatype}, {comm})",
    ),
    "gather": Rule(
        f"{SEND} {RECEIVE} root",
        "gather({sendbuf}, {sendcount}, {sendtype}, Same{{{recvcount}}}, {recvtype}, {root},"
        " {comm})",
    ),
    "gatherv": Rule(
        f"{SEND} {RECEIVE_V} root",
        "gather({sendbuf}, {sendcount}, {sendtype}, {recvcounts}, {recvtype}, {root}, {comm})",
    ),
    "scatter": Rule(
        f"{SEND} {RECEIVE} root",
        "gather({recvbuf}, {recvcount}, {recvtype}, Same{{{sendcount}}}, {sendtype}, {root},"
        " {comm})",
    ),
    "scatterv": Rule(
        f"{SEND_V} {RECEIVE} root",
        "gather({recvbuf}, {recvcount}, {recvtype}, {sendcounts}, {sendtype}, {root}, {comm})",
    ),
    "allgather": Rule(
        f"{SEND} {RECEIVE}",
        "allgather({sendbuf}, {sendcount}, {sendtype}, Same{{{recvcount}}}, {recvtype}, {comm})",
    ),
    "allgatherv": Rule(
        f"{SEND} {RECEIVE_V}",
        "allgather({sendbuf}, {sendcount}, {sendtype}, {recvcounts}, {recvtype}, {comm})",
    ),
    "alltoall": Rule(
        f"{SEND} {RECEIVE}",
        "alltoall({sendbuf}, {sendcount}, {sendtype}, {recvcount}, {recvtype}, {comm})",
    ),
    "alltoallv": Rule(
        f"{SEND_V} {RECEIVE_V}",
        "alltoallv({sendbuf}, {sendcounts}, Same{{{sendtype}}}, {recvcounts}, Same{{{recvtype}}},"
        " {comm})",
    ),
    "alltoallw": Rule(
        "sendbuf sendcounts sdispls sendtypes recvbuf recvcounts rdispls recvtypes",
        "alltoallv({sendbuf}, {sendcounts}, {sendtypes}, {recvcounts}, {recvtypes}, {comm})",
    ),
    "neighbor_(allgatherv?|alltoall)": Rule(
        SEND, "neighbors(Same{{{sendcount}}}, Same{{{sendtype}}}, {comm})"
    ),
    "neighbor_alltoallv": Rule(SEND_V, "neighbors({sendcounts}, Same{{{sendtype}}}, {comm})"),
    "neighbor_alltoallw": Rule(
        "sendbuf sendcounts sdispls sendtypes", "neighbors({sendcounts}, {sendtypes}, {comm})"
    ),
    "r?(put|accumulate)|put_notify": Rule(
        f"{ORIGIN} target_rank", "put({origin_count}, {origin_datatype}, {target_rank}, {win})"
    ),
    "r?get|get_notify": Rule(
        f"{ORIGIN} target_rank", "get({origin_count}, {origin_datatype}, {target_rank}, {win})"
    ),
    "r?get_accumulate": Rule(
        f"{ORIGIN} result_addr result_count result_datatype"
        " target_rank target_disp target_count target_datatype op",
        "fetch({origin_count}, {origin_datatype}, {result_count}, {result_datatype}, {target_rank},"
        " {op}, {win})",
    ),
    "fetch_and_op": Rule(
        "origin_addr result_addr datatype target_rank target_disp op",
        "fetch(1, {datatype}, 1, {datatype}, {target_rank}, {op}, {win})",
    ),
    "compare_and_swap": Rule(
        "origin_addr compare_addr result_addr datatype target_rank",
        "fetch(2, {datatype}, 1, {datatype}, {target_rank}, MPI_REPLACE, {win})",
    ),
}


def starting(parameters: str, count: str, requests: str) -> Rule:
    return Rule(
        parameters,
        "start()",
        before=f"call.note_requests({count}, {requests})",
        after=f"call.follow_requests({requests})",
    )


def freeing(kind: str) -> Rule:
    return Rule(
        "handle",
        before=f"if (call.is_recorded()) traffic::retire_{kind}(FirstHandle({{handle}}))",
        after="traffic::forget_handles()",
    )


def duplicating(parameters: str) -> Rule:
    inherit = "traffic::inherit_members({comm}, {newcomm}[0])"
    return Rule(parameters, after=f"if (call.is_recorded()) {inherit}")


def constructor(parameters: str, function: str, arguments: str) -> Rule:
    """MPI makes the communicator in the given order, and `function` may replace it."""
    made = parameters.split()[-1]
    return Rule(
        parameters,
        zeroed="reorder",
        result=(made, f"topology::{function}({{comm}}, {arguments}, {{reorder}}, {{{made}}}[0])"),
    )


FILE_ACCESS = "file_access({count}, {datatype})"
UNCHANGED = "{comm}"
OWN_RULES = {
    "init|init_thread": Rule(after="start_job(); call.count_first()"),
    "pcontrol": Rule("level", before="traffic::set_paused({level} == 0)"),
    "abort": Rule(before="hint_at_failure()", communicator=UNCHANGED),
    "comm_get_attr|attr_get": Rule(
        "comm comm_keyval", communicator="world::holder_of({comm}, {comm_keyval})"
    ),
    "comm_set_errhandler|errhandler_set": Rule(
        "comm errhandler", after="world::share_error_handler({comm}, {errhandler})"
    ),
    "comm_get_info": Rule(communicator=UNCHANGED),
    "comm_set_info": Rule("comm info", after="world::share_info({comm}, {info})"),
    "comm_create_keyval|keyval_create": Rule(callbacks="kByValue"),
    "comm_create_errhandler|errhandler_create": Rule(callbacks="kByAddress", handles_errors=True),
    "comm_create_errhandler_x": Rule(callbacks="kByValue", handles_errors=True),
    "(win|file|session)_create_errhandler(_x)?": Rule(
        callbacks="kNoCommunicator", handles_errors=True
    ),
    "comm_dup": duplicating("comm newcomm"),
    "comm_dup_with_info": duplicating("comm info newcomm"),
    "comm_free|comm_disconnect": freeing("comm"),
    "win_free": freeing("window"),
    "type_free": freeing("type"),
    "request_free": Rule(
        "request", before="if (call.is_recorded()) traffic::retire_request(FirstHandle({request}))"
    ),
    "start": starting("request", "1", "{request}"),
    "startall": starting("count array_of_requests", "{count}", "{array_of_requests}"),
    "(wait|test)(all|any|some)?|request_get_status(_all|_any|_some)?|parrived": NOTHING,
    "pready(_list|_range)?|buffer_detach": Rule(),
    "win_(fence|post|start|complete|wait|test|sync)": NOTHING,
    "win_(lock|unlock|flush|flush_local)(_all)?": NOTHING,
    "file_i?(read|write)(_all|_shared|_ordered)?(_begin)?": Rule(
        "fh buf count datatype", FILE_ACCESS
    ),
    "file_i?(read|write)_at(_all)?(_begin)?": Rule("fh offset buf count datatype", FILE_ACCESS),
    r"file_(close|sync|set_view|set_size|preallocate|seek_shared|\w+_end)": Rule(),
    "dims_create": Rule(),
    "group_from_session_pset": Rule(
        "session pset_name newgroup", result=("newgroup", "world::in_world_order({newgroup}[0])")
    ),
    "cart_create": constructor(
        "comm_old ndims dims periods reorder comm_cart", "cart_made", "{ndims}, {dims}, {periods}"
    ),
    "graph_create": constructor(
        "comm_old nnodes index edges reorder comm_graph", "graph_made", "{nnodes}, {index}, {edges}"
    ),
    "dist_graph_create": constructor(
        "comm_old n sources degrees destinations weights info reorder comm_dist_graph",
        "dist_graph_made",
        "{info}",
    ),
    "dist_graph_create_adjacent": constructor(
        "comm_old indegree sources sourceweights outdegree destinations destweights"
        " info reorder comm_dist_graph",
        "dist_graph_made",
        "{info}",
    ),
    "cart_map": Rule(
        "comm ndims dims periods newrank",
        result=("newrank", "topology::cart_rank({comm}, {ndims}, {dims}, {periods}, {newrank}[0])"),
    ),
    "graph_map": Rule(
        "comm nnodes index edges newrank",
        result=(
            "newrank",
            "topology::graph_rank({comm}, {nnodes}, {index}, {edges}, {newrank}[0])",
        ),
    ),
}

# The program's world handle must convert to the other language's world handle.
NOT_WRAPPED = "comm_c2f|comm_toint"

HOT = "i?(s?send|recv|probe)|sendrecv|(wait|test)(all|any|some)?"
BRIEF = {"i[bsr]?send|irecv|comm_(rank|size)": "true", "[br]?send": "{count} <= 64"}
SHORTCUTS = {
    "i?s?send": ", {count}, {datatype}, {dest}, {comm}",
    "i?(recv|probe)|(wait|test)(all|any|some)?": "",
}


def rule_for(function: Function) -> Rule | None:
    """None if the function needs no wrapper."""
    name = re.sub(r"^mpix?_|_c$", "", function.name.lower())
    if (rule := plain_rule_for(name, function)) is None:
        return None
    brief = next((test for key, test in BRIEF.items() if re.fullmatch(key, name)), rule.brief)
    shortcut = next((text for key, text in SHORTCUTS.items() if re.fullmatch(key, name)), None)
    is_hot = re.fullmatch(HOT, name) is not None
    return replace(rule, brief=brief, is_hot=is_hot, shortcut=shortcut)


def plain_rule_for(name: str, function: Function) -> Rule | None:
    if re.fullmatch(NOT_WRAPPED, name):
        return None
    for pattern, rule in OWN_RULES.items():
        if re.fullmatch(pattern, name):
            return rule
    plans = name.endswith("_init") and function.parameters[-1:] == ("MPI_Request*",)
    for pattern, rule in COMMUNICATION.items():
        if re.fullmatch(f"i?({pattern})(_init)?", name):
            return replace(rule, plans=plans)
    return Rule(plans=plans) if "MPI_Comm" in function.parameters else None
