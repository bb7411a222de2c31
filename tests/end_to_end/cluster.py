"""The emulated cluster, for tests. They are skipped without the rights to make it."""

import sys
from contextlib import contextmanager

import pytest

from jobs import ROOT

sys.path.insert(0, str(ROOT / "scripts" / "cluster"))
from namespaces import Cluster, Switches, Unavailable  # noqa: E402


@contextmanager
def running_cluster(nodes, uplink=None):
    cluster = Cluster(nodes, None, Switches(rate=uplink))
    try:
        cluster.start()
        yield cluster
    except Unavailable as cause:
        pytest.skip(str(cause))
    finally:
        cluster.stop()
