//! Rounding the Cut-LP at k itself, a few edges at a time.

use super::parts::re_solve;
use super::{Heuristic, Level};
use crate::lp::{AGE, Context, CutLp, Edge, Problem, Relaxation};
use crate::meter::Halt;
use crate::tolerance::INTEGRALITY;

/// Above this many nodes each solve is expensive, and the regions mend a hasty dive for less.
pub(super) const LARGE: usize = 2000;
/// The nodes around each column that is rounded, and the rounds of cuts after each step.
const CAREFUL: (usize, usize) = (16, 5);
const HASTY: (usize, usize) = (6, 1);
/// The dive ends after this many steps in a row that did not save this share of the cost. At a high
/// k each rounding only moves the fractions elsewhere, and rounding them all costs next to nothing.
const PATIENCE: u32 = 4;
/// Among tied costs the fractions move about at no cost, and often vanish some steps later.
const PATIENCE_AMONG_TIES: u32 = 16;
const SAVING: f64 = 5e-5;
/// The regions seldom win back three quarters of what a dive loses, so it gives up at this many
/// times the room below the ceiling.
const HOPELESS: f64 = 4.0;
/// Fractions are sorted into this many grades, so that cost decides between equal ones.
const GRADES: f64 = 1e3;

/// The first design of a level, unless it has one.
pub struct Dive;

impl Heuristic for Dive {
    /// It cannot go on from an oriented LP.
    fn applies(&self, problem: &Problem) -> bool {
        problem.constraint.routes().is_empty()
    }

    fn run(&self, level: &mut Level) -> Result<(), Halt> {
        if level.best.is_some() {
            return Ok(());
        }
        let room = level.ceiling.room_above(level.bound).min(level.bound + 1.0);
        let Level { problem, relaxation, .. } = &level;
        let pace = if problem.nodes > LARGE { HASTY } else { CAREFUL };
        let dived = dive(problem, relaxation, pace, level.bound + HOPELESS * room, level.context);
        // A poor design, but one that takes no time.
        let rounded = |_| Some(problem.rounded_up(&relaxation.columns, &relaxation.x));
        let ending = dived.as_ref().map(drop).map_err(|&halt| halt);
        dived.unwrap_or_else(rounded).into_iter().for_each(|added| level.offer(added));
        ending
    }
}

/// Replaces `added` by the result of a hasty dive, if that is cheaper.
pub(super) fn improve(problem: &Problem, added: &mut [u32], context: Context) {
    let cost = problem.cost(added);
    if cost > 0.0
        && let Ok(relaxation) = CutLp::new(problem, context).optimise()
        && let Ok(Some(dived)) = dive(problem, &relaxation, HASTY, cost, context)
        && problem.cost(&dived) < cost
    {
        added.copy_from_slice(&dived);
    }
}

/// Adds what `added` lacks to be a solution.
pub(super) fn complete(problem: &Problem, added: &mut [u32], context: Context) {
    let rest = problem.edges.iter().zip(&*added).map(|(edge, &copies)| Edge {
        base: edge.base + copies,
        room: problem.room(edge) - copies,
        ..*edge
    });
    let rest = Problem { edges: rest.collect::<Vec<_>>().into(), ..problem.clone() };
    let mut more: Vec<u32> = rest.edges.iter().map(|edge| edge.room).collect();
    let is_free = more.iter().map(|&room| room > 0).collect();
    re_solve(&rest, &mut more, is_free, context.meter, |part, more, _| {
        improve(part, more, context)
    });
    added.iter_mut().zip(more).for_each(|(copies, more)| *copies += more);
}

/// Rounds up the columns nearest to their next whole value and solves again, for as long as that
/// beats rounding up all of them. Gives up once the LP is above `hopeless`.
///
/// Many columns are rounded in one step, far enough apart that the LP can mend each without the
/// others, so the number of steps hardly grows with the size of the design.
fn dive(
    problem: &Problem,
    relaxation: &Relaxation,
    (spacing, rounds_per_step): (usize, usize),
    hopeless: f64,
    context: Context,
) -> Result<Option<Vec<u32>>, Halt> {
    let (mut lp, patience) = start(problem, relaxation, context)?;
    let (mut rounds_left, mut least, mut idle_steps) = (0, f64::INFINITY, 0);
    loop {
        if !lp.model.solve()? {
            return Err(Halt::Numerical("raising a lower bound seems to leave no solution"));
        }
        if lp.model.value() > hopeless {
            return Ok(None);
        }
        let step = if idle_steps < patience { next_step(&lp, spacing) } else { Vec::new() };
        if step.is_empty() || rounds_left > 0 {
            lp.model.retire(AGE);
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

/// The LP to dive in, and the patience that suits it. Among tied costs each step is far faster in the
/// easier program, which serves if its caps are whole and cost nothing.
fn start<'a>(
    problem: &Problem,
    relaxation: &Relaxation,
    context: Context<'a>,
) -> Result<(CutLp<'a>, u32), Halt> {
    if let Some(easier) = relaxation.easier.as_ref().filter(|_| problem.k.is_multiple_of(2)) {
        let mut lp = CutLp::resume(problem, context, easier);
        lp.solve_easier()?;
        if lp.model.value() <= relaxation.value * (1.0 + SAVING) {
            return Ok((lp, PATIENCE_AMONG_TIES));
        }
    }
    Ok((CutLp::resume(problem, context, relaxation), PATIENCE))
}

/// The columns to round up next, no two within a neighbourhood of `spacing` nodes; none if all are
/// whole.
fn next_step(lp: &CutLp, spacing: usize) -> Vec<usize> {
    let (x, nodes) = (lp.model.x(), lp.problem.nodes);
    let edge = |column: usize| &lp.problem.edges[lp.columns()[column] as usize];
    let lack = |column: usize| (x[column] - INTEGRALITY).ceil() - x[column];
    let mut open: Vec<usize> = (0..x.len()).filter(|&column| lack(column) > INTEGRALITY).collect();
    open.sort_by_key(|&column| {
        ((lack(column) * GRADES).round() as u32, edge(column).cost.to_bits())
    });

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
