#!/usr/bin/env python3
"""Writes the sweep's cases from the table of functions that the wrappers are made from.

Constructors and calls that move data are known by their parameters alone, and nothing here reads
the wrappers' rules. A function without a recipe goes into a list, which the test holds to be empty.
"""

import argparse
import re
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[3] / "scripts" / "wrappers"))
from declarations import declared_functions, read_header  # noqa: E402
from symbols import Symbols  # noqa: E402

HANDLES = ("MPI_Comm", "MPI_Win", "MPI_File")
INFO = "MPI_INFO_NULL"
FATAL = f"{INFO}, MPI_ERRORS_RETURN"
GROUPS = ("some_of(parent)", "all_shuffled(parent)")

# These have the parameters of a constructor or of a call that moves data, and are neither. The
# receives are in every case of a send, and the children of a spawn get their parent.
NOT_CASES = r"\w+_(free|disconnect)|file_close|(un)?pack|[ip]?recv(_init)?|comm_get_parent"

# The statements that make `made` from `parent`, on four ranks. F stands for the function.
COMMUNICATORS = {
    "comm_dup": ["F(parent, made)"],
    "comm_dup_with_info": [f"F(parent, {INFO}, made)"],
    "comm_idup": ["F(parent, made, &request), wait_for_request()"],
    "comm_idup_with_info": [f"F(parent, {INFO}, made, &request), wait_for_request()"],
    "comm_create": [f"F(parent, {group}, made)" for group in GROUPS],
    "comm_create_group": [f"is_in({group}) && F(parent, {group}, 0, made)" for group in GROUPS],
    "comm_create_from_group": [
        f'is_in({group}) && F({group}, "sweep", {FATAL}, made)' for group in GROUPS
    ],
    "comm_split": ["F(parent, place_in(parent) == 1, (place_in(parent) + 2) % 3, made)"],
    "comm_split_type": [f"F(parent, MPI_COMM_TYPE_SHARED, -place_in(parent), {INFO}, made)"],
    "cart_create": [
        "F(parent, 2, (int[]){2, 2}, (int[]){0, 0}, 1, made)",
        "F(parent, 1, (int[]){3}, (int[]){1}, 1, made)",
    ],
    "cart_sub": ["F(square_of(parent), (int[]){1, 0}, made)"],
    "graph_create": ["F(parent, 3, (int[]){2, 3, 4}, (int[]){2, 1, 0, 0}, 1, made)"],
    "dist_graph_create": [
        "F(parent, 2 * (place_in(parent) == 0), (int[]){2, 3}, (int[]){1, 1}, (int[]){3, 2},"
        f" (int[]){{1, 1}}, {INFO}, 1, made)"
    ],
    "dist_graph_create_adjacent": ["make_ladder(parent, 1, made)"],
    "intercomm_create": ["make_bridge(parent, made)"],
    "intercomm_create_from_groups": [
        f'F(side_of(parent, 1), 0, side_of(parent, 0), 0, "sweep", {FATAL}, made)'
    ],
    "intercomm_merge": ["F(bridge_of(parent), place_in(parent) == 0, made)"],
    "comm_accept": ["meet_at_port(parent, 0, made)"],
    "comm_connect": ["meet_at_port(parent, 1, made)"],
    "comm_join": ["join_by_socket(parent, made)"],
    "comm_spawn": [f"F(program, child_arguments(), 1, {INFO}, 0, parent, made, (int[1]){{0}})"],
    "comm_spawn_multiple": [
        "F(1, &program, (char**[]){child_arguments()}, (int[]){2},"
        f" (MPI_Info[]){{{INFO}}}, 0, parent, made, (int[2]){{0}})"
    ],
}
# What may be done to an intercommunicator, beside merging it.
for name in ("comm_dup", "comm_idup"):
    COMMUNICATORS[name].append(COMMUNICATORS[name][0].replace("parent", "bridge_of(parent)"))
COMMUNICATORS["comm_split"].append("F(bridge_of(parent), 0, -place_in(parent), made)")

