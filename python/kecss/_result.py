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
        """Returns all the fields of the result, as they are in the result file."""
        fields: dict[str, Any] = json.loads(self._files[f"{self._given.name}.kecss.json"])
        return fields

    def to_networkx(self) -> nx.Graph[Any]:
        """Returns the design as a graph, with one edge for each copy of a selected link.

        If you gave a graph, this one has the same nodes and attributes. It is also of the same
        kind, except that it is a multigraph if the design has parallel links. If you gave a table
        or a path, it is a multigraph whose nodes are strings.

        Raises `Error` unless the status is `solved`.
        """
        graph: nx.Graph[Any] = self._given.to_networkx(vars(self), self._annotated())
        return graph

    def to_pandas(self) -> pd.DataFrame:
        """Returns your links, and the selected new ones, as a table.

        The columns `kecss_selected`, `kecss_copies` and `kecss_new` describe the design. If you
        gave a path, the table has only the selected links, with the columns of `selected`.

        Raises `Error` unless the status is `solved`.
        """
        return self._given.to_pandas(vars(self), self._annotated())

    def to_html(self) -> str:
        """Returns a web page with the drawing. It works without an internet connection."""
        with tempfile.TemporaryDirectory() as folder:
            self.save(folder)
            _native.call("report", [folder], [("html", "true")])
            return Path(folder, f"{self._given.name}.kecss.html").read_text(encoding="utf-8")

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Writes the annotated file and the result into `folder`, where `verify` can check them."""
        for name, content in self._files.items():
            Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
            Path(folder, name).write_bytes(content)

    def _annotated(self) -> bytes:
        if self.status != "solved":
            raise _native.Error(f"there is no design, because the status is {self.status}: {self.message}")
        return self._files[self.output or self.input]

    def _repr_html_(self) -> str:
        page = html.escape(self.to_html())
        return f'<iframe sandbox="allow-scripts allow-downloads" width="100%" height="800" srcdoc="{page}"></iframe>'

    def __repr__(self) -> str:
        names = ("status", "k", "connectivity", "cost", "lower_bound", "gap", "message")
        shown = (f"{name}={value!r}" for name in names if (value := getattr(self, name)) is not None)
        return f"Result({', '.join(shown)})"
