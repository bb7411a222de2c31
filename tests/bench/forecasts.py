#!/usr/bin/env python3
"""Holds the seconds that georank says placing would save against those that it then saves, on the
emulated cluster."""

import statistics
from dataclasses import dataclass
from operator import itemgetter
from pathlib import Path

from cluster_jobs import ROOT, Switches, jobs_on
from measure import make_parser, print_header, print_row


@dataclass(frozen=True)
class Links:
    rate: str | None
    switches: Switches = Switches()


LINKS = {
    "slow": Links("50mbit"),
    "medium": Links("400mbit"),
    "fast": Links(None),
    "delayed": Links(None, Switches(rate="100mbit", delay=1, are_hidden=True)),
}

# Each has the slots of its nodes, its command and its links.
CASES = {
    "MiniGhost": (
        [8] * 4,
        "{} --npx 8 --npy 2 --npz 2 --ndim 32 --stencil 23 --num_vars 5 --num_tsteps 20"
        " --percent_sum 0",
        "slow fast delayed",
    ),
    "LAMMPS": (
        [8] * 4,
        f"lmp -log none -in {ROOT}/docs/examples/melt.lammps -var side 8",
        "slow fast delayed",
    ),
    "transpose": (
        [4] * 4,
        "collectives 4 4 halo:16384 alltoall:column:300000",
        "slow medium delayed",
    ),
    "gathers": ([4] * 4, "collectives 4 4 halo:16384 allgather:column:200000", "slow"),
    "chatty": ([4] * 4, "collectives 4 4 alltoall:column:200000 words:row:1500", "slow fast"),
    "late": ([4] * 4, "collectives 4 4 alltoall:column:100000 late:2000", "slow fast"),
}


@dataclass(frozen=True)
class Result:
    name: str
    run: float
    saved: float
    noise: float
    probed: dict[str, float]
    unprobed: dict[str, float]


def less_search(forecast: dict[str, float]) -> dict[str, float]:
    search = forecast.get("search_seconds", 0)
    return {name: forecast[name] - search for name in ("seconds_saved", "least", "most")}


def measure(build: Path, name: str, slots: list[int], command: str, links: str) -> Result:
    """Runs in the launcher's order and placed runs take turns, and the medians count."""
    with jobs_on(build, slots, LINKS[links].rate, LINKS[links].switches) as jobs:
        pairs = [
            [jobs.run(command, profile=f"{turn}.profile", probe="on") for _ in range(2)]
            for turn in range(5)
        ]
        unprobed = less_search(jobs.run(command)["forecast"])
    run, placed = (statistics.median(job["seconds"]["run"] for job in kind) for kind in zip(*pairs))
    moves = any(second["remapped"] for _, second in pairs)
    savings = [first["seconds"]["run"] - second["seconds"]["run"] for first, second in pairs]
    noise = statistics.stdev(savings) / len(savings) ** 0.5
    forecasts = [less_search(first["forecast"]) for first, _ in pairs]
    forecasts.sort(key=itemgetter("seconds_saved"))
    saved = run - placed if moves else 0
    return Result(f"{name}, {links}", run, saved, noise, forecasts[len(pairs) // 2], unprobed)


def describe_range(forecast: dict[str, float], saved: float) -> str:
    miss = max(forecast["least"] - saved, saved - forecast["most"])
    text = f"{forecast['least']:.2f} to {forecast['most']:.2f}"
    return text + (f", **off by {miss:.2f}**" if miss >= 0.005 else "")


def plot(results: list[Result]) -> str:
    top = 1.05 * max(max(result.saved, result.probed["most"]) for result in results)

    def x(seconds: float) -> str:
        return f"{70 + 340 * seconds / top:.0f}"

    def y(seconds: float) -> str:
        return f"{360 - 340 * seconds / top:.0f}"

    parts = [
        '<rect width="440" height="410" fill="white"/>',
        f'<path d="M70 20V360H410M70 360L{x(top)} {y(top)}" fill="none" stroke="#999"/>',
        '<text x="240" y="400">seconds saved, as measured (emulated)</text>',
        '<text transform="translate(22 190) rotate(-90)">as forecast, with its range</text>',
    ]
    for tick in range(int(top) + 1):
        parts.append(f'<text x="{x(tick)}" y="378">{tick}</text>')
        parts.append(f'<text x="50" y="{y(tick)}" dy="4">{tick}</text>')
    for result in results:
        at, forecast = x(result.saved), result.probed
        bar = f"M{at} {y(forecast['least'])}V{y(forecast['most'])}"
        parts.append(f'<path d="{bar}" stroke="#8ab" stroke-width="2"/>')
        parts.append(
            f'<circle cx="{at}" cy="{y(forecast["seconds_saved"])}" r="4" fill="#146">'
            f"<title>{result.name}</title></circle>"
        )
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" width="440" height="410" font-size="13"'
        ' font-family="sans-serif" text-anchor="middle">\n' + "\n".join(parts) + "\n</svg>\n"
    )


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("--minighost", type=Path, help="its executable; without, it is left out")
    parser.add_argument("--only", choices=CASES, action="append", help="default: all")
    parser.add_argument("--plot", type=Path, help="an SVG file to write")
    arguments = parser.parse_args()
    print_header("Case", "Run s", "Saved s", "Forecast s", "Error", "Range", "Without a probe")
    results = []
    for name in arguments.only or CASES:
        slots, command, all_links = CASES[name]
        if name == "MiniGhost" and arguments.minighost is None:
            continue
        for links in all_links.split():
            words = command.format(arguments.minighost and arguments.minighost.resolve())
            results.append(result := measure(arguments.build, name, slots, words, links))
            forecast = result.probed["seconds_saved"]
            print_row(
                result.name,
                f"{result.run:.2f}",
                f"{result.saved:.2f} ± {result.noise:.2f}",
                f"{forecast:.2f}",
                f"{(forecast - result.saved) / result.run:+.0%}",
                describe_range(result.probed, result.saved),
                describe_range(result.unprobed, result.saved),
            )
    if arguments.plot:
        arguments.plot.write_text(plot(results))


if __name__ == "__main__":
    main()