WINDOWS = {
    "win_create": f"F(exposed, sizeof exposed, 1, {INFO}, parent, made)",
    "win_allocate": f"F(sizeof exposed, 1, {INFO}, parent, &(void*){{0}}, made)",
    "win_allocate_shared": f"F(sizeof exposed, 1, {INFO}, parent, &(void*){{0}}, made)",
    "win_create_dynamic": f"F({INFO}, parent, made)",
}
FILES = {"file_open": f"F(parent, file_name(parent), kScratchFile, {INFO}, made)"}

# The driver in drivers.c and the leading arguments, by the blocking function's name. A word in
# capitals is one of the driver's lists.
OUT, IN = "out, count, MPI_INT", "in, count, MPI_INT"
OUT_V, IN_V = "out, SENDS, SEND_PLACES, MPI_INT", "in, RECEIVES, RECEIVE_PLACES, MPI_INT"
OUT_W = "out, SENDS, SEND_OFFSETS, SEND_TYPES"
IN_W = "in, RECEIVES, RECEIVE_OFFSETS, RECEIVE_TYPES"
SUM = "out, in, count, MPI_INT, MPI_SUM"
TARGET = "peer, offset, count, MPI_INT"
CALLS = {
    "[bsr]?send": ("send_to_each", f"{OUT}, peer, 0"),
    "psend": ("send_in_parts", "out, 2, count, MPI_INT, peer, 0"),
    "sendrecv": ("trade_with_each", f"{OUT}, peer, 0, {IN}, peer, 0"),
    "sendrecv_replace": ("trade_with_each", f"{IN}, peer, 0, peer, 0"),
    "bcast": ("even_blocks", f"{IN}, root"),
    "reduce": ("even_blocks", f"{SUM}, root"),
    "allreduce": ("even_blocks", SUM),
    "scan|exscan": ("prefix_blocks", SUM),
    "gather|scatter": ("even_blocks", f"{OUT}, {IN}, root"),
    "allgather": ("even_blocks", f"{OUT}, {IN}"),
    "alltoall": ("block_for_each", f"{OUT}, {IN}"),
    "reduce_scatter_block": ("scattered_sum", SUM),
    "reduce_scatter": ("uneven_scattered_sum", "out, in, RECEIVES, MPI_INT, MPI_SUM"),
    "gatherv": ("uneven_blocks_at_root", f"{OUT}, {IN_V}, root"),
    "scatterv": ("uneven_blocks_at_root", f"out, RECEIVES, RECEIVE_PLACES, MPI_INT, {IN}, root"),
    "allgatherv": ("uneven_blocks", f"{OUT}, {IN_V}"),
    "alltoallv": ("all_pairs", f"{OUT_V}, {IN_V}"),
    "alltoallw": ("all_typed_pairs", f"{OUT_W}, {IN_W}"),
    "neighbor_(allgather|alltoall)": ("even_neighbors", f"{OUT}, {IN}"),
    "neighbor_allgatherv": ("gathered_neighbors", f"{OUT}, {IN_V}"),
    "neighbor_alltoallv": ("neighbor_pairs", f"{OUT_V}, {IN_V}"),
    "neighbor_alltoallw": ("typed_neighbor_pairs", f"{OUT_W}, {IN_W}"),
    "r?put": ("put_to_each", f"{OUT}, {TARGET}"),
    "r?accumulate": ("put_to_each", f"{OUT}, {TARGET}, MPI_SUM"),
    "r?get": ("get_from_each", f"{IN}, {TARGET}"),
    "r?get_accumulate": ("fetch_from_each", f"{OUT}, {IN}, {TARGET}, MPI_SUM"),
    "fetch_and_op": ("fetch_one_from_each", "out, in, MPI_INT, peer, offset, MPI_SUM"),
    "compare_and_swap": ("swap_with_each", "out, out + 1, in, MPI_INT, peer, offset"),
    "file_i?(read|write)(_all|_shared|_ordered)?(_begin)?": ("access_file", f"file, {IN}"),
    "file_i?(read|write)_at(_all)?(_begin)?": ("access_file", f"file, offset, {IN}"),
}
# The arguments that follow, by their types.
LAST = {
    "MPI_Comm": "comm",
    "MPI_Win": "window",
    "MPI_Info": INFO,
    "MPI_Request*": "&request",
    "MPI_Status*": "&(MPI_Status){0}",
}


