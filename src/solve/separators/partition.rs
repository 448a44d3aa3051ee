//! Partition inequalities for odd k.
//!
//! A series-parallel graph always has a node with at most two neighbours, and one of them shares
//! (k+1)/2 of its k links. Contracting such pairs shows that a k-connected design on p parts so
//! joined has at least p(k+1)/2 - 1 links (Chopra; Didi Biha and Mahjoub). A tree of parts with
//! one more part joined to all, the hub, is series-parallel. Any other link between two parts can
//! be led through the hub without loss, so it counts twice.

use petgraph::unionfind::UnionFind;

use super::merges::{self, Layer};
use super::{Round, Separator};
use crate::cuts::smaller_side;
use crate::lp::{CutDemand, CutLp, Problem, Reason, Row};
use crate::tolerance::WEIGHT;

/// The work of a round, for each edge of the support.
const WORK_PER_EDGE: usize = 4000;
/// A cut with less slack than this can be part of a violated parity inequality.
const TIGHT: f64 = 0.9;
/// A tree is worth a row if it is violated by this much.
const VIOLATED: f64 = 0.05;

/// Trees of parts, and tight cuts that the LP does not hold, which give parity more to work with.
/// It takes O(m log m) for each layer of the support.
pub struct Partitions;

impl Separator for Partitions {
    fn applies(&self, problem: &Problem) -> bool {
        problem.constraint.demands_every_cut()
    }

    fn separate(&self, Round { lp, x, rng, meter, rows, .. }: &mut Round) {
        let (nodes, k) = (lp.problem.nodes, f64::from(lp.problem.k));
        let support: Vec<_> = lp.problem.weighted(&lp.support()).collect();
        meter.spend(WORK_PER_EDGE * support.len());
        let used = lp.columns().iter().zip(*x).filter(|(_, x)| **x > 0.0);
        let used = used.map(|(&index, _)| &lp.problem.edges[index as usize]);
        let priced = used.chain(lp.problem.edges.iter().filter(|edge| edge.base > 0));
        let priced = priced.map(|edge| (edge.u, edge.v, edge.cost)).collect();
        let has_parity = super::has_parity(&lp.problem);
        let clusters = merges::by_cost(nodes, &support, priced, k);
        for layer in merges::by_slack(nodes, &support, k, rng).into_iter().chain(clusters) {
            if lp.problem.k % 2 == 1 {
                rows.extend(violated_trees(&layer, k).iter().map(|tree| tree.row(&layer, lp)));
            }
            for &(a, b, slack) in layer.pairs.iter().filter(|pair| has_parity && pair.2 < TIGHT) {
                let (a, b) = (a as usize, b as usize);
                let union = [&layer.members[a][..], &layer.members[b]].concat();
                rows.push(lp.row(CutDemand::around(smaller_side(nodes, union))));
                if slack + layer.slack[a] + layer.slack[b] < 2.0 * TIGHT + k % 2.0 {
                    let pair = Tree { parts: vec![a as u32, b as u32], parents: vec![0] };
                    rows.push(pair.row(&layer, lp));
                }
            }
        }
    }
}

/// Parts and the tree on them. All other nodes are the hub.
struct Tree {
    parts: Vec<u32>,
    /// For each part but the first, the place of its parent in `parts`.
    parents: Vec<usize>,
}

/// Disjoint trees whose inequalities the layer's solution violates.
///
/// The violation is the sum over the tree's edges of (weight - (k-1)/2), less the slack of its
/// parts, so the best subtrees of a heaviest forest are found from its leaves up.
fn violated_trees(layer: &Layer, k: f64) -> Vec<Tree> {
    let count = layer.members.len();
    let hub = (0..count).max_by_key(|&part| layer.members[part].len()).map(|part| part as u32);
    let mut edges: Vec<_> =
        layer.edges.iter().map(|&(u, v, w)| (u, v, w - (k - 1.0) / 2.0)).collect();
    edges.retain(|&(u, v, gain)| gain > WEIGHT && Some(u) != hub && Some(v) != hub);
    let merit = |&(u, v, gain): &(u32, u32, f64)| {
        gain - 0.5 * (layer.slack[u as usize] + layer.slack[v as usize])
    };
    edges.sort_by(|a, b| merit(b).total_cmp(&merit(a)));
    let mut sets = UnionFind::<u32>::new(count);
    let mut forest = vec![Vec::new(); count];
    for (u, v, gain) in edges.into_iter().filter(|edge| sets.union(edge.0, edge.1)) {
        forest[u as usize].push((v as usize, gain));
        forest[v as usize].push((u as usize, gain));
    }

    let mut order = Vec::with_capacity(count);
    let mut above: Vec<Option<(usize, f64)>> = vec![None; count];
    for root in (0..count).filter(|&part| sets.find(part as u32) == part as u32) {
        let mut next = order.len();
        order.push(root);
        while let Some(&part) = order.get(next) {
            next += 1;
            for &(child, gain) in &forest[part] {
                if above[part].is_none_or(|(parent, _)| parent != child) {
                    above[child] = Some((part, gain));
                    order.push(child);
                }
            }
        }
    }
    let mut best: Vec<f64> = layer.slack.iter().map(|slack| -slack).collect();
    for &part in order.iter().rev() {
        match above[part] {
            Some((parent, gain)) if gain + best[part] > WEIGHT => best[parent] += gain + best[part],
            _ => above[part] = None,
        }
    }
    let mut tops: Vec<usize> = (0..count).filter(|&part| best[part] > VIOLATED).collect();
    tops.sort_by(|&a, &b| best[b].total_cmp(&best[a]));
    let mut is_used = vec![false; count];
    let mut trees = Vec::new();
    for top in tops {
        let mut tree = Tree { parts: vec![top as u32], parents: Vec::new() };
        let mut next = 0;
        while let Some(part) = tree.parts.get(next).map(|&part| part as usize) {
            if is_used[part] {
                break;
            }
            for &(child, _) in &forest[part] {
                if above[child].is_some_and(|(parent, _)| parent == part) {
                    tree.parts.push(child as u32);
                    tree.parents.push(next);
                }
            }
            next += 1;
        }
        if next == tree.parts.len() && next > 1 {
            tree.parts.iter().for_each(|&part| is_used[part as usize] = true);
            trees.push(tree);
        }
    }
    trees
}

impl Tree {
    /// The inequality. For even k it is a sum of cuts; for odd k, the hub must not be empty.
    fn row(&self, layer: &Layer, lp: &mut CutLp) -> Row {
        let k = lp.problem.k;
        let demand = (self.parts.len() as f64 + 1.0) * f64::from(k.div_ceil(2)) - f64::from(k % 2);
        let parts: Vec<_> = self.parts.iter().map(|&p| layer.members[p as usize].clone()).collect();
        let is_child_of = |a: usize, b: usize| a > 0 && self.parents[a - 1] == b;
        let weight = |a, b| if is_child_of(a, b) || is_child_of(b, a) { 1.0 } else { 2.0 };
        let (terms, demand) = lp.between(&parts, demand, weight);
        Row::new(terms, demand, Reason::Tree { parts, parents: self.parents.clone() })
    }
}
