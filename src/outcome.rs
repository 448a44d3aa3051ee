//! What a solve gives back.

use std::time::Duration;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::network::{GroupId, LinkId, Network, NodeId, Selection};
use crate::options::display_as_stored;

/// How a solve ended.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Outcome {
    /// A design that keeps the mode's guarantee.
    Solved(Box<Solution>),
    /// No design reaches k.
    Infeasible(Infeasibility),
    /// Time ran out, or the solve was cancelled, before there was a valid design.
    TimedOut,
    /// Nothing was chosen, and the network was examined as it is. [`solve`](crate::solve()) never
    /// gives this.
    Audited(Box<Audit>),
}

/// How the work on a network ended.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// There is a design, and it meets the mode's guarantee.
    Solved,
    /// No design meets the requirement, even if every link is built.
    Infeasible,
    /// Time ran out before a valid design was found.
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

/// What one connectivity costs.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct CurvePoint {
    /// The connectivity.
    pub k: u32,
    /// `solved`, `infeasible` or `timeout`.
    pub status: Status,
    /// The cost of the cheapest design that was found for it.
    pub cost: Option<f64>,
    /// No design with this connectivity costs less than this.
    pub lower_bound: Option<f64>,
}

impl CurvePoint {
    pub(crate) fn of(k: u32, outcome: &Outcome) -> Self {
        let (status, figures) = match outcome {
            Outcome::Solved(it) => (Status::Solved, Some((it.cost, it.lower_bound))),
            Outcome::Infeasible(_) => (Status::Infeasible, None),
            _ => (Status::Timeout, None),
        };
        let (cost, lower_bound) = figures.unzip();
        Self { k, status, cost, lower_bound }
    }
}

/// A network as it is, against its requirement.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Audit {
    /// The links that were examined: the built ones if there are any, and otherwise all.
    pub links: Selection,
    /// Whether they meet the requirement.
    pub is_protected: bool,
    /// Their edge-connectivity among the nodes that are not optional; 0 for fewer than two.
    pub connectivity: u64,
    /// The edge-connectivity of the whole network.
    pub input_connectivity: u64,
    /// A minimum cut of the links that were examined; none for fewer than two nodes.
    pub weakest_cut: Option<Cut>,
    /// Unless they are protected: failures that they should survive, and do not.
    pub breach: Option<Breach>,
    /// With partial protection, in place of a breach: a link that is not built, and that every
    /// design needs.
    pub missing_link: Option<LinkId>,
}

/// A design, with what is proven about it.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Solution {
    /// The chosen links.
    pub selection: Selection,
    /// The connectivity asked for; in mode `budget`, the largest k whose LP fits the budget.
    pub k: u32,
    /// The edge-connectivity of the selection, among the nodes that are not optional; 0 for fewer
    /// than two of them.
    pub connectivity: u64,
    /// The cost of the selection.
    pub cost: f64,
    /// The connectivity that the mode promises for this network.
    pub guaranteed_connectivity: u64,
    /// The cost that the mode promises not to pass for this network. It is infinite where nodes or
    /// groups fail, since no theorem covers that.
    pub cost_ceiling: f64,
    /// The value of the Cut-LP at `k`. With requirements or failures, the bound that the certificate
    /// proves.
    pub lp_bound: f64,
    /// The best proven bound on the cost of any k-connected design; at least `lp_bound`.
    pub lower_bound: f64,
    /// Whether it is proven that no design within the ceiling has a higher connectivity up to k,
    /// or the same for less.
    pub optimal: bool,
    /// The cost of what the published algorithm alone gave; infinite if it did not run.
    pub paper_cost: f64,
    /// The connectivity of what the published algorithm alone gave.
    pub paper_connectivity: u64,
    /// The edge-connectivity of the whole network, each link taken once.
    pub input_connectivity: u64,
    /// A minimum cut of the selection; none for fewer than two nodes.
    pub weakest_cut: Option<Cut>,
    /// With partial protection, cuts of the network that no design can bring to k. Every pair of
    /// nodes that gets less than k is separated by one of them.
    pub weak_spots: Vec<Cut>,
    /// The proof of `lp_bound`; none from an engine without duals.
    pub certificate: Option<Certificate>,
    /// What the planner should know about this answer.
    pub warnings: Vec<String>,
    /// Whether the time limit or a cancellation ended the search, so that another run may differ.
    pub cut_short: bool,
    /// Where the work went.
    pub statistics: Statistics,
    /// For a network with unlisted links: the same with more of them listed, whose links are meant here.
    pub(crate) network: Option<Network>,
}

/// Counts and times of one solve.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct Statistics {
    /// The iterations of the published algorithm.
    pub iterations: u32,
    /// The wall time spent inside the LP engine.
    pub engine_time: Duration,
}

