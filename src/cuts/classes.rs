//! Classes of nodes that are joined strongly enough.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::{Flow, LightCut, WeightedEdge, bridges, counts, shuffled};
use crate::tolerance::WEIGHT;

/// A division of the nodes into parts, numbered in the order of their first nodes.
#[derive(Debug, Clone)]
pub struct Partition {
    part: Vec<u32>,
    /// The number of parts.
    pub count: usize,
}

impl Partition {
    /// Each node alone.
    pub fn discrete(nodes: usize) -> Self {
        Self { part: (0..nodes as u32).collect(), count: nodes }
    }

    /// Nodes with equal keys together.
    pub fn by_key(mut keys: Vec<u32>) -> Self {
        let mut numbers = vec![None; keys.iter().max().map_or(0, |&key| key as usize + 1)];
        let mut count = 0;
        for key in &mut keys {
            *key = *numbers[*key as usize].get_or_insert_with(|| {
                count += 1;
                count - 1
            });
        }
        Self { part: keys, count: count as usize }
    }

    /// Nodes together that none of the sides parts.
    pub fn by_sides<S: Iterator<Item = u32>>(nodes: usize, sides: impl Iterator<Item = S>) -> Self {
        let (mut keys, mut used) = (vec![0; nodes], 0);
        for side in sides {
            let mut split_off = FxHashMap::default();
            for node in side {
                let key = &mut keys[node as usize];
                *key = *split_off.entry(*key).or_insert_with(|| {
                    used += 1;
                    used
                });
            }
        }
        Self::by_key(keys)
    }

    /// The part that holds `node`.
    pub fn of(&self, node: u32) -> u32 {
        self.part[node as usize]
    }

    /// The nodes of each part, in ascending order.
    pub fn members(&self) -> Vec<Vec<u32>> {
        let mut members = vec![Vec::new(); self.count];
        for (node, &part) in (0..).zip(&self.part) {
            members[part as usize].push(node);
        }
        members
    }

    /// The members of the parts that have more than one.
    pub fn groups(&self) -> Vec<Vec<u32>> {
        self.members().into_iter().filter(|members| members.len() > 1).collect()
    }

    /// Merges parts as `coarser`, a partition of the parts, says.
    pub fn coarsen(&mut self, coarser: &Self) {
        for part in &mut self.part {
            *part = coarser.of(*part);
        }
        self.count = coarser.count;
    }
}

/// The connected components.
pub fn components(nodes: usize, edges: impl Iterator<Item = WeightedEdge>) -> Partition {
    let mut sets = UnionFind::<u32>::new(nodes);
    let joins = edges.filter(counts).filter(|&(u, v, _)| sets.union(u, v));
    joins.take(nodes.saturating_sub(1)).for_each(drop);
    Partition::by_key(sets.into_labeling())
}

/// The classes of nodes whose connectivity is `threshold` or more. Paths may leave a class.
pub fn classes(
    nodes: usize,
    edges: impl Iterator<Item = WeightedEdge> + Clone,
    threshold: f64,
) -> Partition {
    split(nodes, edges, threshold, |_, _| {})
}

/// The [`classes`], and cuts below `threshold` that part any two of them, lightest first. None if
/// their sides hold more than `most_members` nodes in all.
pub fn weak_cuts(
    nodes: usize,
    edges: impl Iterator<Item = WeightedEdge> + Clone,
    threshold: f64,
    most_members: usize,
) -> Option<(Partition, Vec<LightCut>)> {
    let (mut cuts, mut members) = (Vec::new(), 0_usize);
    let classes = split(nodes, edges, threshold, |side, weight| {
        members = members.saturating_add(side.len().min(nodes - side.len()));
        if members <= most_members {
            cuts.push(LightCut::new(nodes, side.to_vec(), weight));
        }
    });
    cuts.sort_by(|a, b| a.weight.total_cmp(&b.weight).then_with(|| a.side.cmp(&b.side)));
    cuts.dedup();
    (members <= most_members).then_some((classes, cuts))
}

/// Grows one class at a time in each group of candidates. A node that cannot send enough to the
/// class leaves, with all on its side of the cut, to form another group. It takes a flow for
/// each node and each group that the node is in, most of them short.
fn split(
    nodes: usize,
    edges: impl Iterator<Item = WeightedEdge> + Clone,
    threshold: f64,
    mut report: impl FnMut(&[u32], f64),
) -> Partition {
    let parts = components(nodes, edges.clone()).members();
    let largest = (0..parts.len()).max_by_key(|&part| parts[part].len());
    (0..parts.len())
        .filter(|&part| Some(part) != largest)
        .for_each(|part| report(&parts[part], 0.0));

    // In a tree-like graph each search would have to cross the whole graph to find a bridge.
    let mut joining: Vec<WeightedEdge> = edges.clone().filter(counts).collect();
    for bridge in bridges(nodes, joining.iter().map(|&(u, v, _)| (u, v))).iter() {
        if joining[bridge.place].2 < threshold - WEIGHT {
            report(bridge.side, std::mem::take(&mut joining[bridge.place].2));
        }
    }
    let candidates = components(nodes, joining.into_iter());
    let (mut groups, mut group_of) = (candidates.members(), candidates.part);

    let mut flow = Flow::new(nodes, edges);
    for node in 0..nodes as u32 {
        let degree = flow.degree(node);
        if degree > 0.0 && degree < threshold - WEIGHT {
            report(&[node], degree);
            group_of[node as usize] = groups.len() as u32;
            groups.push(Vec::new());
        }
    }
    let mut group = 0;
    while group < groups.len() {
        let start = flow.checkpoint();
        let mut has_sink = false;
        for node in shuffled(std::mem::take(&mut groups[group])) {
            if group_of[node as usize] != group as u32 {
                continue;
            }
            let before = flow.checkpoint();
            match has_sink.then(|| flow.shortfall(&[node], threshold)).flatten() {
                None => flow.add_sink(node),
                Some(weight) => {
                    report(flow.side(), weight);
                    let mut leaving = flow.side().to_vec();
                    leaving.retain(|&other| group_of[other as usize] == group as u32);
                    for &other in &leaving {
                        group_of[other as usize] = groups.len() as u32;
                    }
                    groups.push(leaving);
                    flow.roll_back(before);
                }
            }
            has_sink = true;
        }
        flow.roll_back(start);
        group += 1;
    }
    Partition::by_key(group_of)
}
