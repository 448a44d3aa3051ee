//! Karp's patching: cover the nodes with rings, and merge two rings by exchanging two edges.
//!
//! In a lattice of equal costs that reaches the bound, where a dive has nothing to steer by. It takes
//! one LP without cuts, and a few passes over the edges.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::{Heuristic, Level, dive};
use crate::lp::{CutLp, Problem};
use crate::meter::Halt;

/// The design is offered if patching leaves at most one in this many of the rings.
const MOST_LEFT: usize = 10;

/// The first design among tied costs.
pub struct Patch;

impl Heuristic for Patch {
    fn applies(&self, problem: &Problem) -> bool {
        problem.k.is_multiple_of(2) && problem.is_large_and_tied()
    }

    fn run(&self, level: &mut Level) -> Result<(), Halt> {
        let mut lp = CutLp::new(&level.problem, level.context);
        lp.make_easier();
        if lp.model.has_duals() && lp.model.solve()? {
            let mut added = level.problem.rounded_up(lp.columns(), lp.model.x());
            let is_cheap = level.problem.cost(&added) <= level.bound;
            if is_cheap && patch(&level.problem, lp.columns(), &mut added) {
                dive::complete(&level.problem, &mut added, level.context);
                level.offer(added);
            }
        }
        Ok(())
    }
}

/// Exchanges a–b and c–d, on two pieces of `added`, for a–c and b–d among `columns`, wherever that
/// costs nothing. Tells whether few pieces are left.
fn patch(problem: &Problem, columns: &[u32], added: &mut [u32]) -> bool {
    let (edges, half) = (&problem.edges, problem.k / 2);
    let (mut incident, mut between) = (vec![Vec::new(); problem.nodes], FxHashMap::default());
    for (place, edge) in columns.iter().map(|&at| (at as usize, edges[at as usize])) {
        for (from, to) in [(edge.u, edge.v), (edge.v, edge.u)] {
            incident[from as usize].push((to, place));
            between.insert((from, to), place);
        }
    }
    let mut pieces = UnionFind::new(problem.nodes);
    let used = problem.graph(added).filter(|edge| edge.2 > 0.0);
    let at_first = problem.nodes - used.filter(|&(u, v, _)| pieces.union(u, v)).count();
    let (mut left, mut before) = (at_first, usize::MAX);
    while left < std::mem::replace(&mut before, left) {
        for ac in columns.iter().map(|&at| at as usize) {
            let (a, c) = (edges[ac].u, edges[ac].v);
            let has_room = |at: usize| added[at] + half <= problem.room(&edges[at]);
            if pieces.find_mut(a) == pieces.find_mut(c) || !has_room(ac) {
                continue;
            }
            let held = |node: u32| incident[node as usize].iter().filter(|it| added[it.1] >= half);
            let mut pairs = held(a).flat_map(|ab| held(c).map(move |cd| (ab, cd)));
            let exchange = pairs.find_map(|(&(b, ab), &(d, cd))| {
                let bd = *between.get(&(b, d)).filter(|&&bd| has_room(bd))?;
                let is_free = edges[ac].cost + edges[bd].cost <= edges[ab].cost + edges[cd].cost;
                is_free.then_some([(ab, ac), (cd, bd)])
            });
            for (out, into) in exchange.into_iter().flatten() {
                added[out] -= half;
                added[into] += half;
                left -= usize::from(pieces.union(a, c));
            }
        }
    }
    left == 1 || MOST_LEFT * left <= at_first
}
