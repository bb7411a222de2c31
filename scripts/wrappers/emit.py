"""Writes the engine's wrapper for one function, in C or in Fortran."""

from collections.abc import Iterable
from dataclasses import dataclass

from declarations import Function
from rules import UNCHANGED, Rule

HANDLES = (
    "MPI_Comm",
    "MPI_Datatype",
    "MPI_Errhandler",
    "MPI_Group",
    "MPI_Info",
    "MPI_Op",
    "MPI_Request",
    "MPI_Win",
)
# Every release has these types too. Any other is passed on as a word, whatever it is.
COMMON_TYPES = (*HANDLES, "MPI_Aint", "MPI_Count", "MPI_Offset", "Callback", "char", "int", "void")
VARIADIC_WORDS = 5


@dataclass(frozen=True)
class Numbers:
    function: int
    """The place of the function's name in the logs' list of names."""
    routine: int
    """The same, but a large-count form has the number of the plain function."""


def fixed_parameters(function: Function) -> list[str]:
    return [
        kind if kind.removeprefix("const ").rstrip("*") in COMMON_TYPES else "void*"
        for kind in function.parameters
        if kind != "..."
    ]


def c_parameters(function: Function) -> list[str]:
    return fixed_parameters(function) + ["void*"] * VARIADIC_WORDS * ("..." in function.parameters)


def fortran_parameters(function: Function) -> list[str]:
    """The C types of the arguments that Fortran has too, before its error code."""
    first = 2 if function.name in ("MPI_Init", "MPI_Init_thread") else 0
    return fixed_parameters(function)[first:]


def fortran_words(function: Function) -> int:
    """The arguments, the error code, and the hidden length of each string."""
    parameters = fortran_parameters(function)
    return len(parameters) + 1 + sum("char" in kind for kind in parameters)


def from_fortran(kind: str, name: str) -> str:
    base = kind.removeprefix("const ").rstrip("*")
    if base in HANDLES:
        return f"fortran::Handles({name}, fortran::to_{base[4:].lower()})" + (
            "" if "*" in kind else "[0]"
        )
    if base == "void":
        return f"fortran::buffer({name}, has_descriptors)"
    return (
        f"static_cast<{kind}>({name})" if "*" in kind else f"(*static_cast<const {base}*>({name}))"
    )


def fill(template: str, rule: Rule, kinds: list[str], values: list[str]) -> str:
    named = {
        name: values[kinds.index(kind)]
        for name, kind in (("comm", "MPI_Comm"), ("win", "MPI_Win"))
        if kind in kinds
    }
    return template.format(**(named | dict(zip(rule.parameters.split(), values))))


def statement(template: str, rule: Rule, kinds: list[str], values: list[str]) -> str:
    return fill(template, rule, kinds, values) + ";" if template else ""


def passed_communicator(rule: Rule, index: int, kinds: list[str], values: list[str]) -> str:
    return fill(rule.communicator.replace("{comm}", values[index]), rule, kinds, values)


def passed_callback(rule: Rule, value: str, is_fortran: bool) -> str:
    is_by_integer = is_fortran and rule.callbacks != "kNoCommunicator"
    notice = ", traffic::note_handled_error" if rule.handles_errors else ""
    passing = "kFortran" if is_by_integer else rule.callbacks
    return f"hide_substitute({value}, Passing::{passing}{notice})"


def counting(rule: Rule, kinds: list[str], values: list[str]) -> str:
    described = fill(rule.event or "nothing()", rule, kinds, values)
    event = f"[&](auto& sink) {{ Events(sink).{described}; }}"
    if rule.plans:
        return f"call.plan({values[-1]}, {event});"
    return f"call.count({event if rule.event else ''});"


def c_wrapper(function: Function, rule: Rule, number: Numbers) -> str:
    kinds = c_parameters(function)
    values = [f"a{i}" for i in range(len(kinds))]
    passed = list(values)
    for i, kind in enumerate(kinds):
        if kind == "MPI_Comm":
            passed[i] = passed_communicator(rule, i, kinds, values)
        elif kind == "Callback" and rule.callbacks:
            passed[i] = passed_callback(rule, f"a{i}", is_fortran=False)
    if rule.zeroed:
        passed[rule.position(rule.zeroed)] = "0"
    name = f"c_{function.name}"
    before = statement(rule.before, rule, kinds, values)
    after = statement(rule.after, rule, kinds, values)
    if rule.result:
        after += f"*a{rule.position(rule.result[0])} = {fill(rule.result[1], rule, kinds, values)};"
    brief = fill(rule.brief, rule, kinds, values)
    forwarded = f"reinterpret_cast<decltype(&{name})>(next_{name})({', '.join(passed)})"
    lines = [
        f"traffic::Call call({number.function}, {number.routine}, {brief});",
        f"if (!call.is_relayed()) {{ {before} }}" if before else "",
        f"const int status = {forwarded};",
        "call.stop_clock();",
        "if (call.has_failed(status)) [[unlikely]] return status;",
        f"if (!call.is_relayed()) {{ {after} }}" if after else "",
        counting(rule, kinds, values),
        "return status;",
    ]
    if rule.shortcut is None:
        return definition("[[gnu::flatten]] int" if rule.is_hot else "int", name, kinds, lines)
    # The full wrapper stands apart, so that the shortcut saves few registers.
    more = fill(rule.shortcut, rule, kinds, values)
    shortcut = [
        f"const auto forward = [&] {{ return {forwarded}; }};",
        "if (auto* const ledger = traffic::ledger_for_shortcut()) [[likely]] {",
        f"  return traffic::take_shortcut(*ledger, {number.function}, forward{more});",
        "}",
        f"return traffic::is_off() ? forward() : full_{name}({', '.join(values)});",
    ]
    return (
        f"[[gnu::noinline]] int full_{name}({', '.join(kinds)});\n"
        + definition("[[gnu::flatten]] int", name, kinds, shortcut)
        + function_text("[[gnu::flatten, gnu::noinline]] int", f"full_{name}", kinds, lines)
    )


