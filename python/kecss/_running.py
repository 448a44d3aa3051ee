"""Solving, auditing and verifying, with the command's options as keywords."""

from __future__ import annotations

import json
import os
import re
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, TypedDict

from . import _inputs, _native
from ._declared import BatchOptions, Options, Summary
from ._inputs import Input, is_instance, text
from ._result import Result

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd
    from typing_extensions import Unpack

    AnyPath = str | os.PathLike[str]
    Network: TypeAlias = nx.Graph[Any] | pd.DataFrame | AnyPath


class Check(TypedDict):
    """What `verify` found about one result, or about the summaries."""

    name: str
    faults: list[str]
    unchecked: list[str]


def solve(network: Network, **options: Unpack[Options]) -> Result:
    """Chooses the cheapest links that protect a network.

    `network` is a NetworkX graph, a pandas or GeoPandas table of links, or the path of a file. The
    keywords are the command's options, with `_` instead of `-`; `Options` lists them. By default,
    two cables on one route count as protection. For separate routes, give `mode="ecss-full"`.

    The result's status is `solved`, or `infeasible` with the reason in its `message`.

    Raises `OptionError` if an option is wrong, `Error` if the network cannot be read or solved, and
    `TimeoutError` if `time_limit` runs out before there is a design.
    """
    return _run_one(network, dict(options))


def audit(network: Network, **options: Unpack[Options]) -> Result:
    """Checks whether a network already meets the requirement, and chooses no links.

    The arguments and exceptions are those of `solve`. The result's status is `protected` or
    `exposed`, and its `single_failures` lists the single points of failure.
    """
    return _run_one(network, {**options, "audit": True})


def batch(paths: AnyPath | Iterable[AnyPath], **options: Unpack[BatchOptions]) -> Summary:
    """Solves files and folders as the command does, and writes the results to the folder `out`.

    Returns the summary. A network that fails raises no exception: its entry in the summary has the
    status `error`.
    """
    summary: Summary = _call("solve", [paths] if isinstance(paths, (str, os.PathLike)) else paths, options)
    return summary


def report(out: AnyPath, *, html: bool = False) -> Summary:
    """Rebuilds and returns the summary of an output folder. Use it to merge the results of shards."""
    summary: Summary = _call("report", [out], {"html": html})
    return summary


def verify(out: AnyPath) -> list[Check]:
    """Checks the results in an output folder again. All is well if no check has any `faults`."""
    checks: list[Check] = _call("verify", [out], {})
    return checks


def _call(task: str, paths: Iterable[AnyPath], options: Mapping[str, object]) -> Any:
    # A number that is not one must be refused, and not taken for a missing value.
    given = [(name, text(value) or str(value)) for name, value in options.items() if value is not None]
    return json.loads(_native.call(task, list(map(os.fsdecode, paths)), given))


def _run_one(network: Network, options: dict[str, Any]) -> Result:
    for name in sorted(options.keys() & (BatchOptions.__optional_keys__ - Options.__optional_keys__)):
        raise _native.OptionError(f"`{name}` is an option of kecss.batch, and cannot be used for a single network")
    with tempfile.TemporaryDirectory() as scratch:
        folder, out = Path(scratch, "in"), Path(scratch, "out")
        folder.mkdir()
        is_plane = options.get("coordinates") == "plane"
        given, path = _inputs.write(network, folder, is_plane)
        is_ours = path.parent == folder
        if is_ours and options.get("selected_only"):
            raise _native.OptionError("`selected_only` works only with files; filter on the column kecss_selected instead")
        for name in ("nodes", "pairs"):
            if is_ours and isinstance(options.get(name), (str, os.PathLike)):
                options[name] = os.path.abspath(options[name])
            elif not isinstance(options.get(name), (str, os.PathLike, type(None))):
                rows = _rows(name, options[name], given, is_plane)
                options[name] = _inputs.write_rows(folder / f"{name}.csv", rows)
        (record,) = _call("solve", [path], {**given.defaults(), **options, "out": out, "jobs": 1})["results"]
        if record["status"] == "timeout":
            raise TimeoutError(record["message"])
        if record["status"] == "error":
            raise _native.Error(_with_its_line(record["message"], folder))
        files = (file for file in out.rglob("*") if file.is_file())
        return Result(given, {file.relative_to(out).as_posix(): file.read_bytes() for file in files})


def _rows(name: str, table: Any, given: Input, is_plane: bool) -> Iterable[Iterable[object]]:
    """The rows of a table that is given as `nodes` or `pairs`."""
    if name == "pairs":
        rows = table.itertuples(index=False, name=None) if is_instance(table, "pandas", "DataFrame") else table
        return [("source", "target", "k"), *((given.id_of(u), given.id_of(v), k) for u, v, k in rows)]
    if is_instance(table, "geopandas", "GeoDataFrame"):
        points = _inputs.as_read(table, is_plane).geometry
        axes = {"x": points.x, "y": points.y} if is_plane else {"lon": points.x, "lat": points.y}
        table = table.drop(columns=points.name).assign(**axes)
    # PyPSA, like many others, keeps the ids in the index.
    has_ids = "id" in table.columns or (table.index.name is None and is_instance(table.index, "pandas", "RangeIndex"))
    return _inputs.table_rows(table if has_ids else table.rename_axis("id").reset_index())


def _with_its_line(message: str, folder: Path) -> str:
    """The number of a line is of no use where the caller never saw the file, so it is quoted."""
    place = re.match(r"([\w.]+), line (\d+): ", message)
    if not place or not (folder / place[1]).is_file():
        return message
    lines = (folder / place[1]).read_text(encoding="utf-8").split("\n")
    return f"{message[place.end() :]}\n  in: {lines[int(place[2]) - 1][:300]}"
