//! Ever coarser partitions of an LP solution's graph, on which inequalities are looked for. Each
//! takes a sort of the edges that are left.

use petgraph::unionfind::UnionFind;

use crate::cuts::{Partition, Shrinker, WeightedEdge};

/// Around a hub only one pair can merge at a time, so the layers are limited.
const MOST_LAYERS: usize = 40;
/// Parts count as clusters when the edges between them cost this many times those within.
const CLUSTER_GAP: f64 = 1.3;
/// How much chance and an edge's weight count beside the slack, in the order of the merges.
const JITTER: f64 = 0.3;
/// A layer merges the pairs that rank within this of the best, and at least one for so many parts.
const NEARLY_AS_GOOD: f64 = 0.5;
const PARTS_A_MERGE: usize = 16;

/// One partition, and the graph on its parts.
pub struct Layer {
    /// The nodes of each part.
    pub members: Vec<Vec<u32>>,
    /// By how much each part's cut exceeds k.
    pub slack: Vec<f64>,
    /// The weights between parts.
    pub edges: Vec<WeightedEdge>,
    /// Pairs of parts whose union has little slack, each with that slack.
    pub pairs: Vec<WeightedEdge>,
}

impl Layer {
    fn new(parts: &Partition, edges: Vec<WeightedEdge>, k: f64) -> Self {
        let mut slack = vec![-k; parts.count];
        for &(u, v, weight) in &edges {
            slack[u as usize] += weight;
            slack[v as usize] += weight;
        }
        Self { members: parts.members(), slack, edges, pairs: Vec::new() }
    }

    fn union_slack(&self, &(u, v, weight): &WeightedEdge, k: f64) -> f64 {
        self.slack[u as usize] + self.slack[v as usize] + k - 2.0 * weight
    }
}

fn contracted(edges: &[WeightedEdge], parts: &Partition) -> Vec<WeightedEdge> {
    let edges = edges.iter().map(|&(u, v, weight)| (parts.of(u), parts.of(v), weight));
    Shrinker::new(parts.count, edges).finish().1
}

/// Layers from single nodes up. Each merges a matching of the pairs whose union has the least
/// slack. `rng` breaks near ties, so that another call looks at other partitions.
pub fn by_slack(
    nodes: usize,
    support: &[WeightedEdge],
    k: f64,
    rng: &mut fastrand::Rng,
) -> Vec<Layer> {
    let mut layers = Vec::new();
    let mut parts = Partition::discrete(nodes);
    let mut edges = contracted(support, &parts);
    while parts.count > 2 && !edges.is_empty() && layers.len() < MOST_LAYERS {
        let mut layer = Layer::new(&parts, edges, k);
        // Of equal slacks, the heavier edge first: it is the least use in a partition inequality.
        let rank = |edge: &WeightedEdge| {
            (layer.union_slack(edge, k) + JITTER * (rng.f64() - edge.2 / k), *edge)
        };
        let mut order: Vec<(f64, WeightedEdge)> = layer.edges.iter().map(rank).collect();
        order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));

        let mut keys: Vec<u32> = (0..parts.count as u32).collect();
        let mut is_matched = vec![false; parts.count];
        for &(rank, edge @ (u, v, _)) in &order {
            if rank > order[0].0 + NEARLY_AS_GOOD
                && layer.pairs.len() * PARTS_A_MERGE >= parts.count
            {
                break;
            }
            if !is_matched[u as usize] && !is_matched[v as usize] {
                (is_matched[u as usize], is_matched[v as usize]) = (true, true);
                keys[v as usize] = u;
                layer.pairs.push((u, v, layer.union_slack(&edge, k)));
            }
        }
        let coarser = Partition::by_key(keys);
        parts.coarsen(&coarser);
        edges = contracted(&layer.edges, &coarser);
        layers.push(layer);
    }
    layers
}

/// The clusters of the design, at each step in cost of the edges that join them. The inequalities
/// between clusters move the most money, and merging by slack seldom keeps a cluster whole.
///
/// `priced` are the ends and the cost of the solution's edges.
pub fn by_cost(
    nodes: usize,
    support: &[WeightedEdge],
    mut priced: Vec<WeightedEdge>,
    k: f64,
) -> Vec<Layer> {
    priced.sort_unstable_by(|a, b| a.2.total_cmp(&b.2));
    let mut layers = Vec::new();
    let (mut sets, mut count, mut last) = (UnionFind::<u32>::new(nodes), nodes, f64::MAX);
    for (u, v, cost) in priced {
        if sets.equiv(u, v) {
            continue;
        }
        if cost > CLUSTER_GAP * last
            && 2 * count <= nodes
            && count > 2
            && layers.len() < MOST_LAYERS
        {
            let parts = Partition::by_key(sets.clone().into_labeling());
            let mut layer = Layer::new(&parts, contracted(support, &parts), k);
            layer.pairs = layer.edges.iter().map(|e| (e.0, e.1, layer.union_slack(e, k))).collect();
            layers.push(layer);
        }
        sets.union(u, v);
        (count, last) = (count - 1, cost);
    }
    layers
}
