//! One inequality of a program, and the reason why it holds.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use super::{Crossing, CutDemand};

/// A half of halves keeps its sources up to this depth. A long search would otherwise keep every
/// row that it ever had.
const MOST_RANK: u32 = 8;

/// Why every solution meets a row. It speaks of nodes and edges, never of columns.
#[derive(Debug, PartialEq, Eq, Hash)]
pub enum Reason {
    /// The constraint demands it of a cut.
    Cut(CutDemand),
    /// The partition inequality of a tree of parts, in which each part but the first has a parent.
    Tree { parts: Vec<Vec<u32>>, parents: Vec<usize> },
    /// Half of the sum of other rows, rounded up. Each odd coefficient is first made even by a bound
    /// on its edge: `(edge, is upper, value)` as listed, or else the lower bound 0.
    Half { rows: Vec<Identity>, bounds: Vec<(u32, bool, u32)> },
    /// The two directions of this edge share its copies.
    Oriented(u32),
    /// A row whose derivation is not kept, as its edges with their coefficients, and its demand.
    Written(Vec<(u32, u32)>, u32),
}

/// A shared reason. Its hash finds a duplicate row, and a comparison confirms it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Identity {
    hash: u64,
    rank: u32,
    reason: Arc<Reason>,
}

impl Identity {
    /// The reason itself.
    pub fn reason(&self) -> &Reason {
        &self.reason
    }
}

impl Hash for Identity {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.hash.hash(state);
    }
}

/// The inequality `terms · x ≥ demand`. Only [`Reason::Oriented`] has negative coefficients.
#[derive(Debug, Clone)]
pub struct Row {
    /// Columns and coefficients.
    pub terms: Vec<(u32, f64)>,
    /// The right-hand side.
    pub demand: f64,
    /// Equal for equal reasons.
    pub identity: Identity,
    /// The solves in a row at which it was slack.
    pub(super) age: u32,
}

impl Row {
    /// An inequality with its reason.
    pub fn new(terms: Vec<(u32, f64)>, demand: f64, reason: Reason) -> Self {
        let rank = match &reason {
            Reason::Half { rows, .. } => rows.iter().fold(0, |rank, row| rank.max(row.rank + 1)),
            Reason::Written(..) => MOST_RANK,
            _ => 0,
        };
        let (hash, reason) = (FxBuildHasher.hash_one(&reason), Arc::new(reason));
        Self { terms, demand, identity: Identity { hash, rank, reason }, age: 0 }
    }

    /// Whether another row may name this one in its reason.
    pub fn can_be_cited(&self) -> bool {
        self.identity.rank < MOST_RANK
    }

    /// The cut that this row stands for, if it is one.
    pub fn cut(&self) -> Option<&CutDemand> {
        match &*self.identity.reason {
            Reason::Cut(cut) => Some(cut),
            _ => None,
        }
    }

    /// Whether it ties an edge's directions to its copies.
    pub fn is_tie(&self) -> bool {
        matches!(*self.identity.reason, Reason::Oriented(_))
    }

    /// Whether all of its columns are edges, and none is a direction of one.
    pub fn is_on_edges(&self) -> bool {
        !self.is_tie() && self.cut().is_none_or(|cut| cut.direction == Crossing::Both)
    }

    /// The side of its cut; empty for any other row.
    pub fn side(&self) -> &[u32] {
        self.cut().map_or(&[], |cut| &cut.side)
    }

    /// By how much `x` exceeds the demand; negative if the row is violated.
    pub fn slack(&self, x: &[f64]) -> f64 {
        self.terms.iter().map(|&(at, value)| value * x[at as usize]).sum::<f64>() - self.demand
    }
}
