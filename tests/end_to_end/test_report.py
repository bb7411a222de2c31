"""georank report, and the stored formats of every release."""

import json
import shutil
from html.parser import HTMLParser
from pathlib import Path

from jobs import FIXTURES

LOGS = FIXTURES / "logs-v1"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(Path(path).read_text())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data


def edit(name, **changes):
    path = Path("logs") / name
    path.write_text(json.dumps({**json.loads(path.read_text()), **changes}))


def test_version_1_logs_open(build):
    told = build.georank("report", LOGS, "--html", "page.html").stdout
    for part in (
        "grid 4x4",
        "network tree",
        "576.0 kB -> 384.0 kB",
        "2.000 -> 1.000",
        "0 -> 4",
        "halo.c:74",
        "Next:",
    ):
        assert part in told
    for part in (
        "Traffic between nodes",
        "coloured by node",
        "Traffic by distance",
        "Link loads",
        "Before",
        "After",
    ):
        assert part in Page("page.html").text


def test_a_version_1_profile_and_mapping_open(build):
    scores = build.scores(
        "score",
        "--profile",
        LOGS / "learned.profile",
        "--mapping",
        LOGS / "mapping.txt",
        "--ranks-per-node",
        4,
    )
    assert [scores[order]["off_node_volume"] for order in ("default", "mapped")] == [576000, 384000]


def test_a_version_1_profile_of_a_graph_opens(build):
    scores = build.scores("score", "--profile", FIXTURES / "graph-v1.profile")
    assert (scores["default"]["edges"], scores["default"]["volume"]) == (4, 1234.5)


def test_logs_with_times_and_a_version_2_profile_open(build):
    logs = FIXTURES / "logs-v1-timed"
    told = build.georank("report", logs, "--html", "page.html").stdout
    for part in (
        "grid 4x4",
        "modelled from collectives",
        "when recorded",
        "4 sets of 4",
        "off-cache",
    ):
        assert part in told
    assert "Where the time went" in Page("page.html").text
    summary = json.loads((logs / "summary.json").read_text())
    words = ["--mapping", logs / "mapping.txt", "--ranks-per-node", 8]
    scores = build.scores("score", "--profile", logs / "learned.profile", *words)
    assert scores["mapped"]["off_node_volume"] == summary["after"]["off_node_volume"]
    assert "counted no time" in build.georank("report", LOGS, logs).stdout


def test_logs_with_a_cost_and_version_3_profiles_open(build):
    logs = FIXTURES / "logs-v1-priced"
    told = build.georank("report", logs, "--html", "page.html").stdout
    assert "(-49%)" in told and "peak memory" in told
    text = Page("page.html").text
    assert (
        text.index("Time:")
        < text.index("Off-node traffic:")
        < text.index("Next:")
        < text.index("8 ranks on 2 nodes")
    )
    assert "Every fourth rank from 0 to 12" in text
    words = ["--mapping", logs / "mapping.txt", "--ranks-per-node", 4]
    scores = build.scores("score", "--profile", logs / "learned.profile", *words)["mapped"]
    after = json.loads((logs / "summary.json").read_text())["after"]
    assert (scores["volume"], scores["messages"]) == (after["volume"], after["messages"])
    ring = build.scores("score", "--profile", FIXTURES / "ring-v3.profile")["default"]
    # Three steps of four halos, and of a sum in two rounds.
    assert (ring["volume"], ring["messages"]) == (12 * 100 + 24 * 64, 12 + 24)


def test_a_loss_in_old_logs_is_not_advised_to_be_kept(build):
    shutil.copytree(LOGS, "logs")
    summary = json.loads((LOGS / "summary.json").read_text())
    edit("summary.json", before=summary["after"], after=summary["before"])
    assert "Next: moving ranks did harm" in build.georank("report", "logs").stdout


def test_names_stay_text(build):
    shutil.copytree(LOGS, "logs")
    name = "<script>alert('&')</script>"
    edit("summary.json", program=name + "\x1b[2J", advice=name)
    edit("machine.json", hosts=[name] * 4)
    Path("logs/callsites.csv").write_text(
        (LOGS / "callsites.csv").read_text().replace("exchange", "<img src=x>")
    )
    assert "\x1b" not in build.georank("report", "logs", "--html", "page.html").stdout
    page = Page("page.html")
    assert name in page.text and "<img src=x>" in page.text and not page.tags & {"script", "img"}


def test_a_damaged_log_is_named_with_its_line(build):
    shutil.copytree(LOGS, "logs")
    Path("logs/traffic.csv").write_text("source,destination,kind,messages,bytes\n0,99,p2p,1,8\n")
    assert "traffic.csv:2" in build.georank("report", "logs", status=2).stderr


def test_the_page_of_131072_scattered_ranks_is_under_5_mb(build):
    ranks = 131072
    shutil.copytree(LOGS, "logs")
    grid = {"extents": [64, 64, 32], "order": "row", "periodic": [False] * 3, "stencil": []}
    edit("summary.json", ranks=ranks, nodes=8192, grid=grid)
    edit(
        "machine.json",
        hosts=[f"nid{node:06}" for node in range(8192)],
        node_of_slot=[slot * 7 % 8192 for slot in range(ranks)],
        positions=[part for node in range(8192) for part in divmod(node, 32)],
    )
    Path("logs/mapping.txt").write_text(
        "".join(f"{rank * 4099 % ranks}\n" for rank in range(ranks))
    )
    Path("logs/traffic.csv").write_text(
        "source,destination,kind,messages,bytes\n"
        + "".join(f"{rank},{rank * rank // 7 % ranks},p2p,1,{rank}\n" for rank in range(ranks))
    )
    build.georank("report", "logs", "--html", "page.html")
    assert 100_000 < Path("page.html").stat().st_size < 5_000_000
