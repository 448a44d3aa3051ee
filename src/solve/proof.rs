//! A bound above the Cut-LP that a certificate can carry: rounds of partition and parity
//! inequalities on the whole design, without branching and without fixing any edge.

use rustc_hash::FxHashMap;

use super::cutoff::{Cutoff, round_up};
use super::instance::ends_of;
use super::level::Level;
use super::separators::{self, Strengthener};
use crate::lp::{CutLp, Identity, Reason};
use crate::meter::{Halt, MILLISECOND};
use crate::network::{LinkId, NodeId};
use crate::outcome::{Inequality, PricedInequality};

/// The work of the rounds: a fixed part, and a part for each node.
const WORK: [u64; 2] = [30 * MILLISECOND, MILLISECOND / 6];
/// The LP may use this many ordinary shortlists of edges. Any other can only weaken the bound.
const SHORTLISTS: usize = 2;

/// Inequalities with their prices, in the problem's units; none where they would not be worth their
/// time. For even k they gain little, and serve only to certify what a search has proven, or `will`.
pub fn inequalities(level: &Level, will_search: bool) -> Vec<PricedInequality> {
    let Level { problem, relaxation, context, .. } = level;
    let plain = round_up(problem, relaxation.bound);
    let is_searched = will_search || level.bound > plain;
    let is_wanted = problem.k % 2 == 1 || (is_searched && separators::has_parity(problem));
    let can = relaxation.has_duals && problem.constraint.demands_every_cut() && problem.k > 1;
    let Some(design) = level.design().filter(|_| is_wanted && can) else { return Vec::new() };
    let cutoff = Cutoff::below(problem, design.cost);
    if cutoff.excludes(plain) {
        return Vec::new();
    }
    let mut lp = CutLp::resume(problem, *context, relaxation);
    let any_cost = Cutoff::at_most(problem, 2.0 * design.cost);
    lp.admit(level.shortlist(any_cost, SHORTLISTS * level.per_node()).places());
    // Any prices prove a bound, so whatever ends the rounds early only weakens it.
    let mut best = Vec::new();
    _ = rounds(&mut lp, cutoff, level, &mut best);

    let mut list = List::default();
    for (row, price) in best {
        if let Some(place) = list.place(&row) {
            list.rows[place].multiplier = price;
        }
    }
    list.rows
}

/// Leaves in `best` the rows and prices of the highest bound.
fn rounds(
    lp: &mut CutLp,
    cutoff: Cutoff,
    level: &Level,
    best: &mut Vec<(Identity, f64)>,
) -> Result<(), Halt> {
    let meter = level.context.meter;
    let stop_at = meter.work() + WORK[0] + lp.problem.nodes as u64 * WORK[1];
    lp.model.stop_at = stop_at;
    let bounds: Vec<_> = lp.model.bounds().1.iter().map(|&upper| (0.0, upper)).collect();
    let (mut strengthener, mut history) = (Strengthener::for_a_proof(), Vec::new());
    loop {
        let is_solved = lp.model.solve();
        let bound = lp.model.dual_bound().0;
        if history.iter().all(|&earlier| bound >= earlier) {
            let priced = lp.model.rows().iter().zip(lp.model.prices()).filter(|it| *it.1 > 0.0);
            *best = priced.map(|(row, &price)| (row.identity.clone(), price)).collect();
        }
        if !is_solved? {
            break;
        }
        let cost = level.design().map(|design| design.cost);
        meter.tell("raising the bound", cost, Some(bound.max(level.bound)));
        history.push(bound);
        let pays = separators::pays(&history, 0, cutoff.room_above(bound));
        if cutoff.excludes(bound) || meter.work() >= stop_at || !pays {
            break;
        }
        let has_cuts = lp.separate()?;
        if !strengthener.round(lp, &bounds, true, meter) && !has_cuts {
            break;
        }
    }
    Ok(())
}

/// Inequalities, each after those that it is derived from.
#[derive(Default)]
struct List {
    rows: Vec<PricedInequality>,
    places: FxHashMap<Identity, usize>,
}

impl List {
    /// Lists a row unless it is there; none if a certificate cannot state its reason.
    fn place(&mut self, identity: &Identity) -> Option<usize> {
        if let Some(&place) = self.places.get(identity) {
            return Some(place);
        }
        let ids = |nodes: &Vec<u32>| nodes.iter().copied().map(NodeId).collect();
        let inequality = match identity.reason() {
            Reason::Cut(cut) if cut.thin.is_empty() => Inequality::Cut(ids(&cut.side)),
            Reason::Cut(cut) => Inequality::ThinCut(ends_of(&cut.thin)),
            Reason::Tree { parts, parents } => Inequality::Partition {
                parts: parts.iter().map(ids).collect(),
                parents: parents.clone(),
            },
            Reason::Half { rows, bounds } => Inequality::Half {
                of: rows.iter().map(|row| self.place(row)).collect::<Option<_>>()?,
                full: bounds.iter().filter(|it| it.1).map(|it| LinkId(it.0)).collect(),
            },
            _ => return None,
        };
        self.places.insert(identity.clone(), self.rows.len());
        self.rows.push(PricedInequality { inequality, multiplier: 0.0 });
        Some(self.rows.len() - 1)
    }
}
