//! The selected links as adjacency lists, and a depth-first search over them.

use crate::network::{LinkId, Network, NodeId, Selection};

/// Stands for no node.
pub const NONE: u32 = u32::MAX;

/// Adjacency lists in one allocation.
pub struct Graph {
    first: Vec<u32>,
    arcs: Vec<Arc>,
}

/// One direction of an edge.
#[derive(Debug, Clone, Copy, Default)]
pub struct Arc {
    pub head: u32,
    /// The edge's place in the list from which the graph was made.
    pub edge: u32,
}

impl Graph {
    /// Each node's arcs keep the order of `edges`.
    pub fn new(nodes: usize, edges: &[[u32; 2]]) -> Self {
        let mut first = vec![0_u32; nodes + 1];
        edges.iter().flatten().for_each(|&end| first[end as usize + 1] += 1);
        (0..nodes).for_each(|node| first[node + 1] += first[node]);
        let (mut next, mut arcs) = (first.clone(), vec![Arc::default(); 2 * edges.len()]);
        for (edge, &[u, v]) in (0..).zip(edges) {
            for (tail, head) in [(u, v), (v, u)] {
                arcs[next[tail as usize] as usize] = Arc { head, edge };
                next[tail as usize] += 1;
            }
        }
        Self { first, arcs }
    }

    pub fn node_count(&self) -> usize {
        self.first.len() - 1
    }

    pub fn arcs(&self, node: u32) -> &[Arc] {
        &self.arcs[self.first[node as usize] as usize..self.first[node as usize + 1] as usize]
    }
}

/// The selected links of a network, and the nodes that they touch.
///
/// Nodes are numbered in the order of a depth-first search. So a parent comes before its children,
/// and every edge joins a node to one of its ancestors.
pub struct Topology {
    pub nodes: Vec<Node>,
    /// The link of each edge.
    pub links: Vec<LinkId>,
    /// The ends of each edge, ancestor first.
    pub ends: Vec<[u32; 2]>,
    /// One more than the number of each of the network's nodes; 0 if it has no selected link.
    places: Vec<u32>,
}

pub struct Node {
    pub id: NodeId,
    pub is_required: bool,
    /// [`NONE`] for the first node of a component.
    pub parent: u32,
    /// The first node of its component.
    pub root: u32,
    /// The first node that its subtree reaches, other than by the route to its parent.
    pub low: u32,
    /// The required nodes in its subtree.
    pub below: u32,
}

impl Node {
    /// Whether its subtree has no way out but through its parent.
    pub fn hangs_on_parent(&self) -> bool {
        self.parent != NONE && self.low >= self.parent
    }

    /// Whether its subtree has no way out but the route to its parent.
    pub fn hangs_on_route(&self) -> bool {
        self.parent != NONE && self.low > self.parent
    }
}

impl Topology {
    /// Takes linear time.
    pub fn new(network: &Network, selection: &Selection) -> Self {
        let link = |id: LinkId| network.links().get(id.index()).filter(|link| !link.is_loop());
        let (mut places, mut ids) = (vec![0_u32; network.node_count()], Vec::new());
        let mut place = |node: NodeId| {
            if places[node.index()] == 0 {
                ids.push(node);
                places[node.index()] = ids.len() as u32;
            }
            places[node.index()] - 1
        };
        let selected = selection.iter().filter_map(|(id, _)| Some((id, link(id)?)));
        let (links, mut ends): (Vec<_>, Vec<_>) =
            selected.map(|(id, link)| (id, [place(link.source), place(link.target)])).unzip();

        let (mut nodes, rank) = search(&Graph::new(ids.len(), &ends), &ids);
        for [u, v] in &mut ends {
            let (a, b) = (rank[*u as usize], rank[*v as usize]);
            (*u, *v) = (a.min(b), a.max(b));
            let node = &mut nodes[*v as usize];
            node.low = if node.parent == *u { node.low } else { node.low.min(*u) };
        }
        ids.iter().zip(rank).for_each(|(id, rank)| places[id.index()] = rank + 1);
        let mut topology = Self { nodes, links, ends, places };
        topology.count_required(network);
        topology
    }

    /// The number of a node, if it has a selected link.
    pub fn place(&self, node: NodeId) -> Option<u32> {
        self.places[node.index()].checked_sub(1)
    }

    pub fn node(&self, place: u32) -> &Node {
        &self.nodes[place as usize]
    }

    /// The required nodes in the component of `node`.
    pub fn required_around(&self, node: &Node) -> u32 {
        self.node(node.root).below
    }

    /// Marks the required nodes, and passes `below` and `low` up the tree.
    fn count_required(&mut self, network: &Network) {
        self.nodes.iter_mut().for_each(|it| it.is_required = network.requirement(it.id) != Some(0));
        for end in required_pairs(network).flatten() {
            self.place(end).into_iter().for_each(|it| self.nodes[it as usize].is_required = true);
        }
        for place in (0..self.nodes.len()).rev() {
            self.nodes[place].below += u32::from(self.nodes[place].is_required);
            let Node { parent, low, below, .. } = self.nodes[place];
            if let Some(parent) = self.nodes.get_mut(parent as usize) {
                (parent.low, parent.below) = (parent.low.min(low), parent.below + below);
            }
        }
    }
}

/// The pairs that must be connected whatever their nodes' own requirements are.
pub fn required_pairs(network: &Network) -> impl Iterator<Item = [NodeId; 2]> {
    network.required_pairs().iter().filter(|pair| pair.1 > 0).map(|pair| pair.0)
}

/// The nodes in depth-first order, and the place of each of the graph's nodes in that order.
fn search(graph: &Graph, ids: &[NodeId]) -> (Vec<Node>, Vec<u32>) {
    let (mut nodes, mut rank) = (Vec::with_capacity(ids.len()), vec![NONE; ids.len()]);
    let mut path = Vec::new();
    for start in 0..ids.len() as u32 {
        let (root, mut next) = (nodes.len() as u32, Some(start));
        loop {
            if let Some(node) = next.filter(|&node| rank[node as usize] == NONE) {
                let (id, low) = (ids[node as usize], nodes.len() as u32);
                let parent = path.last().map_or(NONE, |&(parent, _)| parent);
                nodes.push(Node { id, is_required: false, parent, root, low, below: 0 });
                rank[node as usize] = low;
                path.push((low, graph.arcs(node).iter()));
            }
            let Some((_, arcs)) = path.last_mut() else { break };
            next = arcs.next().map(|arc| arc.head);
            if next.is_none() {
                path.pop();
            }
        }
    }
    (nodes, rank)
}
