//! From a network and its promise to the covering problem, and back.

use std::sync::Arc;

use super::SolveError;
use super::chains::Chains;
use super::promise::Promise;
use crate::constraints::{EveryCut, Survival, within_classes};
use crate::cuts::{self, LightCut};
use crate::lp::{CutDemand, Edge, Problem, Relaxation};
use crate::network::{GroupId, Network, NodeId, Selection, Unlisted};
use crate::outcome::{Certificate, PricedBridge, PricedCut, PricedDemand, PricedThinCut};
use crate::spec::Compiled;

/// The most nodes that nested cuts may name in all, where they cannot be settled as [`Chains`].
pub const MOST_NAMES: usize = 50_000_000;

/// A network's problem. Edge i is link i.
#[derive(Clone)]
pub struct Instance {
    /// The problem at the requested k, with costs in units.
    pub problem: Problem,
    /// With partial protection, the cuts that cannot reach k.
    pub weak_spots: Vec<LightCut>,
    /// The connectivity of the network, with each link taken once.
    pub input_connectivity: u64,
    /// Whether any link is built, or lies in a weak spot.
    pub has_base: bool,
    chains: Chains,
    /// What one of the problem's units of cost is in the network's money.
    pub unit: f64,
    /// The links of the weak spots, which every design must buy. They are part of the base.
    forced: Vec<u32>,
    forced_cost: f64,
    /// The links that are no edges yet.
    pub unlisted: Option<Unlisted>,
    /// The most copies of one link.
    pub copies: u32,
}

impl Instance {
    /// Sets up the problem of a network with at least two nodes, or with a `requirement`.
    pub fn new(
        network: &Network,
        promise: &Promise,
        requirement: Option<&Compiled>,
        input_connectivity: u64,
    ) -> Result<Self, SolveError> {
        let common = network.unit();
        let edges = network.links().iter().map(|link| {
            let base = u32::from(link.existing);
            let (base, room) = if link.is_loop() { (0, 0) } else { (base, promise.copies - base) };
            let cost = common.map_or(link.cost, |unit| (link.cost / unit).round());
            Edge { u: link.source.0, v: link.target.0, cost, base, room, risk: 0 }
        });
        let problem = Problem {
            nodes: network.node_count(),
            edges: Arc::new(edges.collect()),
            k: promise.k,
            constraint: Arc::new(EveryCut),
            whole_costs: common.is_some(),
        };
        let unit = common.unwrap_or(1.0);
        let (weak_spots, forced, chains) = Default::default();
        let mut instance = Self {
            problem,
            weak_spots,
            input_connectivity,
            has_base: false,
            chains,
            unit,
            forced,
            forced_cost: 0.0,
            unlisted: network.unlisted().cloned(),
            copies: promise.copies,
        };
        if let Some(requirement) = requirement {
            instance.require(requirement, promise.least_need < Some(2) || has_optional(network));
            return Ok(instance);
        }
        // Among all pairs there is no weak spot.
        if promise.is_partial && instance.unlisted.is_none() {
            instance.settle_weak_spots()?;
        }
        instance.has_base = instance.problem.base_graph().next().is_some();
        let chains =
            if input_connectivity <= 1 { Chains::of(&instance.problem) } else { Chains::default() };
        // A budget's k is not known yet, and may be 0.
        if promise.budget().is_none() {
            chains.settle(&mut instance.problem);
            instance.chains = chains;
        } else if chains.names > MOST_NAMES {
            return Err(SolveError::TooLarge);
        }
        Ok(instance)
    }

    fn require(
        &mut self,
        Compiled { demands, top, link_risks, forced }: &Compiled,
        has_low_needs: bool,
    ) {
        let edges = Arc::make_mut(&mut self.problem.edges);
        edges.iter_mut().zip(link_risks).for_each(|(edge, &risk)| edge.risk = risk);
        self.problem.constraint = Arc::new(Survival { demands: demands.clone(), has_low_needs });
        self.problem.k = *top;
        forced.iter().for_each(|&index| self.force(index));
    }

    /// Puts a link that every design must buy into the base.
    fn force(&mut self, index: u32) {
        let edge = &mut Arc::make_mut(&mut self.problem.edges)[index as usize];
        (edge.base, edge.room) = (1, 0);
        self.forced.push(index);
        self.forced_cost += edge.cost;
    }

    /// Each pair of nodes gets the lower of k and its connectivity in the network if, and only if,
    /// every link between two classes of k-connected nodes is kept and each class stays k-connected:
    /// a cut below k then splits no class, and so has all of its links.
    fn settle_weak_spots(&mut self) -> Result<(), SolveError> {
        let problem = &mut self.problem;
        let (classes, cuts) =
            cuts::weak_cuts(problem.nodes, problem.full_graph(), problem.k.into(), MOST_NAMES)
                .ok_or(SolveError::TooLarge)?;
        problem.constraint = within_classes(&classes);
        for index in 0..problem.edges.len() {
            let edge = &self.problem.edges[index];
            if edge.room > 0 && classes.of(edge.u) != classes.of(edge.v) {
                self.force(index as u32);
            }
        }
        self.weak_spots = cuts;
        Ok(())
    }

