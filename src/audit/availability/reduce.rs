//! Exact reductions of a block: parallel edges, and nodes with two neighbours.

use rustc_hash::FxHashMap;

use super::{Block, Odds, either};

/// Gives the probability that the removed parts disconnect the block, and the kernel that is left,
/// if any. The block fails if either of the two does, and they are independent. Takes linear time.
pub fn reduce(block: &Block) -> (f64, Option<Block>) {
    let is_required = |node: u32| block.is_required[node as usize];
    let mut around = vec![FxHashMap::default(); block.is_required.len()];
    block.ends.iter().zip(&block.odds).for_each(|(&ends, &odds)| join(&mut around, ends, odds));
    let (mut lost, mut queue) = (0.0, (0..around.len() as u32).collect::<Vec<_>>());
    while let Some(node) = queue.pop() {
        if around[node as usize].len() != 2 {
            continue;
        }
        let mut edges = around[node as usize].iter().map(|(&other, &odds)| (other, odds));
        let (Some((u, a)), Some((v, b))) = (edges.next(), edges.next()) else { continue };
        let series = if !is_required(node) {
            Odds { up: a.up * b.up, down: a.down + a.up * b.down }
        } else if is_required(u) && is_required(v) {
            // Unless both edges are down, the node is as well connected as one of its neighbours.
            let reached = a.up + a.down * b.up;
            if reached == 0.0 {
                return (1.0, None);
            }
            lost = either(lost, a.down * b.down);
            Odds { up: a.up * b.up / reached, down: (a.up * b.down + a.down * b.up) / reached }
        } else {
            continue;
        };
        around[node as usize].clear();
        for end in [u, v] {
            around[end as usize].remove(&node);
            queue.push(end);
        }
        join(&mut around, [u, v], series);
    }

    let (mut kernel, mut places) = (Block::default(), vec![0; around.len()]);
    for (node, edges) in (0..).zip(&around).filter(|(_, edges)| !edges.is_empty()) {
        places[node as usize] = kernel.is_required.len() as u32;
        kernel.is_required.push(is_required(node));
        for (&other, &odds) in edges.iter().filter(|(other, _)| **other < node) {
            kernel.ends.push([places[other as usize], places[node as usize]]);
            kernel.odds.push(odds);
        }
    }
    // Two required nodes always remain, so a last edge joins them.
    match kernel.odds[..] {
        [last] => (either(lost, last.down), None),
        _ => (lost, Some(kernel)),
    }
}

/// Adds an edge, in parallel with any that is there.
fn join(around: &mut [FxHashMap<u32, Odds>], [u, v]: [u32; 2], odds: Odds) {
    let old = around[u as usize].get(&v).copied().unwrap_or(Odds { up: 0.0, down: 1.0 });
    let both = Odds { up: old.up + old.down * odds.up, down: old.down * odds.down };
    around[u as usize].insert(v, both);
    around[v as usize].insert(u, both);
}
