//! Finding the demands that a design, whole or fractional, does not meet.

use super::{Demands, Scenario, Team};
use crate::cuts::{self, Member, MixedCut, MixedCuts, WeightedEdge};
use crate::tolerance::WEIGHT;

/// A link with its copies, or with its value in an LP.
#[derive(Debug, Clone, Copy)]
pub struct Loaded {
    /// One end.
    pub u: u32,
    /// The other end.
    pub v: u32,
    /// The copies.
    pub weight: f64,
    /// Its place in [`Demands::risks`].
    pub risk: u32,
}

/// A cut that holds too little once some nodes and groups have failed.
#[derive(Debug, Clone)]
pub struct Shortfall {
    /// A node inside and a node outside.
    pub pair: [u32; 2],
    /// What that pair requires. The cut must hold this, less one for each failure.
    pub need: u32,
    /// The nodes inside, in no order.
    pub side: Vec<u32>,
    /// The nodes that fail alone.
    pub nodes: Vec<u32>,
    /// The groups that fail.
    pub groups: Vec<u32>,
}

impl Demands {
    /// Shortfalls of a graph; none only if it meets every demand. Those with the fewest failed groups
    /// are looked for first, and only one such kind is given. Each scenario takes a sweep or two.
    pub fn shortfalls(&self, graph: &[Loaded]) -> Vec<Shortfall> {
        let weights = self.group_weights(graph);
        // A group that takes at most 1 from any cut does no more harm than a failed link.
        let matters =
            |it: &&Scenario| it.groups.iter().all(|&g| weights[g as usize] > 1.0 + WEIGHT);
        let mut found = Vec::new();
        for alike in self.scenarios.chunk_by(|a, b| a.groups.len() == b.groups.len()) {
            alike.iter().filter(matters).for_each(|it| found.extend(self.search(it, graph)));
            if !found.is_empty() {
                break;
            }
        }
        found
    }

    fn group_weights(&self, graph: &[Loaded]) -> Vec<f64> {
        if self.group_nodes.is_empty() {
            return Vec::new();
        }
        let mut degree = vec![0.0; self.nodes];
        let mut weights = vec![0.0; self.group_nodes.len()];
        for link in graph {
            degree[link.u as usize] += link.weight;
            degree[link.v as usize] += link.weight;
            self.risks[link.risk as usize].iter().for_each(|&g| weights[g as usize] += link.weight);
        }
        for (weight, nodes) in weights.iter_mut().zip(&self.group_nodes) {
            *weight += nodes.iter().map(|&node| degree[node as usize]).sum::<f64>();
        }
        weights
    }

    /// Each link, with weight 0 if it fails with `groups`.
    pub(super) fn surviving<'a>(
        &'a self,
        groups: &'a [u32],
        graph: &'a [Loaded],
    ) -> impl Iterator<Item = WeightedEdge> + 'a {
        let lost = self.lost_nodes(groups);
        graph.iter().map(move |&Loaded { u, v, weight, risk }| {
            let is_lost = |node: &u32| lost.binary_search(node).is_ok();
            (u, v, if self.hits(groups, risk) || is_lost(&u) || is_lost(&v) { 0.0 } else { weight })
        })
    }

    /// The members that outlive `groups` and still need something, with what that is.
    pub fn members(&self, groups: &[u32], team: &Team) -> Vec<Member> {
        let (lost, failed) = (self.lost_nodes(groups), groups.len() as u32);
        let left =
            team.members.iter().filter(|it| it.1 > failed && lost.binary_search(&it.0).is_err());
        left.map(|&(node, need)| (node, need - failed)).collect()
    }

    fn search(&self, Scenario { groups, teams }: &Scenario, graph: &[Loaded]) -> Vec<Shortfall> {
        let left: Vec<_> = self.surviving(groups, graph).filter(|link| link.2 > 0.0).collect();
        let teams: Vec<_> = teams.iter().map(|team| self.members(groups, team)).collect();
        let mut found = Vec::new();
        let shortfall = |MixedCut { member, other, side, failed }| {
            let (pair, need) = ([member.0, other], member.1 + groups.len() as u32);
            Shortfall { pair, need, side, nodes: failed, groups: groups.clone() }
        };
        match &teams[..] {
            // Where all nodes are alike, shrinking finds more cuts in less time.
            [all] if all.len() == self.nodes && all[0].1 == all[self.nodes - 1].1 => {
                let need = all[0].1;
                for cuts::LightCut { side, .. } in
                    cuts::light_cuts(self.nodes, left.iter().copied(), need.into())
                {
                    let other = (0..).find(|node| side.binary_search(node).is_err()).unwrap_or(0);
                    found.push(shortfall(MixedCut {
                        member: (side[0], need),
                        other,
                        side,
                        failed: Vec::new(),
                    }));
                }
            }
            _ => {
                let mut search = MixedCuts::of_edges(self.nodes, left.iter().copied());
                teams.iter().for_each(|team| search.sweep(team, |cut| found.push(shortfall(cut))));
            }
        }
        let strong = teams.iter().map(|team| &team[..team.partition_point(|it| it.1 > 1)]);
        let strong: Vec<_> = strong.filter(|team| team.len() > 1).collect();
        if found.is_empty() && !self.can_fail.is_empty() && !strong.is_empty() {
            let mut search = MixedCuts::of_nodes(&self.can_fail, left.iter().copied());
            strong.iter().for_each(|team| search.sweep(team, |cut| found.push(shortfall(cut))));
        }
        found
    }
}
