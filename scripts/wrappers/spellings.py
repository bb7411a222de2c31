"""The names under which the Fortran libraries of any release may export a function."""

from declarations import Function

# These have a second form, whose address is a C_PTR.
WITH_POINTER = (
    "MPI_Alloc_mem",
    "MPI_Win_allocate",
    "MPI_Win_allocate_shared",
    "MPI_Win_shared_query",
)


def aliases(name: str, family: str) -> list[str]:
    """The names of one routine of mpif.h, for each compiler's habits."""
    own = [f"{name}_{end}" for end in ("f", "f08", "f90")] if family == "openmpi" else []
    return [name.upper(), *(name.lower() + end for end in ("", "_", "__")), *own]


def fortran_routines(function: Function, family: str) -> dict[str, list[str]]:
    """Each routine with all of its names. One whose key ends in `ts` gets array descriptors."""
    name, lower = function.name, function.name.lower()
    if family == "abi" or name.startswith("MPI_T_"):
        return {}
    has_buffer = not function.parameters or any("void*" in kind for kind in function.parameters)
    bindings = ["f08", "f08ts"] if has_buffer else ["f08"]
    if name.endswith("_c"):
        # MPICH has renamed these.
        return {end: [f"{lower}_{end}_", f"{lower[:-2]}_{end}_large_"] for end in bindings}
    routines = {"f": aliases(name, family), **{end: [f"{lower}_{end}_"] for end in bindings}}
    if name in WITH_POINTER:
        routines["cptr"] = aliases(f"{name}_cptr", family)
    return routines
