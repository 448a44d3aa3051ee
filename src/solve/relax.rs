//! The best certified bound that a limited amount of work gives, for any constraint.

use std::sync::Arc;

use super::ascent::ascend;
use crate::lp::{Context, CutLp, Problem, Relaxation, core};
use crate::meter::MILLISECOND;
use crate::tolerance::SAME_COST;

/// The work: a fixed part, and a part for each node.
const WORK: [u64; 2] = [500 * MILLISECOND, 2 * MILLISECOND];

/// Prices with the bound that they prove, and the LP's last solution, which may violate some cuts.
pub fn relax(problem: &Problem, context: Context) -> Relaxation {
    let meter = context.meter;
    let stop_at = meter.work() + WORK[0] + problem.nodes as u64 * WORK[1];
    let routes = problem.constraint.routes();
    if routes.is_empty() || !context.has_duals() {
        return CutLp::new(problem, context).relax(stop_at);
    }
    let cuts = ascend(problem, &routes, meter.work().midpoint(stop_at), meter);
    let mut best = Relaxation::of_prices(problem, cuts);

    // The oriented LP takes no new columns. So it is solved on some of the edges, and again with
    // those that its prices overload. It starts from edges that allow a solution.
    let mut is_kept: Vec<bool> = problem.edges.iter().map(|edge| edge.base > 0).collect();
    core(problem).into_iter().for_each(|index| is_kept[index as usize] = true);
    let first = super::paths::Paths::new(problem).design(|index| problem.edges[index].cost, meter);
    is_kept.iter_mut().zip(first).for_each(|(is_kept, copies)| *is_kept |= copies > 0);
    let (mut last, mut least_share) = (best.clone(), 1.0 - SAME_COST);
    for round in 0.. {
        let prices = last.prices(problem.nodes);
        let mut is_wider = round == 0;
        for (edge, is_kept) in problem.edges.iter().zip(&mut is_kept).filter(|it| !*it.1) {
            let least = edge.cost * least_share;
            *is_kept =
                problem.room(edge) > 0 && prices.at_most(edge) > least && prices.load(edge) > least;
            is_wider |= *is_kept;
        }
        if !is_wider || meter.work() >= stop_at || meter.check().is_err() {
            break;
        }
        let places: Vec<u32> = (0..).zip(&is_kept).filter(|it| *it.1).map(|it| it.0).collect();
        let edges = Arc::new(places.iter().map(|&place| problem.edges[place as usize]).collect());
        let mut lp = CutLp::with_all_columns(&Problem { edges, ..problem.clone() }, context);
        lp.add_cuts(last.cuts.iter().map(|(cut, _)| cut.clone()));
        let part = lp.relax(stop_at);
        let columns = part.columns.iter().map(|&column| places[column as usize]).collect();
        (last, least_share) = (Relaxation::of_prices(problem, part.cuts), 1.0 + SAME_COST);
        if last.bound > best.bound {
            best = last.clone();
        }
        (best.columns, best.x) = (columns, part.x);
    }
    best
}
