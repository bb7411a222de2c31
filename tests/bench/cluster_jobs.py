"""Runs jobs with georank on the emulated cluster, which needs root."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "scripts" / "cluster"))
from namespaces import Cluster, Switches, Unavailable  # noqa: E402

__all__ = ["ROOT", "Jobs", "Switches", "Unavailable", "jobs_on"]


@dataclass(frozen=True)
class Jobs:
    build: Path
    cluster: Cluster
    folder: Path
    launcher: list[str]

    def run(self, command: str, **settings: object) -> dict[str, Any]:
        """The job's summary, with its `logs` and the bytes that the cluster has `counted`."""
        logs = tempfile.mkdtemp(dir=self.folder)
        variables = [f"GEORANK_{name.upper()}={value}" for name, value in settings.items()]
        variables += [f"GEORANK_OUTPUT={logs}", f"LD_PRELOAD={self.build}/lib/libgeorank.so"]
        path = f"{self.build}/tests/apps/openmpi:{os.environ['PATH']}"
        before = self.cluster.bytes_sent()[0]
        done = subprocess.run(
            [*self.launcher, "env", f"PATH={path}", *variables, *command.split()],
            cwd=self.folder,
            capture_output=True,
            text=True,
            timeout=300,
        )
        if done.returncode != 0:
            raise SystemExit(f"{done.stdout[-2000:]}{done.stderr[-2000:]}failed: {command}")
        summary: dict[str, Any] = json.loads(Path(logs, "summary.json").read_text())
        return {**summary, "logs": Path(logs), "counted": self.cluster.bytes_sent()[0] - before}


@contextmanager
def jobs_on(build: Path, slots: list[int], rate: str | None, switches: Switches) -> Iterator[Jobs]:
    cluster = Cluster(len(slots), rate, switches)
    with tempfile.TemporaryDirectory() as folder:
        try:
            cluster.start()
            yield Jobs(build, cluster, Path(folder), cluster.launcher(Path(folder), slots))
        finally:
            cluster.stop()
