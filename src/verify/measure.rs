//! Connectivity and cuts of a network and of a selection. All weights are whole, so all is exact.

use crate::cuts::{self, LightCut, Loads, WeightedEdge};
use crate::network::{Network, NodeId, Selection};
use crate::outcome::{Cut, Solution};

pub const NOT_A_CUT: &str = "a cut is not valid: it is empty, contains all nodes, or names a node \
                             that is unknown or repeated";

impl From<LightCut> for Cut {
    fn from(cut: LightCut) -> Self {
        Self { nodes: cut.side.into_iter().map(NodeId).collect(), links: cut.weight as u64 }
    }
}

impl Solution {
    /// Takes a design, and measures it afresh on the network itself.
    pub(crate) fn select(&mut self, network: &Network, selection: Selection) {
        self.cost = selection.cost(network);
        self.weakest_cut = weakest_cut_of_selection(network, &selection);
        self.connectivity = self.weakest_cut.as_ref().map_or(0, |cut| cut.links);
        self.selection = selection;
    }
}

/// The lightest cut of the network, with each link taken once, that separates two nodes which are not
/// optional; none for fewer than two of those.
pub fn weakest_cut_of_network(network: &Network) -> Option<Cut> {
    if network.unlisted().is_some() {
        return network.least_linked_node().map(|(node, links)| Cut { nodes: vec![node], links });
    }
    weakest_cut(network, network_graph(network))
}

/// The same for a selection.
pub fn weakest_cut_of_selection(network: &Network, selection: &Selection) -> Option<Cut> {
    let graph: Vec<WeightedEdge> = selection_graph(network, selection).collect();
    weakest_cut(network, graph.iter().copied())
}

fn weakest_cut(
    network: &Network,
    graph: impl Iterator<Item = WeightedEdge> + Clone,
) -> Option<Cut> {
    let nodes = network.node_count();
    if !network.has_requirements() {
        return cuts::minimum_cut(nodes, graph).map(Cut::from);
    }
    let required = (0..nodes as u32).filter(|&node| network.requirement(NodeId(node)) != Some(0));
    let (mut flow, mut lightest) = (cuts::Flow::new(nodes, graph), None::<LightCut>);
    for pair in cuts::shuffled(required.collect()).windows(2) {
        flow.add_sink(pair[0]);
        let limit = lightest.as_ref().map_or_else(|| flow.degree(pair[1]) + 1.0, |cut| cut.weight);
        if let Some(weight) = flow.shortfall(&pair[1..], limit) {
            lightest =
                Some(LightCut { side: cuts::smaller_side(nodes, flow.side().to_vec()), weight });
        }
    }
    lightest.map(Cut::from)
}

/// The cut of the network around some nodes, given in ascending order.
pub fn cut_of_network(network: &Network, side: &[NodeId]) -> Cut {
    let is_inside = |node| side.binary_search(&node).is_ok();
    let across = network.links().iter().filter(|it| is_inside(it.source) != is_inside(it.target));
    Cut { nodes: side.to_vec(), links: across.count() as u64 }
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

/// How a certificate gives a cut.
#[derive(Clone, Copy)]
pub enum Given<'a> {
    /// By its nodes on one side.
    Side(&'a [NodeId]),
    /// By the ends of its links.
    Links(&'a [[NodeId; 2]]),
}

impl<'a> Given<'a> {
    fn side(self) -> Option<&'a [NodeId]> {
        match self {
            Self::Side(side) => Some(side),
            Self::Links(_) => None,
        }
    }
}

fn are_sides<'a>(network: &Network, sides: impl Iterator<Item = &'a [NodeId]>) -> bool {
    let mut last_cut_of = vec![usize::MAX; network.node_count()];
    sides.enumerate().all(|(cut, side)| {
        let is_new = |node: &NodeId| {
            last_cut_of
                .get_mut(node.index())
                .is_some_and(|last| std::mem::replace(last, cut) != cut)
        };
        side.iter().all(is_new) && (1..network.node_count()).contains(&side.len())
    })
}

/// Indexes cuts with their multipliers. Each is given by a side or by the ends of its links, and must
/// be a cut.
pub fn index<'a>(
    network: &Network,
    cuts: impl Iterator<Item = (Given<'a>, f64)> + Clone,
) -> Result<Loads, &'static str> {
    let sides = cuts.clone().filter_map(|(cut, _)| cut.side());
    are_sides(network, sides).then_some(()).ok_or(NOT_A_CUT)?;
    let (numbers, thin): (Vec<usize>, Vec<_>) = (cuts.clone().enumerate())
        .filter_map(|(number, (cut, _))| match cut {
            Given::Links(ends) => {
                Some((number, cuts::thin_cut(ends.iter().map(|[u, v]| [u.0, v.0]))))
            }
            Given::Side(_) => None,
        })
        .unzip();
    let links = network.links().iter().map(|link| [link.source.0, link.target.0]);
    let nodes = network.node_count();
    if !(thin.is_empty() || network.unlisted().is_none() && cuts::are_cuts(nodes, links, &thin)) {
        return Err("the certificate lists some links as a cut, but they are not one");
    }
    let sides = cuts.map(|(cut, y)| (cut.side().unwrap_or_default().iter().map(|node| node.0), y));
    Ok(Loads::new(nodes, sides).with_thin(numbers.into_iter().zip(&thin)))
}

/// The weight of each indexed cut in a graph.
pub fn weights(index: &Loads, cuts: usize, graph: impl Iterator<Item = WeightedEdge>) -> Vec<f64> {
    let mut weights = vec![0.0; cuts];
    for (u, v, weight) in graph {
        index.for_each_parting(u, v, |cut| weights[cut] += weight);
    }
    weights
}
