"""The options and the result fields. `KECSS_UPDATE_SCHEMAS=1 cargo test --lib schema` writes this file."""

# fmt: off
from __future__ import annotations

from collections.abc import Iterable
from os import PathLike
from typing import Any, Literal, TypedDict


class Options(TypedDict, total=False):
    k: int | None
    """The connectivity that you want. The design survives any K-1 failures. The default is the `k` in the file, or else 2."""
    mode: Literal["ecss", "ecss-near", "ecsm", "ecss-full", "budget"] | None
    """Which kind of protection to plan. The default is `ecsm`."""
    failures: str | float | Iterable[str] | None
    """What can fail in addition to single links: `nodes` (whole sites), `groups` (links that share a duct or another risk), or both. By default only links fail."""
    partial: bool | None
    """Where k cannot be reached, protect each pair of nodes as well as the links allow."""
    effort: Literal["paper", "refine", "exact"] | None
    """How hard to search for a cheap design. The default is `refine`."""
    budget: float | None
    """The most that mode `budget` may spend."""
    time_limit: float | None
    """The most time to spend on each file. You then get the best design so far. By default there is no limit, or 60 seconds with effort `exact`."""
    solver: Literal["clp", "microlp"] | None
    """The solver for linear programs. The default is `clp`, if this build includes it."""
    audit: bool | None
    """Check whether the network already meets the requirement, and choose no links. If the file marks some links as built, only those count."""
    availability: str | float | Iterable[str] | None
    """Work out the downtime in minutes a year. Each link is up with probability P, or with the probability in its attribute NAME, or each of its kilometres is down with probability U."""
    curve: int | None
    """Also find the cost of each connectivity from 1 to K."""
    format: str | float | Iterable[str] | None
    """The file format, such as `graphml` or `csv`. By default it is detected."""
    encoding: str | float | Iterable[str] | None
    """The encoding of text files, such as `windows-1250` or `shift_jis`. By default it is detected."""
    header: Literal["yes", "no"] | None
    """Whether the first row of a table has the names of its columns. By default this is detected."""
    delimiter: str | float | Iterable[str] | None
    """What separates the cells of a table: a character, `tab` or `space`. By default it is detected."""
    coordinates: Literal["degrees", "plane"] | None
    """What the nodes' `x` and `y` mean. The default is `plane`."""
    nodes: Any | None
    """The table or layer of nodes. The path is relative to each network's folder."""
    layer: str | float | Iterable[str] | None
    """The layer, KML folder or sheet that has the links, if there are several."""
    snap: float | None
    """In a map, line ends and points this close together become one node. The default is 1."""
    split: bool | None
    """In a map, also split a line where an end or a point is within the snap distance of it."""
    cost: str | float | Iterable[str] | None
    """Where the costs come from: an attribute, the length of each link, or 1 per link. The default is the first of these that the file has."""
    missing_cost: float | None
    """The cost of a link that has none. By default that is an error."""
    decimal: Literal["point", "comma"] | None
    """The decimal mark in costs, x and y. By default it is detected."""
    reciprocal: Literal["auto", "merge", "keep", "arcs"] | None
    """Whether a→b and b→a are one link or two. The default is `auto`."""
    source: str | float | Iterable[str] | None
    """The column with one end of each link, by name or by number. The first column is 1."""
    target: str | float | Iterable[str] | None
    """The column with the other end."""
    existing: str | float | Iterable[str] | None
    """Which links are already built: those on which an attribute is true, or has one of these values. They are kept, and cost nothing. The default is the attribute `existing`."""
    candidates: str | float | Iterable[str] | None
    """Propose new links from each node to its N nearest neighbours, or between every two nodes. The nodes need coordinates."""
    rate: float | None
    """The price of a proposed link per kilometre, or per unit of x and y. The default is 1."""
    groups: str | float | Iterable[str] | None
    """The attribute that lists the shared-risk groups of each link and node, separated by `;`, `,` or `|`. The default is `srlg`, `risk_group` or `risk_groups`."""
    require: str | float | Iterable[str] | None
    """The node attribute that says how much protection each node needs: 0 if it is optional, 1 if it must be connected, 2 if it must survive one failure, and so on. For categories, write `type=core:3,access:1,*:0`. By default every node needs k."""
    pairs: Any | None
    """A table `source,target,k` of pairs of nodes that need more protection. The path is relative to each network's folder."""
    max_bytes: int | str | None
    """Refuse a file that is larger than this after decompression, such as 500M. The default is 1G."""
    max_nodes: int | None
    """Refuse a network with more nodes than this. The default is 10 million."""
    max_links: int | None
    """Refuse a network with more links than this, including proposed ones. The default is 20 million."""
    max_depth: int | None
    """Refuse XML and GML that is nested more deeply than this. The default is 256."""
    selected_only: bool | None
    """Write only the selected links to the annotated files."""
    export: str | float | Iterable[str] | None
    """Also write each design in these formats."""


