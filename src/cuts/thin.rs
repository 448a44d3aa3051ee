//! Light cuts along the thin parts of a graph.
//!
//! A long thin part can have a light cut at every step. Shrinking and the sweep report only a few of
//! them, which would take an LP about as many rounds as the part is long.

use std::collections::BinaryHeap;

use super::{LightCut, WeightedEdge};
use crate::tolerance::WEIGHT;

/// A cut is thin if at most this many edges cross it, whatever they weigh.
const THIN: usize = 4;
/// A side stops growing after this many nodes in a row that gave no thin cut.
const PATIENCE: usize = 8;

/// Further thin cuts below `threshold`, each around the side of one of `found`. Edges of weight 0
/// count here, since they show where the graph leads.
///
/// A side grows by the node with the most edges into it. No node is added to two sides, so this
/// takes O(m log m) beyond reading and writing the sides.
pub fn thin_cuts(
    nodes: usize,
    edges: impl Iterator<Item = WeightedEdge>,
    threshold: f64,
    found: &[LightCut],
) -> Vec<LightCut> {
    let mut adjacent = vec![Vec::new(); nodes];
    for (u, v, weight) in edges.filter(|edge| edge.0 != edge.1) {
        adjacent[u as usize].push((v as usize, weight));
        adjacent[v as usize].push((u as usize, weight));
    }
    let edges_at = |&node: &u32| &adjacent[node as usize];
    // For each node, the last cut that held it.
    let mut inside = vec![usize::MAX; nodes];
    let mut starts = Vec::new();
    for (cut, LightCut { side, .. }) in found.iter().enumerate() {
        side.iter().for_each(|&node| inside[node as usize] = cut);
        let across = side.iter().flat_map(edges_at).filter(|edge| inside[edge.0] != cut).count();
        starts.extend((across <= THIN).then_some((across, side.len(), cut)));
    }
    starts.sort_unstable();

    inside.fill(usize::MAX);
    // For each node, the last cut that touched it, and the number and weight of the edges between.
    let mut joined = vec![(usize::MAX, 0, 0.0_f64); nodes];
    let (mut is_taken, mut more) = (vec![false; nodes], Vec::new());
    for (mut across, _, cut) in starts {
        let LightCut { mut side, mut weight } = found[cut].clone();
        side.iter().for_each(|&node| inside[node as usize] = cut);
        let (mut queue, mut scanned, mut idle) = (BinaryHeap::new(), 0, 0);
        while idle < PATIENCE && side.len() + 1 < nodes {
            for &(other, gain) in side[scanned..].iter().flat_map(edges_at) {
                if inside[other] != cut {
                    let (_, count, sum) =
                        if joined[other].0 == cut { joined[other] } else { (cut, 0, 0.0) };
                    joined[other] = (cut, count + 1, sum + gain);
                    // Of equals the oldest, which keeps the front short, and then the heaviest.
                    queue.push((count + 1, usize::MAX - scanned, (sum + gain).to_bits(), other));
                }
            }
            scanned = side.len();
            let mut next = std::iter::from_fn(|| queue.pop()).map(|entry| entry.3);
            let Some(node) = next.find(|&node| inside[node] != cut) else { break };
            if std::mem::replace(&mut is_taken[node], true) {
                break;
            }
            inside[node] = cut;
            side.push(node as u32);
            across = across + adjacent[node].len() - 2 * joined[node].1;
            weight += adjacent[node].iter().map(|edge| edge.1).sum::<f64>() - 2.0 * joined[node].2;
            idle = if across <= THIN { 0 } else { idle + 1 };
            if (1..=THIN).contains(&across) && weight < threshold - 2.0 * WEIGHT {
                // Only the last few nodes are out of order, so this sort takes linear time.
                side.sort();
                let sorted = side.clone();
                more.push(LightCut::new(nodes, sorted, weight));
                // The new node's edges are still to be scanned, so it goes last again.
                let at = side.partition_point(|&other| (other as usize) < node);
                side[at..].rotate_left(1);
            }
        }
    }
    more
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_light_cut_of_a_ladder_leads_to_all_those_across_its_rails() {
        let rails = (0..98).map(|u| (u, u + 2, if u / 2 % 7 == 3 { 1.0 } else { 0.5 }));
        let edges: Vec<_> = rails.chain((0..50).map(|at| (2 * at, 2 * at + 1, 2.0))).collect();
        let first = LightCut::new(100, vec![0, 1], 1.0);
        let cuts = thin_cuts(100, edges.iter().copied(), 2.0, &[first]);
        assert_eq!(cuts.len(), 48 - 7);
        for LightCut { side, weight } in cuts {
            let across = edges.iter().filter(|e| side.contains(&e.0) != side.contains(&e.1));
            assert_eq!((across.map(|edge| edge.2).sum::<f64>(), weight), (1.0, 1.0));
        }
    }
}
