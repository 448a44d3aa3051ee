//! The covering problem behind every mode and every residual step.

use std::rc::Rc;

use super::INTEGRALITY;
use crate::cuts::{self, LightCut, Partition, Shrinker};

/// An edge with `base` copies in place, and `room` for more at `cost` each.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Edge {
    /// One end.
    pub u: u32,
    /// The other end.
    pub v: u32,
    /// The price of one more copy.
    pub cost: f64,
    /// The copies in place.
    pub base: u32,
    /// The most that may be added; see [`Problem::room`].
    pub room: u32,
}

impl Edge {
    /// The edge for a cut search, with `extra` copies above its base.
    pub fn weighted(&self, extra: f64) -> cuts::Edge {
        (self.u, self.v, f64::from(self.base) + extra)
    }
}

/// Add the cheapest copies so that every cut holds `k`. A solution gives the copies added to each
/// edge, and its cost leaves the base out.
#[derive(Debug, Clone)]
pub struct Problem {
    /// The number of nodes.
    pub nodes: usize,
    /// The edges.
    pub edges: Rc<Vec<Edge>>,
    /// The demand of a cut.
    pub k: u32,
    /// A cut whose base is `k - slack` or more is dropped: it demands nothing.
    pub slack: u32,
    /// If given, only cuts that split one of these groups demand anything.
    pub groups: Option<Rc<Vec<Vec<u32>>>>,
    /// Whether all costs are whole numbers.
    pub whole_costs: bool,
}

impl Problem {
    /// The same edges with another demand.
    pub fn with_k(&self, k: u32) -> Self {
        Self { k, ..self.clone() }
    }

    /// The copies that may be added to an edge. More than k in all never help.
    pub fn room(&self, edge: &Edge) -> u32 {
        edge.room.min(self.k.saturating_sub(edge.base))
    }

    /// The cost of a solution.
    pub fn cost(&self, added: &[u32]) -> f64 {
        self.edges.iter().zip(added).map(|(edge, &copies)| edge.cost * f64::from(copies)).sum()
    }

    /// The solution that rounds up the values `x` of the edges `columns`.
    pub fn rounded_up(&self, columns: &[u32], x: &[f64]) -> Vec<u32> {
        let mut added = vec![0; self.edges.len()];
        for (&edge, x) in columns.iter().zip(x) {
            added[edge as usize] = (x - INTEGRALITY).ceil() as u32;
        }
        added
    }

    /// The graph of a solution.
    pub fn graph<'a>(&'a self, added: &'a [u32]) -> impl Iterator<Item = cuts::Edge> + Clone + 'a {
        self.edges.iter().zip(added).map(|(edge, &copies)| edge.weighted(copies.into()))
    }

    /// The graph with every edge filled up.
    pub fn full_graph(&self) -> impl Iterator<Item = cuts::Edge> + Clone + '_ {
        self.edges.iter().map(|edge| edge.weighted(self.room(edge).into()))
    }

    /// The graph of the base alone.
    pub fn base_graph(&self) -> impl Iterator<Item = cuts::Edge> + Clone + '_ {
        self.edges.iter().filter(|edge| edge.base > 0).map(|edge| edge.weighted(0.0))
    }

    /// Cuts whose demand `graph`, which includes the base, does not meet; empty only if none.
    pub fn violated(&self, graph: impl Iterator<Item = cuts::Edge> + Clone) -> Vec<LightCut> {
        let k = f64::from(self.k);
        match &self.groups {
            groups if self.slack > 0 => cuts::hidden_cuts(
                self.nodes,
                [graph.collect(), self.base_graph().collect()],
                [k, k - f64::from(self.slack)],
                groups.as_ref().map(|groups| &groups[..]),
            ),
            Some(groups) => cuts::light_cuts_within(self.nodes, graph, groups, k),
            None => cuts::light_cuts(self.nodes, graph, k),
        }
    }

    /// Whether a solution meets every demand.
    pub fn accepts(&self, added: &[u32]) -> bool {
        self.violated(self.graph(added).filter(|edge| edge.2 > 0.0)).is_empty()
    }

    /// Asks of each pair of nodes only as much of k as the edges can give it.
    pub fn group_by(&mut self, classes: &Partition) {
        let mut groups = classes.members();
        groups.retain(|group| group.len() > 1);
        self.groups = (classes.count > 1).then(|| Rc::new(groups));
    }

    /// The problem on other edges, which must still allow a solution, with all that is settled
    /// contracted away. Also gives, for each new edge that has room, its place in `edges`; those
    /// edges come first.
    pub fn residual(&self, edges: &[Edge]) -> (Self, Vec<u32>) {
        let is_open = |edge: &Edge| edge.u != edge.v && self.room(edge) > 0;
        let mut pinned = vec![false; self.nodes];
        for edge in edges.iter().filter(|edge| is_open(edge)) {
            (pinned[edge.u as usize], pinned[edge.v as usize]) = (true, true);
        }
        // A node with no open edge may follow its heaviest neighbour, and nodes that the base joins
        // well enough are never parted by a cut with a demand.
        let enough = f64::from(self.k.saturating_sub(self.slack));
        let mut shrinker = Shrinker::new(self.nodes, edges.iter().map(|edge| edge.weighted(0.0)));
        shrinker.shrink(enough, |_, part| !pinned[part as usize]);
        let (mut parts, base) = shrinker.finish();
        let classes = cuts::classes(parts.count, base.iter().copied(), enough);
        parts.coarsen(&classes);

        let (mut kept, mut places) = (Vec::new(), Vec::new());
        for (place, edge) in (0..).zip(edges) {
            let (u, v) = (parts.of(edge.u), parts.of(edge.v));
            if u != v && is_open(edge) {
                kept.push(Edge { u, v, ..*edge });
                places.push(place);
            }
        }
        let settled = edges.iter().filter(|edge| !is_open(edge)).map(|edge| edge.weighted(0.0));
        let settled = settled.map(|(u, v, base)| (parts.of(u), parts.of(v), base));
        for (u, v, base) in Shrinker::new(parts.count, settled).finish().1 {
            kept.push(Edge { u, v, cost: 0.0, base: base.min(enough) as u32, room: 0 });
        }
        let mut residual =
            Self { nodes: parts.count, edges: Rc::new(kept), groups: None, ..self.clone() };
        if self.groups.is_some() {
            let classes = cuts::classes(residual.nodes, residual.full_graph(), enough);
            residual.group_by(&classes);
        }
        (residual, places)
    }
}
