//! Requirements of nodes and pairs, under failures of links, nodes and groups.

use std::sync::Arc;

use super::reduction;
use crate::cuts::smaller_side;
use crate::lp::{Constraint, Crossing, CutDemand, Edge, Loss, Problem, Route, Support};
use crate::spec::{Demands, Loaded, Shortfall};

/// A cut demands what the pairs across it require, less one for each failed node or group.
#[derive(Debug)]
pub struct Survival {
    /// The requirement.
    pub demands: Demands,
    /// Whether some node needs less than 2, which makes the Cut-LP weak unless it is oriented.
    pub has_low_needs: bool,
}

impl Survival {
    fn cut(&self, problem: &Problem, found: Shortfall) -> CutDemand {
        let Shortfall { need, side, mut nodes, groups, .. } = found;
        let relief = problem.k - need + (nodes.len() + groups.len()) as u32;
        let mut side = smaller_side(problem.nodes, side);
        let loss = (nodes.len() + groups.len() > 0).then(|| {
            nodes.sort_unstable();
            let mut lost = [&nodes[..], &self.demands.lost_nodes(&groups)].concat();
            lost.sort_unstable();
            side.retain(|node| lost.binary_search(node).is_err());
            let risks = 0..if groups.is_empty() { 0 } else { self.demands.risks.len() as u32 };
            let risks = risks.filter(|&risk| self.demands.hits(&groups, risk)).collect();
            Box::new(Loss { nodes, groups, all_nodes: lost, risks })
        });
        CutDemand { relief, loss, ..CutDemand::around(side) }
    }
}

impl Constraint for Survival {
    fn first_cuts(&self, problem: &Problem, _columns: &[u32]) -> Vec<CutDemand> {
        let needs = (0..).zip(self.demands.needs()).filter(|&(_, need)| need > 0);
        let cut =
            |(node, need)| CutDemand { relief: problem.k - need, ..CutDemand::around(vec![node]) };
        needs.map(cut).collect()
    }

    fn violated(&self, problem: &Problem, support: &Support) -> Vec<CutDemand> {
        let loaded = support.iter().map(|&(index, weight)| {
            let Edge { u, v, risk, .. } = problem.edges[index as usize];
            Loaded { u, v, weight, risk }
        });
        let found = self.demands.shortfalls(&loaded.collect::<Vec<_>>());
        found.into_iter().map(|found| self.cut(problem, found)).collect()
    }

    fn residual(&self, problem: &Problem, edges: &[Edge]) -> (Problem, Vec<u32>) {
        let (demands, edges, places) = reduction::reduce(&self.demands, problem, edges);
        let (nodes, edges) = (demands.nodes, Arc::new(edges));
        let constraint = Arc::new(Self { demands, has_low_needs: self.has_low_needs });
        (Problem { nodes, edges, constraint, ..problem.clone() }, places)
    }

    fn contracts_exactly(&self) -> bool {
        self.demands.can_fail.is_empty() && self.demands.group_nodes.is_empty()
    }

    fn is_uniform(&self) -> bool {
        false
    }

    fn needs(&self, _problem: &Problem) -> Vec<u32> {
        self.demands.needs()
    }

    fn sweeps(&self) -> usize {
        // The graph with split nodes is twice as large, and about half of the groups are skipped.
        (1 + self.demands.scenarios.len() / 2)
            * if self.demands.can_fail.is_empty() { 1 } else { 2 }
    }

    /// Any design can be oriented so that its bridges lead away from a root, and nodes that survive
    /// a link's failure together reach each other (Robbins; Chimani, Kandyba, Ljubić and Mutzel).
    fn routes(&self) -> Vec<Route> {
        let mut routes = Vec::new();
        for team in self.demands.scenarios[0].teams.iter().filter(|_| self.has_low_needs) {
            let needing =
                |least| team.members.iter().filter(move |it| it.1 >= least).map(|it| it.0);
            let reached = needing(if team.is_rooted { 1 } else { 2 }).collect();
            routes.push(Route { nodes: reached, direction: Crossing::In });
            routes.push(Route { nodes: needing(2).collect(), direction: Crossing::Out });
        }
        routes.retain(|route| route.nodes.len() > 1);
        routes
    }
}