class BatchOptions(Options, total=False):
    out: str | PathLike[str] | None
    """The output folder. The default is `kecss-out`."""
    html: bool | None
    """Also write a page with a drawing for each network, and index.html."""
    metrics: str | PathLike[str] | None
    """Write the totals to a Prometheus textfile."""
    sync: bool | None
    """Flush every output file to the disk, and not only those that took long to make."""
    config: str | PathLike[str] | None
    """Read options from a TOML file. Options on the command line override it."""
    include: str | float | Iterable[str] | None
    """In folders, also read maps, workbooks and other imported formats: all of them, or those with these extensions."""
    force: bool | None
    """Solve every network again, even if nothing has changed."""
    shard: str | float | Iterable[str] | None
    """Split the networks into N parts, and run only part I. The first part is 0. `report` merges the results."""
    jobs: int | None
    """The number of threads. The default is one for each core."""


class Breach(TypedDict):
    failed_groups: list[str]
    """The shared-risk groups that fail."""
    failed_links: list[list[str]]
    """The two ends of each link that fails."""
    failed_nodes: list[str]
    """The nodes that fail."""
    pair: list[str]
    """The two nodes."""
    requirement: int
    """The pair's requirement. The number of failures is lower than this."""
    side: list[str]
    """The nodes that are cut off together with the first node of the pair."""


class PricedBridge(TypedDict):
    multiplier: float
    """The price of one unit of connectivity across it."""
    source: str
    """One end of the link."""
    target: str
    """The other end."""


class PricedCut(TypedDict):
    multiplier: float
    """The price of one unit of connectivity across it."""
    nodes: list[str]
    """One side of the cut."""


class PricedDemand(TypedDict):
    direction: Literal["both", "in", "out"]
    """Which links across it count."""
    failed_groups: list[str]
    """The shared-risk groups that have failed."""
    failed_nodes: list[str]
    """The nodes that have failed."""
    multiplier: float
    """The price of one unit of connectivity across it."""
    nodes: list[str]
    """One side of the cut."""


class PricedInequality(TypedDict):
    full_links: list[int]
    """In a parity inequality: the links whose odd coefficients it rounds down, by their indexes in the file."""
    full_pairs: list[list[str]]
    """In a parity inequality: more such links, by their ends, if the file does not list all pairs."""
    half_of: list[int]
    """In a parity inequality: the indexes in this list of the earlier inequalities that it adds up and halves."""
    links: list[list[str]]
    """In a cut that has no `parts`: the pairs of nodes whose links cross it."""
    multiplier: float
    """Its price; 0 if it is listed only to derive a later one."""
    parents: list[int]
    """In a partition: for each part except the first, the index of its parent, which is an earlier part. Indexes start at 0."""
    parts: list[list[str]]
    """The side of a cut, or the parts of a partition. It is empty for a parity inequality."""


class PricedThinCut(TypedDict):
    links: list[list[str]]
    """The pairs of nodes whose links cross the cut."""
    multiplier: float
    """The price of one unit of connectivity across it."""


