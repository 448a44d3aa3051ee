//! Rounding the Cut-LP at k itself, a few edges at a time.

use crate::lp::{Context, CutLp, INTEGRALITY, Problem, Relaxation};
use crate::meter::Halt;

/// Above this many nodes each solve is dear, and the regions mend a hasty dive for less.
const LARGE: usize = 2000;
/// The dive ends after this many steps in a row that did not save this share of the cost. At a high
/// k each rounding only moves the fractions elsewhere, and rounding them all costs next to nothing.
const PATIENCE: u32 = 4;
const SAVING: f64 = 5e-5;

/// Rounds up the columns nearest to their next whole value and solves again, for as long as that
/// beats rounding up all of them. Gives up once the LP is above `hopeless`.
///
/// Many columns are rounded in one step, far enough apart that the LP can mend each without the
/// others, so the number of steps hardly grows with the size of the design.
pub fn dive(
    problem: &Problem,
    relaxation: &Relaxation,
    hopeless: f64,
    context: Context,
) -> Result<Option<Vec<u32>>, Halt> {
    let mut lp = CutLp::resume(problem, context, relaxation);
    let (spacing, rounds_per_step) = if problem.nodes > LARGE { (6, 1) } else { (16, 5) };
    let (mut rounds_left, mut least, mut idle_steps) = (0, f64::INFINITY, 0);
    loop {
        if !lp.model.solve()? {
            return Err(Halt::Numerical("raising a lower bound seems to leave no solution"));
        }
        if lp.model.value() > hopeless {
            return Ok(None);
        }
        let step = if idle_steps < PATIENCE { next_step(&lp, spacing) } else { Vec::new() };
        if step.is_empty() || rounds_left > 0 {
            lp.model.retire(3);
            if lp.separate()? {
                rounds_left = usize::saturating_sub(rounds_left, 1);
                continue;
            } else if step.is_empty() {
                return Ok(Some(problem.rounded_up(lp.columns(), lp.model.x())));
            }
        }
        let cost = problem.cost(&problem.rounded_up(lp.columns(), lp.model.x()));
        (least, idle_steps) =
            if cost < least * (1.0 - SAVING) { (cost, 0) } else { (least, idle_steps + 1) };
        rounds_left = rounds_per_step;
        for column in step {
            lp.model.set_bounds(column, lp.model.x()[column].ceil(), lp.model.bounds().1[column]);
        }
    }
}

/// The columns to round up next, no two within a neighbourhood of `spacing` nodes; none if all are
/// whole.
fn next_step(lp: &CutLp, spacing: usize) -> Vec<usize> {
    let (x, nodes) = (lp.model.x(), lp.problem.nodes);
    let edge = |column: usize| &lp.problem.edges[lp.columns()[column] as usize];
    let lack = |column: usize| (x[column] - INTEGRALITY).ceil() - x[column];
    let mut open: Vec<usize> = (0..x.len()).filter(|&column| lack(column) > INTEGRALITY).collect();
    open.sort_by_key(|&column| ((lack(column) * 1e3).round() as u32, edge(column).cost.to_bits()));

    let mut neighbours = vec![Vec::new(); nodes];
    for edge in open.iter().map(|&column| edge(column)) {
        neighbours[edge.u as usize].push(edge.v);
        neighbours[edge.v as usize].push(edge.u);
    }
    let most_lack = open.first().map_or(0.0, |&best| lack(best)).max(0.5) + INTEGRALITY;
    let mut is_near = vec![false; nodes];
    open.retain(|&column| {
        let mut near = vec![edge(column).u, edge(column).v];
        if lack(column) > most_lack || near.iter().any(|&node| is_near[node as usize]) {
            return false;
        }
        let mut next = 0;
        while next < near.len() && near.len() < spacing {
            for &node in neighbours[near[next] as usize].iter().take(spacing) {
                if !near.contains(&node) {
                    near.push(node);
                }
            }
            next += 1;
        }
        near.into_iter().for_each(|node| is_near[node as usize] = true);
        true
    });
    open
}
