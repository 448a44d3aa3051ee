//! The short part of a result: what the summaries hold of each network.
//!
//! The comments on the fields become the descriptions in the JSON Schemas, and the fields become
//! the columns of the summary. A new field goes last, with `#[serde(default)]` for older results.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::risk::{Exposure, LongestDetour, WorstFailure};
use crate::audit::Interval;
use crate::options::{Effort, Mode};
use crate::outcome::CurvePoint;
pub use crate::outcome::Status;
use crate::spec::Failures;

/// The version of the stored formats. Fields may be added under one version, never changed.
pub const FORMAT_VERSION: u32 = 1;

/// The result for one network, without its long lists. A value that is not known is null.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Record {
    /// The version of this format.
    #[schemars(extend("const" = FORMAT_VERSION))]
    pub format_version: u32,
    /// The network's path within the input folder, with `/` between its parts.
    pub input: String,
    /// How the work ended.
    pub status: Status,
    /// Unless the status is `solved` or `protected`: the reason, and what to do about it.
    pub message: Option<String>,
    /// The kind of protection that was planned.
    pub mode: Mode,
    /// The connectivity that was asked for. In mode `budget`, it is the largest k whose LP bound is
    /// within the budget.
    pub k: Option<u32>,
    /// How hard the solver searched.
    pub effort: Effort,
    /// Whether pairs of nodes that cannot reach k were to be protected only as well as the links
    /// allow.
    pub partial: bool,
    /// The budget of mode `budget`.
    pub budget: Option<f64>,
    /// The format that the file was read as.
    pub format: Option<String>,
    /// The number of nodes.
    pub nodes: Option<u64>,
    /// The number of links. Proposed links are included, self-loops are not, and two merged
    /// directions count as one link.
    pub links: Option<u64>,
    /// How many of the links are already built.
    pub existing_links: Option<u64>,
    /// How many of the links were proposed from the nodes' coordinates.
    pub candidate_links: Option<u64>,
    /// The sum of the prices of all links.
    pub total_cost: Option<f64>,
    /// Where the costs came from: an attribute's name, `column`, `cell`, `distance` or `unit`.
    pub cost_source: Option<String>,
    /// The connectivity of the network with one copy of every link.
    pub input_connectivity: Option<u64>,
    /// How many links are selected, including the built ones.
    pub selected_links: Option<u64>,
    /// How many of the selected links are not built yet.
    pub added_links: Option<u64>,
    /// The connectivity of the design: the smallest number of link failures that disconnects it.
    pub connectivity: Option<u64>,
    /// The cost of the design. The first copy of a built link is free.
    pub cost: Option<f64>,
    /// The connectivity that the mode guarantees for this network.
    pub guaranteed_connectivity: Option<u64>,
    /// The most that the mode may spend on this network.
    pub cost_ceiling: Option<f64>,
    /// The cost of the cheapest design with connectivity k if fractions of links could be bought.
    pub lp_bound: Option<f64>,
    /// No design with connectivity k costs less than this. It is at least `lp_bound`.
    pub lower_bound: Option<f64>,
    /// `cost / lower_bound - 1`. It is null if the design does not reach k, or if the bound is 0
    /// and the cost is not.
    pub gap: Option<f64>,
    /// Whether it is proven that no design within the cost ceiling has a higher connectivity, up to
    /// k, and that no cheaper design gives this protection.
    pub optimal: bool,
    /// Whether the time limit stopped the search. If so, another run may give a different design.
    pub cut_short: bool,
    /// The cost of the design from the published algorithm alone.
    pub paper_cost: Option<f64>,
    /// The connectivity of the design from the published algorithm alone.
    pub paper_connectivity: Option<u64>,
    /// The number of `weak_spots`.
    pub weak_spot_count: Option<u64>,
    /// Warnings about how the file was read, or about the design.
    pub warnings: Vec<String>,
    /// The time taken to read, solve and annotate the file.
    pub seconds: f64,
    /// What can fail in addition to single links.
    #[serde(default)]
    #[schemars(with = "String")]
    pub failures: Failures,
    /// How many single failures would disconnect required nodes of the design or audited network.
    #[serde(default)]
    pub exposure: Option<Exposure>,
    /// The single failure that cuts off the most required nodes; null if none cuts off any.
    #[serde(default)]
    pub worst_failure: Option<WorstFailure>,
    /// In an audit, the link whose failure sends its traffic on the most expensive way round. It is
    /// null if no link has a way round.
    #[serde(default)]
    pub longest_detour: Option<LongestDetour>,
    /// With `availability`, the probability that some required nodes are disconnected.
    #[serde(default)]
    pub probability_disconnected: Option<Interval>,
    /// The same probability for the built links alone, if a solved network has any.
    #[serde(default)]
    pub probability_disconnected_before: Option<Interval>,
    /// With `curve`, the cost of each connectivity from 1 upwards.
    #[serde(default)]
    pub curve: Option<Vec<CurvePoint>>,
    /// The path of the annotated file in the output folder; null if there is none.
    #[serde(default)]
    pub output: Option<String>,
    /// In a map whose lines were joined by their geometry, how many line ends meet another end or a
    /// point.
    #[serde(default)]
    pub joined_ends: Option<u64>,
    /// How many ends and points were joined to a node that they do not touch.
    #[serde(default)]
    pub snapped_ends: Option<u64>,
    /// How many nodes were nearly joined to another node or a line. A warning names the closest.
    #[serde(default)]
    pub near_miss_count: Option<u64>,
}

impl Record {
    /// An error of which nothing is known but its cause.
    pub(crate) fn error(input: &str, message: String) -> Self {
        Self {
            format_version: FORMAT_VERSION,
            input: input.to_owned(),
            status: Status::Error,
            message: Some(message),
            ..Self::default()
        }
    }
}

/// The totals of a batch.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Totals {
    /// The number of networks that have a result, with any status.
    pub designs: u64,
    /// Results with status `solved`.
    pub solved: u64,
    /// Results with status `infeasible`.
    pub infeasible: u64,
    /// Results with status `timeout`.
    pub timeout: u64,
    /// Results with status `error`.
    pub error: u64,
    /// How many of the results were kept from an earlier run, because nothing had changed.
    pub skipped: u64,
    /// The number of files and folders that were not read as networks.
    pub passed_over: u64,
    /// The number of files that were still to do when the run was interrupted.
    pub unfinished: u64,
    /// Results with status `protected`.
    #[serde(default)]
    pub protected: u64,
    /// Results with status `exposed`.
    #[serde(default)]
    pub exposed: u64,
}

impl Totals {
    pub(crate) fn count(&mut self, status: Status) {
        self.designs += 1;
        *match status {
            Status::Solved => &mut self.solved,
            Status::Infeasible => &mut self.infeasible,
            Status::Timeout => &mut self.timeout,
            Status::Error => &mut self.error,
            Status::Protected => &mut self.protected,
            Status::Exposed => &mut self.exposed,
        } += 1;
    }

    /// Whether the networks were audited, so that none has a cost.
    pub(crate) fn is_audit(&self) -> bool {
        self.solved == 0 && self.protected + self.exposed > 0
    }

    /// The count of each status. Those of audits are there only if there is an audit.
    pub(crate) fn by_status(&self) -> Vec<(Status, u64)> {
        let mut counts = vec![
            (Status::Solved, self.solved),
            (Status::Infeasible, self.infeasible),
            (Status::Timeout, self.timeout),
            (Status::Error, self.error),
        ];
        if self.protected + self.exposed > 0 {
            counts.extend([(Status::Protected, self.protected), (Status::Exposed, self.exposed)]);
        }
        counts
    }
}
