//! What is known of the cheapest design of one connectivity.

use super::cutoff::{Cutoff, round_up};
use super::prune::prune;
use super::search::branch_and_cut;
use super::shortlist::Shortlist;
use crate::lp::{Context, CutLp, Problem, Relaxation};
use crate::meter::Halt;

/// A shortlist has this many edges for each node, beyond those that the LP uses.
const SPARE_EDGES: usize = 4;

/// The best solution so far.
pub struct Incumbent {
    /// The copies added to each edge.
    pub added: Vec<u32>,
    /// What they cost.
    pub cost: f64,
}

/// A problem at one k, with its best solution and its best bound.
pub struct Level<'a> {
    /// The problem.
    pub problem: Problem,
    /// Its Cut-LP.
    pub relaxation: Relaxation,
    /// The most that a design may cost.
    pub ceiling: Cutoff,
    /// For the LPs.
    pub context: Context<'a>,
    /// The cheapest solution so far, which may be above the ceiling.
    pub best: Option<Incumbent>,
    /// No solution costs less.
    pub bound: f64,
    /// The work that a heuristic has done in the place of the regions.
    pub work_ahead: u64,
}

impl<'a> Level<'a> {
    /// `relaxation` is the problem's Cut-LP.
    pub fn new(
        problem: Problem,
        relaxation: Relaxation,
        ceiling: f64,
        context: Context<'a>,
    ) -> Self {
        let (ceiling, bound) =
            (Cutoff::at_most(&problem, ceiling), round_up(&problem, relaxation.bound));
        Self { problem, relaxation, ceiling, context, best: None, bound, work_ahead: 0 }
    }

    /// The same edges and ceiling, at one less than this level's k.
    pub fn below(&self) -> Result<Self, Halt> {
        let problem = self.problem.with_k(self.problem.k - 1);
        let relaxation = CutLp::resume(&problem, self.context, &self.relaxation).optimise()?;
        Ok(Self { ceiling: self.ceiling, ..Self::new(problem, relaxation, 0.0, self.context) })
    }

    /// The cheapest solution so far, if it is within the ceiling.
    pub fn design(&self) -> Option<&Incumbent> {
        self.best.as_ref().filter(|best| self.ceiling.admits(best.cost))
    }

    /// Whether the design is proven cheapest, or it is proven that none is within the ceiling.
    pub fn is_settled(&self) -> bool {
        self.cutoff().excludes(self.bound)
    }

    fn cutoff(&self) -> Cutoff {
        let better = self.best.as_ref().map(|best| Cutoff::below(&self.problem, best.cost));
        better.map_or(self.ceiling, |better| better.and(self.ceiling))
    }

    /// Keeps a solution, without the copies that it does not need, if it is the cheapest so far.
    pub fn offer(&mut self, mut added: Vec<u32>) {
        let is_better = |cost: f64| self.best.as_ref().is_none_or(|best| cost < best.cost);
        if is_better(self.problem.cost(&added)) && self.problem.accepts(&added) {
            prune(&self.problem, &mut added, self.context.meter);
            self.best = Some(Incumbent { cost: self.problem.cost(&added), added });
        }
    }

    /// Tells whoever listens that a stage begins.
    pub fn tell(&self, stage: &'static str) {
        self.context.meter.tell(stage, self.best.as_ref().map(|it| it.cost), Some(self.bound));
    }

    /// Fails if time is up while the level is still open.
    pub fn check_time(&self) -> Result<(), Halt> {
        if self.is_settled() { Ok(()) } else { self.context.meter.check() }
    }

    /// The length of an ordinary shortlist, for each node.
    pub fn per_node(&self) -> usize {
        let used = self.relaxation.x.iter().filter(|&&x| x > 0.0).count();
        2 * used / self.problem.nodes + SPARE_EDGES
    }

    /// The edges of the best solution, and `per_node` more that one within `cutoff` may use.
    pub fn shortlist(&self, cutoff: Cutoff, per_node: usize) -> Shortlist {
        let design = self.best.as_ref().map(|best| &best.added[..]);
        Shortlist::new(&self.problem, &self.relaxation, design, cutoff, per_node)
    }

    /// Branch and cut on the whole design, with a shortlist of `per_node` edges for each node.
    pub fn search(&mut self, per_node: usize, work: u64) {
        if self.is_settled() || work == 0 {
            return;
        }
        let cutoff = self.cutoff();
        self.tell("searching");
        let shortlist = self.shortlist(cutoff, per_node);
        let seeds = self.relaxation.cuts.iter().map(|(cut, _)| cut.clone());
        let found = branch_and_cut(&shortlist.problem, seeds, cutoff, work, self.context);
        self.bound =
            self.bound.max(round_up(&self.problem, found.bound.min(shortlist.bound_outside)));
        if let Some(added) = found.best {
            self.offer(shortlist.widen(&added));
        }
    }
}
