#!/usr/bin/env python3
"""Fails if the includes of core/ and shim/ run in a circle between folders, and shows the circle.

A subfolder counts both by itself and as a part of each folder above it.
"""

import re
import sys
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

INCLUDE = re.compile(r'^#include "((?:core|shim)/[^"]+)"', flags=re.MULTILINE)
SUFFIXES = {".c", ".h", ".cpp", ".hpp"}


def find_includes(root: Path) -> list[tuple[Path, Path]]:
    """Each file with each one that it includes, both relative to the root."""
    return [
        (path.relative_to(root), Path(included))
        for folder in ("core", "shim")
        for path in sorted((root / folder).rglob("*"))
        if path.suffix in SUFFIXES
        for included in INCLUDE.findall(path.read_text())
    ]


def find_circle(includes: list[tuple[Path, Path]], depth: int) -> list[str]:
    """The includes that make a circle, where folders are cut to `depth` names. Empty if none do."""
    examples: dict[Path, dict[Path, str]] = defaultdict(dict)
    for file, included in includes:
        source, target = (Path(*path.parent.parts[:depth]) for path in (file, included))
        if source != target:
            examples[source].setdefault(target, f"{file} includes {included}")
    try:
        TopologicalSorter(examples).prepare()
    except CycleError as error:
        circle = error.args[1]
        return [examples[source][target] for target, source in zip(circle, circle[1:])]
    return []


def main() -> None:
    includes = find_includes(Path(sys.argv[1] if len(sys.argv) > 1 else "."))
    if not includes:
        sys.exit("no includes were found; name the project's folder")
    for depth in range(1, max(len(file.parent.parts) for file, _ in includes) + 1):
        if circle := find_circle(includes, depth):
            sys.exit("\n  ".join(["includes run in a circle between folders:", *circle]))


if __name__ == "__main__":
    main()
