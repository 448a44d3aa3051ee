//! `refine` and `exact`: the highest connectivity up to k within the ceiling, then the lowest cost.

use fastrand::Rng;
use kecss_batch::{Effort, Mode, Network, Options, Solution};

use crate::cases::*;

/// Solves at both efforts on every engine, and compares with brute force. Tells whether the network
/// was feasible.
fn compare(network: &Network, options: &Options, mode: Mode, partial: bool) -> bool {
    for (&solver, effort) in SOLVERS.iter().flat_map(|s| [(s, Effort::Refine), (s, Effort::Exact)])
    {
        let Some(solution) = solved(network, &options.clone().solver(solver).effort(effort)) else {
            assert!(!partial);
            return false;
        };
        check(network, mode, partial, &solution);
        let optimum = |k| covering(network, mode, k, partial).optimum().unwrap();
        let fits = |&k: &u32| optimum(k) <= solution.cost_ceiling * (1.0 + 1e-12);
        let best = (0..=solution.k).rev().find(fits).unwrap();
        let reached =
            if partial { solution.k } else { solution.k.min(solution.connectivity as u32) };

        assert!(solution.lower_bound <= optimum(solution.k) * (1.0 + 1e-12), "{network:?}");
        assert!(solution.optimal || effort == Effort::Refine, "{options:?} {network:?}");
        if solution.optimal {
            assert_eq!(reached, best, "{options:?} {network:?}");
            assert_close(solution.cost, optimum(best));
        }
        assert_nothing_can_go(network, mode, reached, partial, &solution);
    }
    true
}

fn assert_nothing_can_go(
    network: &Network,
    mode: Mode,
    k: u32,
    partial: bool,
    solution: &Solution,
) {
    let covering = covering(network, mode, k, partial);
    for (link, count) in solution.selection.iter() {
        if count > u32::from(network.links()[link.index()].existing) {
            let mut fewer = copies(network, solution);
            fewer[link.index()] -= 1;
            assert!(!covering.accepts(&fewer), "{link:?} is spare in {network:?}");
        }
    }
}

#[test]
fn every_mode_equals_brute_force() {
    let mut rng = Rng::with_seed(11);
    let modes = [Mode::Ecss, Mode::EcssNear, Mode::Ecsm, Mode::EcssFull, Mode::Budget];
    let mut feasible = 0;
    for case in 0..1000 {
        let (mode, nodes) = (modes[case % 5], rng.u32(2..7));
        let k = rng.u32(if matches!(mode, Mode::Ecss | Mode::EcssNear) { 2 } else { 1 }..6);
        let links = if mode == Mode::Ecsm { rng.u32(nodes..9) } else { rng.u32(10..17) };
        let network = multigraph(&mut rng, nodes, links, if case % 3 == 0 { 0.2 } else { 0.0 });
        let mut options = Options::new(mode, k);
        if mode == Mode::Budget {
            options = options.budget(rng.f64() * network.total_cost());
        }
        feasible += usize::from(compare(&network, &options, mode, false));
    }
    assert!(feasible > 600, "{feasible}");
}

#[test]
fn partial_protection_equals_brute_force() {
    let mut rng = Rng::with_seed(12);
    for case in 0..800 {
        let (mode, nodes) =
            ([Mode::EcssFull, Mode::Ecsm][usize::from(case % 4 == 0)], rng.u32(2..9));
        let links = if mode == Mode::Ecsm { rng.u32(..8) } else { rng.u32(..17) };
        let network = multigraph(&mut rng, nodes, links, if case % 3 == 0 { 0.2 } else { 0.0 });
        compare(&network, &Options::new(mode, rng.u32(1..5)).partial(true), mode, true);
    }
}

#[test]
fn with_existing_links_the_ecsm_ceiling_is_the_lower_of_two() {
    let mut rng = Rng::with_seed(13);
    for _ in 0..200 {
        let (network, k) = (multigraph(&mut rng, 6, 12, 0.5), rng.u32(1..5));
        let Some(solution) = solved(&network, &Options::new(Mode::Ecsm, k)) else { continue };
        if network.links().iter().any(|link| link.existing && !link.is_loop()) {
            let raised = covering(&network, Mode::Ecsm, k + 2 + k % 2, false).lp().unwrap();
            assert_close(solution.cost_ceiling, raised.min(2.0 * solution.lp_bound));
        }
    }
}

#[test]
fn the_engines_prove_the_same_optima_beyond_brute_force() {
    let mut rng = Rng::with_seed(14);
    for case in 0..24 {
        let network = clustered(&mut rng, 12);
        let options = Options::new([Mode::Ecsm, Mode::EcssFull][case % 2], [3, 2, 5][case % 3]);
        let run = |&solver| solved(&network, &options.clone().effort(Effort::Exact).solver(solver));
        let solutions: Vec<Solution> = SOLVERS.iter().filter_map(run).collect();
        for solution in &solutions {
            assert!(solution.optimal);
            assert_close(solution.cost, solutions[0].cost);
        }
    }
}

#[cfg(feature = "clp")]
#[test]
fn regions_and_districts_give_the_same_near_optimal_design_on_every_run() {
    let network = clustered(&mut Rng::with_seed(15), 700);
    let run = || solved(&network, &Options::new(Mode::EcssFull, 3)).unwrap();
    let (first, second) = (run(), run());
    assert_eq!(first.selection, second.selection);
    assert!(first.cost < 1.03 * first.lp_bound && first.paper_cost > 1.1 * first.lp_bound);
}

#[cfg(feature = "clp")]
#[test]
fn refine_finds_the_backbone_between_tight_clusters() {
    let mut rng = Rng::with_seed(16);
    for _ in 0..4 {
        let network = clusters(&mut rng, 48, 6, 0.3);
        let options = Options::new(Mode::EcssFull, 3);
        let refined = solved(&network, &options).unwrap();
        let exact = solved(&network, &options.effort(Effort::Exact)).unwrap();
        assert!(refined.cost <= 1.01 * exact.cost, "{} {}", refined.cost, exact.cost);
    }
}

#[cfg(feature = "clp")]
#[test]
fn a_large_design_of_free_links_keeps_no_spare_one() {
    // A design on n nodes that has no spare link has at most k(n-1) of them.
    let network = repriced(&multigraph(&mut Rng::with_seed(17), 900, 5400, 0.0), |_| 0.0);
    for (mode, k) in [(Mode::EcssFull, 2), (Mode::Ecsm, 3)] {
        let solution = solved(&network, &Options::new(mode, k)).unwrap();
        let links: Vec<_> = solution.selection.iter().collect();
        assert!(links.iter().map(|link| link.1).sum::<u32>() <= k * 899);
        for &(spare, _) in links.iter().step_by(40) {
            let mut rest = Network::new(900).unwrap();
            for &(id, copies) in &links {
                let link = network.links()[id.index()];
                for _ in u32::from(id == spare)..copies {
                    rest.add_link(link.source, link.target, 0.0).unwrap();
                }
            }
            assert!(
                solved(&rest, &Options::new(Mode::EcssFull, k).effort(Effort::Paper)).is_none()
            );
        }
    }
}
