//! Ever coarser partitions of an LP solution's graph, whose parts are cuts with little slack.

use crate::cuts::{Edge, Partition, Shrinker};

/// Around a hub only one pair can merge at a time, so the levels are limited.
const MOST_LEVELS: usize = 40;

/// One partition, and the graph on its parts.
pub struct Level {
    /// The nodes of each part.
    pub members: Vec<Vec<u32>>,
    /// By how much each part's cut exceeds k.
    pub slack: Vec<f64>,
    /// The weights between parts.
    pub edges: Vec<Edge>,
    /// The pairs of parts that the next level merges, each with the slack of its union.
    pub merged: Vec<Edge>,
}

/// The levels, from single nodes up. Each merges a matching of the pairs whose union has the least
/// slack. `rng` breaks near ties, so that another call looks at other partitions.
pub fn levels(nodes: usize, support: &[Edge], k: f64, rng: &mut fastrand::Rng) -> Vec<Level> {
    let mut levels = Vec::new();
    let mut parts = Partition::discrete(nodes);
    let mut edges = Shrinker::new(nodes, support.iter().copied()).finish().1;
    while parts.count > 2 && !edges.is_empty() && levels.len() < MOST_LEVELS {
        let mut slack = vec![-k; parts.count];
        for &(u, v, weight) in &edges {
            slack[u as usize] += weight;
            slack[v as usize] += weight;
        }
        let union =
            |&(u, v, weight): &Edge| slack[u as usize] + slack[v as usize] + k - 2.0 * weight;
        // Of equal slacks, the heavier edge first: it is the least use in a partition inequality.
        let mut order: Vec<(f64, Edge)> = edges
            .iter()
            .map(|edge| {
                (union(edge) - 0.3 * edge.2 / k + 0.3 * rng.f64(), (edge.0, edge.1, union(edge)))
            })
            .collect();
        order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));

        let mut keys: Vec<u32> = (0..parts.count as u32).collect();
        let mut is_matched = vec![false; parts.count];
        let mut merged = Vec::new();
        for &(rank, (u, v, union)) in &order {
            if rank > order[0].0 + 0.5 && merged.len() * 16 >= parts.count {
                break;
            }
            if !is_matched[u as usize] && !is_matched[v as usize] {
                (is_matched[u as usize], is_matched[v as usize]) = (true, true);
                keys[v as usize] = u;
                merged.push((u, v, union));
            }
        }
        let coarser = Partition::by_key(keys);
        let next = edges.iter().map(|&(u, v, weight)| (coarser.of(u), coarser.of(v), weight));
        let next = Shrinker::new(coarser.count, next).finish().1;
        levels.push(Level { members: parts.members(), slack, edges, merged });
        parts.coarsen(&coarser);
        edges = next;
    }
    levels
}
