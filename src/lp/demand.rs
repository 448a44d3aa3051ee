//! What a constraint asks of one cut, and what prices on such cuts put on an edge.

use super::{Edge, Problem};
use crate::cuts::{Loads, ThinCut};
use crate::network::sum;
pub use crate::outcome::Crossing;

/// A cut that must hold `k - relief` copies.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct CutDemand {
    /// The smaller side, in ascending order.
    pub side: Vec<u32>,
    /// In place of a side: the problem's edges across it.
    pub thin: ThinCut,
    /// How far the demand lies below the problem's k.
    pub relief: u32,
    /// What has failed, and so does not count.
    pub loss: Option<Box<Loss>>,
    /// Whether all copies count, or only those that an orientation leads one way.
    pub direction: Crossing,
}

/// Failed nodes and groups. Each list is in ascending order.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Loss {
    /// The nodes that fail alone.
    pub nodes: Vec<u32>,
    /// The groups.
    pub groups: Vec<u32>,
    /// Those nodes, and the nodes of the groups.
    pub all_nodes: Vec<u32>,
    /// The risks of the groups' edges.
    pub risks: Vec<u32>,
}

impl Loss {
    /// Whether an edge of this risk, at this node, fails.
    pub fn takes(&self, node: u32, risk: u32) -> bool {
        self.all_nodes.binary_search(&node).is_ok() || self.risks.binary_search(&risk).is_ok()
    }
}

impl CutDemand {
    /// The cut around a side in its one spelling, with demand k and nothing failed.
    pub fn around(side: Vec<u32>) -> Self {
        Self { side, thin: Vec::new(), relief: 0, loss: None, direction: Crossing::Both }
    }

    /// The same for a cut that is given by its edges.
    pub fn across(thin: ThinCut) -> Self {
        Self { thin, ..Self::around(Vec::new()) }
    }

    /// Indexes cuts with their multipliers.
    pub fn index<'a>(nodes: usize, cuts: impl Iterator<Item = (&'a Self, f64)> + Clone) -> Loads {
        Loads::new(nodes, cuts.clone().map(|(cut, y)| (cut.side.iter().copied(), y)))
            .with_thin(cuts.map(|(cut, _)| &cut.thin).enumerate())
    }

    /// The copies that it must hold.
    pub fn copies(&self, problem: &Problem) -> f64 {
        (problem.k - self.relief).into()
    }

    /// Whether an edge outlives the failures.
    pub fn spares(&self, edge: &Edge) -> bool {
        let is_taken = |loss: &Loss| loss.takes(edge.u, edge.risk) || loss.takes(edge.v, 0);
        !self.loss.as_deref().is_some_and(is_taken)
    }
}

/// Prices on cuts.
pub struct Prices<'a> {
    cuts: Vec<(&'a CutDemand, f64)>,
    loads: Loads,
    is_plain: bool,
}

impl<'a> Prices<'a> {
    /// Indexes the cuts whose price is positive.
    pub fn new(nodes: usize, cuts: impl Iterator<Item = (&'a CutDemand, f64)>) -> Self {
        let cuts: Vec<_> = cuts.filter(|cut| cut.1 > 0.0).collect();
        let loads = CutDemand::index(nodes, cuts.iter().copied());
        let is_plain =
            cuts.iter().all(|it| it.0.loss.is_none() && it.0.direction == Crossing::Both);
        Self { cuts, loads, is_plain }
    }

    /// At least [`Self::load`], in constant time.
    pub fn at_most(&self, edge: &Edge) -> f64 {
        self.loads.at_most(edge.u, edge.v)
    }

    /// What one copy of an edge earns on the cuts that it crosses, oriented its better way.
    pub fn load(&self, edge: &Edge) -> f64 {
        if self.is_plain {
            return self.loads.between(edge.u, edge.v);
        }
        let (mut both, mut ways) = (0.0, [0.0_f64; 2]);
        self.loads.for_each_parting(edge.u, edge.v, |at| {
            let (cut, price) = self.cuts[at];
            if cut.direction != Crossing::Both {
                let holds_u = cut.side.binary_search(&edge.u).is_ok();
                ways[usize::from(holds_u == (cut.direction == Crossing::In))] += price;
            } else if cut.spares(edge) {
                both += price;
            }
        });
        both + ways[0].max(ways[1])
    }

    /// The lower bound that the prices prove, less what rounding can have added.
    pub fn bound(&self, problem: &Problem) -> f64 {
        let earned = sum(self.cuts.iter().map(|(cut, price)| price * cut.copies(problem)));
        let loaded = problem.edges.iter().filter(|e| e.base > 0 || self.at_most(e) > e.cost);
        let owed = sum(loaded.map(|edge| {
            let load = self.load(edge);
            f64::from(edge.base) * load
                + f64::from(problem.room(edge)) * (load - edge.cost).max(0.0)
        }));
        (earned - owed - crate::tolerance::SUM_ROUNDING * (earned + owed)).max(0.0)
    }
}
