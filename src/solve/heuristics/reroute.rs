//! Designs for optional nodes: shortest paths along the LP's solution, then key-path exchange.

use super::{Heuristic, Level};
use crate::lp::Problem;
use crate::meter::{Halt, MILLISECOND, Meter};
use crate::solve::cutoff::Cutoff;
use crate::solve::paths::Paths;
use crate::solve::prune::prune;

/// The work of all starts: a fixed part, and a part for each node.
const WORK: [u64; 2] = [30 * MILLISECOND, MILLISECOND / 2];
const MOST_STARTS: usize = 20;
/// An edge that the LP uses in full, or whose cost the prices pay, still counts this share of it.
const LEAST_SHARE: f64 = 0.02;

/// Builds designs by lengths that favour the LP's edges, less so from start to start, and improves
/// each by taking out a path or a junction and completing the rest again.
pub struct Reroute;

impl Heuristic for Reroute {
    fn applies(&self, problem: &Problem) -> bool {
        !problem.constraint.routes().is_empty()
    }

    fn run(&self, level: &mut Level) -> Result<(), Halt> {
        let (problem, meter) = (level.problem.clone(), level.context.meter);
        let stop_at = meter.work() + WORK[0] + problem.nodes as u64 * WORK[1];
        let prices = level.relaxation.prices(problem.nodes);
        // What the prices leave of an edge's cost, and what the LP has not bought of it.
        let unpaid = problem.edges.iter().map(|edge| edge.cost - prices.load(edge).min(edge.cost));
        let mut lengths: Vec<f64> =
            unpaid.zip(problem.edges.iter()).map(|(it, e)| it + e.cost).collect();
        for (&index, x) in level.relaxation.columns.iter().zip(&level.relaxation.x) {
            lengths[index as usize] *= (1.0 - x).max(LEAST_SHARE);
        }
        let (mut paths, rng) = (Paths::new(&problem), &mut fastrand::Rng::with_seed(1));
        for start in 0..MOST_STARTS {
            let noise = start as f64 / MOST_STARTS as f64;
            let noisy = lengths.iter().zip(problem.edges.iter());
            let noisy: Vec<f64> =
                noisy.map(|(it, edge)| it + noise * rng.f64() * edge.cost).collect();
            let mut added = paths.design(|index| noisy[index], meter);
            prune(&problem, &mut added, meter);
            while exchange(&problem, &mut paths, &mut added, stop_at, meter) {}
            level.offer(added);
            level.check_time()?;
            if level.is_settled() || meter.work() >= stop_at {
                break;
            }
        }
        Ok(())
    }
}

/// One pass over the design. Tells whether it found a cheaper one. Each try takes a few separations.
fn exchange(
    problem: &Problem,
    paths: &mut Paths,
    added: &mut Vec<u32>,
    stop_at: u64,
    meter: &Meter,
) -> bool {
    let mut moves = removals(problem, paths, added);
    let cost_of = |edges: &[usize]| edges.iter().map(|&at| problem.edges[at].cost).sum::<f64>();
    moves.sort_by(|a, b| cost_of(b).total_cmp(&cost_of(a)));
    let mut has_improved = false;
    for edges in moves {
        if meter.work() >= stop_at || meter.check().is_err() {
            return false;
        }
        if edges.iter().all(|&index| added[index] > 0) {
            let mut trial = added.clone();
            edges.iter().for_each(|&index| trial[index] -= 1);
            if paths.complete(&mut trial, |index| problem.edges[index].cost, cost_of(&edges), meter)
                && Cutoff::below(problem, problem.cost(added)).admits(problem.cost(&trial))
            {
                (*added, has_improved) = (trial, true);
            }
        }
    }
    has_improved
}

/// Each key path, which leads through optional nodes with two edges, and all key paths at each
/// optional junction.
fn removals(problem: &Problem, paths: &Paths, added: &[u32]) -> Vec<Vec<usize>> {
    let is_used = |arc: &&(usize, usize)| problem.edges[arc.1].base + added[arc.1] > 0;
    let used = |node: usize| paths.incident[node].iter().filter(is_used);
    let is_key = |node: usize| paths.needs[node] > 0 || used(node).count() != 2;
    let mut moves = Vec::new();
    for key in (0..problem.nodes).filter(|&node| is_key(node)) {
        let mut all = Vec::new();
        for &(mut arc) in used(key) {
            let mut path = vec![arc.1];
            while let Some(&next) =
                used(arc.0).find(|next| next.1 != arc.1).filter(|_| !is_key(arc.0))
            {
                arc = next;
                path.push(arc.1);
            }
            path.retain(|&index| added[index] > 0);
            all.extend(&path);
            moves.extend((key < arc.0).then_some(path));
        }
        all.sort_unstable();
        all.dedup();
        moves.extend((paths.needs[key] == 0).then_some(all));
    }
    moves.retain(|edges| !edges.is_empty());
    moves
}
