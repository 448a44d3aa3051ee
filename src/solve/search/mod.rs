//! Branch and cut on the Cut-LP. It is exponential at worst, so each search has a limit on its work.

mod branching;
#[cfg(test)]
mod tests;
mod tree;

use self::branching::{Branch, Pseudocosts};
use self::tree::{Frontier, Node};
use super::cutoff::Cutoff;
use super::separators::{self, Strengthener};
use crate::lp::{Context, CutDemand, CutLp, Problem};
use crate::meter::Halt;
use crate::tolerance::INTEGRALITY;

/// Going on with a child keeps the basis close and meets solutions early. Once the child is this
/// share of the way from the best open node to the cutoff, that node is the better use of time.
const PLUNGE: f64 = 0.5;
/// Columns that are fixed at 0 are taken out once they are more than one in this many.
const WORTH_DROPPING: usize = 10;

/// What a search found.
pub struct Found {
    /// The cheapest solution within the cutoff, if one was met.
    pub best: Option<Vec<u32>>,
    /// A lower bound on every solution. After a full search it excludes any better one.
    pub bound: f64,
}

/// Looks for the cheapest solution within `cutoff`, for at most `work` units. `seeds` are cuts that
/// are likely to bind. Running out of time, or numerical trouble, only weakens what is found.
pub fn branch_and_cut(
    problem: &Problem,
    seeds: impl Iterator<Item = CutDemand>,
    cutoff: Cutoff,
    work: u64,
    context: Context,
) -> Found {
    let mut lp = CutLp::with_all_columns(problem, context);
    lp.add_cuts(seeds);
    let (lower, upper) = lp.model.bounds();
    let search = Search {
        global: lower.iter().copied().zip(upper.iter().copied()).collect(),
        lp,
        context,
        stop_at: context.meter.work().saturating_add(work),
        cutoff,
        best: None,
        root: None,
        strengthener: Strengthener::default(),
        pseudocosts: Pseudocosts::default(),
        frontier: Frontier::default(),
        unresolved: f64::INFINITY,
    };
    search.run()
}

struct Search<'a> {
    lp: CutLp<'a>,
    context: Context<'a>,
    stop_at: u64,
    cutoff: Cutoff,
    best: Option<Vec<u32>>,
    /// For each column, the bounds within which every solution of interest lies.
    global: Vec<(f64, f64)>,
    /// The root's bound and reduced costs, to fix more columns whenever the cutoff falls.
    root: Option<(f64, Vec<f64>)>,
    strengthener: Strengthener,
    pseudocosts: Pseudocosts,
    frontier: Frontier,
    /// The least bound of the nodes that were given up.
    unresolved: f64,
}

/// The bounds of a column that a reduced cost leaves, when the LP's bound may rise by `room`.
fn narrowed((lower, upper): (f64, f64), reduced: f64, room: f64) -> (f64, f64) {
    let steps = (room.max(0.0) / reduced.abs()).floor();
    match reduced {
        _ if reduced == 0.0 || steps >= upper - lower => (lower, upper),
        0.0.. => (lower, lower + steps),
        _ => (upper - steps, upper),
    }
}

fn is_fractional(value: f64) -> bool {
    (value - value.round()).abs() > INTEGRALITY
}

