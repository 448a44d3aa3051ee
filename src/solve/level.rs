//! The search for the cheapest design of one connectivity.

use super::candidates::Candidates;
use super::cutoff::{Cutoff, round_up};
use super::exact::branch_and_cut;
use super::refine::{self, Pass};
use crate::lp::{Context, CutLp, INTEGRALITY, Problem, Relaxation};
use crate::meter::Halt;

/// The work of about a millisecond.
const MILLISECOND: u64 = 1_000_000;
/// Up to this many nodes, a search of the whole design often ends before regions would.
const SMALL: usize = 60;
/// Above this many nodes, a short search of the whole design does not get past its first LP.
const LARGE: usize = 1000;
/// The nodes in the regions of the first pass. Each pass takes 30% more.
const FIRST_REGIONS: usize = 20;
/// The columns with which a proof is first tried.
const COLUMNS_FOR_A_PROOF: usize = 40_000;

/// A solution and its cost.
pub struct Design {
    /// The copies added to each edge.
    pub added: Vec<u32>,
    /// What they cost.
    pub cost: f64,
}

/// What is known of the cheapest design at one k.
pub struct Level<'a> {
    problem: Problem,
    relaxation: Relaxation,
    ceiling: Cutoff,
    context: Context<'a>,
    /// The cheapest design so far, which may be above the ceiling.
    best: Option<Design>,
    /// No design costs less.
    pub bound: f64,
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
        Self { problem, relaxation, ceiling, context, best: None, bound }
    }

    /// The same edges and ceiling, at one less than this level's k.
    pub fn below(&self) -> Result<Self, Halt> {
        let problem = self.problem.with_k(self.problem.k - 1);
        let relaxation = CutLp::resume(&problem, self.context, &self.relaxation).optimise()?;
        Ok(Self { ceiling: self.ceiling, ..Self::new(problem, relaxation, 0.0, self.context) })
    }

    /// The connectivity.
    pub fn k(&self) -> u32 {
        self.problem.k
    }

    /// The cheapest design so far, if it is within the ceiling.
    pub fn design(&self) -> Option<&Design> {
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
            refine::prune(&self.problem, &mut added, self.context.meter);
            self.best = Some(Design { cost: self.problem.cost(&added), added });
        }
    }

    /// Searches for an amount of work that depends only on the number of nodes.
    pub fn refine(&mut self) -> Result<(), Halt> {
        if self.is_settled() {
            return Ok(());
        }
        if self.k() <= 1 {
            let forest = refine::spanning_forest(&self.problem);
            self.offer(if self.k() == 1 { forest } else { vec![0; forest.len()] });
            self.bound = self.best.as_ref().map_or(self.bound, |best| best.cost);
            return Ok(());
        }
        // The regions seldom win back three quarters of what a dive loses.
        let hopeless = self.bound + 4.0 * self.ceiling.room_above(self.bound).min(self.bound + 1.0);
        match refine::dive(&self.problem, &self.relaxation, hopeless, self.context) {
            Ok(dived) => dived.into_iter().for_each(|added| self.offer(added)),
            Err(halt) => {
                // A poor design, but one that takes no time.
                self.offer(self.problem.rounded_up(&self.relaxation.columns, &self.relaxation.x));
                return Err(halt);
            }
        }
        let (nodes, meter) = (self.problem.nodes, self.context.meter);
        if nodes <= SMALL {
            self.search(self.per_node().max(400 / nodes), 60 * MILLISECOND);
        }
        if let Some(best) = self.best.as_ref().filter(|_| !self.is_settled()) {
            let mut added = best.added.clone();
            refine::improve_backbone(&self.problem, &mut added, self.context);
            self.offer(added);
        }
        let stop_at = meter.work() + (40 + (nodes + nodes.min(2 * LARGE)) as u64 / 4) * MILLISECOND;
        self.improve_regions(FIRST_REGIONS, stop_at);
        if nodes <= LARGE {
            self.search(self.per_node(), stop_at.saturating_sub(meter.work()));
        }
        self.check_time()
    }

    /// Searches until the level is settled or time is up.
    pub fn prove(&mut self) -> Result<(), Halt> {
        // A cheaper design makes the proof shorter, and is all that a large design will get.
        let nodes = self.problem.nodes;
        if nodes > SMALL {
            let stop_at = self.context.meter.work() + (nodes * nodes / 100) as u64 * MILLISECOND;
            self.improve_regions(2 * FIRST_REGIONS, stop_at);
            self.search(self.per_node(), 3 * nodes as u64 * MILLISECOND);
        }
        let mut per_node = (COLUMNS_FOR_A_PROOF / nodes).max(self.per_node());
        loop {
            self.check_time()?;
            self.search(per_node, u64::MAX);
            if self.is_settled() || per_node >= self.problem.edges.len() {
                return self.check_time();
            }
            per_node *= 4;
        }
    }

    fn check_time(&self) -> Result<(), Halt> {
        if self.is_settled() { Ok(()) } else { self.context.meter.check() }
    }

    /// A few more candidates for each node than the LP uses.
    fn per_node(&self) -> usize {
        let used = self.relaxation.x.iter().filter(|&&x| x > 0.0).count();
        2 * used / self.problem.nodes + 4
    }

    fn candidates(&self, cutoff: Cutoff, per_node: usize) -> Candidates {
        let design = self.best.as_ref().map(|best| &best.added[..]);
        Candidates::new(&self.problem, &self.relaxation, design, cutoff, per_node)
    }

    fn improve_regions(&mut self, mut size: usize, stop_at: u64) {
        let Some(best) = self.best.as_ref().filter(|_| !self.is_settled()) else { return };
        let candidates = self.candidates(Cutoff::below(&self.problem, best.cost), self.per_node());
        let (problem, context) = (&candidates.problem, self.context);
        let mut added = candidates.narrow(&best.added);
        let rng = &mut fastrand::Rng::with_seed(size as u64);
        while size < problem.nodes
            && context.meter.work() < stop_at
            && !Cutoff::below(problem, problem.cost(&added)).excludes(self.bound)
            && context.meter.check().is_ok()
        {
            // Where the design is the LP's own solution, nothing cheaper is near.
            let differs = |(&copies, x): (&u32, &f64)| (f64::from(copies) - x).abs() > INTEGRALITY;
            let is_doubtful: Vec<bool> = added.iter().zip(&candidates.x).map(differs).collect();
            Pass { size, stop_at, rng, context }.improve(problem, &mut added, &is_doubtful);
            size = size * 13 / 10;
        }
        self.offer(candidates.widen(&added));
    }

    /// Branch and cut on the whole design, with `per_node` candidates for each node.
    fn search(&mut self, per_node: usize, work: u64) {
        if self.is_settled() || work == 0 {
            return;
        }
        let cutoff = self.cutoff();
        let candidates = self.candidates(cutoff, per_node);
        let seeds = self.relaxation.cuts.iter().map(|(side, _)| side.clone());
        let found = branch_and_cut(&candidates.problem, seeds, cutoff, work, self.context);
        self.bound =
            self.bound.max(round_up(&self.problem, found.bound.min(candidates.bound_outside)));
        if let Some(added) = found.best {
            self.offer(candidates.widen(&added));
        }
    }
}
