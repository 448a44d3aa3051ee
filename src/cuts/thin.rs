//! Cuts with few edges and large sides, held by their edges.
//!
//! A long thin part can have a light cut at every step. Shrinking and the sweep report only a few of
//! them, which would take an LP about as many rounds as the part is long. As lists of nodes they
//! would also take room that grows with the square of its length.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::{Flow, LightCut, WeightedEdge};
use crate::tolerance::WEIGHT;

/// A cut is thin if at most this many edges cross it, whatever they weigh.
const THIN: usize = 12;
/// A side stops growing after this many nodes in a row that gave no thin cut.
const PATIENCE: usize = 16;
/// A side must grow by this many nodes to be in a thin part, and not just small.
const LONG: usize = 40;
/// The lightest cut near a side is looked for among its last nodes: this many for each edge across.
const WINDOW: usize = 4;

/// The ends of the edges across a cut, the lower one first; in ascending order, and each pair once.
pub type ThinCut = Vec<[u32; 2]>;

/// The one spelling of a thin cut.
pub fn thin_cut(ends: impl Iterator<Item = [u32; 2]>) -> ThinCut {
    let mut pairs: ThinCut = ends.map(|[u, v]| [u.min(v), u.max(v)]).collect();
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}

/// Further thin cuts below `threshold`, beyond the sides of `found`. Edges of weight 0 count here,
/// since they show where the graph leads.
///
/// A side grows by the node with the most edges into it, and a small flow finds the lightest cut near
/// its front. No node is added to two sides, so this takes O(m log m) beyond reading `found`.
pub fn thin_cuts(
    nodes: usize,
    edges: impl Iterator<Item = WeightedEdge>,
    threshold: f64,
    found: &[LightCut],
) -> Vec<ThinCut> {
    let mut adjacent = vec![Vec::new(); nodes];
    for (u, v, weight) in edges.filter(|edge| edge.0 != edge.1) {
        adjacent[u as usize].push((v, weight));
        adjacent[v as usize].push((u, weight));
    }
    let (inside, joined) = (vec![usize::MAX; nodes], vec![(usize::MAX, 0); nodes]);
    let is_taken = vec![false; nodes];
    let mut growth = Growth { adjacent, threshold, side: 0, inside, joined, is_taken };
    // The largest side grows both ways.
    let largest = found.iter().map(|cut| &cut.side).max_by_key(|side| side.len());
    let rest = largest.map(|side| {
        Vec::from_iter((0..nodes as u32).filter(|node| side.binary_search(node).is_err()))
    });
    let sides = found.iter().map(|cut| &cut.side).chain(&rest);
    let mut starts: Vec<_> = sides.map(|side| (growth.begin(side).len(), side)).collect();
    starts.retain(|start| start.0 <= THIN);
    starts.sort_by_key(|(across, side)| (*across, side.len()));
    starts.into_iter().flat_map(|(_, side)| growth.grow(side)).collect()
}

/// Sides that grow, one after another.
struct Growth {
    adjacent: Vec<Vec<(u32, f64)>>,
    threshold: f64,
    /// The number of the present side.
    side: usize,
    /// For each node, the last side that held it.
    inside: Vec<usize>,
    /// For each node, the last side that touched it, and the number of edges between.
    joined: Vec<(usize, usize)>,
    is_taken: Vec<bool>,
}

impl Growth {
    fn is_inside(&self, node: u32) -> bool {
        self.inside[node as usize] == self.side
    }

    /// Starts a side, and gives the edges that leave it.
    fn begin(&mut self, nodes: &[u32]) -> Vec<WeightedEdge> {
        self.side += 1;
        self.add(nodes)
    }

    /// Adds nodes to the side, and gives their edges that leave it.
    fn add(&mut self, nodes: &[u32]) -> Vec<WeightedEdge> {
        nodes.iter().for_each(|&node| self.inside[node as usize] = self.side);
        self.edges_at(nodes).filter(|edge| !self.is_inside(edge.1)).collect()
    }

    fn edges_at(&self, nodes: &[u32]) -> impl Iterator<Item = WeightedEdge> + Clone {
        nodes.iter().flat_map(|&u| self.adjacent[u as usize].iter().map(move |&(v, w)| (u, v, w)))
    }

    fn grow(&mut self, start: &[u32]) -> Vec<ThinCut> {
        let (mut new, mut across) = (self.begin(start), Vec::new());
        let (mut queue, mut order, mut cuts) = (BinaryHeap::new(), Vec::new(), Vec::new());
        let (mut idle, mut next_look) = (0, LONG);
        loop {
            for &(_, other, _) in &new {
                let (side, count) = &mut self.joined[other as usize];
                (*side, *count) = (self.side, if *side == self.side { *count + 1 } else { 1 });
                // Of equals the oldest, which keeps the front short.
                queue.push((*count, Reverse(order.len()), other));
            }
            across.append(&mut new);
            idle = if across.len() <= THIN { 0 } else { idle + 1 };
            if idle == 0 && order.len() >= next_look {
                next_look = order.len() + across.len().div_ceil(2);
                let window = &order[order.len().saturating_sub(WINDOW * across.len())..];
                cuts.extend(self.light_cut(window, &across));
            }
            let mut next = std::iter::from_fn(|| queue.pop()).map(|entry| entry.2);
            let Some(node) = next.find(|&node| !self.is_inside(node)) else { return cuts };
            if idle == PATIENCE || std::mem::replace(&mut self.is_taken[node as usize], true) {
                return cuts;
            }
            across.retain(|edge| edge.1 != node);
            order.push(node);
            new = self.add(&[node]);
        }
    }

