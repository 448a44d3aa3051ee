"""The inputs: seeded ones of our own, and those of a corpus or a user's folder."""

import csv
import math
import random
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from bench import Bench

Point = tuple[float, float]
Edge = tuple[int, int, float]
SIDE = 100_000


@dataclass
class Graph:
    name: str
    nodes: int
    edges: list[Edge]

    def save(self, folder: Path) -> Path:
        path = folder / f"{self.name.replace(' ', '-').replace('/', '-')}.dimacs"
        if not path.exists():
            lines = (f"e {u + 1} {v + 1} {cost}\n" for u, v, cost in self.edges)
            path.write_text(f"p edge {self.nodes} {len(self.edges)}\n" + "".join(lines))
        return path


@dataclass
class Case:
    """A graph at a k, in the mode that asks for all of it, with what is known of its optimum."""

    graph: Graph
    mode: str
    k: int
    best: float = math.inf
    proven: bool = False
    networkx: float = math.inf

    @property
    def options(self) -> str:
        return f"--mode {self.mode} -k {self.k}"

    def __str__(self) -> str:
        return f"{self.graph.name}, {self.mode}, k = {self.k}"


def scattered(count: int, seed: int = 1) -> list[Point]:
    rng = random.Random(seed)
    return [(rng.random() * SIDE, rng.random() * SIDE) for _ in range(count)]


def complete(name: str, points: list[Point]) -> Graph:
    pairs = ((u, v) for u in range(len(points)) for v in range(u + 1, len(points)))
    return Graph(name, len(points), [(u, v, int(math.dist(points[u], points[v]) + 0.5)) for u, v in pairs])


def nearest(count: int, seed: int = 1, degree: int = 10) -> Graph:
    """Random points, each linked to its nearest."""
    points = scattered(count, seed)
    cell = SIDE * math.sqrt(4 / count)
    grid: dict[Point, list[int]] = defaultdict(list)
    for node, (x, y) in enumerate(points):
        grid[x // cell, y // cell].append(node)
    edges: set[Edge] = set()
    for u, (x, y) in enumerate(points):
        reach, near = 0, list[tuple[float, int]]()
        while len(near) <= degree or near[degree][0] > reach * cell:
            reach += 1
            span = range(-reach, reach + 1)
            around = (v for i in span for j in span for v in grid.get((x // cell + i, y // cell + j), ()))
            near = sorted((math.dist((x, y), points[v]), v) for v in around)
        edges.update((min(u, v), max(u, v), int(length + 0.5)) for length, v in near[1 : degree + 1])
    return Graph(f"nearest {count}", count, sorted(edges))


def ladder(count: int) -> Graph:
    """Two long rails with a rung at each step, and random costs."""
    rng, half = random.Random(1), count // 2
    rails = [(v, v + 1) for v in range(count - 1) if v != half - 1]
    rungs = [(v, half + v) for v in range(half)]
    return Graph(f"ladder {count}", count, [(u, v, rng.randint(1, 99)) for u, v in rails + rungs])


def grid(count: int) -> Graph:
    """A square lattice of unit costs."""
    width = math.isqrt(count)
    across: list[Edge] = [(v, v + 1, 1) for v in range(count - 1) if (v + 1) % width]
    return Graph(f"grid {count}", count, across + [(v, v + width, 1) for v in range(count - width)])


def rings(count: int) -> Graph:
    """Three random rings of unit costs through all nodes."""
    rng = random.Random(1)
    orders = [rng.sample(range(count), count) for _ in range(3)]
    return Graph(f"rings {count}", count, [(ring[at - 1], ring[at], 1) for ring in orders for at in range(count)])


def tsplib(bench: Bench, name: str) -> Graph:
    """Every pair of a TSPLIB file's points; without the corpus, of as many random ones."""
    if bench.corpus is None:
        count = int("".join(filter(str.isdigit, name)))
        return complete(f"complete {count}", scattered(count))
    body = (bench.corpus / "tsplib" / f"{name}.tsp").read_text().split("NODE_COORD_SECTION")[1]
    lines = (line.split() for line in body.split("EOF")[0].strip().splitlines())
    return complete(name, [(float(x), float(y)) for _, x, y in lines])


def small(style: str, nodes: int, seed: int) -> Graph:
    """Clustered points, or six random links a node with unit or random costs."""
    rng, name = random.Random(seed), f"{style} {nodes}.{seed}"
    if style == "clustered":
        spread = SIDE / (30 if seed % 2 else 500)
        centres = rng.choices(scattered(nodes // 6, seed), k=nodes)
        return complete(name, [(rng.gauss(x, spread), rng.gauss(y, spread)) for x, y in centres])
    pairs: set[tuple[int, int]] = set()
    for u in range(nodes):
        pairs.update((min(u, v), max(u, v)) for v in rng.sample([v for v in range(nodes) if v != u], 6))
    return Graph(name, nodes, [(u, v, 1 if style == "unit" else rng.randint(1, 1000)) for u, v in sorted(pairs)])


def small_cases(style: str, sizes: list[int], seeds: int) -> list[Case]:
    graphs = [small(style, nodes, seed) for nodes in sizes for seed in range(seeds)]
    return [Case(graph, mode, k) for graph in graphs for mode in ("ecsm", "ecss-full") for k in (2, 3, 4, 5)]


def read(bench: Bench, path: Path) -> Iterator[Graph]:
    """The networks at a path as the command reads them: with every link kept, its result lists all."""
    run = bench.solve(path, "--mode ecss-full --existing all --partial --effort paper")
    for name, links in [(result["input"], bench.record(result["input"])["selected"]) for result in run.results]:
        ids: dict[str, int] = {}
        edges = [
            (ids.setdefault(e["source"], len(ids)), ids.setdefault(e["target"], len(ids)), e["cost"]) for e in links
        ]
        yield Graph(name, len(ids), edges)


def own_cases(bench: Bench) -> list[Case]:
    """The user's connected networks, in mode ecsm at k = 2 and 3."""
    graphs = read(bench, bench.designs) if bench.designs else []
    solvable = [
        g for g in graphs if g.edges and bench.solve(g.save(bench.scratch), "-k 1").result["status"] == "solved"
    ]
    return [Case(graph, "ecsm", k) for graph in solvable for k in (2, 3)]


def known_cases(bench: Bench) -> list[Case]:
    """The rows of the corpus's optima.tsv."""
    if bench.corpus is None:
        return []
    graphs = {f"designs/{graph.name}": graph for graph in read(bench, bench.corpus / "designs")}
    cases = []
    with (bench.corpus / "optima.tsv").open() as rows:
        for row in csv.DictReader(rows, delimiter="\t"):
            if row["file"] not in graphs:
                graphs[row["file"]] = tsplib(bench, Path(row["file"]).stem)
            mode = "ecsm" if row["family"] == "ecsm" else "ecss-full"
            networkx = float(row["networkx"]) if row["networkx"][:1].isdigit() else math.inf
            cases.append(
                Case(graphs[row["file"]], mode, int(row["k"]), float(row["best"]), row["proven"] == "yes", networkx)
            )
    return cases