def plain_name(function):
    return re.sub(r"^mpix?_|_c$", "", function.name.lower())


def moves_data(function):
    kinds = [kind.removeprefix("const ") for kind in function.parameters]
    has_type = "MPI_Datatype" in kinds or "MPI_Datatype*" in kinds
    return "void*" in kinds and has_type and any(handle in kinds for handle in HANDLES)


def call_text(function, leading):
    """Makes the call, and completes it if it succeeds."""
    arguments = leading.split(", ")
    for place, word in enumerate(arguments):
        if word.isupper() and not word.startswith("MPI_"):
            item = function.parameters[place].removeprefix("const ").removesuffix("*")
            copy = "exact_types" if item == "MPI_Datatype" else "exact_numbers"
            arguments[place] = f"{copy}(&{word.lower()}, sizeof({item}))"
    arguments += [LAST[kind] for kind in function.parameters[len(arguments):]]
    name, steps = function.name, [f"{function.name}({', '.join(arguments)})"]
    if "_begin" in name:
        offered = name.removesuffix("_c").replace("_begin", "_end")
        steps.append(f"{offered}(file, in, &(MPI_Status){{0}})")
    elif "_init" in name and "Psend" not in name:
        steps.append("run_persistent_request()")
    elif "&request" in arguments and "Psend" not in name:
        steps.append("wait_for_request()")
    return " || ".join(steps)


class Cases:
    def __init__(self):
        self.code, self.missing = "", []
        self.rows = {name: [] for name in ("CommMaker", "WinMaker", "FileMaker", "Call")}

    def add(self, table, function, parameters, body, *more):
        name = f"case_{sum(map(len, self.rows.values()))}"
        self.code += f"static int {name}({parameters}) {{ return {body}; }}\n"
        self.rows[table].append(", ".join([f'"{function.name}"', name, *more]))

    def add_constructor(self, function, handle):
        recipes = {"MPI_Comm": COMMUNICATORS, "MPI_Win": WINDOWS, "MPI_File": FILES}[handle]
        found = recipes.get(plain_name(function), [])
        for recipe in [found] if isinstance(found, str) else found:
            body = re.sub(r"\bF\(", function.name + "(", recipe)
            parameters = f"MPI_Comm parent, {handle}* made"
            self.add(f"{handle[4:]}Maker", function, parameters, body)
        return bool(found)

    def add_call(self, function):
        for pattern, (driver, leading) in CALLS.items():
            if re.fullmatch(f"i?({pattern})(_init)?", plain_name(function)):
                self.add("Call", function, "void", call_text(function, leading), f"&{driver}")
                return True
        return False

    def consider(self, function):
        if re.fullmatch(NOT_CASES, plain_name(function)):
            return
        made = [handle for handle in HANDLES if f"{handle}*" in function.parameters]
        if made and not self.add_constructor(function, made[0]):
            self.missing.append(function.name)
        if not made and moves_data(function) and not self.add_call(function):
            self.missing.append(function.name)

    def text(self):
        tables = "".join(
            f"const {kind} k{kind}s[] = {{\n" + "".join(f"  {{{r}}},\n" for r in rows) + "  {0}};\n"
            for kind, rows in self.rows.items()
        )
        missing = f'const char kWithoutRecipe[] = "{" ".join(self.missing)}";\n'
        return f'#include "tests/apps/sweep/sweep.h"\n\n{self.code}\n{tables}{missing}'


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--compiler", required=True, action="append")
    parser.add_argument("--symbols", type=Path, required=True)
    parser.add_argument("--output", type=Path, required=True)
    arguments = parser.parse_args()
    arguments.output.parent.mkdir(parents=True, exist_ok=True)
    functions = declared_functions(read_header(arguments.compiler, arguments.output.parent))
    symbols = Symbols.read(arguments.symbols)
    cases = Cases()
    for name in sorted(functions.keys() & {*symbols.wrapped, *symbols.plain}):
        cases.consider(functions[name])
    arguments.output.write_text(cases.text())


if __name__ == "__main__":
    main()
