//! Connectivity and cuts of a network and of a selection. All weights are whole, so all is exact.

use crate::cuts::{self, LightCut, Loads, WeightedEdge};
use crate::network::{Network, NodeId, Selection};
use crate::outcome::Cut;

pub const NOT_A_CUT: &str = "a cut is empty, holds all nodes, or names a node twice or wrongly";

impl From<LightCut> for Cut {
    fn from(cut: LightCut) -> Self {
        Self { nodes: cut.side.into_iter().map(NodeId).collect(), links: cut.weight as u64 }
    }
}

/// A minimum cut of the network with each link taken once; none for fewer than two nodes.
pub fn weakest_cut_of_network(network: &Network) -> Option<Cut> {
    cuts::minimum_cut(network.node_count(), network_graph(network)).map(Cut::from)
}

/// A minimum cut of a selection; none for fewer than two nodes.
pub fn weakest_cut_of_selection(network: &Network, selection: &Selection) -> Option<Cut> {
    let graph: Vec<WeightedEdge> = selection_graph(network, selection).collect();
    cuts::minimum_cut(network.node_count(), graph.iter().copied()).map(Cut::from)
}

pub fn network_graph(network: &Network) -> impl Iterator<Item = WeightedEdge> + Clone + '_ {
    network.links().iter().map(|link| (link.source.0, link.target.0, 1.0))
}

pub fn selection_graph<'a>(
    network: &'a Network,
    selection: &'a Selection,
) -> impl Iterator<Item = WeightedEdge> + Clone + 'a {
    selection.links(network).map(|(link, copies)| (link.source.0, link.target.0, copies.into()))
}

/// Indexes sides with their multipliers, if each is the side of a cut.
pub fn index<'a>(
    network: &Network,
    cuts: impl Iterator<Item = (&'a [NodeId], f64)> + Clone,
) -> Option<Loads> {
    let nodes = network.node_count();
    let mut last_cut_of = vec![usize::MAX; nodes];
    for (cut, (side, _)) in cuts.clone().enumerate() {
        for node in side {
            (std::mem::replace(last_cut_of.get_mut(node.index())?, cut) != cut).then_some(())?;
        }
        (1..nodes).contains(&side.len()).then_some(())?;
    }
    Some(Loads::new(nodes, cuts.map(|(side, y)| (side.iter().map(|node| node.0), y))))
}

/// The weight of each indexed cut in a graph.
pub fn weights(index: &Loads, cuts: usize, graph: impl Iterator<Item = WeightedEdge>) -> Vec<f64> {
    let mut weights = vec![0.0; cuts];
    for (u, v, weight) in graph {
        index.for_each_parting(u, v, |cut| weights[cut] += weight);
    }
    weights
}
