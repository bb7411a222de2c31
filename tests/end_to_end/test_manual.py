"""The commands of the README and the guides, as they stand, under a real Slurm; and the links."""

import re
from pathlib import Path

import pytest

from jobs import ROOT, execute, need
from slurm import CROWDED, own_slurm

DOCS = ROOT / "docs"
GUIDES = [DOCS / f"{name}.md" for name in ("tutorial", "troubleshooting", "gpus", "centre")]
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]


def blocks_of(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)


def without_figures(text):
    return re.sub(r"[\d.]+( ?[kM]?B| m?s|%)|/\S+", "#", text)


@pytest.fixture
def in_allocation(openmpi, build):
    """Runs a script on two nodes, after the README's lines that unpack an archive."""
    if build.sanitizer:
        pytest.skip("sanitized builds are not shipped")
    need("lmp")
    execute(["cmake", "--install", build.folder, "--prefix", "made/georank-1.0.0"])
    execute(["tar", "-C", "made", "-cf", "georank-1.0.0-linux-x86_64.tar.gz", "."])
    unpacking, from_source = blocks_of(ROOT / "README.md", "sh")
    assert re.findall(r"^\S+", from_source, re.M) == ["scripts/demo", "scripts/test"]
    here = Path.cwd()
    Path("home").mkdir()
    variables = ["-u", "XDG_STATE_HOME", f"HOME={here}/home", "SLURM_MPI_TYPE=pmix"]
    variables += [f"PREFIX={here}/georank-1.0.0", f"SITE={here}/site"]
    allocation = blocks_of(GUIDES[0], "text")[0].split()
    with own_slurm(nodes=2, cores=8) as slurm:

        def run(script, start=allocation):
            words = [*slurm.login_node, "env", *variables, *start, "sh", "-ec", unpacking + script]
            return execute(words, env=CROWDED, seconds=900)

        yield run


def test_the_tutorial_leads_to_a_trial_and_troubleshooting_explains_it(in_allocation):
    done = in_allocation("".join(block for page in GUIDES[:2] for block in blocks_of(page, "sh")))
    # A finding may be the next step on a machine that is busy with other tests.
    shown = [line for block in blocks_of(GUIDES[0], "text")[1:] for line in block.splitlines()]
    for line in shown:
        assert "next:" in line or without_figures(line) in without_figures(done.stderr)
    assert "Measured over 5 pairs, placing" in done.stdout and "answers are the same" in done.stdout
    assert "Next:" in done.stdout and "georank: lmp" in Path("run.html").read_text()


def test_the_roll_out_is_silent_and_adds_up_its_jobs(in_allocation):
    done = in_allocation(
        "".join(
            [
                "cp $PREFIX/share/doc/georank/docs/examples/melt.lammps .\n",
                *blocks_of(GUIDES[3], "sh"),
            ]
        )
    )
    assert "georank: warning" not in done.stderr and "georank: next" not in done.stderr
    assert "1 job took" in done.stdout and re.search(r"\n  lmp +\S", done.stdout)
    assert list(Path("site/store/networks").iterdir()) and "<svg" in Path("usage.html").read_text()


def test_the_job_scripts_that_say_so_are_run(in_allocation, openmpi):
    if "Open" not in execute([need("mpirun"), "--version"]).stdout:
        pytest.skip("the default MPI is not Open MPI")
    job = f"{openmpi.app('halo')} 2x8"
    examples = DOCS / "examples"
    in_allocation(f"sbatch --wait --output=first.txt {examples}/slurm.sh {job}", start=[])
    assert "halo: 16 ranks on 2 nodes" in Path("first.txt").read_text()
    assert "halo: 16 ranks on 2 nodes" in in_allocation(f"sh {examples}/mpirun.sh {job}").stderr
    run = {
        path.name for path in examples.glob("*.sh") if "has not been run" not in path.read_text()
    }
    assert run == {"slurm.sh", "mpirun.sh"}


def test_the_gpu_guides_figures_hold(build):
    def share_left(line):
        scores = build.scores(*line.split()[1:])
        return scores["mapped"]["off_node_volume"] / scores["default"]["off_node_volume"]

    (block,) = blocks_of(GUIDES[2], "sh")
    assert [*map(share_left, block.splitlines())] == [1, pytest.approx(2 / 3, abs=0.04)]


def test_the_troubleshooting_guide_quotes_real_messages():
    sources = [path for folder in ("core", "shim") for path in (ROOT / folder).rglob("*.[ch]*")]
    code = re.sub(r'"\s*\\?\s*"', "", "".join(path.read_text() for path in sources))
    table = GUIDES[1].read_text().split("| The message has |")[1]
    quoted = [
        words
        for row in table.splitlines()[2:]
        for words in re.findall("`([^`]+)`", row.split(" | ")[0])
    ]
    # These two are put together from parts.
    assert [words for words in quoted if words not in code] == [
        "moving ranks did harm",
        "by a guess",
    ]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_and_picture_leads_somewhere(page):
    for target, _, anchor in (
        link.partition("#") for link in re.findall(r"\]\(([^)]+)\)", page.read_text())
    ):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            titles = re.findall(r"^#+ (.*)", path.read_text(), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles
            ]


def test_the_readme_and_the_guides_stay_short():
    assert sum(len(page.read_text().split()) for page in [PAGES[0], *GUIDES]) <= 5000
