//! A covering program, of which an engine holds the working part.
//!
//! The model keeps every row and column itself, so it can check the engine's answers. A column may
//! be dormant: it is then at 0 and unknown to the engine, until a row needs it or its reduced cost
//! turns negative.

use rustc_hash::FxHashSet;

use super::engine::{Engine, Status, Steps};
use super::row::Identity;
use super::scale::Scale;
use super::{Context, Row, new_engine};
use crate::meter::Halt;
use crate::tolerance::{ENGINE, NOISE, WEIGHT};

/// The engines index their entries with 31 bits.
const MOST_ENTRIES: usize = 1 << 30;
/// A run that takes more pivots than the first of these, and the second for each row, is cycling.
const MOST_PIVOTS: [usize; 2] = [2_000_000, 1000];
/// A round wakes this many columns, and a further one for each this many that are awake.
const WAKE_STEP: usize = 10;
/// The work of starting a run, for each row, column and entry, as measured on Clp.
const START_WORK: [usize; 3] = [500, 100, 15];
/// The work of a pivot: a fixed part, and a part for each of the entries that it can reach.
const PIVOT_WORK: [usize; 2] = [3000, 4];
const PIVOT_REACH: usize = 10_000;
/// Where the basis is dense, the work of pivots follows their own entries instead. Each takes a unit
/// for this many rows, since a larger basis gathers more updates before it is factorised again.
const ROWS_A_UNIT: usize = 100;
/// In an oriented LP a pivot can turn whole rings around.
const ORIENTED_REACH: usize = 60_000;

/// A column to add.
pub(super) struct Column {
    pub cost: f64,
    pub upper: f64,
    /// Rows and coefficients.
    pub terms: Vec<(u32, f64)>,
}

/// The program. Costs, prices and bounds are in the problem's units, not the engine's.
pub struct Model<'a> {
    /// The count of work at which a solve gives up, as if time were up.
    pub stop_at: u64,
    context: Context<'a>,
    engine: Box<dyn Engine>,
    scale: Scale,
    /// The engine sees each cost lowered by up to this share of it.
    nudge: f64,
    costs: Vec<f64>,
    lower: Vec<f64>,
    upper: Vec<f64>,
    /// The column behind each of the engine's.
    awake: Vec<u32>,
    /// Each column's number in the engine, unless it is dormant.
    slots: Vec<Option<u32>>,
    rows: Vec<Row>,
    known: FxHashSet<Identity>,
    /// The number of coefficients in the engine.
    entries: usize,
    x: Vec<f64>,
    /// The first of the columns that need not be whole.
    first_fractional: usize,
    prices: Vec<f64>,
}

