//! What is said about networks: results, summaries, metrics and pages.
//!
//! Everything here writes to a stream or reads from bytes. Files are the business of `batch`.

pub mod describe;
pub mod downtime;
pub mod html;
pub mod infeasible;
mod json;
pub mod metrics;
pub mod multipliers;
pub mod record;
pub mod resolver;
pub mod result;
pub mod risk;
#[cfg(test)]
pub mod schema;
pub mod summary;
pub mod text;

use crate::formats::Design;
use crate::network::{Link, NodeId, Selection};
use crate::outcome::{Breach, Cut, Outcome};

/// A network that was read, and what the solver made of it.
#[derive(Debug)]
pub struct Answer {
    pub design: Design,
    pub outcome: Outcome,
    /// Those of the links in service, worst first.
    pub single_failures: Vec<risk::NamedFailure>,
}

impl Answer {
    pub fn new(design: Design, outcome: Outcome) -> Self {
        let answer = Self { design, outcome, single_failures: Vec::new() };
        let found = answer.links_in_service().map(|it| risk::single_failures(&answer.design, it));
        Self { single_failures: found.unwrap_or_default(), ..answer }
    }

    /// The links of the design, or those that were audited.
    pub fn links_in_service(&self) -> Option<&Selection> {
        match &self.outcome {
            Outcome::Audited(audit) => Some(&audit.links),
            _ => self.selection(),
        }
    }

    pub fn selection(&self) -> Option<&Selection> {
        match &self.outcome {
            Outcome::Solved(solution) => Some(&solution.selection),
            _ => None,
        }
    }

    /// A minimum cut of the selection, or the input's cut that keeps it from reaching k.
    pub fn weakest_cut(&self) -> Option<&Cut> {
        match &self.outcome {
            Outcome::Solved(solution) => solution.weakest_cut.as_ref(),
            Outcome::Infeasible(infeasibility) => Some(&infeasibility.cut),
            Outcome::Audited(audit) => audit.weakest_cut.as_ref(),
            Outcome::TimedOut => None,
        }
    }

    /// The failures that prove a network with requirements or failures infeasible.
    pub fn breach(&self) -> Option<&Breach> {
        match &self.outcome {
            Outcome::Infeasible(infeasibility) => infeasibility.breach.as_ref(),
            _ => None,
        }
    }

    pub fn weak_spots(&self) -> &[Cut] {
        match &self.outcome {
            Outcome::Solved(solution) => &solution.weak_spots,
            _ => &[],
        }
    }

    /// A node's id, with its label where that says more.
    pub fn name(&self, node: NodeId) -> String {
        let id = self.design.node_id(node);
        match self.design.label(node).filter(|&label| !label.is_empty() && label != id) {
            Some(label) => format!("{id} ({label})"),
            None => id.into_owned(),
        }
    }

    pub fn link_name(&self, link: &Link) -> String {
        format!("{} – {}", self.name(link.source), self.name(link.target))
    }

    /// The nodes, groups and links that fail in a breach, if any do.
    pub fn failed(&self, breach: &Breach) -> Option<String> {
        let links = breach.links.iter().map(|it| &self.design.network().links()[it.index()]);
        let groups = breach.groups.iter().filter_map(|&it| self.design.group_name(it));
        let failed: Vec<String> =
            (breach.nodes.iter().map(|&it| format!("node {}", self.name(it))))
                .chain(groups.map(|name| format!("group {name}")))
                .chain(links.map(|link| format!("link {}", self.link_name(link))))
                .collect();
        (!failed.is_empty()).then(|| text::listed(failed.into_iter()))
    }
}

/// Whether a link has one end in a cut.
fn crosses(link: &Link, cut: &Cut) -> bool {
    cut.nodes.binary_search(&link.source).is_ok() != cut.nodes.binary_search(&link.target).is_ok()
}
