//! The Cut-LP against the LP with every cut written out.

use std::sync::Arc;

use super::*;
use crate::constraints::Dropped;
use crate::cuts::minimum_cut;
use crate::testing::{covering, problem};

#[test]
fn the_residual_lp_is_exact_with_dropped_cuts_on_both_engines() {
    let (mut rng, meter) = (fastrand::Rng::with_seed(1), Meter::default());
    let mut hiding = 0;
    for _ in 0..1500 {
        let (nodes, (k, slack)) =
            (rng.u32(4..9), [(4, 2), (6, 2), (2, 1), (3, 1), (3, 0)][rng.usize(..5)]);
        let edges = rng.u32(2 * nodes..=nodes * (k + 1));
        let whole = problem(&mut rng, nodes, edges, k, 1);
        let Some(expected) = covering(&whole, slack).lp() else { continue };
        let whole = Problem { constraint: Arc::new(Dropped { slack }), ..whole };
        for solver in [Solver::default(), Solver::Microlp] {
            for problem in [&whole, &whole.residual(&whole.edges).0] {
                let mut lp = CutLp::new(problem, Context { solver, meter: &meter });
                let relaxation = lp.optimise().unwrap();
                assert!((relaxation.value - expected).abs() < 1e-6, "{problem:?}");
                assert!(relaxation.bound <= expected + 1e-9);
                let lightest = minimum_cut(problem.nodes, problem.weighted(&lp.support()));
                let has_dropped = lightest.is_some_and(|cut| cut.weight < f64::from(k) - 1e-6);
                hiding +=
                    usize::from(has_dropped && relaxation.cuts.iter().any(|c| c.0.side.len() > 1));
            }
        }
    }
    assert!(hiding > 200, "only {hiding} programs needed a cut while a lighter one was dropped");
}

#[test]
fn scattering_can_be_undone() {
    assert!([0, 1, 77, u32::MAX].into_iter().all(|index| gathered(scattered(index)) == index));
}
