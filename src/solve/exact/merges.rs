//! Ever coarser partitions of an LP solution's graph, on which inequalities are looked for.

use petgraph::unionfind::UnionFind;

use crate::cuts::{Edge, Partition, Shrinker};

/// Around a hub only one pair can merge at a time, so the levels are limited.
const MOST_LEVELS: usize = 40;
/// Parts count as clusters when the edges between them cost this many times those within.
const CLUSTER_GAP: f64 = 1.3;

/// One partition, and the graph on its parts.
pub struct Level {
    /// The nodes of each part.
    pub members: Vec<Vec<u32>>,
    /// By how much each part's cut exceeds k.
    pub slack: Vec<f64>,
    /// The weights between parts.
    pub edges: Vec<Edge>,
    /// Pairs of parts whose union has little slack, each with that slack.
    pub pairs: Vec<Edge>,
}

impl Level {
    fn new(parts: &Partition, edges: Vec<Edge>, k: f64) -> Self {
        let mut slack = vec![-k; parts.count];
        for &(u, v, weight) in &edges {
            slack[u as usize] += weight;
            slack[v as usize] += weight;
        }
        Self { members: parts.members(), slack, edges, pairs: Vec::new() }
    }

    fn union_slack(&self, &(u, v, weight): &Edge, k: f64) -> f64 {
        self.slack[u as usize] + self.slack[v as usize] + k - 2.0 * weight
    }
}

fn contracted(edges: &[Edge], parts: &Partition) -> Vec<Edge> {
    let edges = edges.iter().map(|&(u, v, weight)| (parts.of(u), parts.of(v), weight));
    Shrinker::new(parts.count, edges).finish().1
}

/// Levels from single nodes up. Each merges a matching of the pairs whose union has the least
/// slack. `rng` breaks near ties, so that another call looks at other partitions.
pub fn by_slack(nodes: usize, support: &[Edge], k: f64, rng: &mut fastrand::Rng) -> Vec<Level> {
    let mut levels = Vec::new();
    let mut parts = Partition::discrete(nodes);
    let mut edges = contracted(support, &parts);
    while parts.count > 2 && !edges.is_empty() && levels.len() < MOST_LEVELS {
        let mut level = Level::new(&parts, edges, k);
        // Of equal slacks, the heavier edge first: it is the least use in a partition inequality.
        let rank =
            |edge: &Edge| (level.union_slack(edge, k) + 0.3 * (rng.f64() - edge.2 / k), *edge);
        let mut order: Vec<(f64, Edge)> = level.edges.iter().map(rank).collect();
        order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));

        let mut keys: Vec<u32> = (0..parts.count as u32).collect();
        let mut is_matched = vec![false; parts.count];
        for &(rank, edge @ (u, v, _)) in &order {
            if rank > order[0].0 + 0.5 && level.pairs.len() * 16 >= parts.count {
                break;
            }
            if !is_matched[u as usize] && !is_matched[v as usize] {
                (is_matched[u as usize], is_matched[v as usize]) = (true, true);
                keys[v as usize] = u;
                level.pairs.push((u, v, level.union_slack(&edge, k)));
            }
        }
        let coarser = Partition::by_key(keys);
        parts.coarsen(&coarser);
        edges = contracted(&level.edges, &coarser);
        levels.push(level);
    }
    levels
}

/// The clusters of the design, at each step in cost of the edges that join them. The inequalities
/// between clusters move the most money, and merging by slack seldom keeps a cluster whole.
///
/// `priced` are the ends and the cost of the solution's edges.
pub fn by_cost(nodes: usize, support: &[Edge], mut priced: Vec<Edge>, k: f64) -> Vec<Level> {
    priced.sort_unstable_by(|a, b| a.2.total_cmp(&b.2));
    let mut levels = Vec::new();
    let (mut sets, mut count, mut last) = (UnionFind::<u32>::new(nodes), nodes, f64::MAX);
    for (u, v, cost) in priced {
        if sets.equiv(u, v) {
            continue;
        }
        if cost > CLUSTER_GAP * last
            && 2 * count <= nodes
            && count > 2
            && levels.len() < MOST_LEVELS
        {
            let parts = Partition::by_key(sets.clone().into_labeling());
            let mut level = Level::new(&parts, contracted(support, &parts), k);
            level.pairs = level.edges.iter().map(|e| (e.0, e.1, level.union_slack(e, k))).collect();
            levels.push(level);
        }
        sets.union(u, v);
        (count, last) = (count - 1, cost);
    }
    levels
}
