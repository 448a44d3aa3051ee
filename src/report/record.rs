//! The short part of a result: what the summaries hold of each design.
//!
//! The comments on the fields become the descriptions in the JSON Schemas, and the fields become
//! the columns of the summary. A new field goes last, with `#[serde(default)]` for older results.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::risk::{CurvePoint, Exposure, LongestDetour, WorstFailure};
use crate::audit::Interval;
use crate::options::{Effort, Mode, display_as_stored};
use crate::spec::Failures;

/// The version of the stored formats. Fields may be added under one version, never changed.
pub const FORMAT_VERSION: u32 = 1;

/// How the work on a design ended.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// There is a design that keeps the mode's guarantee.
    Solved,
    /// No design reaches k.
    Infeasible,
    /// Time ran out before there was a valid design.
    Timeout,
    /// The file could not be read, solved or written.
    #[default]
    Error,
    /// The audited network meets the requirement.
    Protected,
    /// The audited network does not meet the requirement.
    Exposed,
}

display_as_stored!(Status);

/// The result for one design, without its long lists. What is not known is null.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Record {
    /// The version of this format.
    #[schemars(extend("const" = FORMAT_VERSION))]
    pub format_version: u32,
    /// The design's path below the folder given, with `/` between its parts.
    pub input: String,
    /// How the work ended.
    pub status: Status,
    /// Unless solved or protected: the cause, with its line where there is one, and what to do.
    pub message: Option<String>,
    /// The problem that was solved.
    pub mode: Mode,
    /// The connectivity asked for; in mode `budget`, the largest k whose LP fits the budget.
    pub k: Option<u32>,
    /// How hard the solver worked.
    pub effort: Effort,
    /// Whether each pair of nodes needs only the lower of k and what the input allows.
    pub partial: bool,
    /// The budget of mode `budget`.
    pub budget: Option<f64>,
    /// The format that the file was read as.
    pub format: Option<String>,
    /// The number of nodes.
    pub nodes: Option<u64>,
    /// The number of links as read: after merging, with candidates, without self-loops.
    pub links: Option<u64>,
    /// How many of the links are already built.
    pub existing_links: Option<u64>,
    /// How many of the links are candidates, proposed from the nodes' coordinates.
    pub candidate_links: Option<u64>,
    /// The sum of the prices of all links.
    pub total_cost: Option<f64>,
    /// Where the costs came from: an attribute's name, `column`, `cell`, `distance` or `unit`.
    pub cost_source: Option<String>,
    /// The edge-connectivity of the input, each link taken once.
    pub input_connectivity: Option<u64>,
    /// How many links are selected, existing ones included.
    pub selected_links: Option<u64>,
    /// How many of the selected links are not built yet.
    pub added_links: Option<u64>,
    /// The edge-connectivity of the selection, recomputed in integers.
    pub connectivity: Option<u64>,
    /// The cost of the selection. The built copy of an existing link is free.
    pub cost: Option<f64>,
    /// The connectivity that the mode promises for this input.
    pub guaranteed_connectivity: Option<u64>,
    /// The cost that the mode promises not to pass for this input.
    pub cost_ceiling: Option<f64>,
    /// The value of the Cut-LP at k.
    pub lp_bound: Option<f64>,
    /// The best proven bound on the cost of any k-connected design; at least `lp_bound`.
    pub lower_bound: Option<f64>,
    /// `cost / lower_bound - 1`. Null where the selection falls short of k, since the bound is on
    /// designs that reach it, and where only the bound is 0.
    pub gap: Option<f64>,
    /// Whether it is proven that no design within the ceiling has a higher connectivity up to k,
    /// or the same for less.
    pub optimal: bool,
    /// Whether the time limit ended the search, so that another run may give another design.
    pub cut_short: bool,
    /// The cost of what the published algorithm alone gave.
    pub paper_cost: Option<f64>,
    /// The connectivity of what the published algorithm alone gave.
    pub paper_connectivity: Option<u64>,
    /// The length of `weak_spots`.
    pub weak_spot_count: Option<u64>,
    /// What a planner should know about the reading or the answer.
    pub warnings: Vec<String>,
    /// The wall time for reading, solving and annotating.
    pub seconds: f64,
    /// What can fail besides single links.
    #[serde(default)]
    #[schemars(with = "String")]
    pub failures: Failures,
    /// How many single failures would disconnect required nodes of the design or audited network.
    #[serde(default)]
    pub exposure: Option<Exposure>,
    /// The single failure that cuts off the most required nodes; null if none cuts off any.
    #[serde(default)]
    pub worst_failure: Option<WorstFailure>,
    /// In an audit, the link whose loss forces the most expensive way round; null if no link has one.
    #[serde(default)]
    pub longest_detour: Option<LongestDetour>,
    /// With `availability`, the probability that some required nodes are disconnected.
    #[serde(default)]
    pub probability_disconnected: Option<Interval>,
    /// The same for the built links alone, in a solved result that has some.
    #[serde(default)]
    pub probability_disconnected_before: Option<Interval>,
    /// With `curve`, the price of each connectivity from 1 up.
    #[serde(default)]
    pub curve: Option<Vec<CurvePoint>>,
    /// The path of the annotated file in the output folder; null if there is none.
    #[serde(default)]
    pub output: Option<String>,
    /// Where geometry decided the ends: how many ends of lines meet another end or a point.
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

/// The counts of a batch.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Totals {
    /// The designs with a result: the sum over the statuses.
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
    /// Files and folders that are no designs.
    pub passed_over: u64,
    /// Files that an interruption kept from being finished.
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