/// The proof that a network cannot reach k.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Infeasibility {
    /// The connectivity that cannot be reached; 1 in mode `budget`.
    pub k: u32,
    /// A minimum cut of the network. Without a `breach` it is the proof: it has fewer than k links,
    /// and in mode `ecsm` none.
    pub cut: Cut,
    /// The proof, where there are requirements or failures.
    pub breach: Option<Breach>,
}

/// Failures that disconnect a pair of nodes, though it should survive as many.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Breach {
    /// The two nodes.
    pub pair: [NodeId; 2],
    /// What the pair requires. There are fewer failures than that.
    pub requirement: u32,
    /// The nodes that are cut off with the first of the pair, in ascending order.
    pub side: Vec<NodeId>,
    /// The nodes that fail.
    pub nodes: Vec<NodeId>,
    /// The shared-risk groups that fail.
    pub groups: Vec<GroupId>,
    /// The links that fail, each once for every copy.
    pub links: Vec<LinkId>,
}

/// A set of nodes, and the number of links that leave it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cut {
    /// The smaller side, in ascending order.
    pub nodes: Vec<NodeId>,
    /// The links with one end in `nodes`. In a selection, each copy counts.
    pub links: u64,
}

/// Multipliers on cuts: a solution of the dual of the Cut-LP, from which plain arithmetic gives a
/// lower bound on every design.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Certificate {
    /// The cuts with a positive multiplier.
    pub cuts: Vec<PricedCut>,
    /// Further cuts, each given by the one link that crosses it, since its sides are large.
    pub bridges: Vec<PricedBridge>,
    /// Further cuts in a long, thin network, each given by the few links that cross it.
    pub thin_cuts: Vec<PricedThinCut>,
    /// The cuts where there are requirements or failures. The other lists are then empty.
    pub demands: Vec<PricedDemand>,
    /// A second set of multipliers, in place of `cuts`, that proves more than the Cut-LP does. It is
    /// the proof of `lower_bound`, as far as that does not rest on a search.
    pub inequalities: Vec<PricedInequality>,
}

/// A term of the second set of multipliers of a [`Certificate`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PricedInequality {
    /// What every design meets.
    pub inequality: Inequality,
    /// Its price; 0 if it is listed only to derive a later one.
    pub multiplier: f64,
}

/// An inequality that every design of connectivity k meets.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Inequality {
    /// At least k links leave these nodes.
    Cut(Vec<NodeId>),
    /// At least k links join these pairs of nodes, whose links make up a cut.
    ThinCut(Vec<[NodeId; 2]>),
    /// At least (p + 1)·⌈k/2⌉ links, less 1 for odd k, leave p parts. A link between two parts counts
    /// once if one is the other's parent, and otherwise twice.
    Partition {
        /// Disjoint sets of nodes, which leave some node out.
        parts: Vec<Vec<NodeId>>,
        /// For each part but the first, the place of an earlier one.
        parents: Vec<usize>,
    },
    /// Half of the sum of earlier inequalities, rounded up.
    Half {
        /// Their places in the list.
        of: Vec<usize>,
        /// The links whose odd coefficients are rounded down instead, as if they were bought in full.
        full: Vec<LinkId>,
    },
}

/// A term of a [`Certificate`]: a cut of what is left after some failures.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PricedDemand {
    /// One side of the cut, in ascending order.
    pub nodes: Vec<NodeId>,
    /// The nodes that have failed.
    pub failed_nodes: Vec<NodeId>,
    /// The shared-risk groups that have failed.
    pub failed_groups: Vec<GroupId>,
    /// Which links across it count.
    pub direction: Crossing,
    /// The price of one unit of connectivity across it.
    pub multiplier: f64,
}

/// Which links across a cut count, once each link of a design is given a direction.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Crossing {
    /// All of them.
    #[default]
    Both,
    /// Those that lead into the side.
    In,
    /// Those that lead out of it.
    Out,
}

/// One term of a [`Certificate`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PricedCut {
    /// One side of the cut, in ascending order.
    pub nodes: Vec<NodeId>,
    /// The price of one unit of connectivity across it.
    pub multiplier: f64,
}

/// A term of a [`Certificate`] whose cut holds a single link.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PricedBridge {
    /// The ends of the link.
    pub ends: [NodeId; 2],
    /// The price of one unit of connectivity across it.
    pub multiplier: f64,
}

/// A term of a [`Certificate`] whose cut has few links and large sides.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PricedThinCut {
    /// The pairs of nodes whose links cross the cut.
    pub links: Vec<[NodeId; 2]>,
    /// The price of one unit of connectivity across it.
    pub multiplier: f64,
}