impl Search<'_> {
    fn run(mut self) -> Found {
        let mut next = Some(Node::root());
        while let Some(mut node) = next.take().or_else(|| self.frontier.pop()) {
            if self.cutoff.excludes(node.bound) {
                continue;
            }
            let step = if self.is_spent() { Err(Halt::OutOfTime) } else { self.explore(&mut node) };
            match step {
                Ok(child) => next = child,
                Err(halt) => {
                    self.unresolved = self.unresolved.min(node.bound);
                    if !matches!(halt, Halt::Numerical(_)) {
                        break;
                    }
                }
            }
        }
        let open = self.unresolved.min(self.frontier.least_bound());
        Found { best: self.best, bound: open.min(self.cutoff.just_above()) }
    }

    fn is_spent(&self) -> bool {
        self.context.meter.work() >= self.stop_at
    }

    /// Bounds a node, and branches unless that settles it. Gives the child to go on with.
    fn explore(&mut self, node: &mut Node) -> Result<Option<Node>, Halt> {
        if !self.enter(node) {
            return Ok(None);
        }
        let Some(reduced) = self.bound(node)? else { return Ok(None) };
        let room = self.cutoff.room_above(node.lp_bound);
        let (lower, upper) = self.lp.model.bounds();
        let mut fixings = Vec::new();
        for (column, &cost) in reduced.iter().enumerate() {
            let bounds = (lower[column], upper[column]);
            let narrower = narrowed(bounds, cost, room);
            if narrower != bounds {
                fixings.push((column as u32, narrower));
            }
        }
        node.restrict(fixings);
        let branch =
            match self.pseudocosts.choose(&mut self.lp.model, node.lp_bound, self.cutoff)? {
                Some(branch) => Some(branch),
                None => Branch::of_whole_solution(&self.lp.model, &reduced),
            };
        let Some(branch) = branch else { return Ok(None) };
        if node.depth == 0 {
            self.root = Some((node.lp_bound, reduced));
        }
        let [first, second] = node.children(&branch);
        self.frontier.push(second);
        let least = self.frontier.least_bound().min(first.bound);
        if first.bound - least <= PLUNGE * self.cutoff.room_above(least) {
            return Ok(Some(first));
        }
        self.frontier.push(first);
        Ok(None)
    }

    /// Gives the model a node's bounds; false if they contradict each other, or leave an oriented
    /// LP without a solution.
    fn enter(&mut self, node: &Node) -> bool {
        let mut bounds = self.global.clone();
        for &(column, (lower, upper)) in node.restrictions() {
            let (least, most) = &mut bounds[column as usize];
            (*least, *most) = (least.max(lower), most.min(upper));
        }
        if bounds.iter().any(|(lower, upper)| lower > upper) {
            return false;
        }
        if self.lp.is_oriented() {
            let upper: Vec<f64> = bounds.iter().map(|bounds| bounds.1).collect();
            let (problem, meter) = (&self.lp.problem, self.context.meter);
            let all = problem.support(&problem.rounded_up(self.lp.columns(), &upper));
            if !problem.separate(&all, meter).is_empty() {
                return false;
            }
        }
        for (column, (lower, upper)) in bounds.into_iter().enumerate() {
            self.lp.model.set_bounds(column, lower, upper);
        }
        true
    }

    /// Raises a node's bound by cutting planes. Gives the reduced costs if it must be branched on.
    fn bound(&mut self, node: &mut Node) -> Result<Option<Vec<f64>>, Halt> {
        let mut history: Vec<f64> = Vec::new();
        loop {
            if !self.lp.model.solve()? {
                return Ok(None);
            }
            let (bound, mut reduced) = self.lp.model.dual_bound();
            reduced.truncate(self.lp.columns().len());
            if let Some(origin) = node.origin.take() {
                self.pseudocosts.learn(&origin, bound);
            }
            (node.lp_bound, node.bound) = (bound, node.bound.max(bound));
            if self.cutoff.excludes(node.bound) {
                return Ok(None);
            }
            if self.is_spent() {
                return Err(Halt::OutOfTime);
            }
            if self.lp.separate()? {
                continue;
            }
            if !self.lp.model.whole_x().iter().copied().any(is_fractional) {
                self.accept()?;
                // An engine without duals is taken at its word.
                let is_closed = self.cutoff.excludes(node.bound) || !self.lp.model.has_duals();
                return Ok((!is_closed).then_some(reduced));
            }
            if node.depth == 0 && !self.lp.is_oriented() && self.drop_columns(bound, &reduced) {
                continue;
            }
            history.push(bound);
            let pays = separators::pays(&history, node.depth, self.cutoff.room_above(bound));
            if !self.strengthener.round(&mut self.lp, &self.global, pays, self.context.meter) {
                return Ok(Some(reduced));
            }
        }
    }

    /// At the root, fixes columns by their reduced costs, and takes out those fixed at 0 once they
    /// are many. Tells whether it took any out.
    fn drop_columns(&mut self, bound: f64, reduced: &[f64]) -> bool {
        let room = self.cutoff.room_above(bound);
        for (column, (bounds, &cost)) in self.global.iter_mut().zip(reduced).enumerate() {
            *bounds = narrowed(*bounds, cost, room);
            self.lp.model.set_bounds(column, bounds.0, bounds.1);
        }
        let keep: Vec<bool> = self.global.iter().map(|bounds| bounds.1 > 0.0).collect();
        if keep.iter().filter(|&&kept| !kept).count() <= keep.len() / WORTH_DROPPING {
            return false;
        }
        self.lp.keep_columns(&keep);
        self.global.retain(|bounds| bounds.1 > 0.0);
        self.strengthener = Strengthener::default();
        true
    }

    /// Takes the LP's whole solution if it is the cheapest so far.
    fn accept(&mut self) -> Result<(), Halt> {
        let problem = &self.lp.problem;
        let added = problem.rounded_up(self.lp.columns(), self.lp.model.x());
        if !problem.accepts(&added) {
            return Err(Halt::Numerical("a whole solution is not connected enough"));
        }
        let cost = problem.cost(&added);
        if self.cutoff.admits(cost) {
            self.cutoff = Cutoff::below(problem, cost);
            self.best = Some(added);
            if let Some((bound, reduced)) = &self.root {
                // A nonzero reduced cost is measured from a bound that fixing never moves.
                let room = self.cutoff.room_above(*bound);
                for (bounds, &cost) in self.global.iter_mut().zip(reduced) {
                    *bounds = narrowed(*bounds, cost, room);
                }
            }
        }
        Ok(())
    }
}
