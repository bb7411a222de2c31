"""Reads MPI's functions from the project's table, and from an installed MPI's header."""

import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

# Open MPI still exports the functions that MPI-3 removed, but hides their declarations.
PROBE = """
#define OMPI_OMIT_MPI1_COMPAT_DECLS 0
#define OMPI_SKIP_MPICXX
#define MPICH_SKIP_MPICXX
#include <mpi.h>
#if defined(OPEN_MPI)
#include <mpi-ext.h>
#endif
"""
DECLARATION = re.compile(r"\bint\s+(MPIX?_[A-Z]\w*)\s*\(([^()]*)\)")
TABLE = Path(__file__).with_name("functions.txt")


@dataclass(frozen=True)
class Function:
    name: str
    parameters: tuple[str, ...]
    """The C types, with arrays as pointers."""


def parameter_type(text: str) -> str:
    if text.strip() == "...":
        return "..."
    declarator, _, brackets = text.partition("[")
    words = re.findall(r"\w+|\*", declarator)
    if words[-1] != "*" and len([word for word in words if word != "const"]) > 1:
        words.pop()
    if words[0].endswith(("_function", "_function_x", "_fn")):
        return "Callback"
    return " ".join(words).replace(" *", "*") + ("*" if brackets else "")


def read_header(compiler: list[str], folder: Path) -> str:
    probe = folder / "probe.c"
    probe.write_text(PROBE)
    return subprocess.run(
        [*compiler, "-E", "-P", str(probe)], check=True, capture_output=True, text=True
    ).stdout


def declared_functions(header: str) -> dict[str, Function]:
    return {
        name: Function(
            name,
            tuple(parameter_type(text) for text in parameters.split(",") if text.strip() != "void"),
        )
        for name, parameters in DECLARATION.findall(header)
    }


def tabled_functions(family: str) -> dict[str, Function]:
    """Those of all MPIs, and the family's own extensions."""
    functions = {}
    section = ""
    for line in TABLE.read_text().splitlines():
        if line.startswith("["):
            section = line.strip("[]")
        elif line.startswith("MPI") and section in ("all", family):
            name, _, parameters = line.rstrip(")").partition("(")
            functions[name] = Function(name, tuple(filter(None, parameters.split(", "))))
    return functions
