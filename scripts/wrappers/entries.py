"""Writes the front's entries. Each function takes the number of arguments of each hook, by name."""

from dataclasses import dataclass

# A new release of an MPI brings more functions than this, and a patch release brings fewer.
SPARE_HOOKS = 32
# No MPI function has more arguments, with Fortran's hidden ones.
SPARE_WORDS = 16
REGISTERS_OF_EACH_KIND = 8


@dataclass(frozen=True)
class Entries:
    inner: str
    outer: str
    addresses: str = ""
    """C that defines georank_inner_entry, unless `inner` does."""


def array(declaration: str, items: list[str]) -> str:
    return f"{declaration} = {{\n" + "".join(f"  {item},\n" for item in items) + "};\n"


def assembled_entries(words_of: dict[str, int]) -> Entries:
    start = '#include "shim/front/entry_assembly.inc"\n\n'
    return Entries(
        f"{start}inner_entries {len(words_of)}, {len(words_of) + SPARE_HOOKS}\n",
        start + "".join(f"outer_entry {name}, {hook}\n" for hook, name in enumerate(words_of)),
        'extern char georank_inner_entries[] __attribute__((visibility("hidden")));\n'
        "void* georank_inner_entry(int hook) { return georank_inner_entries + 32 * hook; }\n",
    )


def signature(words: int) -> str:
    """The parameters and the arguments, as two lists in parentheses."""
    parameters = [("Word", f"a{i}") for i in range(max(words, REGISTERS_OF_EACH_KIND))]
    parameters += [("double", f"x{i}") for i in range(REGISTERS_OF_EACH_KIND)]
    declared = ", ".join(f"{kind} {name}" for kind, name in parameters)
    return f"({declared}), ({', '.join(name for _, name in parameters)})"


def functions(linkage: str, words_of: dict[str, int], first: int) -> str:
    text = '#include "shim/front/entry_portable.h"\n\n'
    for words in sorted(set(words_of.values())):
        text += f"GEORANK_FIRST_CALL(first_call_{words}, {signature(words)})\n"
    for number, (name, words) in enumerate(words_of.items(), first):
        first_call = f"first_call_{words}"
        text += f"GEORANK_ENTRY({linkage}, {name}, {number}, {first_call}, {signature(words)})\n"
    return text


def compiled_entries(words_of: dict[str, int]) -> Entries:
    counts = [*words_of.values(), *[SPARE_WORDS] * SPARE_HOOKS]
    inner = {f"inner_{hook}": words for hook, words in enumerate(counts)}
    return Entries(
        functions("static", inner, len(words_of))
        + "__thread int georank_unbound_entry;\n"
        + array("static void (*const kEntries[])(void)", [f"(void (*)(void)){n}" for n in inner])
        + "void* georank_inner_entry(int hook) { return __extension__(void*) kEntries[hook]; }\n",
        functions("GEORANK_EXPORTED", words_of, 0),
    )
