//! The search and its inequalities against all solutions. No heuristic runs first, so a row that
//! cuts off the optimum cannot hide behind a design that is optimal already.

use super::*;
use crate::meter::Meter;
use crate::options::Solver;
use crate::testing::{covering, problem};

/// Small problems, with and without multiplied edges.
fn problems(seed: u64, count: usize) -> impl Iterator<Item = Problem> {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..count).map(move |case| {
        let (nodes, k) = (rng.u32(4..8), [3, 3, 2, 5, 3][case % 5]);
        let (edges, most_room) = if case % 2 == 0 { (nodes + 1, k) } else { (15, 1) };
        problem(&mut rng, nodes, edges, k, most_room)
    })
}

#[test]
fn no_inequality_cuts_off_a_solution() {
    let meter = Meter::default();
    let mut checked = 0;
    for problem in problems(1, 600) {
        let covering = covering(&problem, 0);
        if covering.lp().is_none() {
            continue;
        }
        let mut lp =
            CutLp::with_all_columns(&problem, Context { solver: Solver::default(), meter: &meter });
        let bounds: Vec<_> = lp.model.bounds().1.iter().map(|&upper| (0.0, upper)).collect();
        let (mut strengthener, mut rows) = (Strengthener::default(), Vec::new());
        for _ in 0..10 {
            assert!(lp.model.solve().unwrap());
            if !lp.separate().unwrap() && strengthener.round(&mut lp, &bounds, true, &meter) {
                let x = lp.model.x();
                rows.extend(lp.model.rows().iter().filter(|row| row.slack(x) < -1e-6).cloned());
            }
        }
        checked += rows.len();
        if !rows.is_empty() {
            covering.solutions(&mut |copies, _| {
                let added = |&edge: &u32| copies[edge as usize] - problem.edges[edge as usize].base;
                let x: Vec<f64> = lp.columns().iter().map(|edge| added(edge).into()).collect();
                assert!(rows.iter().all(|row| row.slack(&x) >= 0.0), "{problem:?} {copies:?}");
                f64::INFINITY
            });
        }
    }
    assert!(checked > 200, "only {checked} inequalities were met");
}

#[test]
fn the_search_finds_the_optimum_and_its_bound_is_honest_when_it_stops_early() {
    let meter = Meter::default();
    let context = Context { solver: Solver::default(), meter: &meter };
    for problem in problems(2, 1000) {
        let Some(optimum) = covering(&problem, 0).optimum() else { continue };
        let search = |ceiling, work| {
            branch_and_cut(
                &problem,
                std::iter::empty(),
                Cutoff::at_most(&problem, ceiling),
                work,
                context,
            )
        };
        let found = search(1e6, u64::MAX);
        assert_eq!(
            (found.best.map(|best| problem.cost(&best)), found.bound),
            (Some(optimum), optimum)
        );
        assert!(search(optimum, u64::MAX).best.is_some());
        assert!(search(optimum - 1.0, u64::MAX).best.is_none());
        assert!(search(1e6, 100_000).bound <= optimum + 1e-9);
    }
}
