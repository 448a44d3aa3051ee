//! Costs far from 1, and far from each other.

use fastrand::Rng;
use kecss_batch::{Effort, Mode, Options};

use crate::cases::*;

#[test]
fn scaling_all_costs_scales_the_answer() {
    let mut rng = Rng::with_seed(21);
    for case in 0..36 {
        let mut network = clustered(&mut rng, 11);
        if case % 2 == 0 {
            network = repriced(&network, |cost| (cost * 100.0).round() / 100.0);
        }
        let options =
            Options::new([Mode::Ecsm, Mode::EcssFull, Mode::Ecss][case % 3], rng.u32(2..5))
                .effort([Effort::Paper, Effort::Refine, Effort::Exact][case / 12]);
        let plain = solved(&network, &options).unwrap();
        for factor in [1e-9, 1e22, 1e-200, 1e90] {
            let scaled = solved(&repriced(&network, |cost| cost * factor), &options).unwrap();
            assert_eq!((scaled.connectivity, scaled.optimal), (plain.connectivity, plain.optimal));
            assert_close(scaled.cost / factor, plain.cost);
            assert_close(scaled.lp_bound / factor, plain.lp_bound);
        }
    }
}

#[test]
fn a_mix_of_tiny_and_huge_costs_is_solved_right() {
    let mut rng = Rng::with_seed(22);
    for case in 0..900 {
        let (small, large) = [(1e-3, 1e9), (1.0, 1e30), (1e-40, 1.0)][case % 3];
        let (mode, links) = [(Mode::EcssFull, 14), (Mode::Ecsm, 8)][case % 2];
        let (shape, share) = (multigraph(&mut rng, 6, links, 0.0), rng.f64());
        let network = repriced(&shape, |_| {
            f64::from(rng.u8(1..10)) * if rng.f64() < share { large } else { small }
        });
        let k = rng.u32(2..4);
        let Some(solution) = solved(&network, &Options::new(mode, k).effort(Effort::Exact)) else {
            continue;
        };
        let optimum = covering(&network, mode, k, false).optimum().unwrap();
        // With Clp, the first mix is right to its last small link.
        let share = if case % 3 == 0 && cfg!(feature = "clp") { 1e-13 } else { 1e-9 };
        assert!((solution.cost - optimum).abs() <= share * optimum, "{} {optimum}", solution.cost);
        assert!(solution.optimal && solution.lp_bound <= optimum * (1.0 + 1e-9), "{network:?}");
        assert!(!solution.warnings.iter().any(|warning| warning.contains("trouble")));
    }
}

#[cfg(feature = "clp")]
#[test]
fn costs_that_differ_only_in_late_digits_give_no_trouble() {
    let mut rng = Rng::with_seed(23);
    for case in 0..300 {
        let shape = multigraph(&mut rng, 12, 60, 0.0);
        let (base, step) = [(1.0, 1e-10), (2e12, 1.0)][case % 2];
        let network = repriced(&shape, |_| base + step * f64::from(rng.u8(..100)));
        let solution = solved(&network, &Options::new(Mode::EcssFull, 2)).unwrap();
        assert!(solution.warnings.is_empty() && solution.lower_bound <= solution.cost);
    }
}
