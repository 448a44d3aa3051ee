//! Conversions to and from petgraph.

use petgraph::Undirected;
use petgraph::graph::{Graph, IndexType, NodeIndex, UnGraph};

use super::{Network, NetworkError, NodeId, Selection};

impl Network {
    /// The network of an undirected petgraph graph. Nodes and links keep their indexes.
    pub fn from_petgraph<N, E, Ix: IndexType>(
        graph: &Graph<N, E, Undirected, Ix>,
        mut cost: impl FnMut(&E) -> f64,
    ) -> Result<Self, NetworkError> {
        let node = |index: NodeIndex<Ix>| index.index() as u32;
        let edges = graph.raw_edges().iter();
        Self::from_edges(
            graph.node_count(),
            edges.map(|edge| (node(edge.source()), node(edge.target()), cost(&edge.weight))),
        )
    }
}

impl Selection {
    /// The selected design as a petgraph multigraph: every node, and an edge for each copy, with
    /// the link's price as its weight.
    pub fn to_petgraph(&self, network: &Network) -> UnGraph<NodeId, f64> {
        let mut graph = UnGraph::default();
        for node in 0..network.node_count() as u32 {
            graph.add_node(NodeId(node));
        }
        for (link, copies) in self.links(network) {
            for _ in 0..copies {
                graph.add_edge(link.source.0.into(), link.target.0.into(), link.cost);
            }
        }
        graph
    }
}
