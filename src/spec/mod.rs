//! What must survive, and what can fail.
//!
//! [`Spec`] is the requirement as it was asked. [`Demands`] is the same requirement as teams of
//! nodes, for each combination of failed groups, with all that `partial` excuses left out.

mod demands;
mod excuses;
mod failures;
mod shortfall;

pub use demands::{Compiled, Demands, Scenario, Team};
pub use failures::Failures;
pub use shortfall::{Loaded, Shortfall};

use crate::network::{Network, NodeId};
use crate::options::{Mode, Options};
use crate::spelling::spelled;

/// The most combinations of groups, and the most that these times the network's nodes and links
/// may come to. Every check of a design may have to try each.
const MOST_COMBINATIONS: usize = 20_000;
const MOST_COMBINED_SIZE: usize = 400_000_000;

/// A requirement that cannot be planned for.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SpecError {
    /// Requirements in a mode whose theorem does not cover them.
    #[error("{}", spelled(format!("--require and --pairs work only in modes ecss-full and ecsm, not in mode {}", .0)))]
    RequirementsUnsupported(Mode),
    /// Partial protection with unequal requirements, of which one is above 2.
    #[error("{}", spelled(format!("--partial with --require or --pairs works only up to a requirement of 2, not {}; \
         lower the requirements, or leave --partial out", .0)))]
    PartialAboveTwo(u32),
    /// Too many combinations of shared-risk groups.
    #[error("{}", spelled(format!("--failures groups would have to try more than {most} combinations of the {groups} \
         groups, which is the limit for a network of this size; lower k, or merge some groups")))]
    TooManyCombinations {
        /// The number of groups.
        groups: usize,
        /// The limit.
        most: usize,
    },
}

/// What must survive in one network.
#[derive(Clone, Copy)]
pub struct Spec<'a> {
    /// The network, with its own requirements and groups.
    pub network: &'a Network,
    /// The requirement of a node that has none of its own.
    pub k: u32,
    /// What can fail.
    pub failures: Failures,
    /// Whether failures are excused that no design survives.
    pub partial: bool,
    /// Whether a link can be bought more than once.
    pub multiplies: bool,
}

impl<'a> Spec<'a> {
    /// The requirement that `options` put on a network.
    pub fn new(network: &'a Network, options: &Options) -> Self {
        let (k, failures, partial) = (options.k, options.failures, options.partial);
        Self { network, k, failures, partial, multiplies: options.mode == Mode::Ecsm }
    }

    /// Whether every node needs k, and only links fail.
    pub fn is_plain(&self) -> bool {
        self.failures == Failures::LINKS && !self.network.has_requirements()
    }

    /// The requirement of a node.
    pub fn need(&self, node: NodeId) -> u32 {
        self.network.requirement(node).unwrap_or(self.k)
    }

    /// The requirement of a pair of nodes.
    pub fn between(&self, [u, v]: [NodeId; 2]) -> u32 {
        let rows = self.network.required_pairs().iter();
        let own = rows.filter(|(pair, _)| *pair == [u, v] || *pair == [v, u]).map(|row| row.1);
        own.fold(self.need(u).min(self.need(v)), u32::max)
    }

    /// The lowest requirement of a node that is not optional; 0 if fewer than two are.
    pub fn least_need(&self) -> u32 {
        let nodes = (0..self.network.node_count() as u32).map(NodeId);
        let needs = nodes.map(|node| self.need(node)).filter(|&need| need > 0);
        needs.clone().nth(1).and(needs.min()).unwrap_or(0)
    }
}
