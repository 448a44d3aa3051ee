//! The choice of a column to branch on: by what branching on it has gained before, and by a trial
//! of a few pivots where there is no such record yet.

use super::is_fractional;
use crate::lp::Model;
use crate::meter::Halt;
use crate::solve::cutoff::Cutoff;

/// The pivots of one trial.
const TRIAL_PIVOTS: u32 = 30;
/// The choice is made once this many columns in a row have not beaten the best.
const PATIENCE: u32 = 4;
/// A gain counts as at least this share of the gap, so that a product of gains tells two apart.
const LEAST_GAIN: f64 = 1e-4;

/// A column to split at its value. Index 0 is the half below, 1 the half above.
pub struct Branch {
    /// The column.
    pub column: usize,
    /// Its fractional value.
    pub value: f64,
    /// The expected rise of the bound in each half.
    pub gains: [f64; 2],
    /// A proven bound of each half.
    pub bounds: [f64; 2],
}

/// A branching, kept to learn from.
pub struct Origin {
    column: usize,
    direction: usize,
    distance: f64,
    from: f64,
}

impl Branch {
    /// The engine calls a whole solution optimal, but its duals do not quite prove that: it has
    /// skipped a saving below its tolerance. Splits off the column that promises the most; none
    /// if all columns are fixed.
    pub fn of_whole_solution(model: &Model, reduced: &[f64]) -> Option<Self> {
        let (lower, upper) = model.bounds();
        let moves =
            model.whole_x().iter().map(|x| x.round()).enumerate().flat_map(|(column, x)| {
                let possible = [(x > lower[column], -0.5), (x < upper[column], 0.5)];
                possible.into_iter().filter(|m| m.0).map(move |(_, step)| (column, x, step))
            });
        let saving = |&(column, _, step): &(usize, f64, f64)| -step * reduced[column];
        let (column, x, step) = moves.max_by(|a, b| saving(a).total_cmp(&saving(b)))?;
        Some(Self { column, value: x + step, gains: [0.0; 2], bounds: [0.0; 2] })
    }

    /// One half of the branching of a node with the bound `from`.
    pub fn origin(&self, direction: usize, from: f64) -> Origin {
        Origin { column: self.column, direction, distance: distances(self.value)[direction], from }
    }

    fn score(&self, least: f64) -> f64 {
        self.gains[0].max(least) * self.gains[1].max(least)
    }
}

fn distances(value: f64) -> [f64; 2] {
    [value - value.floor(), value.ceil() - value]
}

#[derive(Default, Clone, Copy)]
struct Mean {
    sum: f64,
    count: u32,
}

impl Mean {
    fn add(&mut self, value: f64) {
        self.sum += value;
        self.count += 1;
    }

    fn get(self) -> Option<f64> {
        (self.count > 0).then(|| self.sum / f64::from(self.count))
    }
}

/// The mean rise of the bound for each unit that a column was moved, down and up.
#[derive(Default)]
pub struct Pseudocosts {
    of_column: Vec<[Mean; 2]>,
    overall: [Mean; 2],
}

impl Pseudocosts {
    /// Notes the bound that a branching led to.
    pub fn learn(&mut self, origin: &Origin, bound: f64) {
        if bound.is_finite() {
            let rate = (bound - origin.from).max(0.0) / origin.distance;
            self.of_column[origin.column][origin.direction].add(rate);
            self.overall[origin.direction].add(rate);
        }
    }

    fn estimate(&self, column: usize, value: f64) -> Branch {
        let rate = |d: usize| self.of_column[column][d].get().or(self.overall[d].get());
        let gains = [0, 1].map(|d| rate(d).unwrap_or(1.0) * distances(value)[d]);
        Branch { column, value, gains, bounds: [0.0; 2] }
    }

    /// Picks the branching for a model whose solution has this bound; none if it is whole.
    pub fn choose(
        &mut self,
        model: &mut Model,
        bound: f64,
        cutoff: Cutoff,
    ) -> Result<Option<Branch>, Halt> {
        self.of_column.resize(model.x().len(), Default::default());
        let room = cutoff.room_above(bound);
        let least = LEAST_GAIN * room.min(bound);
        let fractional = model.whole_x().iter().enumerate().filter(|(_, x)| is_fractional(**x));
        let mut candidates: Vec<Branch> = fractional.map(|(at, &x)| self.estimate(at, x)).collect();
        candidates.sort_by(|a, b| b.score(least).total_cmp(&a.score(least)));

        let mut best: Option<Branch> = None;
        let mut since_best = 0;
        for mut branch in candidates {
            let record = self.of_column[branch.column];
            if model.has_duals() && record.iter().any(|mean| mean.count == 0) {
                self.try_out(&mut branch, model, bound, room)?;
            }
            if branch.bounds.iter().any(|&reached| cutoff.excludes(reached)) {
                return Ok(Some(branch));
            }
            if best.as_ref().is_none_or(|best| branch.score(least) > best.score(least)) {
                (best, since_best) = (Some(branch), 0);
            } else {
                since_best += 1;
                if since_best == PATIENCE {
                    break;
                }
            }
        }
        Ok(best)
    }

    fn try_out(
        &mut self,
        branch: &mut Branch,
        model: &mut Model,
        bound: f64,
        room: f64,
    ) -> Result<(), Halt> {
        let (lower, upper) = (model.bounds().0[branch.column], model.bounds().1[branch.column]);
        let halves = [(lower, branch.value.floor()), (branch.value.ceil(), upper)];
        for (direction, half) in halves.into_iter().enumerate() {
            let (value, proven) = model.probe(branch.column, half, TRIAL_PIVOTS)?;
            branch.gains[direction] = (value - bound).min(room);
            branch.bounds[direction] = proven;
            self.learn(&branch.origin(direction, bound), bound + branch.gains[direction]);
        }
        Ok(())
    }
}