def fortran_wrappers(
    function: Function, rule: Rule, number: Numbers, routines: Iterable[str]
) -> str:
    """One body serves all routines. It changes only handles and callbacks, so sentinels, strings
    and descriptors pass untouched."""
    kinds = fortran_parameters(function)
    values = [from_fortran(kind, f"a{i}") for i, kind in enumerate(kinds)]
    passed = [f"a{i}" for i in range(fortran_words(function))]
    brief = fill(rule.brief, rule, kinds, values)
    lines = [
        f"traffic::Call call({number.function}, traffic::Call::kFromProgram, {brief});",
        statement(rule.before, rule, kinds, values),
    ]
    # Handles are converted before the call, during which another thread may free them.
    counted = list(values)
    for i, kind in enumerate(kinds):
        if kind in HANDLES and values[i] in counting(rule, kinds, values):
            lines.append(f"{kind} handle{i} = call.is_recorded() ? {values[i]} : {kind}{{}};")
            counted[i] = f"handle{i}"
    for i, kind in enumerate(kinds):
        if kind == "MPI_Comm" and rule.communicator != UNCHANGED:
            handle = f"world::actual_fortran(fortran::integer(a{i}))"
            if rule.communicator != Rule.communicator:
                holder = passed_communicator(rule, i, kinds, values)
                own = f"GEORANK_TO_INTEGER(Comm)({holder})"
                handle = f"world::is_substituted() ? {own} : fortran::integer(a{i})"
            lines.append(f"int passed{i} = {handle};")
            passed[i] = f"&passed{i}"
        elif kind == "Callback" and rule.callbacks:
            passed[i] = passed_callback(rule, f"a{i}", is_fortran=True)
    if rule.zeroed:
        lines.append("int zero = 0;")
        passed[rule.position(rule.zeroed)] = "&zero"
    # The error code is optional in mpi_f08, and MPI_Pcontrol has none.
    has_status = "..." not in function.parameters
    if has_status:
        lines += [
            "std::int64_t own_status = MPI_SUCCESS;",
            f"void* const status = a{len(kinds)} != nullptr ? a{len(kinds)} : &own_status;",
        ]
        passed[len(kinds)] = "status"
    words = ["void*"] * len(passed)
    binding = f"reinterpret_cast<void (*)({', '.join(words)})>(next)({', '.join(passed)})"
    lines += [
        f"const bool is_relayed = call.run_fortran({number.routine}, [&] {{ {binding}; }});",
        "call.stop_clock();",
        "if (call.has_failed(fortran::integer(status))) return;" if has_status else "",
        statement(rule.after, rule, kinds, values),
    ]
    if rule.result:
        index, value = rule.position(rule.result[0]), fill(rule.result[1], rule, kinds, values)
        if (handle := kinds[index].rstrip("*")) in HANDLES:
            value = f"GEORANK_TO_INTEGER({handle[4:]})({value})"
        lines.append(f"*static_cast<int*>(a{index}) = {value};")
    lines.append(f"if (!is_relayed) {counting(rule, kinds, counted)}")
    body = f"fortran_{function.name}"
    more = ", void* next, [[maybe_unused]] bool has_descriptors"
    text = function_text("[[gnu::noinline]] void", body, words, lines, more)
    arguments = ", ".join(f"a{i}" for i in range(len(words)))
    for routine in routines:
        name = f"{routine}_{function.name}"
        call = f"{body}({arguments}, next_{name}, {int(routine.endswith('ts'))});"
        text += definition("void", name, words, [call])
    return text


def function_text(
    result: str, name: str, kinds: list[str], lines: list[str], more: str = ""
) -> str:
    parameters = ", ".join(f"{kind} a{i}" for i, kind in enumerate(kinds))
    body = "".join(f"  {line}\n" for line in lines if line)
    return f"{result} {name}({parameters}{more}) {{\n{body}}}\n"


def definition(result: str, name: str, kinds: list[str], lines: list[str]) -> str:
    return f"void* next_{name};\n{function_text(result, name, kinds, lines)}"
