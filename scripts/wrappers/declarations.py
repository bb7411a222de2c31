"""Reads what an installed MPI declares and exports."""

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
FORTRAN_SUFFIX = re.compile(r"(_cptr)?(_f08ts|_f08|_fts|_f)?(_large)?_{0,2}$")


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


def exported_symbols(nm: str, libraries: list[str]) -> list[str]:
    listing = subprocess.run(
        [nm, "-D", "--defined-only", *libraries], check=True, capture_output=True, text=True
    ).stdout
    return sorted(set(re.findall(r" [TW] (mpix?_\w+)", listing, flags=re.IGNORECASE)))


def in_header(symbols: list[str], header: str) -> list[str]:
    named = set(re.findall(r"\w+", header))
    return [symbol for symbol in symbols if symbol in named]


def fortran_symbols(symbols: list[str], functions: dict[str, Function]) -> dict[str, Function]:
    """The C function behind each Fortran entry point, in every spelling and binding."""
    by_lower_name = {name.lower(): function for name, function in functions.items()}
    found = {}
    for symbol in symbols:
        name = FORTRAN_SUFFIX.sub("", symbol.lower(), count=1) + (
            "_c" if "_large" in symbol.lower() else ""
        )
        if symbol not in functions and name in by_lower_name:
            found[symbol] = by_lower_name[name]
    return found