class Certificate(TypedDict):
    bridges: list[PricedBridge]
    """More cuts. Each is written as the one link that crosses it, because its sides are large."""
    cuts: list[PricedCut]
    """The cuts with a positive multiplier."""
    demands: list[PricedDemand]
    """The cuts for a network with requirements or failures. The other lists are then empty."""
    inequalities: list[PricedInequality]
    """A second set of multipliers, in place of `cuts` and `thin_cuts`, that proves `lower_bound`."""
    thin_cuts: list[PricedThinCut]
    """More cuts. Each is written as the few links that cross it, because its sides are large."""


class CurvePoint(TypedDict):
    cost: float | None
    """The cost of the cheapest design that was found for it."""
    k: int
    """The connectivity."""
    lower_bound: float | None
    """No design with this connectivity costs less than this."""
    status: Literal["solved", "infeasible", "timeout", "error", "protected", "exposed"]
    """`solved`, `infeasible` or `timeout`."""


class Exposure(TypedDict):
    groups: int
    """The number of shared-risk groups. A group fails together with its links and nodes."""
    nodes: int
    """The number of nodes. A node fails together with its links."""
    routes: int
    """The number of routes. A route is all the links and copies between two nodes."""


class LongestDetour(TypedDict):
    cost: float
    """The sum of the prices of the links on the way round."""
    link_cost: float
    """The price of the link."""
    source: str
    """One end of the link."""
    target: str
    """The other end."""


class NearMiss(TypedDict):
    distance: float
    """The gap, in metres or in the unit of a plane, to three decimals."""
    joined_by: str
    """The options that would join them."""
    near: list[str]
    """The other node, or the two ends of the line."""
    node: str
    """The id of the node."""


class Interval(TypedDict):
    high: float
    """The probability is no higher."""
    low: float
    """The probability is no lower."""


class SelectedLink(TypedDict):
    copies: int
    """The number of copies, a built one included."""
    cost: float
    """The price of one copy."""
    existing: bool
    """Whether one copy is already built, and so costs nothing."""
    new: bool
    """Whether the link was proposed from the coordinates, and is not in the input."""
    source: str
    """One end."""
    target: str
    """The other end."""


class SingleFailure(TypedDict):
    cut_off: int
    """The number of required nodes that lose their connection to the largest remaining part of the network. Nodes that fail do not count."""
    group: str | None
    """The name of the group."""
    kind: Literal["route", "node", "group"]
    """What fails."""
    node: str | None
    """The id of the node."""
    source: str | None
    """One end of the route."""
    target: str | None
    """The other end."""


class Cut(TypedDict):
    links: int
    """The number of links with exactly one end in `nodes`. In a design, each copy counts."""
    nodes: list[str]
    """The nodes on the smaller side."""


class WorstFailure(TypedDict):
    cut_off: int
    """The number of required nodes that it cuts off."""
    kind: Literal["route", "node", "group"]
    """What fails."""
    name: str
    """Its name for display, with the labels of nodes."""


