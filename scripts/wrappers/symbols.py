"""The list of one MPI's functions, which generate.py writes and front.py reads."""

import json
import zlib
from dataclasses import asdict, dataclass
from pathlib import Path


@dataclass(frozen=True)
class Symbols:
    wrapped: dict[str, int]
    """The number of arguments of each symbol that has a wrapper."""
    plain: list[str]
    """The symbols that need none."""

    def text(self) -> str:
        return json.dumps(asdict(self), indent=0, sort_keys=True)

    def checksum(self) -> int:
        return zlib.crc32(self.text().encode())

    @staticmethod
    def read(path: Path) -> "Symbols":
        return Symbols(**json.loads(path.read_text()))