    /// The lightest cut around the side without some nodes of `window`, if that is light.
    fn light_cut(&self, window: &[u32], across: &[WeightedEdge]) -> Option<ThinCut> {
        let place = |node: u32| window.iter().position(|&it| it == node);
        let number =
            |node| place(node).map_or(u32::from(!self.is_inside(node)), |at| at as u32 + 2);
        let own = self.edges_at(window).filter(|edge| edge.0 < edge.1 || place(edge.1).is_none());
        let edges = own.chain(across.iter().copied().filter(|edge| place(edge.0).is_none()));
        let edges: Vec<_> = edges.map(|(u, v, w)| ([u, v], (number(u), number(v), w))).collect();
        let mut flow = Flow::new(window.len() + 2, edges.iter().map(|edge| edge.1));
        flow.add_sink(1);
        flow.shortfall(&[0], self.threshold - WEIGHT)?;
        let crossing =
            edges.iter().filter(|(_, (u, v, _))| flow.is_inside(*u) != flow.is_inside(*v));
        Some(thin_cut(crossing.map(|edge| edge.0))).filter(|cut| !cut.is_empty())
    }
}

/// Whether each of `cuts` is exactly the edges that leave some set of nodes, in linear time.
///
/// Each edge outside a spanning forest gets a random label, and each edge of the forest the sum of
/// the labels of the cycles through it. A cut meets each cycle evenly, so its labels cancel. Those of
/// any other set cancel with probability 2^-64 (Pritchard and Thurimella).
pub fn are_cuts(nodes: usize, edges: impl Iterator<Item = [u32; 2]>, cuts: &[ThinCut]) -> bool {
    let (mut forest, mut labels) = (UnionFind::new(nodes), FxHashMap::default());
    // For each node: its edges in the forest, the sum of their far ends, and that of its labels.
    let mut at = vec![(0_u32, 0_u32, 0_u64); nodes];
    for [u, v] in thin_cut(edges.filter(|[u, v]| u != v)) {
        let in_forest = forest.union(u, v);
        let label = if in_forest { 0 } else { fastrand::u64(..) };
        labels.insert([u, v], label);
        for (end, far) in [(u, v), (v, u)] {
            let (count, ends, sum) = at[end as usize];
            at[end as usize] =
                if in_forest { (count + 1, ends ^ far, sum) } else { (count, ends, sum ^ label) };
        }
    }
    for mut leaf in 0..nodes as u32 {
        while let (1, parent, label) = at[leaf as usize] {
            labels.insert([leaf.min(parent), leaf.max(parent)], label);
            let (count, ends, sum) = at[parent as usize];
            (at[leaf as usize].0, at[parent as usize]) = (0, (count - 1, ends ^ leaf, sum ^ label));
            leaf = parent;
        }
    }
    let sum = |cut: &ThinCut| cut.iter().try_fold(0, |sum, pair| Some(sum ^ labels.get(pair)?));
    cuts.iter().all(|cut| !cut.is_empty() && sum(cut) == Some(0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_light_cut_of_a_ladder_leads_to_those_across_its_rails() {
        let rails = (0..98).map(|u| (u, u + 2, if u / 2 % 7 == 3 { 1.0 } else { 0.5 }));
        let edges: Vec<_> = rails.chain((0..50).map(|at| (2 * at, 2 * at + 1, 2.0))).collect();
        let first = LightCut::new(100, vec![0, 1], 1.0);
        let cuts = thin_cuts(100, edges.iter().copied(), 2.0, &[first]);
        let mut expected = (40..=84).step_by(2).filter(|u| u / 2 % 7 != 3);
        assert!(expected.all(|u| cuts.contains(&vec![[u, u + 2], [u + 1, u + 3]])), "{cuts:?}");
        for cut in &cuts {
            let across = edges.iter().filter(|edge| cut.contains(&[edge.0, edge.1]));
            assert_eq!(across.map(|edge| edge.2).sum::<f64>(), 1.0);
        }
    }

    #[test]
    fn a_set_of_edges_is_a_cut_exactly_if_it_leaves_some_side() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..100 {
            let edges: Vec<_> = (0..9).map(|_| [rng.u32(..7), rng.u32(..7)]).collect();
            let leaving = |side: u32| {
                thin_cut(edges.iter().copied().filter(|[u, v]| (side >> u ^ side >> v) & 1 == 1))
            };
            let cuts: Vec<_> = (0..1 << 7).map(leaving).filter(|cut| !cut.is_empty()).collect();
            for set in 0..1 << 10 {
                let all = edges.iter().copied().chain([[0, 1]]).enumerate();
                let set = [thin_cut(all.filter(|it| set >> it.0 & 1 == 1).map(|it| it.1))];
                assert_eq!(are_cuts(7, edges.iter().copied(), &set), cuts.contains(&set[0]));
            }
        }
    }
}
