//! Rounds of inequalities that hold for whole solutions but not for the Cut-LP.

use super::partition::{Tree, violated_trees};
use super::{merges, parity};
use crate::cuts::smaller_side;
use crate::lp::{CutLp, Row};
use crate::meter::Meter;

/// A row leaves the LP for the pool after this many rounds of being slack.
const AGE: u32 = 3;
/// The pool forgets its oldest rows beyond this many.
const POOL_SIZE: usize = 1000;
/// With this many violated rows in the pool, no new ones are looked for.
const ENOUGH_FROM_THE_POOL: usize = 5;
/// Two rows are nearly parallel if the cosine between them, on the solution's columns, is this.
const PARALLEL: f64 = 0.8;
/// Elimination takes cubic time, so it is left out above this many nodes.
const MOST_NODES_FOR_PARITY: usize = 1500;
/// Rows with a larger coefficient are too ill-scaled to keep.
const LARGEST_COEFFICIENT: f64 = 50.0;

/// Whether another round is worth it, given the bound before each round so far and the gap left.
pub fn pays(history: &[f64], depth: u32, gap: f64) -> bool {
    let (window, share) = if depth == 0 { (4, 0.03) } else { (1, 0.1) };
    match history {
        [.., last] if history.len() > window => {
            last - history[history.len() - 1 - window] > share * gap
        }
        _ => true,
    }
}

/// The separators, and the rows that have left the LP.
pub struct Strengthener {
    pool: Vec<Row>,
    rng: fastrand::Rng,
}

impl Default for Strengthener {
    fn default() -> Self {
        Self { pool: Vec::new(), rng: fastrand::Rng::with_seed(1) }
    }
}

impl Strengthener {
    /// Retires slack rows and, if `cut` is set, adds violated ones. Tells whether it added any.
    pub fn round(
        &mut self,
        lp: &mut CutLp,
        bounds: &[(f64, f64)],
        cut: bool,
        meter: &Meter,
    ) -> bool {
        self.pool.extend(lp.model.retire(AGE).into_iter().filter(|row| row.side.is_empty()));
        self.pool.drain(..self.pool.len().saturating_sub(POOL_SIZE));
        if !cut {
            return false;
        }
        let x = lp.model.x().to_vec();
        meter.spend(self.pool.iter().map(|row| row.terms.len()).sum());
        let mut rows: Vec<Row> = self.pool.extract_if(.., |row| row.slack(&x) < -0.05).collect();
        if rows.len() < ENOUGH_FROM_THE_POOL {
            rows.extend(self.separate(lp, &x, bounds, meter));
        }
        lp.model.add_rows(select(rows, &x, (10 + lp.problem.nodes / 2).min(500))) > 0
    }

    fn separate(
        &mut self,
        lp: &mut CutLp,
        x: &[f64],
        bounds: &[(f64, f64)],
        meter: &Meter,
    ) -> Vec<Row> {
        let (nodes, k) = (lp.problem.nodes, f64::from(lp.problem.k));
        let mut rows = Vec::new();
        if lp.problem.groups.is_none() {
            let support = lp.support();
            meter.spend(4000 * support.len());
            let used = lp.columns().iter().zip(x).filter(|(_, x)| **x > 0.0);
            let used = used.map(|(&index, _)| &lp.problem.edges[index as usize]);
            let priced = used.chain(lp.problem.edges.iter().filter(|edge| edge.base > 0));
            let priced = priced.map(|edge| (edge.u, edge.v, edge.cost)).collect();
            let clusters = merges::by_cost(nodes, &support, priced, k);
            for level in
                merges::by_slack(nodes, &support, k, &mut self.rng).into_iter().chain(clusters)
            {
                if lp.problem.k % 2 == 1 {
                    rows.extend(violated_trees(&level, k).iter().map(|tree| tree.row(&level, lp)));
                }
                // Tight cuts that the LP does not hold give parity more to work with.
                for &(a, b, slack) in level.pairs.iter().filter(|pair| pair.2 < 0.9) {
                    let (a, b) = (a as usize, b as usize);
                    let union = [&level.members[a][..], &level.members[b]].concat();
                    rows.push(lp.row(smaller_side(nodes, union)));
                    if slack + level.slack[a] + level.slack[b] < 1.8 + k % 2.0 {
                        rows.push(Tree::pair(a as u32, b as u32).row(&level, lp));
                    }
                }
            }
        }
        if nodes <= MOST_NODES_FOR_PARITY {
            let tight = rows.iter().filter(|row| row.slack(x) > -1e-6);
            let sources: Vec<&Row> = lp.model.rows().iter().chain(tight).collect();
            let halves = parity::violated_rows(&sources, x, bounds, meter);
            rows.extend(halves);
        }
        rows
    }
}

/// The rows that cut deepest, passing over any that is nearly parallel to one already taken.
fn select(rows: Vec<Row>, x: &[f64], most: usize) -> Vec<Row> {
    let used = |row: &Row| {
        row.terms.iter().filter(|term| x[term.0 as usize] > 1e-9).copied().collect::<Vec<_>>()
    };
    let mut ranked = Vec::new();
    for row in rows {
        let violation = -row.slack(x);
        if violation > 0.02 && row.terms.iter().all(|term| term.1 <= LARGEST_COEFFICIENT) {
            let terms = used(&row);
            let norm = terms.iter().map(|term| term.1 * term.1).sum::<f64>().sqrt().max(1.0);
            ranked.push((violation / norm, norm, terms, row));
        }
    }
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut taken: Vec<(f64, Vec<_>, Row)> = Vec::new();
    let mut dense = vec![0.0; x.len()];
    for (_, norm, terms, row) in ranked {
        terms.iter().for_each(|&(at, value)| dense[at as usize] = value);
        let is_new = taken.iter().all(|(other_norm, other, _)| {
            let product: f64 = other.iter().map(|&(at, value)| value * dense[at as usize]).sum();
            product < PARALLEL * norm * other_norm
        });
        terms.iter().for_each(|&(at, _)| dense[at as usize] = 0.0);
        if is_new {
            taken.push((norm, terms, row));
            if taken.len() == most {
                break;
            }
        }
    }
    taken.into_iter().map(|(_, _, row)| row).collect()
}
