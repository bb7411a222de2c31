#!/usr/bin/env python3
"""Writes synthetic benchmark cases. Each is a folder whose `flags` file is for `georank map`."""

import argparse
import itertools
import math
import random
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

Point = tuple[float, ...]
Edges = dict[tuple[int, int], int]
GEMINI = (25, 16, 24)


def hilbert_curve(bits: int) -> list[tuple[int, ...]]:
    """The cells of a cube of side 2**bits along a Hilbert curve."""
    cells = []
    for index in range(8**bits):
        gray = index ^ (index >> 1)
        cell = [
            sum((gray >> (3 * bit + 2 - axis) & 1) << bit for bit in range(bits))
            for axis in range(3)
        ]
        for bit, axis in itertools.product(range(1, bits), (2, 1, 0)):
            below = (1 << bit) - 1
            if cell[axis] >> bit & 1:
                cell[0] ^= below
            else:
                exchanged = (cell[0] ^ cell[axis]) & below
                cell[0] ^= exchanged
                cell[axis] ^= exchanged
        cells.append(tuple(cell))
    return cells


def fragmented(count: int, total: int, run: int, rng: random.Random) -> list[int]:
    """`count` of `total` places in a row, in runs, with other jobs in the gaps between."""
    spare = total - count
    at = rng.randrange(spare // 2 + 1)
    spare -= at
    taken: list[int] = []
    while len(taken) < count:
        size = min(1 + int(rng.expovariate(1 / run)), count - len(taken))
        taken += range(at, at + size)
        gap = min(int(rng.expovariate(2 / run)), spare)
        spare -= gap
        at += size + gap
    return taken


def write_rows(path: Path, header: str, rows: Iterable[Sequence[object]]) -> None:
    path.write_text(header + "\n" + "".join(",".join(map(str, row)) + "\n" for row in rows))


def write_nodes(folder: Path, columns: str, places: Sequence[Sequence[object]]) -> str:
    write_rows(
        folder / "nodes.csv",
        "host," + columns,
        ((f"n{i}", *place) for i, place in enumerate(places)),
    )
    return "--nodes nodes.csv"


def sparse_torus(
    folder: Path, nodes: int, rng: random.Random, extents: Sequence[int] = GEMINI
) -> str:
    """Two nodes on each router, allocated along a space-filling curve as on a Cray XK7."""
    curve = hilbert_curve((max(extents) - 1).bit_length())
    routers = [cell for cell in curve if all(x < extent for x, extent in zip(cell, extents))]
    places = [
        routers[i] for i in fragmented((nodes + 1) // 2, len(routers), 24, rng) for _ in range(2)
    ]
    return f"--network torus:{'x'.join(map(str, extents))} " + write_nodes(
        folder, "x,y,z", places[:nodes]
    )


def sparse_tree(folder: Path, nodes: int, rng: random.Random, network: str = "tree") -> str:
    places = [(f"pod{i // 192}", f"leaf{i // 24}") for i in fragmented(nodes, 3 * nodes, 12, rng)]
    return f"--network {network} " + write_nodes(folder, "pod,leaf", places)


def write_graph(folder: Path, points: Sequence[Point], edges: Edges, coords: str) -> str:
    lines = [f"{max(a, b) + 1} {min(a, b) + 1} {weight}\n" for (a, b), weight in edges.items()]
    (folder / "graph.mtx").write_text(
        "%%MatrixMarket matrix coordinate integer symmetric\n"
        f"{len(points)} {len(points)} {len(lines)}\n" + "".join(lines)
    )
    write_rows(folder / coords, "x,y,z", points)
    return "--graph graph.mtx" + (" --coords coords.csv" if coords == "coords.csv" else "")


def irregular_mesh(folder: Path, ranks: int, rng: random.Random) -> str:
    """Random points that talk to those within reach, the more the closer. georank gets none."""
    side = ranks ** (1 / 3)
    reach = 1.45
    points: list[Point] = [tuple(rng.random() * side for _ in range(3)) for _ in range(ranks)]
    points.sort(key=lambda point: (int(point[0]), int(point[1]), point[2]))
    buckets: dict[tuple[int, ...], list[int]] = defaultdict(list)
    edges: Edges = {}
    for rank, point in enumerate(points):
        home = tuple(int(x / reach) for x in point)
        for bucket in itertools.product(*((x - 1, x, x + 1) for x in home)):
            for other in buckets[bucket]:
                if (distance := math.dist(point, points[other])) < reach:
                    edges[rank, other] = 1 + int(16 * (1 - distance / reach))
        buckets[home].append(rank)
    return write_graph(folder, points, edges, "true-coords.csv")


def cube_squares(side: int) -> Iterator[list[int]]:
    """The centres of the squares on a cube's faces, in half squares from the cube's centre."""
    for axis, sign in itertools.product(range(3), (1, -1)):
        for u, v in itertools.product(range(1 - side, side, 2), repeat=2):
            centre = [u, v]
            centre.insert(axis, sign * side)
            yield centre


def cubed_sphere(folder: Path, side: int) -> str:
    """Squares are neighbours if they share the middle of an edge."""
    points: list[Point] = []
    first_at: dict[tuple[int, ...], int] = {}
    edges: Edges = {}
    for rank, centre in enumerate(cube_squares(side)):
        points.append(tuple(round(x / math.hypot(*centre), 7) for x in centre))
        for axis, step in itertools.product(range(3), (1, -1)):
            if abs(centre[axis]) != side:
                middle = tuple(x + step * (i == axis) for i, x in enumerate(centre))
                if first_at.setdefault(middle, rank) != rank:
                    edges[rank, first_at[middle]] = 1
    return write_graph(folder, points, edges, "coords.csv")


def write_cases(root: Path, seed: int, million: bool) -> None:
    rng = random.Random(seed)

    def folder(name: str) -> Path:
        (root / name).mkdir(parents=True, exist_ok=True)
        return root / name

    def save(path: Path, machine: str, ranks_per_node: int, pattern: str) -> None:
        (path / "flags").write_text(f"{machine} --ranks-per-node {ranks_per_node} {pattern}\n")

    for name, nodes, grid in (
        ("4k", 256, "16x16x16"),
        ("14k", 900, "24x30x20"),
        ("128k", 8192, "64x64x32"),
    ):
        path = folder("torus-grid-" + name)
        save(path, sparse_torus(path, nodes, rng), 16, f"--grid {grid} --order column")
    path = folder("torus-mesh-6k")
    save(path, sparse_torus(path, 384, rng), 16, irregular_mesh(path, 6144, rng))
    path = folder("torus-sphere-10k")
    save(path, sparse_torus(path, 600, rng), 16, cubed_sphere(path, 40))
    save(
        folder("block-lattice-16k"),
        "--network torus:4x4x4x8x2",
        16,
        "--grid 8x8x16x16 --periodic 1,1,1,1",
    )
    path = folder("block-sphere-14k")
    save(path, "--network torus:4x4x3x9x2", 16, cubed_sphere(path, 48))
    save(folder("flat-grid-2d"), "--network flat", 40, "--grid 70x52")
    save(folder("flat-grid-3d"), "--network flat", 72, "--grid 18x14x20 --periodic 1,1,0")
    path = folder("tree-grid-22k")
    save(path, sparse_tree(path, 200, rng), 112, "--grid 28x25x32 --periodic 1,1,1")
    path = folder("tree-mesh-5k")
    save(path, sparse_tree(path, 100, rng), 48, irregular_mesh(path, 4800, rng))
    path = folder("dragonfly-grid-32k")
    save(path, sparse_tree(path, 512, rng, "dragonfly"), 64, "--grid 32x32x32")
    if million:
        path = folder("torus-grid-1m")
        save(
            path,
            sparse_torus(path, 65536, rng, (50, 32, 48)),
            16,
            "--grid 128x128x64 --order column",
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--million", action="store_true", help="add a case of 1,048,576 ranks")
    arguments = parser.parse_args()
    write_cases(arguments.folder, arguments.seed, arguments.million)


if __name__ == "__main__":
    main()