    /// What a solution of this cost comes to in the network's own money, forced links included.
    pub fn money(&self, cost: f64) -> f64 {
        self.money_at(cost, self.problem.k)
    }

    /// The same for a solution of the problem at another k.
    pub fn money_at(&self, cost: f64, k: u32) -> f64 {
        (cost + self.forced_cost + self.chains.cost(k)) * self.unit
    }

    /// The inverse of [`Self::money`].
    pub fn units(&self, money: f64) -> f64 {
        money / self.unit - self.forced_cost - self.chains.cost(self.problem.k)
    }

    /// The selection of a solution of the problem at `k`.
    pub fn selection(&self, added: &[u32], k: u32) -> Selection {
        let mut copies: Vec<_> =
            self.problem.edges.iter().zip(added).map(|(e, x)| e.base + x).collect();
        self.chains.bridges().for_each(|(place, _)| copies[place] = k);
        Selection::new(copies)
    }

    /// The duals of the LP, as a certificate for the network.
    pub fn certificate(&self, relaxation: &Relaxation) -> Option<Certificate> {
        if !self.problem.constraint.is_uniform() {
            let priced = relaxation.cuts.iter().filter(|cut| cut.1 > 0.0);
            let demands =
                priced.map(|(cut, price)| priced_demand(cut, price * self.unit)).collect();
            return relaxation.has_duals.then(|| Certificate { demands, ..Certificate::default() });
        }
        let (priced, thin): (Vec<_>, Vec<_>) =
            relaxation.cuts.iter().partition(|(cut, _)| cut.thin.is_empty());
        let thin = thin.into_iter().filter(|cut| cut.1 > 0.0).map(|(cut, price)| PricedThinCut {
            links: ends_of(&cut.thin),
            multiplier: price * self.unit,
        });
        let priced = priced.into_iter().map(|(cut, price)| (&cut.side, *price));
        let weak = self.weak_spots.iter().map(|cut| &cut.side).zip(self.weak_spot_prices());
        let cuts = priced.chain(weak).filter(|cut| cut.1 > 0.0).map(|(side, price)| PricedCut {
            nodes: side.iter().copied().map(NodeId).collect(),
            multiplier: price * self.unit,
        });
        let bridges = self.chains.bridges().filter(|(_, edge)| edge.cost > 0.0).map(|(_, edge)| {
            PricedBridge { ends: [edge.u, edge.v].map(NodeId), multiplier: edge.cost * self.unit }
        });
        relaxation.has_duals.then(|| Certificate {
            cuts: cuts.collect(),
            thin_cuts: thin.collect(),
            bridges: bridges.collect(),
            ..Certificate::default()
        })
    }

    /// A weak spot demands all of its links, so a price on it adds to the bound exactly what those
    /// links cost, once it is at least the cost of the most expensive.
    fn weak_spot_prices(&self) -> Vec<f64> {
        let mut prices = vec![0.0_f64; self.weak_spots.len()];
        if !self.forced.is_empty() {
            let sides = self.weak_spots.iter().map(|cut| (cut.side.iter().copied(), 0.0));
            let spots = cuts::Loads::new(self.problem.nodes, sides);
            for edge in self.forced.iter().map(|&index| &self.problem.edges[index as usize]) {
                let mut first = None;
                spots.for_each_parting(edge.u, edge.v, |spot| _ = first.get_or_insert(spot));
                first.into_iter().for_each(|spot| prices[spot] = prices[spot].max(edge.cost));
            }
        }
        prices
    }
}

fn has_optional(network: &Network) -> bool {
    (0..network.node_count() as u32).any(|node| network.requirement(NodeId(node)) == Some(0))
}

/// The links of a thin cut, as a certificate states them.
pub fn ends_of(thin: &cuts::ThinCut) -> Vec<[NodeId; 2]> {
    thin.iter().map(|pair| pair.map(NodeId)).collect()
}

fn priced_demand(cut: &CutDemand, multiplier: f64) -> PricedDemand {
    let loss = cut.loss.iter();
    PricedDemand {
        nodes: cut.side.iter().copied().map(NodeId).collect(),
        failed_nodes: loss.clone().flat_map(|loss| &loss.nodes).copied().map(NodeId).collect(),
        failed_groups: loss.flat_map(|loss| &loss.groups).copied().map(GroupId).collect(),
        direction: cut.direction,
        multiplier,
    }
}