class Fields:
    added_links: int | None
    """How many of the selected links are not built yet."""
    breach: Breach | None
    """Why a network with requirements or failures is infeasible: a pair of nodes, and failures that disconnect it even if every link is built."""
    budget: float | None
    """The budget of mode `budget`."""
    candidate_links: int | None
    """How many of the links were proposed from the nodes' coordinates."""
    certificate: Certificate | None
    """The proof of `lp_bound`, which `verify` checks. It is null if the solver was microlp."""
    connectivity: int | None
    """The connectivity of the design: the smallest number of link failures that disconnects it."""
    cost: float | None
    """The cost of the design. The first copy of a built link is free."""
    cost_ceiling: float | None
    """The most that the mode may spend on this network."""
    cost_source: str | None
    """Where the costs came from: an attribute's name, `column`, `cell`, `distance` or `unit`."""
    curve: list[CurvePoint] | None
    """With `curve`, the cost of each connectivity from 1 upwards."""
    cut_short: bool
    """Whether the time limit stopped the search. If so, another run may give a different design."""
    effort: Literal["paper", "refine", "exact"]
    """How hard the solver searched."""
    existing_links: int | None
    """How many of the links are already built."""
    exposure: Exposure | None
    """How many single failures would disconnect required nodes of the design or audited network."""
    failures: str
    """What can fail in addition to single links."""
    format: str | None
    """The format that the file was read as."""
    format_version: int
    """The version of this format."""
    gap: float | None
    """`cost / lower_bound - 1`. It is null if the design does not reach k, or if the bound is 0 and the cost is not."""
    guaranteed_connectivity: int | None
    """The connectivity that the mode guarantees for this network."""
    input: str
    """The network's path within the input folder, with `/` between its parts."""
    input_connectivity: int | None
    """The connectivity of the network with one copy of every link."""
    joined_ends: int | None
    """In a map whose lines were joined by their geometry, how many line ends meet another end or a point."""
    k: int | None
    """The connectivity that was asked for. In mode `budget`, it is the largest k whose LP bound is within the budget."""
    links: int | None
    """The number of links. Proposed links are included, self-loops are not, and two merged directions count as one link."""
    longest_detour: LongestDetour | None
    """In an audit, the link whose failure sends its traffic on the most expensive way round. It is null if no link has a way round."""
    lower_bound: float | None
    """No design with connectivity k costs less than this. It is at least `lp_bound`."""
    lp_bound: float | None
    """The cost of the cheapest design with connectivity k if fractions of links could be bought."""
    message: str | None
    """Unless the status is `solved` or `protected`: the reason, and what to do about it."""
    mode: Literal["ecss", "ecss-near", "ecsm", "ecss-full", "budget"]
    """The kind of protection that was planned."""
    near_miss_count: int | None
    """How many nodes were nearly joined to another node or a line. A warning names the closest."""
    near_misses: list[NearMiss]
    """In a map, what `near_miss_count` counts, the closest first."""
    nodes: int | None
    """The number of nodes."""
    optimal: bool
    """Whether it is proven that no design within the cost ceiling has a higher connectivity, up to k, and that no cheaper design gives this protection."""
    output: str | None
    """The path of the annotated file in the output folder; null if there is none."""
    paper_connectivity: int | None
    """The connectivity of the design from the published algorithm alone."""
    paper_cost: float | None
    """The cost of the design from the published algorithm alone."""
    partial: bool
    """Whether pairs of nodes that cannot reach k were to be protected only as well as the links allow."""
    probability_disconnected: Interval | None
    """With `availability`, the probability that some required nodes are disconnected."""
    probability_disconnected_before: Interval | None
    """The same probability for the built links alone, if a solved network has any."""
    provenance: dict[str, Any]
    seconds: float
    """The time taken to read, solve and annotate the file."""
    selected: list[SelectedLink]
    """The selected links, in the order of the file."""
    selected_links: int | None
    """How many links are selected, including the built ones."""
    single_failures: list[SingleFailure]
    """The routes, nodes and groups that `exposure` counts, worst first."""
    snapped_ends: int | None
    """How many ends and points were joined to a node that they do not touch."""
    status: Literal["solved", "infeasible", "timeout", "error", "protected", "exposed"]
    """How the work ended."""
    total_cost: float | None
    """The sum of the prices of all links."""
    warnings: list[str]
    """Warnings about how the file was read, or about the design."""
    weak_spot_count: int | None
    """The number of `weak_spots`."""
    weak_spots: list[Cut]
    """With `partial`, the cuts of the network that cannot reach k. Each pair of nodes that gets less than k is separated by one of them."""
    weakest_cut: Cut | None
    """Where the design is easiest to disconnect. For `infeasible`, a cut of the network with fewer than k links."""
    worst_failure: WorstFailure | None
    """The single failure that cuts off the most required nodes; null if none cuts off any."""


