//! What a result says about single failures, detours and the cost of each connectivity.

use std::cmp::Reverse;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Answer;
use super::record::{Record, Status};
use super::text::{amount, counted};
use crate::audit::{self, Element};
use crate::formats::Design;
use crate::network::{NodeId, Selection};
use crate::options::{Mode, display_as_stored};
use crate::outcome::Audit;

/// How many routes, nodes and shared-risk groups would each, alone, disconnect required nodes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Exposure {
    /// The number of routes. A route is all the links and copies between two nodes.
    pub routes: u64,
    /// The number of nodes. A node fails together with its links.
    pub nodes: u64,
    /// The number of shared-risk groups. A group fails together with its links and nodes.
    pub groups: u64,
}

/// What fails.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum FailureKind {
    /// All links and copies between two nodes.
    Route,
    /// A node, with its links.
    Node,
    /// The links and nodes of a shared-risk group.
    Group,
}

display_as_stored!(FailureKind);

/// The single failure that cuts off the most required nodes.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct WorstFailure {
    /// What fails.
    pub kind: FailureKind,
    /// Its name for display, with the labels of nodes.
    pub name: String,
    /// The number of required nodes that it cuts off.
    pub cut_off: u64,
}

/// A failure that alone disconnects required nodes.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "SingleFailure")]
pub struct NamedFailure {
    /// What fails.
    pub kind: FailureKind,
    /// One end of the route.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub source: Option<String>,
    /// The other end.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub target: Option<String>,
    /// The id of the node.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub node: Option<String>,
    /// The name of the group.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub group: Option<String>,
    /// The number of required nodes that lose their connection to the largest remaining part of the
    /// network. Nodes that fail do not count.
    pub cut_off: u64,
}

impl NamedFailure {
    /// The node, or the two ends of the route.
    pub fn nodes<'a>(&'a self, design: &'a Design) -> impl Iterator<Item = NodeId> + 'a {
        let ids = [&self.source, &self.target, &self.node].into_iter().flatten();
        ids.filter_map(|id| design.find_node(id))
    }

    /// Its name for display, with the labels of nodes.
    pub fn name(&self, answer: &Answer) -> String {
        let nodes = self.nodes(&answer.design).map(|node| answer.name(node));
        nodes.chain(self.group.clone()).collect::<Vec<_>>().join(" – ")
    }
}

/// The link whose failure sends its traffic on the most expensive way round.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct LongestDetour {
    /// One end of the link.
    pub source: String,
    /// The other end.
    pub target: String,
    /// The price of the link.
    pub link_cost: f64,
    /// The sum of the prices of the links on the way round.
    pub cost: f64,
}

/// The single failures, worst first. Ties go by name, so that the order of the file does not matter.
pub fn single_failures(design: &Design, links: &Selection) -> Vec<NamedFailure> {
    let id = |node| Some(design.node_id(node).into_owned());
    let named = |audit::SingleFailure { element, cut_off }| {
        let (source, target, node, group) = Default::default();
        let bare = NamedFailure { kind: FailureKind::Route, source, target, node, group, cut_off };
        match element {
            Element::Route([u, v]) => {
                NamedFailure { source: id(u).min(id(v)), target: id(u).max(id(v)), ..bare }
            }
            Element::Node(node) => NamedFailure { kind: FailureKind::Node, node: id(node), ..bare },
            Element::Group(group) => {
                let group = design.group_name(group).map(str::to_owned);
                NamedFailure { kind: FailureKind::Group, group, ..bare }
            }
        }
    };
    let failures = audit::single_failures(design.network(), links);
    let mut failures: Vec<_> = failures.into_iter().map(named).collect();
    fn key(it: &NamedFailure) -> impl Ord {
        (Reverse(it.cut_off), it.kind, &it.source, &it.target, &it.node, &it.group)
    }
    failures.sort_unstable_by(|a, b| key(a).cmp(&key(b)));
    failures
}

/// Adds what the single failures come to.
pub fn sum_up(answer: &Answer, record: &mut Record) {
    let failures = &answer.single_failures;
    let count = |kind| failures.iter().filter(|it| it.kind == kind).count() as u64;
    let [routes, nodes, groups] =
        [FailureKind::Route, FailureKind::Node, FailureKind::Group].map(count);
    record.exposure = Some(Exposure { routes, nodes, groups });
    record.worst_failure = failures.first().map(|worst| WorstFailure {
        kind: worst.kind,
        name: worst.name(answer),
        cut_off: worst.cut_off,
    });
}

