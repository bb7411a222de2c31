#!/usr/bin/env python3
"""Completes an installation for the archive: copies the libraries that georank opens, with their
licences, and then checks that nothing needs a newer glibc or names a path of this system."""

import argparse
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

OPENED = ["libhwloc.so.15", "libdw.so.1", "libunwind.so.8", "libyaml-0.so.2", "libz.so.1"]
# glibc itself needs libgcc_s, to cancel a thread.
OF_EVERY_SYSTEM = re.compile(r"(lib(c|m|dl|rt|pthread|gcc_s)|ld-linux-x86-64)\.so\.\d")
NEWEST_GLIBC = (2, 17)
# Their code is in georank's own binaries.
COMPILED_IN = ["spdlog", "fmt", "cli11", "nlohmann_json", "libstdcxx"]
NOTICE = """This archive holds code of these projects, as conda-forge has built it from their
published sources. Each folder here has a project's licence. The libraries in lib/georank/bundled
can be replaced or deleted. They are unchanged, but for the name of their installation's folder.

"""
Package = dict[str, Any]


def headers_of(binary: Path) -> str:
    command = ["x86_64-conda-linux-gnu-objdump", "-p", str(binary)]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def needs_of(binary: Path) -> list[str]:
    names = re.findall(r"NEEDED +(\S+)", headers_of(binary))
    return [name for name in names if not OF_EVERY_SYSTEM.fullmatch(name)]


def without_prefix(content: bytes, prefix: Path) -> bytes:
    """Each C string keeps its length. The libraries look there for plugins and settings."""
    old = bytes(prefix)
    return re.sub(
        re.escape(old) + rb"[^\0]*",
        lambda text: text[0].replace(old, b"/dev/null").ljust(len(text[0]), b"\0"),
        content,
    )


def packages_in(prefix: Path) -> list[Package]:
    return [json.loads(path.read_text()) for path in sorted(prefix.glob("conda-meta/*.json"))]


def copy_libraries(folder: Path, prefixes: list[Path]) -> list[Package]:
    """Takes each from the first environment that has it. Returns their packages."""
    folder.mkdir()
    packages = []
    wanted = list(OPENED)
    while wanted:
        name = wanted.pop()
        if (folder / name).exists():
            continue
        prefix = next(prefix for prefix in prefixes if (prefix / "lib" / name).exists())
        source = prefix / "lib" / name
        (folder / name).write_bytes(without_prefix(source.read_bytes(), prefix))
        wanted += needs_of(source)
        file = str(source.resolve().relative_to(prefix.resolve()))
        packages += [package for package in packages_in(prefix) if file in package["files"]]
    return packages


def copy_licences(folder: Path, packages: list[Package]) -> None:
    folder.mkdir(parents=True)
    lines = []
    for name, package in sorted({package["name"]: package for package in packages}.items()):
        info = Path(package["extracted_package_dir"], "info")
        # GCC's packages keep theirs among their files.
        sources = [info / "licenses", *info.parent.glob("share/licenses/*")]
        shutil.copytree(next(source for source in sources if source.is_dir()), folder / name)
        home = json.loads((info / "about.json").read_text()).get("home", "")
        lines.append(f"{name} {package['version']}: {package['license']}; {home}\n")
    (folder / "README").write_text(NOTICE + "".join(lines))


def faults_of(file: Path, bundled: Path, own_paths: list[Path]) -> list[str]:
    content = file.read_bytes()
    faults = [f"names {path}" for path in own_paths if bytes(path) + b"/" in content]
    if not content.startswith(b"\x7fELF"):
        return faults
    headers = headers_of(file)
    faults += [f"needs {name}" for name in needs_of(file) if not (bundled / name).exists()]
    faults += [
        f"needs glibc {major}.{minor}"
        for major, minor in re.findall(r"GLIBC_(\d+)\.(\d+)", headers)
        if (int(major), int(minor)) > NEWEST_GLIBC
    ]
    run_paths = ":".join(re.findall(r"R(?:UN)?PATH +(\S+)", headers)).split(":")
    return faults + [f"has the run path {path}" for path in run_paths if path.startswith("/")]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("installation", type=Path)
    parser.add_argument("environments", type=Path, nargs="+", help="the last has the compiler")
    arguments = parser.parse_args()
    root, prefixes = arguments.installation, arguments.environments
    bundled = root / "lib" / "georank" / "bundled"
    packages = copy_libraries(bundled, prefixes)
    packages += [package for package in packages_in(prefixes[-1]) if package["name"] in COMPILED_IN]
    copy_licences(root / "share" / "licenses" / "georank", packages)
    own_paths = [*prefixes, Path(__file__).resolve().parents[1]]
    faults = [
        f"{file} {fault}"
        for file in root.rglob("*")
        if file.is_file()
        for fault in faults_of(file, bundled, own_paths)
    ]
    sys.exit("\n".join(faults) or 0)


if __name__ == "__main__":
    main()
