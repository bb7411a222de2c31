"""Writes the engine's wrapper for one function, in C or in Fortran."""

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
VARIADIC_WORDS = 5


def c_parameters(function: Function) -> list[str]:
    if function.parameters[-1:] == ("...",):
        return [*function.parameters[:-1], *["void*"] * VARIADIC_WORDS]
    return list(function.parameters)


def fortran_parameters(function: Function) -> list[str]:
    """The C types of the arguments that Fortran has too, before its error code."""
    if function.name in ("MPI_Init", "MPI_Init_thread"):
        return list(function.parameters[2:])
    return [kind for kind in function.parameters if kind != "..."]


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
        return f"fortran::buffer({name})"
    return (
        f"static_cast<{kind}>({name})" if "*" in kind else f"(*static_cast<const {base}*>({name}))"
    )


def fill(template: str, kinds: list[str], values: list[str]) -> str:
    named = {
        key: values[kinds.index(kind)]
        for key, kind in (("comm", "MPI_Comm"), ("win", "MPI_Win"))
        if kind in kinds
    }
    return template.format(*values, **named)


def passed_communicator(rule: Rule, index: int, values: list[str]) -> str:
    return rule.communicator.replace("{}", values[index]).format(*values)


def counting(rule: Rule, number: int, kinds: list[str], values: list[str]) -> str:
    event = f"[&](auto& sink) {{ Events(sink).{fill(rule.event or 'nothing()', kinds, values)}; }}"
    if rule.plans:
        return f"traffic::plan({number}, [&] {{ return {values[-1]}[0]; }}, {event});"
    return f"traffic::count({number}, {event});"


def c_wrapper(function: Function, rule: Rule, number: int) -> str:
    kinds = c_parameters(function)
    values = [f"a{i}" for i in range(len(kinds))]
    passed = list(values)
    for i, kind in enumerate(kinds):
        if kind == "MPI_Comm":
            passed[i] = passed_communicator(rule, i, values)
        elif kind == "Callback" and rule.callbacks:
            passed[i] = f"hide_substitute(a{i}, Passing::{rule.callbacks})"
        elif i in rule.zeroed:
            passed[i] = "0"
    name = f"c_{function.name}"
    call = f"reinterpret_cast<decltype(&{name})>(next_{name})({', '.join(passed)})"
    lines = [
        fill(rule.before, kinds, values) + ";" if rule.before else "",
        f"const int status = {call};",
        "if (status != MPI_SUCCESS) return status;",
        fill(rule.after, kinds, values) + ";" if rule.after else "",
        f"*a{rule.result[0]} = {fill(rule.result[1], kinds, values)};" if rule.result else "",
        counting(rule, number, kinds, values),
        "return status;",
    ]
    return definition("int", name, kinds, lines)


def fortran_wrapper(function: Function, rule: Rule, number: int, name: str) -> str:
    """Changes only handles and callbacks. Sentinels, strings and descriptors pass untouched."""
    kinds = fortran_parameters(function)
    values = [from_fortran(kind, f"a{i}") for i, kind in enumerate(kinds)]
    passed = [f"a{i}" for i in range(fortran_words(function))]
    lines = [
        f"if (traffic::is_enabled()) {fill(rule.before, kinds, values)};" if rule.before else ""
    ]
    for i, kind in enumerate(kinds):
        if kind == "MPI_Comm" and rule.communicator != UNCHANGED:
            handle = f"world::actual_fortran(fortran::integer(a{i}))"
            if rule.communicator != Rule.communicator:
                own = f"PMPI_Comm_c2f({passed_communicator(rule, i, values)})"
                handle = f"world::is_substituted() ? {own} : fortran::integer(a{i})"
            lines.append(f"MPI_Fint passed{i} = {handle};")
        elif i in rule.zeroed:
            lines.append(f"MPI_Fint passed{i} = 0;")
        elif kind == "Callback" and rule.callbacks:
            passed[i] = f"hide_substitute(a{i}, Passing::kFortran)"
            continue
        else:
            continue
        passed[i] = f"&passed{i}"
    # The error code is optional in mpi_f08, and MPI_Pcontrol has none.
    has_status = "..." not in function.parameters
    if has_status:
        lines += [
            "MPI_Fint own_status = MPI_SUCCESS;",
            f"void* const status = a{len(kinds)} != nullptr ? a{len(kinds)} : &own_status;",
        ]
        passed[len(kinds)] = "status"
    lines += [
        "traffic::begin_fortran_call();",
        f"reinterpret_cast<decltype(&{name})>(next_{name})({', '.join(passed)});",
        "if (fortran::integer(status) != MPI_SUCCESS) return;" if has_status else "",
        fill(rule.after, kinds, values) + ";" if rule.after else "",
    ]
    if rule.result:
        index, value = rule.result[0], fill(rule.result[1], kinds, values)
        if (handle := kinds[index].rstrip("*")) in HANDLES:
            value = f"P{handle}_c2f({value})"
        lines.append(f"*static_cast<MPI_Fint*>(a{index}) = {value};")
    lines.append(
        f"if (!traffic::was_counted_in_c({number})) {counting(rule, number, kinds, values)}"
    )
    return definition("void", name, ["void*"] * len(passed), lines)


def definition(result: str, name: str, kinds: list[str], lines: list[str]) -> str:
    parameters = ", ".join(f"{kind} a{i}" for i, kind in enumerate(kinds))
    body = "".join(f"  {line}\n" for line in lines if line)
    return f"void* next_{name};\n{result} {name}({parameters}) {{\n{body}}}\n"
