"""Graphs and tables as files, so that the command's own readers apply every rule to them."""

from __future__ import annotations

import csv
import io
import json
import os
import re
import sys
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

# Characters that XML cannot hold, or that a reader would turn into others.
UNFIT = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"})
MARK = "kecss_"


def is_instance(value: object, module: str, name: str) -> bool:
    """Asks without importing: no value can come from a module that is not loaded."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def text(value: object) -> str:
    """A value as a file or a command line spells it. A missing one is empty."""
    if isinstance(value, str):
        return value
    if isinstance(value, bool) or is_instance(value, "numpy", "bool_"):
        return "true" if value else "false"
    if isinstance(value, Integral):
        return str(int(value))
    if isinstance(value, Real):
        # pandas turns a column of whole numbers into floats as soon as one is missing.
        return repr(float(value)).removesuffix(".0").replace("nan", "")
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Mapping):
        return ",".join(f"{text(key)}:{text(item)}" for key, item in value.items())
    if isinstance(value, (list, tuple, set, frozenset)) or is_instance(value, "numpy", "ndarray"):
        items = list(map(text, value)) if isinstance(value, Iterable) else []
        return ",".join(sorted(items) if isinstance(value, (set, frozenset)) else items)
    return str(value)


def write_rows(path: Path, rows: Iterable[Iterable[object]]) -> Path:
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, quoting=csv.QUOTE_ALL).writerows(map(text, row) for row in rows)
    return path


def table_rows(table: Any) -> Iterator[Iterable[object]]:
    yield table.columns
    yield from table.itertuples(index=False, name=None)


def _attributes(data: Mapping[Any, Any]) -> dict[str, str]:
    """Those that have a value, without the marks of an earlier result."""
    spelled = ((str(name), text(value)) for name, value in data.items())
    return {name: value for name, value in spelled if value and not name.startswith(MARK)}


@dataclass
class Input:
    """A network in a file of its own. The other kinds of input are written to one first."""

    name: str

    def defaults(self) -> dict[str, object]:
        """The options that are known from the kind of input."""
        return {}

    def id_of(self, node: Hashable) -> str:
        return text(node)

    def to_networkx(self, result: Mapping[str, Any], annotated: bytes) -> Any:
        import networkx as nx

        graph = nx.MultiGraph()
        for link in result["selected"]:
            data = {name: link[name] for name in ("cost", "existing", "new")}
            graph.add_edges_from([(link["source"], link["target"], data)] * link["copies"])
        return graph

    def to_pandas(self, result: Mapping[str, Any], annotated: bytes) -> Any:
        import pandas as pd

        return pd.DataFrame(result["selected"], columns=["source", "target", "cost", "copies", "existing", "new"])


@dataclass
class GraphInput(Input):
    """A NetworkX graph, as GraphML."""

    graph: Any
    ids: dict[Hashable, str]

    @classmethod
    def write(cls, graph: Any, folder: Path) -> GraphInput:
        # The caller may change the graph before asking for the design.
        graph = graph.copy()
        ids: dict[Hashable, str] = {}
        taken = {""}
        for node in graph:
            # The nodes 1 and "1" are different.
            spelled = UNFIT.sub("?", str(node) if isinstance(node, (tuple, frozenset)) else text(node)).strip()
            ids[node] = spelled if spelled not in taken else f"{spelled}#{len(ids)}"
            while ids[node] in taken:
                ids[node] += "#"
            taken.add(ids[node])
        keys: dict[tuple[str, str], str] = {}

        def xml(value: str) -> str:
            return UNFIT.sub(" ", value).translate(ESCAPES)

        def data(kind: str, values: Mapping[Any, Any]) -> str:
            if kind == "node" and len(place := text(values.get("pos")).split(",")) == 2:
                values = {"x": place[0], "y": place[1], **values}
            pairs = _attributes(values).items()
            return "".join(
                f'<data key="{keys.setdefault((kind, name), f"d{len(keys)}")}">{xml(value)}</data>'
                for name, value in pairs
            )

        body = [
            f'<graph edgedefault="{"" if graph.is_directed() else "un"}directed">{data("graph", graph.graph)}',
            *(f'<node id="{xml(ids[node])}">{data("node", values)}</node>' for node, values in graph.nodes(data=True)),
            *(
                f'<edge id="kecss-given-{index}" source="{xml(ids[u])}" target="{xml(ids[v])}">{data("edge", values)}</edge>'
                for index, (u, v, values) in enumerate(graph.edges(data=True))
            ),
        ]
        head = [f'<key id="{key}" for="{kind}" attr.name="{xml(name)}"/>' for (kind, name), key in keys.items()]
        lines = ['<graphml xmlns="http://graphml.graphdrawing.org/xmlns">', *head, *body, "</graph></graphml>\n"]
        (folder / "graph.graphml").write_text("\n".join(lines), encoding="utf-8")
        return cls("graph.graphml", graph, ids)

    def id_of(self, node: Hashable) -> str:
        return self.ids.get(node, text(node))

    def _links(self, annotated: bytes) -> Iterator[tuple[Hashable, Hashable, Any, dict[Any, Any]]]:
        """The ends, key and marked attributes of each edge in the annotated file."""
        root = ElementTree.fromstring(annotated)
        names = {key.get("id"): key.get("attr.name") for key in root.iterfind("{*}key")}
        nodes = {spelled: node for node, spelled in self.ids.items()}
        if self.graph.is_multigraph():
            edges = self.graph.edges(keys=True, data=True)
        else:
            edges = ((u, v, None, values) for u, v, values in self.graph.edges(data=True))
        given = {f"kecss-given-{index}": edge for index, edge in enumerate(edges)}
        for edge in root.iterfind("{*}graph/{*}edge"):
            found = {names[data.get("key")]: data.text or "" for data in edge}
            own = given.get(edge.get("id", ""))
            if own is None:
                figures = {name: _figure(value) for name, value in found.items()}
                own = nodes[edge.attrib["source"]], nodes[edge.attrib["target"]], None, figures
            u, v, key, values = own
            kept = {name: value for name, value in values.items() if not str(name).startswith(MARK)}
            yield u, v, key, kept | _marks(found)

    def to_networkx(self, result: Mapping[str, Any], annotated: bytes) -> Any:
        import networkx as nx

        links = [link for link in self._links(annotated) if link[3]["kecss_selected"]]
        copies = [(u, v, key, data) for u, v, key, data in links for _ in range(data["kecss_copies"])]
        pair = tuple if self.graph.is_directed() else frozenset
        is_multi = self.graph.is_multigraph() or len({pair(link[:2]) for link in copies}) < len(copies)
        kinds = [[nx.Graph, nx.MultiGraph], [nx.DiGraph, nx.MultiDiGraph]]
        design = kinds[self.graph.is_directed()][is_multi]()
        design.graph.update(self.graph.graph)
        design.add_nodes_from(self.graph.nodes(data=True))
        if not is_multi:
            design.add_edges_from((u, v, data) for u, v, _, data in copies)
            return design
        # The first copy of each edge keeps its key, so those go in before any that gets a new one.
        design.add_edges_from(link for link in links if link[2] is not None)
        for u, v, key, data in links:
            design.add_edges_from([(u, v, data)] * (data["kecss_copies"] - (key is not None)))
        return design

    def to_pandas(self, result: Mapping[str, Any], annotated: bytes) -> Any:
        import pandas as pd

        rows = ({**data, "source": u, "target": v} for u, v, _, data in self._links(annotated))
        return pd.DataFrame(row for row in rows if row["kecss_selected"] or not row["kecss_new"])


def _figure(value: str) -> object:
    try:
        return json.loads(value)
    except ValueError:
        return value


def _marks(found: Mapping[Any, Any]) -> dict[str, object]:
    """What the annotations of a link say."""
    copies = int(found.get("kecss_copies") or 0)
    price = text(found.get("kecss_price"))
    return {
        "kecss_selected": copies > 0,
        "kecss_copies": copies,
        "kecss_new": text(found.get("kecss_new")) == "true",
        **({"kecss_price": float(price)} if price else {}),
    }


@dataclass
class TableInput(Input):
    """A pandas table of links, as CSV."""

    table: Any

    @classmethod
    def write(cls, table: Any, folder: Path) -> TableInput:
        table = table.drop(columns=[name for name in table.columns if str(name).startswith(MARK)])
        write_rows(folder / "table.csv", table_rows(table))
        return cls("table.csv", table)

    def defaults(self) -> dict[str, object]:
        return {"format": "csv", "header": "yes", "delimiter": ",", "decimal": "point"}

    def to_pandas(self, result: Mapping[str, Any], annotated: bytes) -> Any:
        import pandas as pd

        rows = list(csv.DictReader(io.StringIO(annotated.decode(), newline="")))
        own, proposed = (
            rows[: len(self.table)],
            [row for row in rows[len(self.table) :] if _marks(row)["kecss_selected"]],
        )
        marks = pd.DataFrame(map(_marks, own), index=self.table.index)
        marked = self.table.assign(**{name: marks[name].array for name in marks})
        if not proposed:
            return marked
        # A proposed row names its ends as text, and the table may have them as numbers.
        values = {
            text(value): value for name in self.table for value in self.table[name] if not isinstance(value, float)
        }
        added = [
            {name: values.get(cell, _figure(cell)) for name in self.table if (cell := row.get(text(name)))}
            | _marks(row)
            for row in proposed
        ]
        index = [f"kecss-new-{number}" for number in range(len(added))]
        return pd.concat([marked, pd.DataFrame(added, index=index)])


@dataclass
class MapInput(Input):
    """A GeoPandas table of lines and points, as GeoJSON."""

    crs: Any
    written_crs: Any

    @classmethod
    def write(cls, table: Any, folder: Path, is_plane: bool) -> MapInput:
        written = as_read(table, is_plane)
        (folder / "map.geojson").write_text(written.to_json(default=text), encoding="utf-8")
        return cls("map.geojson", table.crs, written.crs)

    def to_pandas(self, result: Mapping[str, Any], annotated: bytes) -> Any:
        import geopandas

        table = geopandas.GeoDataFrame.from_features(json.loads(annotated), crs=self.written_crs)
        return table.to_crs(self.crs) if self.crs else table


def as_read(table: Any, is_plane: bool) -> Any:
    """A GeoPandas table in longitude and latitude, unless its positions are to stay in their plane."""
    return table.to_crs(4326) if table.crs and not is_plane else table


def write(network: Any, folder: Path, is_plane: bool) -> tuple[Input, Path]:
    """The input that stands for `network`, and its file."""
    given: Input
    if isinstance(network, (str, os.PathLike)):
        path = Path(network)
        if path.is_dir():
            raise IsADirectoryError(f"{path} is a folder; to solve a folder, use kecss.batch")
        path.stat()
        return Input(path.name), path
    if is_instance(network, "networkx", "Graph"):
        given = GraphInput.write(network, folder)
    elif is_instance(network, "geopandas", "GeoDataFrame"):
        given = MapInput.write(network, folder, is_plane)
    elif is_instance(network, "pandas", "DataFrame"):
        given = TableInput.write(network, folder)
    else:
        raise TypeError(f"expected a NetworkX graph, a pandas table or a path, not {type(network).__name__}")
    return given, folder / given.name