class Record(TypedDict):
    added_links: int | None
    """How many of the selected links are not built yet."""
    budget: float | None
    """The budget of mode `budget`."""
    candidate_links: int | None
    """How many of the links were proposed from the nodes' coordinates."""
    connectivity: int | None
    """The connectivity of the design: the smallest number of link failures that disconnects it."""
    cost: float | None
    """The cost of the design. The first copy of a built link is free."""
    cost_ceiling: float | None
    """The most that the mode may spend on this network."""
    cost_source: str | None
    """Where the costs came from: an attribute's name, `column`, `cell`, `distance` or `unit`."""
    curve: list[CurvePoint] | None
    """With `curve`, the cost of each connectivity from 1 upwards."""
    cut_short: bool
    """Whether the time limit stopped the search. If so, another run may give a different design."""
    effort: Literal["paper", "refine", "exact"]
    """How hard the solver searched."""
    existing_links: int | None
    """How many of the links are already built."""
    exposure: Exposure | None
    """How many single failures would disconnect required nodes of the design or audited network."""
    failures: str
    """What can fail in addition to single links."""
    format: str | None
    """The format that the file was read as."""
    format_version: int
    """The version of this format."""
    gap: float | None
    """`cost / lower_bound - 1`. It is null if the design does not reach k, or if the bound is 0 and the cost is not."""
    guaranteed_connectivity: int | None
    """The connectivity that the mode guarantees for this network."""
    input: str
    """The network's path within the input folder, with `/` between its parts."""
    input_connectivity: int | None
    """The connectivity of the network with one copy of every link."""
    joined_ends: int | None
    """In a map whose lines were joined by their geometry, how many line ends meet another end or a point."""
    k: int | None
    """The connectivity that was asked for. In mode `budget`, it is the largest k whose LP bound is within the budget."""
    links: int | None
    """The number of links. Proposed links are included, self-loops are not, and two merged directions count as one link."""
    longest_detour: LongestDetour | None
    """In an audit, the link whose failure sends its traffic on the most expensive way round. It is null if no link has a way round."""
    lower_bound: float | None
    """No design with connectivity k costs less than this. It is at least `lp_bound`."""
    lp_bound: float | None
    """The cost of the cheapest design with connectivity k if fractions of links could be bought."""
    message: str | None
    """Unless the status is `solved` or `protected`: the reason, and what to do about it."""
    mode: Literal["ecss", "ecss-near", "ecsm", "ecss-full", "budget"]
    """The kind of protection that was planned."""
    near_miss_count: int | None
    """How many nodes were nearly joined to another node or a line. A warning names the closest."""
    nodes: int | None
    """The number of nodes."""
    optimal: bool
    """Whether it is proven that no design within the cost ceiling has a higher connectivity, up to k, and that no cheaper design gives this protection."""
    output: str | None
    """The path of the annotated file in the output folder; null if there is none."""
    paper_connectivity: int | None
    """The connectivity of the design from the published algorithm alone."""
    paper_cost: float | None
    """The cost of the design from the published algorithm alone."""
    partial: bool
    """Whether pairs of nodes that cannot reach k were to be protected only as well as the links allow."""
    probability_disconnected: Interval | None
    """With `availability`, the probability that some required nodes are disconnected."""
    probability_disconnected_before: Interval | None
    """The same probability for the built links alone, if a solved network has any."""
    seconds: float
    """The time taken to read, solve and annotate the file."""
    selected_links: int | None
    """How many links are selected, including the built ones."""
    snapped_ends: int | None
    """How many ends and points were joined to a node that they do not touch."""
    status: Literal["solved", "infeasible", "timeout", "error", "protected", "exposed"]
    """How the work ended."""
    total_cost: float | None
    """The sum of the prices of all links."""
    warnings: list[str]
    """Warnings about how the file was read, or about the design."""
    weak_spot_count: int | None
    """The number of `weak_spots`."""
    worst_failure: WorstFailure | None
    """The single failure that cuts off the most required nodes; null if none cuts off any."""


class Totals(TypedDict):
    designs: int
    """The number of networks that have a result, with any status."""
    error: int
    """Results with status `error`."""
    exposed: int
    """Results with status `exposed`."""
    infeasible: int
    """Results with status `infeasible`."""
    passed_over: int
    """The number of files and folders that were not read as networks."""
    protected: int
    """Results with status `protected`."""
    skipped: int
    """How many of the results were kept from an earlier run, because nothing had changed."""
    solved: int
    """Results with status `solved`."""
    timeout: int
    """Results with status `timeout`."""
    unfinished: int
    """The number of files that were still to do when the run was interrupted."""


class Summary(TypedDict):
    format_version: int
    """The version of this format."""
    results: list[Record]
    """The result for each network, sorted by `input`."""
    totals: Totals
    """The totals."""
