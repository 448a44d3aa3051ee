//! Checks an answer against its network, with integer cuts and plain arithmetic. Nothing here knows
//! of linear programs or of how the answer was found. The flows are those of [`crate::cuts`], which
//! the solver uses too.

mod certificate;
mod inequalities;
mod measure;
mod promises;
mod survival;
mod unproven;

pub use inequalities::bound_of_inequalities;
pub use measure::{cut_of_network, weakest_cut_of_network, weakest_cut_of_selection};
pub use promises::check_promises;
pub use survival::{breaches, breaches_of};
pub use unproven::{Unproven, unproven};

use crate::network::{Network, NodeId};
use crate::options::{Mode, Options};
use crate::outcome::{Cut, Infeasibility, Solution};
use crate::spec::Spec;
use crate::tolerance::SAME_LIMIT;

/// A way in which an answer is wrong.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// A figure is not what the network and the selection give.
    #[error("{figure} is stated as {stated}, but is {actual}")]
    Misstated {
        /// The name of the figure.
        figure: &'static str,
        /// What the answer says.
        stated: f64,
        /// What it is.
        actual: f64,
    },
    /// A link has a number of copies that the mode does not allow.
    #[error("link {} has {copies} copies, but {rule}", link + 1)]
    Copies {
        /// The link's number, from 0.
        link: usize,
        /// Its copies in the selection.
        copies: u32,
        /// The rule that this breaks.
        rule: &'static str,
    },
    /// One figure passes another that must bound it.
    #[error("{} ({}) must not be above {} ({})", low.0, low.1, high.0, high.1)]
    OutOfOrder {
        /// The name and value of the figure that must not be the higher.
        low: (&'static str, f64),
        /// The name and value of the other.
        high: (&'static str, f64),
    },
    /// A cut, a certificate or a claim does not hold.
    #[error("{0}")]
    Invalid(&'static str),
}

/// Checks everything about a solution that can be checked without an LP solver: the copies, the
/// connectivity, the cost, the cuts, the mode's guarantee, and the certificate of `lp_bound`.
///
/// [`unproven`] names the claims that this leaves open.
pub fn check_solution(network: &Network, options: &Options, solution: &Solution) -> Vec<Fault> {
    let mut faults = Faults::default();
    check_measures(&mut faults, network, solution);
    let of_network = links_of(weakest_cut_of_network(network));
    faults.count("input_connectivity", solution.input_connectivity, of_network);
    faults.0.extend(check_promises(network, options, solution));
    faults.0
}

/// Checks a solution as far as its selected links tell. `selected` holds just those, and may lack
/// those of the `nodes` that have none.
pub fn check_selected(
    selected: &Network,
    nodes: usize,
    options: &Options,
    solution: &Solution,
) -> Vec<Fault> {
    let mut faults = Faults::default();
    faults
        .require(selected.node_count() <= nodes, "the file has more nodes than the result states");
    if selected.node_count() < nodes && !selected.has_requirements() {
        let is_apart = solution.connectivity == 0;
        faults.require(
            is_apart,
            "some nodes have no selected link, but the stated connectivity is not 0",
        );
        faults.amount("cost", solution.cost, solution.selection.cost(selected), SAME_LIMIT);
        promises::check_figures(&mut faults, selected, nodes, options, solution);
        return faults.0;
    }
    check_measures(&mut faults, selected, solution);
    let least = links_of(weakest_cut_of_network(selected)) as f64;
    let stated = ("input_connectivity", solution.input_connectivity as f64);
    faults.at_most(("the connectivity of the file's links", least), stated, 0.0);
    // Every link of a weak spot is selected, so the weak spots are the same without the others.
    let uncertified = Solution { certificate: None, ..solution.clone() };
    faults.0.extend(check_promises(selected, options, &uncertified));
    faults.0
}

/// Measures the selection again.
fn check_measures(faults: &mut Faults, network: &Network, solution: &Solution) {
    let weakest = weakest_cut_of_selection(network, &solution.selection);
    let (has_cut, connectivity) = (weakest.is_some(), links_of(weakest));
    faults.count("connectivity", solution.connectivity, connectivity);
    faults.amount("cost", solution.cost, solution.selection.cost(network), SAME_LIMIT);
    match &solution.weakest_cut {
        Some(cut) => {
            let graph = measure::selection_graph(network, &solution.selection);
            faults.cuts("weakest_cut.links", network, graph, std::slice::from_ref(cut));
            faults.count("weakest_cut.links", cut.links, connectivity);
            let is_required = |&node: &NodeId| network.requirement(node) != Some(0);
            let all = (0..network.node_count() as u32).map(NodeId).filter(is_required).count();
            let inside = cut.nodes.iter().copied().filter(is_required).count();
            faults.require(
                (1..all).contains(&inside),
                "weakest_cut does not separate any required nodes",
            );
        }
        None => faults.require(!has_cut, "weakest_cut is missing"),
    }
}

fn links_of(cut: Option<Cut>) -> u64 {
    cut.map_or(0, |cut| cut.links)
}

/// Checks that the cut is a minimum cut of the network, and too small for any design to reach k.
pub fn check_infeasibility(
    network: &Network,
    options: &Options,
    infeasibility: &Infeasibility,
) -> Vec<Fault> {
    let Infeasibility { k, cut, breach } = infeasibility;
    let mut faults = Faults::default();
    let graph = measure::network_graph(network);
    faults.cuts("weakest_cut.links", network, graph, std::slice::from_ref(cut));
    let is_least = weakest_cut_of_network(network).is_none_or(|least| least.links == cut.links);
    faults.require(is_least, "weakest_cut is not a minimum cut");
    let asked = if options.mode == Mode::Budget { 1 } else { options.k };
    faults.count("k", (*k).into(), asked.into());
    let needed = if options.mode == Mode::Ecsm { 1 } else { asked };
    let spec = Spec::new(network, options);
    match breach {
        Some(breach) => survival::check_breach(&mut faults, &spec, breach),
        None if spec.is_plain() => faults.require(
            cut.links < needed.into(),
            "the status is infeasible, but weakest_cut has enough links to reach k",
        ),
        None => faults.require(
            false,
            "the status is infeasible, but the failures that would prove it are missing",
        ),
    }
    faults.require(
        !options.partial,
        "the status is infeasible, which is not possible with partial protection",
    );
    faults.0
}

#[derive(Default)]
struct Faults(Vec<Fault>);

impl Faults {
    fn require(&mut self, holds: bool, otherwise: &'static str) {
        if !holds {
            self.0.push(Fault::Invalid(otherwise));
        }
    }

    fn count(&mut self, figure: &'static str, stated: u64, actual: u64) {
        self.amount(figure, stated as f64, actual as f64, 0.0);
    }

    /// Like every comparison here, this fails on a figure that is not a number.
    fn amount(&mut self, figure: &'static str, stated: f64, actual: f64, share: f64) {
        let agree = actual.is_finite() && (stated - actual).abs() <= share * actual.abs();
        if !agree {
            self.0.push(Fault::Misstated { figure, stated, actual });
        }
    }

    fn at_most(&mut self, low: (&'static str, f64), high: (&'static str, f64), share: f64) {
        let ordered = low.1 <= high.1 * (1.0 + share);
        if !ordered {
            self.0.push(Fault::OutOfOrder { low, high });
        }
    }

    /// Checks that each is a cut, with as many links in `graph` as it says.
    fn cuts(
        &mut self,
        figure: &'static str,
        network: &Network,
        graph: impl Iterator<Item = crate::cuts::WeightedEdge>,
        cuts: &[Cut],
    ) {
        let sides = cuts.iter().map(|cut| (measure::Given::Side(&cut.nodes), 0.0));
        let Ok(index) = measure::index(network, sides) else {
            return self.require(false, measure::NOT_A_CUT);
        };
        for (cut, weight) in cuts.iter().zip(measure::weights(&index, cuts.len(), graph)) {
            self.amount(figure, cut.links as f64, weight, 0.0);
        }
    }
}
