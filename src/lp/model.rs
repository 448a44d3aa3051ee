//! A covering program in an engine, with a copy of its own to check the engine against.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::engine::{Engine, Status};
use super::scale::Scale;
use super::{Context, new_engine};
use crate::meter::Halt;

/// The clock is read between runs of this many pivots. Clp's own limit counts the processor time
/// of all threads, and fixed slices keep the pivots the same with or without a time limit.
const SLICE: u32 = 2000;
/// The engines index their entries with 31 bits.
const MOST_ENTRIES: usize = 1 << 30;
/// A row further than this from its demand is slack.
const SLACK: f64 = 1e-6;

/// The inequality `terms · x ≥ demand`. No coefficient is negative.
#[derive(Debug, Clone)]
pub struct Row {
    /// Columns and coefficients.
    pub terms: Vec<(u32, f64)>,
    /// The right-hand side.
    pub demand: f64,
    /// The side of the cut that this row stands for; empty for any other inequality.
    pub side: Vec<u32>,
    /// The solves in a row at which it was slack.
    age: u32,
}

impl Row {
    /// An inequality that is not a plain cut.
    pub fn new(terms: Vec<(u32, f64)>, demand: f64) -> Self {
        Self { terms, demand, side: Vec::new(), age: 0 }
    }

    pub(super) fn of_cut(side: Vec<u32>, terms: Vec<(u32, f64)>, demand: f64) -> Self {
        Self { terms, demand, side, age: 0 }
    }

    /// By how much `x` exceeds the demand; negative if the row is violated.
    pub fn slack(&self, x: &[f64]) -> f64 {
        self.terms.iter().map(|&(at, value)| value * x[at as usize]).sum::<f64>() - self.demand
    }

    fn fingerprint(&self) -> u64 {
        if !self.side.is_empty() {
            return FxBuildHasher.hash_one(&self.side);
        }
        self.terms.iter().fold(self.demand.to_bits(), |hash, &(at, value)| {
            FxBuildHasher.hash_one((hash, at, value as u32))
        })
    }
}

/// The program. Costs, prices and bounds are in the problem's units, not the engine's.
pub struct Model<'a> {
    context: Context<'a>,
    engine: Box<dyn Engine>,
    scale: Scale,
    costs: Vec<f64>,
    lower: Vec<f64>,
    upper: Vec<f64>,
    bounds_changed: bool,
    rows: Vec<Row>,
    fingerprints: FxHashSet<u64>,
    x: Vec<f64>,
    prices: Vec<f64>,
}

impl<'a> Model<'a> {
    pub(super) fn new(context: Context<'a>, scale: Scale) -> Self {
        Self {
            context,
            engine: context.meter.in_engine(|| new_engine(context.solver)),
            scale,
            costs: Vec::new(),
            lower: Vec::new(),
            upper: Vec::new(),
            bounds_changed: false,
            rows: Vec::new(),
            fingerprints: FxHashSet::default(),
            x: Vec::new(),
            prices: Vec::new(),
        }
    }

    /// Whether there are prices, and so reduced costs.
    pub fn has_duals(&self) -> bool {
        self.engine.has_duals()
    }

    /// The rows.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// The last solution.
    pub fn x(&self) -> &[f64] {
        &self.x
    }

    /// The rows' prices at the last solution, none negative.
    pub fn prices(&self) -> &[f64] {
        &self.prices
    }

    /// The cost of the last solution.
    pub fn value(&self) -> f64 {
        self.x.iter().zip(&self.costs).map(|(x, cost)| x * cost).sum()
    }

    /// The lower and upper bounds of the columns.
    pub fn bounds(&self) -> (&[f64], &[f64]) {
        (&self.lower, &self.upper)
    }

    /// Changes the bounds of one column.
    pub fn set_bounds(&mut self, column: usize, lower: f64, upper: f64) {
        (self.lower[column], self.upper[column]) = (lower, upper);
        self.bounds_changed = true;
    }

    /// The least difference in cost that the engine tells from none.
    pub(super) fn resolution(&self) -> f64 {
        1e-7 / self.scale.factor
    }

    /// Appends columns `(cost, upper bound, entries by row)`.
    pub(super) fn add_columns(&mut self, columns: &[(f64, f64, Vec<(u32, f64)>)]) {
        for (cost, upper, terms) in columns {
            for &(row, value) in terms {
                self.rows[row as usize].terms.push((self.costs.len() as u32, value));
            }
            self.costs.push(*cost);
            self.lower.push(0.0);
            self.upper.push(*upper);
            self.x.push(0.0);
        }
        let scaled: Vec<_> =
            columns.iter().map(|c| (self.scale.apply(c.0), c.1, &c.2[..])).collect();
        self.context.meter.in_engine(|| self.engine.add_columns(&scaled));
    }

    /// Appends the rows that are not there yet, and tells how many those were.
    pub fn add_rows(&mut self, rows: impl IntoIterator<Item = Row>) -> usize {
        let before = self.rows.len();
        let new = rows.into_iter().filter(|row| self.fingerprints.insert(row.fingerprint()));
        self.rows.extend(new.map(|row| Row { age: 0, ..row }));
        self.prices.resize(self.rows.len(), 0.0);
        let new: Vec<_> = self.rows[before..].iter().map(|r| (r.demand, &r.terms[..])).collect();
        if !new.is_empty() {
            self.context.meter.in_engine(|| self.engine.add_rows(&new));
        }
        new.len()
    }

