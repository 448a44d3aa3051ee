"""The result for one network."""

from __future__ import annotations

import html
import json
import os
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _native
from ._declared import Fields
from ._inputs import Input

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd


class Result(Fields):
    """The result for one network. Each field of a result file is an attribute."""

    def __init__(self, given: Input, files: dict[str, bytes]) -> None:
        self._given, self._files = given, files
        self.__dict__.update(self.to_dict())

    def to_dict(self) -> dict[str, Any]:
        """The content of the result file."""
        fields: dict[str, Any] = json.loads(self._files[f"{self._given.name}.kecss.json"])
        return fields

    def to_networkx(self) -> nx.Graph[Any]:
        """The design: the selected links, with an edge for each copy.

        If the network was a graph, this has its nodes, attributes and kind, but is a multigraph
        where the design has parallel links. Otherwise it is a multigraph whose nodes are text.
        """
        graph: nx.Graph[Any] = self._given.to_networkx(vars(self), self._annotated())
        return graph

    def to_pandas(self) -> pd.DataFrame:
        """The links, marked in the columns `kecss_selected`, `kecss_copies` and `kecss_new`.

        If the network was a path, this is the list `selected` instead.
        """
        return self._given.to_pandas(vars(self), self._annotated())

    def to_html(self) -> str:
        """The page with the drawing. It loads nothing from anywhere."""
        with tempfile.TemporaryDirectory() as folder:
            self.save(folder)
            _native.call("report", [folder], [("html", "true")])
            return Path(folder, f"{self._given.name}.kecss.html").read_text(encoding="utf-8")

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Writes the annotated file and the result, as the command does. `verify` can check them."""
        for name, content in self._files.items():
            Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
            Path(folder, name).write_bytes(content)

    def _annotated(self) -> bytes:
        if self.status != "solved":
            raise _native.Error(f"there is no design, since the status is {self.status}: {self.message}")
        return self._files[self.output or self.input]

    def _repr_html_(self) -> str:
        page = html.escape(self.to_html())
        return f'<iframe sandbox="allow-scripts allow-downloads" width="100%" height="800" srcdoc="{page}"></iframe>'

    def __repr__(self) -> str:
        names = ("status", "k", "connectivity", "cost", "lower_bound", "gap", "message")
        shown = (f"{name}={value!r}" for name in names if (value := getattr(self, name)) is not None)
        return f"Result({', '.join(shown)})"