impl<'a> Model<'a> {
    pub(super) fn new(context: Context<'a>, scale: Scale) -> Self {
        Self {
            stop_at: u64::MAX,
            context,
            engine: context.meter.in_engine(|| new_engine(context.solver)),
            scale,
            nudge: 0.0,
            costs: Vec::new(),
            lower: Vec::new(),
            upper: Vec::new(),
            awake: Vec::new(),
            slots: Vec::new(),
            rows: Vec::new(),
            known: FxHashSet::default(),
            entries: 0,
            x: Vec::new(),
            first_fractional: usize::MAX,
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

    /// The last solution's columns that should be whole. They come first.
    pub fn whole_x(&self) -> &[f64] {
        &self.x[..self.first_fractional.min(self.x.len())]
    }

    /// Appends columns that need not be whole. No column is dormant after it, and none may follow.
    pub(super) fn add_fractional(&mut self, columns: impl Iterator<Item = Column>) {
        self.first_fractional = self.costs.len();
        self.add_columns(columns);
        let dormant = (0..).zip(&self.slots).filter(|it| it.1.is_none()).map(|it| it.0);
        self.wake(&dormant.collect::<Vec<_>>());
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
        if lower > 0.0 && self.slots[column].is_none() {
            self.wake(&[column as u32]);
        }
    }

    /// The least difference in cost that the engine tells from none.
    pub(super) fn resolution(&self) -> f64 {
        ENGINE / self.scale.factor
    }

    /// Appends dormant columns.
    pub(super) fn add_columns(&mut self, columns: impl Iterator<Item = Column>) {
        for Column { cost, upper, terms } in columns {
            for (row, value) in terms {
                self.rows[row as usize].terms.push((self.costs.len() as u32, value));
            }
            self.costs.push(cost);
            self.lower.push(0.0);
            self.upper.push(upper);
            self.slots.push(None);
            self.x.push(0.0);
        }
    }

    /// Gives dormant columns to the engine.
    pub(super) fn wake(&mut self, columns: &[u32]) {
        let first = self.awake.len();
        for &column in columns {
            self.slots[column as usize] = Some(self.awake.len() as u32);
            self.awake.push(column);
        }
        let mut entries = vec![Vec::new(); columns.len()];
        for (number, row) in (0..).zip(&self.rows) {
            for (slot, value) in self.in_engine(row).filter(|term| term.0 as usize >= first) {
                entries[slot as usize - first].push((number, value));
            }
        }
        self.entries += entries.iter().map(Vec::len).sum::<usize>();
        let new: Vec<_> = columns.iter().map(|&at| self.engine_cost(at)).zip(entries).collect();
        self.context.meter.in_engine(|| self.engine.add_columns(&new));
    }

    fn engine_cost(&self, column: u32) -> f64 {
        let chance = fastrand::Rng::with_seed(column.into()).f64();
        self.scale.apply(self.costs[column as usize]) * (1.0 - self.nudge * chance)
    }

    /// Lets the engine see each cost lowered by a fixed part of up to `share`, which breaks ties.
    /// Until that is 0 again, solutions are optimal only within that share. Bounds stay valid.
    pub(super) fn nudge_costs(&mut self, share: f64) {
        self.nudge = share;
        let costs: Vec<f64> = self.awake.iter().map(|&at| self.engine_cost(at)).collect();
        self.context.meter.in_engine(|| self.engine.set_costs(&costs));
    }

    /// Appends rows, each of which takes over from the bound at which a column stood.
    pub(super) fn add_rows_for_bounds(&mut self, rows: Vec<(usize, Row)>) {
        let mut seen = FxHashSet::default();
        let is_new = |(_, row): &(usize, Row)| {
            !self.known.contains(&row.identity) && seen.insert(row.identity.clone())
        };
        let (columns, rows): (Vec<usize>, Vec<Row>) = rows.into_iter().filter(is_new).unzip();
        let pairs = columns.into_iter().zip(self.rows.len() as u32..);
        let pairs: Vec<_> = pairs.filter_map(|(at, row)| Some((self.slots[at]?, row))).collect();
        self.add_rows(rows);
        self.engine.exchange(&pairs);
    }

    /// The terms of a row as the engine has them.
    fn in_engine(&self, row: &Row) -> impl Iterator<Item = (u32, f64)> {
        row.terms.iter().filter_map(|&(at, value)| Some((self.slots[at as usize]?, value)))
    }

    /// Takes out the columns that `keep` does not mark, and gives each column's new number.
    pub(super) fn keep_columns(&mut self, keep: &[bool]) -> Vec<Option<u32>> {
        let mut numbers = 0..;
        let renumbered: Vec<_> = keep.iter().map(|&kept| kept.then(|| numbers.next())?).collect();
        let renumber = |at: &mut u32| renumbered[*at as usize].map(|new| *at = new).is_some();
        let gone = (0..).zip(&self.awake).filter(|(_, column)| !keep[**column as usize]);
        let gone: Vec<u32> = gone.map(|(slot, _)| slot).collect();
        self.context.meter.in_engine(|| self.engine.delete_columns(&gone));

        for values in [&mut self.costs, &mut self.lower, &mut self.upper, &mut self.x] {
            let mut marks = keep.iter();
            values.retain(|_| marks.next() == Some(&true));
        }
        self.awake.retain_mut(renumber);
        self.slots = vec![None; self.costs.len()];
        (0..).zip(&self.awake).for_each(|(slot, &at)| self.slots[at as usize] = Some(slot));
        self.rows.iter_mut().for_each(|row| row.terms.retain_mut(|(at, _)| renumber(at)));
        self.entries = self.rows.iter().map(|row| self.in_engine(row).count()).sum();
        renumbered
    }

    /// Appends the rows that are not there yet, and tells how many those were.
    pub fn add_rows(&mut self, rows: impl IntoIterator<Item = Row>) -> usize {
        let before = self.rows.len();
        let new = rows.into_iter().filter(|row| self.known.insert(row.identity.clone()));
        self.rows.extend(new.map(|row| Row { age: 0, ..row }));
        self.prices.resize(self.rows.len(), 0.0);
        let new = self.rows[before..].iter().map(|row| (row.demand, self.in_engine(row).collect()));
        let new: Vec<(f64, Vec<_>)> = new.collect();
        self.entries += new.iter().map(|row| row.1.len()).sum::<usize>();
        if !new.is_empty() {
            self.context.meter.in_engine(|| self.engine.add_rows(&new));
        }
        new.len()
    }

    /// Takes out the rows that have been slack at `age` calls in a row, but for single nodes' rows.
    /// Their slacks are basic, so the basis stays optimal.
    pub fn retire(&mut self, age: u32) -> Vec<Row> {
        for (row, &price) in self.rows.iter_mut().zip(&self.prices) {
            let is_slack = row.side().len() != 1
                && !row.is_tie()
                && price == 0.0
                && row.slack(&self.x) > WEIGHT;
            row.age = if is_slack { row.age + 1 } else { 0 };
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
            self.known.remove(&row.identity);
            self.entries -= self.in_engine(row).count();
        }
        retired
    }

    /// Finds an optimal vertex; false if the bounds allow no solution.
    pub fn solve(&mut self) -> Result<bool, Halt> {
        let Some(mut wanted) = self.needed_columns() else { return Ok(false) };
        loop {
            if !wanted.is_empty() {
                self.wake(&wanted);
            }
            self.run_to_optimum()?;
            wanted = self.profitable_columns();
            if wanted.is_empty() {
                return Ok(true);
            }
        }
    }

    /// Dormant columns with which the engine's program has a solution; none if nothing gives it one.
    ///
    /// No coefficient is negative, so the upper bounds meet every row if anything does, and the
    /// engine's word on infeasibility is never needed. For an oriented LP, the caller must know that
    /// the upper bounds of the edges are a solution of the problem.
    fn needed_columns(&self) -> Option<Vec<u32>> {
        let mut needed = Vec::new();
        let most = |&(at, value): &(u32, f64)| value * self.upper[at as usize];
        let is_awake = |term: &&(u32, f64)| self.slots[term.0 as usize].is_some();
        for row in &self.rows {
            let mut lack = row.demand - WEIGHT;
            let mut is_met = |term: &(u32, f64)| {
                lack -= most(term);
                lack < 0.0
            };
            if row.demand <= 0.0 || row.terms.iter().filter(is_awake).any(&mut is_met) {
                continue;
            }
            let mut dormant: Vec<_> =
                row.terms.iter().filter(|t| !is_awake(t) && most(t) > 0.0).collect();
            dormant.sort_by(|a, b| self.costs[a.0 as usize].total_cmp(&self.costs[b.0 as usize]));
            let last = dormant.iter().copied().position(is_met)?;
            needed.extend(dormant[..=last].iter().map(|term| term.0));
        }
        needed.sort_unstable();
        needed.dedup();
        Some(needed)
    }

    /// The dormant columns of most negative reduced cost.
    fn profitable_columns(&self) -> Vec<u32> {
        if self.awake.len() == self.costs.len() {
            return Vec::new();
        }
        let reduced = self.dual_bound().1;
        let pays = |&at: &usize| reduced[at] < -self.resolution() && self.upper[at] > 0.0;
        let dormant = (0..reduced.len()).filter(|&at| self.slots[at].is_none());
        let mut columns: Vec<usize> = dormant.filter(pays).collect();
        columns.sort_by(|&a, &b| reduced[a].total_cmp(&reduced[b]));
        columns
            .into_iter()
            .take(WAKE_STEP + self.awake.len() / WAKE_STEP)
            .map(|at| at as u32)
            .collect()
    }

    fn run_to_optimum(&mut self) -> Result<(), Halt> {
        let most = (MOST_PIVOTS[0] + MOST_PIVOTS[1] * self.rows.len()).min(i32::MAX as usize);
        for _attempt in 0..2 {
            if self.run(most as u32)? == Status::Optimal {
                return Ok(());
            }
            self.context.meter.check()?;
            if self.context.meter.work() >= self.stop_at {
                return Err(Halt::OutOfTime);
            }
            self.engine.reset();
        }
        Err(Halt::Numerical("no optimum was found"))
    }

    /// Tries other bounds on one column for at most `pivots` pivots. Gives the value that the
    /// engine reaches, and the bound that is proven. The solution is left as it was.
    pub fn probe(
        &mut self,
        column: usize,
        bounds: (f64, f64),
        pivots: u32,
    ) -> Result<(f64, f64), Halt> {
        let (basis, x, prices) = (self.engine.basis(), self.x.clone(), self.prices.clone());
        let (lower, upper) = (self.lower[column], self.upper[column]);
        self.set_bounds(column, bounds.0, bounds.1);
        let reached = match self.needed_columns() {
            None => Ok((f64::INFINITY, f64::INFINITY)),
            Some(needed) if !needed.is_empty() => Ok((f64::INFINITY, 0.0)),
            Some(_) => self.run(pivots).map(|status| match status {
                Status::Failed => (0.0, 0.0),
                Status::Optimal | Status::Unfinished => (self.value(), self.dual_bound().0),
            }),
        };
        self.set_bounds(column, lower, upper);
        self.engine.set_basis(&basis);
        (self.x, self.prices) = (x, prices);
        reached
    }

    fn run(&mut self, most_pivots: u32) -> Result<Status, Halt> {
        let meter = self.context.meter;
        meter.check()?;
        if self.entries > MOST_ENTRIES {
            return Err(Halt::Numerical("the program has too many entries"));
        }
        if self.entries == 0 {
            self.x.clone_from(&self.lower);
            self.prices.fill(0.0);
            return Ok(Status::Optimal);
        }
        let bounds =
            self.awake.iter().map(|&at| (self.lower[at as usize], self.upper[at as usize]));
        let (lower, upper): (Vec<f64>, Vec<f64>) = bounds.unzip();
        let dense = self.rows.len().div_ceil(ROWS_A_UNIT) as u64;
        let entries = self.stop_at.saturating_sub(meter.work()) / dense;
        let limit = Steps { pivots: most_pivots, entries };
        let ran = meter.in_engine(|| self.engine.run(&lower, &upper, limit, meter));
        let (status, Steps { pivots, entries }) = ran.inspect_err(|&halt| meter.note(halt))?;
        let sizes = [self.rows.len(), self.awake.len(), self.entries];
        let start: usize = sizes.iter().zip(START_WORK).map(|(size, work)| size * work).sum();
        let reach = if self.first_fractional < self.x.len() { ORIENTED_REACH } else { PIVOT_REACH };
        let pivot = PIVOT_WORK[0] + PIVOT_WORK[1] * self.entries.min(reach);
        meter.spend(start + (pivots as usize * pivot).max((dense * entries) as usize));
        if status != Status::Failed {
            for (slot, &value) in self.engine.values().iter().enumerate() {
                self.x[self.awake[slot] as usize] = snap(value).max(lower[slot]).min(upper[slot]);
            }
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
            return (self.value() * (1.0 - NOISE), vec![0.0; self.costs.len()]);
        }
        let (mut bound, mut reduced) = (0.0, self.costs.clone());
        for (row, &price) in self.rows.iter().zip(&self.prices).filter(|(_, price)| **price > 0.0) {
            bound += price * row.demand;
            row.terms.iter().for_each(|&(at, value)| reduced[at as usize] -= price * value);
            self.context.meter.spend(row.terms.len());
        }
        for (&cost, (lower, upper)) in reduced.iter().zip(self.lower.iter().zip(&self.upper)) {
            bound += cost * if cost < 0.0 { upper } else { lower };
        }
        (bound, reduced)
    }

    /// See [`Engine::start_from`]. No column may be dormant.
    pub(super) fn start_from(&mut self, is_basic: &[bool]) {
        let columns = self.awake.iter().map(|&column| is_basic[column as usize]);
        let rows = is_basic[self.costs.len()..].iter().copied();
        self.engine.start_from(&columns.chain(rows).collect::<Vec<_>>());
    }

    pub(super) fn basis(&self) -> Vec<u8> {
        self.engine.basis()
    }

    pub(super) fn set_basis(&mut self, basis: &[u8]) {
        self.engine.set_basis(basis);
    }
}

/// Takes the engine's noise off a whole value, where an expensive column would magnify it.
fn snap(value: f64) -> f64 {
    if (value - value.round()).abs() < NOISE { value.round() } else { value }
}
