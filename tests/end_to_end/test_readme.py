"""The README's commands, as they stand, under a real Slurm."""

import re
from pathlib import Path

import pytest

from jobs import ROOT, execute, need
from slurm import CROWDED, own_slurm


def blocks_of_readme(language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / "README.md").read_text(), re.M | re.S)


def test_the_first_screen_leads_to_a_placed_slurm_job(openmpi, build):
    if build.sanitizer:
        pytest.skip("sanitized builds are not shipped")
    if "Open" not in execute([need("mpirun"), "--version"]).stdout:
        pytest.skip("the default MPI is not Open MPI")
    setting_up, commands = blocks_of_readme("sh")
    assert re.findall(r"^\S+", setting_up, re.M) == ["scripts/demo", "scripts/test"]
    Path("build").symlink_to(build.folder)
    Path("home").mkdir()
    with own_slurm(nodes=4, cores=4) as slurm:
        home = ["env", "-u", "XDG_CACHE_HOME", "-u", "XDG_STATE_HOME", f"HOME={Path.cwd()}/home"]
        done = execute([*slurm.login_node, *home, "sh", "-ec", commands], env=CROWDED)
    for line in blocks_of_readme("text")[0].splitlines():
        # The few bytes of the last sum depend on the MPI's release.
        assert re.sub(r"\.\d kB|…", "", line) in re.sub(r"\.\d kB", "", done.stdout)