    /// Takes out the rows that have been slack at `age` calls in a row, but for single nodes' rows.
    /// Their slacks are basic, so the basis stays optimal.
    pub fn retire(&mut self, age: u32) -> Vec<Row> {
        for row in self.rows.iter_mut().filter(|row| row.side.len() != 1) {
            row.age = if row.slack(&self.x) > SLACK { row.age + 1 } else { 0 };
        }
        let old = (0..).zip(&self.rows).filter(|(_, row)| row.age >= age);
        let old: Vec<u32> = old.map(|(at, _)| at).collect();
        if old.is_empty() {
            return Vec::new();
        }
        self.context.meter.in_engine(|| self.engine.delete_rows(&old));
        let mut rows = self.rows.iter();
        self.prices.retain(|_| rows.next().is_some_and(|row| row.age < age));
        let retired: Vec<Row> = self.rows.extract_if(.., |row| row.age >= age).collect();
        for row in &retired {
            self.fingerprints.remove(&row.fingerprint());
        }
        retired
    }

    /// Finds an optimal vertex; false if the bounds allow no solution.
    pub fn solve(&mut self) -> Result<bool, Halt> {
        if !self.is_feasible() {
            return Ok(false);
        }
        let (mut restarted, mut pivots) = (false, 0);
        loop {
            let mut status = self.run(SLICE)?;
            pivots += SLICE as usize;
            if pivots > 1000 * (self.rows.len() + SLICE as usize) {
                status = Status::Failed;
            }
            match status {
                Status::Optimal => return Ok(true),
                Status::Unfinished => {}
                Status::Failed if restarted => return Err(Halt::Numerical("no optimum was found")),
                Status::Failed => {
                    self.engine.reset();
                    (restarted, pivots) = (true, 0);
                }
            }
        }
    }

    /// The bound that at most `pivots` pivots reach with other bounds on one column. The model is
    /// left as it was.
    pub fn probe(&mut self, column: usize, bounds: (f64, f64), pivots: u32) -> Result<f64, Halt> {
        let (basis, x, prices) = (self.engine.basis(), self.x.clone(), self.prices.clone());
        let (lower, upper) = (self.lower[column], self.upper[column]);
        self.set_bounds(column, bounds.0, bounds.1);
        let bound = if bounds.1 < upper && !self.is_feasible() {
            Ok(f64::INFINITY)
        } else {
            self.run(pivots).map(|status| match status {
                Status::Failed => 0.0,
                Status::Optimal | Status::Unfinished => self.dual_bound().0,
            })
        };
        self.set_bounds(column, lower, upper);
        self.engine.set_basis(&basis);
        (self.x, self.prices) = (x, prices);
        bound
    }

    /// All coefficients are positive, so the upper bounds meet every row if anything does. The
    /// engine's word on infeasibility is never needed.
    fn is_feasible(&self) -> bool {
        self.rows.iter().all(|row| row.slack(&self.upper) > -SLACK)
    }

    fn run(&mut self, most_pivots: u32) -> Result<Status, Halt> {
        let meter = self.context.meter;
        meter.check()?;
        let entries: usize = self.rows.iter().map(|row| row.terms.len()).sum();
        if entries > MOST_ENTRIES {
            return Err(Halt::Numerical("the program has too many entries"));
        }
        if self.rows.is_empty() || self.costs.is_empty() {
            self.x.clone_from(&self.lower);
            return Ok(Status::Optimal);
        }
        let (status, pivots) = meter.in_engine(|| {
            if std::mem::take(&mut self.bounds_changed) {
                self.engine.set_bounds(&self.lower, &self.upper);
            }
            self.engine.run(most_pivots)
        });
        let lines = self.rows.len() + self.costs.len();
        meter.spend(30_000 + 100 * lines + 15 * entries + pivots as usize * (1000 + entries / 2));
        if status != Status::Failed {
            let bounds = self.lower.iter().zip(&self.upper);
            let values = self.engine.values().iter().zip(bounds);
            self.x = values.map(|(x, (&lower, &upper))| snap(*x).max(lower).min(upper)).collect();
            for (price, scaled) in self.prices.iter_mut().zip(self.engine.prices()) {
                *price = scaled.max(0.0) / self.scale.factor;
            }
        }
        Ok(status)
    }

    /// A lower bound on the program, and the reduced costs that go with it.
    ///
    /// It is worked out from the prices alone and holds for any prices, so an engine that stops
    /// early or errs can only weaken it. An engine without duals is taken at its word.
    pub fn dual_bound(&self) -> (f64, Vec<f64>) {
        if !self.has_duals() {
            return (self.value() * (1.0 - 1e-10), vec![0.0; self.costs.len()]);
        }
        let (mut bound, mut reduced) = (0.0, self.costs.clone());
        for (row, &price) in self.rows.iter().zip(&self.prices).filter(|(_, price)| **price > 0.0) {
            bound += price * row.demand;
            row.terms.iter().for_each(|&(at, value)| reduced[at as usize] -= price * value);
        }
        for (&cost, (lower, upper)) in reduced.iter().zip(self.lower.iter().zip(&self.upper)) {
            bound += cost * if cost < 0.0 { upper } else { lower };
        }
        (bound, reduced)
    }

    pub(super) fn basis(&self) -> Vec<u8> {
        self.engine.basis()
    }

    pub(super) fn set_basis(&mut self, basis: &[u8]) {
        self.engine.set_basis(basis);
    }
}

/// Takes the engine's noise off a whole value, where a dear column would magnify it.
fn snap(value: f64) -> f64 {
    if (value - value.round()).abs() < 1e-10 { value.round() } else { value }
}
