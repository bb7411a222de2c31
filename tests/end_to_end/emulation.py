"""Lets the tests run a build for arm64 on another processor, as scripts/arm64 does."""

import os
from pathlib import Path

import pytest

SYSROOT = os.environ.get("QEMU_LD_PREFIX", "")
ELF_ARM64 = (183).to_bytes(2, "little")

needs_real_processor = pytest.mark.skipif(
    bool(SYSROOT), reason="under qemu, only the test itself can start a program for arm64"
)


def is_arm64_program(word):
    if not word.startswith("/") or ".so" in Path(word).name or not os.path.isfile(word):
        return False
    with open(word, "rb") as file:
        header = file.read(20)
    return header.startswith(b"\x7fELF") and header[18:] == ELF_ARM64


def emulated(words):
    """The command with qemu before each program for arm64, which alone gets the preload."""
    if not SYSROOT or words[0] in ("ldd", "nm", "objdump"):
        return words
    return [
        f"QEMU_SET_ENV={part}" if part.startswith("LD_PRELOAD=") else part
        for word in words
        for part in ["qemu-aarch64"] * is_arm64_program(word) + [word]
    ]
