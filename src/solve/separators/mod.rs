//! Rounds of inequalities that hold for whole solutions but not for the Cut-LP.

mod merges;
mod parity;
mod partition;

use crate::lp::{AGE, CutLp, Problem, Reason, Row};
use crate::meter::Meter;
use crate::tolerance::SUPPORT;

/// The pool forgets its oldest rows beyond this many.
const POOL_SIZE: usize = 1000;
/// With this many violated rows in the pool, no new ones are looked for.
const ENOUGH_FROM_THE_POOL: usize = 5;
/// Two rows are nearly parallel if the cosine between them, on the solution's columns, is this.
const PARALLEL: f64 = 0.8;
/// A row is worth adding if it is violated by this much, and worth taking from the pool by this.
const VIOLATED: f64 = 0.02;
const VIOLATED_IN_THE_POOL: f64 = 0.05;
/// A round adds at most the first of these, and a row for every two nodes, up to the second.
const ROWS_A_ROUND: [usize; 2] = [10, 500];
/// Rounds go on while so many of them close this share of the gap, at the root and below it.
const PAYS_AT_THE_ROOT: (usize, f64) = (4, 0.03);
const PAYS_BELOW: (usize, f64) = (1, 0.1);
/// Rows with a larger coefficient are too ill-scaled to keep.
const LARGEST_COEFFICIENT: f64 = 50.0;

/// What the separators of one round share.
struct Round<'a, 'b> {
    lp: &'a mut CutLp<'b>,
    /// The solution to cut off.
    x: &'a [f64],
    /// For each column, bounds that hold for all solutions of interest.
    bounds: &'a [(f64, f64)],
    rng: &'a mut fastrand::Rng,
    meter: &'a Meter,
    /// The rows found so far. Those that are not violated can still serve a later separator.
    rows: Vec<Row>,
}

/// A family of inequalities.
trait Separator {
    /// Whether they hold for this problem, and are worth their time there.
    fn applies(&self, problem: &Problem) -> bool;

    /// Adds rows to the round.
    fn separate(&self, round: &mut Round);
}

const SEPARATORS: [&dyn Separator; 2] = [&partition::Partitions, &parity::Parity];

/// Whether parity inequalities are looked for in a problem.
pub fn has_parity(problem: &Problem) -> bool {
    parity::Parity.applies(problem)
}

/// Whether another round is worth it, given the bound before each round so far and the gap left.
pub fn pays(history: &[f64], depth: u32, gap: f64) -> bool {
    let (window, share) = if depth == 0 { PAYS_AT_THE_ROOT } else { PAYS_BELOW };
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
    is_for_a_proof: bool,
}

impl Default for Strengthener {
    fn default() -> Self {
        Self { pool: Vec::new(), rng: fastrand::Rng::with_seed(1), is_for_a_proof: false }
    }
}

impl Strengthener {
    /// For a few large rounds, of rows that keep their derivations.
    pub fn for_a_proof() -> Self {
        Self { is_for_a_proof: true, ..Self::default() }
    }

    /// Retires slack rows and, if `cut` is set, adds violated ones. Tells whether it added any.
    pub fn round(
        &mut self,
        lp: &mut CutLp,
        bounds: &[(f64, f64)],
        cut: bool,
        meter: &Meter,
    ) -> bool {
        self.pool.extend(lp.model.retire(AGE).into_iter().filter(|row| row.cut().is_none()));
        self.pool.drain(..self.pool.len().saturating_sub(POOL_SIZE));
        if !cut {
            return false;
        }
        let x = lp.model.x().to_vec();
        meter.spend(self.pool.iter().map(|row| row.terms.len()).sum());
        let mut rows: Vec<Row> =
            self.pool.extract_if(.., |row| row.slack(&x) < -VIOLATED_IN_THE_POOL).collect();
        if self.is_for_a_proof || rows.len() < ENOUGH_FROM_THE_POOL {
            let mut round =
                Round { lp, x: &x, bounds, rng: &mut self.rng, meter, rows: Vec::new() };
            for separator in SEPARATORS {
                if separator.applies(&round.lp.problem) {
                    separator.separate(&mut round);
                }
            }
            rows.extend(round.rows);
        }
        let mut most = ROWS_A_ROUND[0] + lp.problem.nodes / 2;
        if self.is_for_a_proof {
            rows.retain(|row| !matches!(row.identity.reason(), Reason::Written(..)));
        } else {
            most = most.min(ROWS_A_ROUND[1]);
        }
        lp.model.add_rows(select(rows, &x, most)) > 0
    }
}

/// The rows that cut deepest, skipping any that is nearly parallel to one already taken.
fn select(rows: Vec<Row>, x: &[f64], most: usize) -> Vec<Row> {
    let used = |row: &Row| {
        row.terms.iter().filter(|term| x[term.0 as usize] > SUPPORT).copied().collect::<Vec<_>>()
    };
    let mut ranked = Vec::new();
    for row in rows {
        let violation = -row.slack(x);
        if violation > VIOLATED && row.terms.iter().all(|term| term.1 <= LARGEST_COEFFICIENT) {
            let terms = used(&row);
            let norm = terms.iter().map(|term| term.1 * term.1).sum::<f64>().sqrt().max(1.0);
            ranked.push((violation / norm, norm, terms, row));
        }
    }
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut taken: Vec<(f64, Row)> = Vec::new();
    // For each column, the rows taken that hold it, each with its coefficient.
    let mut holders: Vec<Vec<(usize, f64)>> = vec![Vec::new(); x.len()];
    let mut products = vec![0.0; most];
    for (_, norm, terms, row) in ranked {
        let shared = || {
            terms.iter().flat_map(|&(at, value)| {
                holders[at as usize].iter().map(move |&(other, theirs)| (other, value * theirs))
            })
        };
        shared().for_each(|(other, product)| products[other] += product);
        let is_new = shared().all(|(other, _)| products[other] < PARALLEL * norm * taken[other].0);
        shared().for_each(|(other, _)| products[other] = 0.0);
        if is_new {
            terms.iter().for_each(|&(at, value)| holders[at as usize].push((taken.len(), value)));
            taken.push((norm, row));
            if taken.len() == most {
                break;
            }
        }
    }
    taken.into_iter().map(|(_, row)| row).collect()
}