pub fn longest_detour(design: &Design, links: &Selection) -> Option<LongestDetour> {
    let detour = audit::longest_detour(design.network(), links)?;
    let link = design.network().links()[detour.link.index()];
    let [source, target] = [link.source, link.target].map(|end| design.node_id(end).into_owned());
    Some(LongestDetour { source, target, link_cost: link.cost, cost: detour.cost })
}

impl std::fmt::Display for WorstFailure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} {} cuts off {}", self.kind, self.name, counted(self.cut_off, "node"))
    }
}

/// Says that a design or an audited network still depends on one site, route or group, and names
/// the option that fixes it.
pub fn advice(record: &Record) -> Option<String> {
    let (exposure, worst) = (record.exposure?, record.worst_failure.as_ref()?);
    let counts = [(exposure.routes, "route"), (exposure.nodes, "node"), (exposure.groups, "group")];
    let counts: Vec<_> =
        counts.iter().filter(|it| it.0 > 0).map(|it| counted(it.0, it.1)).collect();

    let remedy = remedy(record, exposure);
    Some(format!(
        "single points of failure: {}; in the worst case, losing {worst}; {remedy}",
        counts.join(", ")
    ))
}

fn remedy(record: &Record, exposure: Exposure) -> String {
    let (planned, is_solved) = (record.failures, record.status == Status::Solved);
    let mut wanted = planned;
    wanted.nodes |= exposure.nodes > 0;
    wanted.groups |= exposure.groups > 0;
    let shares_routes = record.mode == Mode::Ecsm && exposure.routes > 0;
    let reaches_k = record.mode.is_full();
    let options = [
        (record.k < Some(2)).then(|| "-k 2".to_owned()),
        (shares_routes || !reaches_k).then(|| "--mode ecss-full".to_owned()),
        (wanted != planned).then(|| format!("--failures {wanted}")),
    ];
    let options: Vec<_> = options.into_iter().flatten().collect();

    // Where a failure that was planned for still cuts nodes off, either they do not require that
    // protection, or `--partial` excused it.
    let is_one_link = record.connectivity < Some(2);
    let was_planned = reaches_k
        && record.k >= Some(2)
        && (is_one_link
            || planned.nodes && exposure.nodes > 0
            || planned.groups && exposure.groups > 0);
    // Protection against the failure of nodes also keeps parallel links from protecting each other.
    let has_parallels = exposure.routes > 0 && exposure.nodes == 0 && !is_one_link;
    let steps = [
        (!is_solved).then(|| "run again without --audit".to_owned()),
        (!options.is_empty()).then(|| format!("use {}", options.join(" "))),
        (was_planned && !record.partial && record.status != Status::Exposed)
            .then(|| "raise each requirement of 1 to 2".to_owned()),
        (has_parallels && options.is_empty() && !was_planned).then(|| {
            "put the parallel links of each route in a shared-risk group, for --failures groups"
                .to_owned()
        }),
    ];
    let steps = steps.into_iter().flatten().collect::<Vec<_>>().join(", and ");
    let new_links = "offer more links, for example with --candidates nearest:4";
    let lacks_links =
        record.partial && was_planned || exposure.routes > 0 && record.input_connectivity < Some(2);
    match (&*steps, lacks_links) {
        ("", _) => format!("to fix this, {new_links}"),
        (_, true) => format!("to fix this, {steps}; also {new_links}"),
        (_, false) => format!("to fix this, {steps}; if the links are not enough, {new_links}"),
    }
}

/// The cost of each connectivity, in a line.
pub fn curve(record: &Record) -> Option<String> {
    let runs = record.curve.as_ref()?.chunk_by(|a, b| a.cost.is_none() && a.status == b.status);
    let points = runs.map(|run| {
        let (first, last) = (run[0], run[run.len() - 1].k);
        let levels =
            if first.k == last { last.to_string() } else { format!("{} to {last}", first.k) };
        match first.cost {
            Some(cost) => format!("k = {levels} costs {}", amount(cost)),
            None => format!("k = {levels}: {}", first.status),
        }
    });
    Some(points.collect::<Vec<_>>().join("; "))
}

/// Names failures that an audited network should survive, and does not.
pub fn why_exposed(answer: &Answer, audit: &Audit) -> Option<String> {
    let Some(breach) = &audit.breach else {
        let link = answer.link_name(&answer.design.network().links()[audit.missing_link?.index()]);
        return Some(format!("the requirement needs link {link}, which is not built"));
    };
    let pair = breach.pair.map(|node| answer.name(node)).join(" and ");
    Some(match answer.failed(breach) {
        None => format!("nodes {pair} are not connected, even when nothing fails"),
        Some(failed) => format!(
            "nodes {pair} must survive {}, but the loss of {failed} disconnects them",
            counted((breach.requirement - 1).into(), "failure"),
        ),
    })
}
