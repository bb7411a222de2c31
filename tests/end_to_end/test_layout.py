"""The check that keeps includes from running in a circle between folders."""

import sys
from pathlib import Path

import pytest

from jobs import ROOT, execute


def check(root, status):
    return execute([sys.executable, ROOT / "scripts" / "check_includes.py", root], status=status)


def test_the_project_has_no_circle():
    assert not check(ROOT, 0).stderr


@pytest.mark.parametrize(
    "includes",
    [
        {"a/x": "b/x", "b/y": "c/x", "c/y": "a/y"},
        {"a/x": "a/inner/x", "a/inner/y": "a/y"},
        {"a/one/x": "b/x", "b/y": "a/two/x"},
    ],
)
def test_a_circle_is_shown_with_its_files(includes):
    for file, included in includes.items():
        path = Path("core", f"{file}.hpp")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f'#include "core/{included}.hpp"\n')
    told = check(".", "fails").stderr
    assert all(f"core/{a}.hpp includes core/{b}.hpp" in told for a, b in includes.items())
