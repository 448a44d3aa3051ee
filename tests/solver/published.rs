//! The guarantees of the published algorithms.

use fastrand::Rng;
use kecss_batch::{Effort, Mode, Network, Options, Solution};

use crate::cases::*;

const MODES: [Mode; 4] = [Mode::Ecss, Mode::EcssNear, Mode::Ecsm, Mode::EcssFull];

fn paper(mode: Mode, k: u32) -> Options {
    Options::new(mode, k).effort(Effort::Paper)
}

fn assert_guarantee(network: &Network, mode: Mode, k: u32, solution: &Solution) {
    let (wanted, odd) = (f64::from(k), k % 2 == 1);
    let (connectivity, ratio) = match mode {
        Mode::Ecss if odd => (k - 3, 1.0 - 1.0 / wanted),
        Mode::Ecss => (k - 2, 1.0),
        Mode::EcssNear => (k - 1, 1.5),
        Mode::Ecsm if odd => (k + 1, 1.0 + 3.0 / wanted),
        Mode::Ecsm => (k, 1.0 + 2.0 / wanted),
        _ => (k, 2.0),
    };
    assert_eq!(solution.guaranteed_connectivity, u64::from(connectivity));
    assert!(solution.connectivity >= connectivity.into());
    assert_close(solution.cost_ceiling, ratio * solution.lp_bound);
    assert!(solution.cost <= solution.cost_ceiling);
    assert!(solution.statistics.iterations as usize <= 2 * network.node_count());
}

#[test]
fn every_mode_keeps_its_guarantee_on_small_multigraphs() {
    let mut rng = Rng::with_seed(1);
    let mut feasible = 0;
    for case in 0..1200 {
        let (nodes, k, mode) = (rng.u32(2..8), rng.u32(2..7), MODES[case % 4]);
        let links = rng.u32(nodes..=nodes * (k + 1));
        let network = multigraph(&mut rng, nodes, links, 0.0);
        for &solver in SOLVERS {
            let solution = solved(&network, &paper(mode, k).solver(solver));
            assert_eq!(solution.is_some(), covering(&network, mode, k, false).lp().is_some());
            if let Some(solution) = solution {
                check(&network, mode, false, &solution);
                assert_guarantee(&network, mode, k, &solution);
                assert_eq!(solution.warnings.iter().filter(|w| w.contains("trouble")).count(), 0);
                feasible += 1;
            }
        }
    }
    assert!(feasible > 500 * SOLVERS.len());
}

#[cfg(feature = "clp")]
#[test]
fn clustered_points_reach_later_iterations_on_both_engines() {
    let mut rng = Rng::with_seed(2);
    let mut later = [0; 4];
    for case in 0..2400 {
        let (nodes, k, mode) = (rng.u32(12..40), rng.u32(2..7), MODES[case % 4]);
        let network = clustered(&mut rng, nodes);
        let solution = solved(&network, &paper(mode, k)).unwrap();
        assert_guarantee(&network, mode, k, &solution);
        if solution.statistics.iterations > 1 {
            later[case % 4] += 1;
            if later[case % 4] <= 10 {
                let other =
                    solved(&network, &paper(mode, k).solver(kecss_batch::Solver::Microlp)).unwrap();
                assert_guarantee(&network, mode, k, &other);
                assert_close(other.lp_bound, solution.lp_bound);
                assert_close(other.cost, solution.cost);
            }
        }
    }
    assert!(later.iter().all(|&count| count >= 5), "{later:?}");
}

#[test]
fn implicit_multiplication_equals_real_multiplication() {
    let mut rng = Rng::with_seed(3);
    let mut later = 0;
    for _ in 0..150 {
        let (nodes, k) = (rng.u32(6..20), rng.u32(1..7));
        let network = clustered(&mut rng, nodes);
        let raised = k + 2 + k % 2;
        let mut multiplied = Network::new(network.node_count()).unwrap();
        for link in network.links().iter().flat_map(|link| (0..raised).map(move |_| link)) {
            multiplied.add_link(link.source, link.target, link.cost).unwrap();
        }
        let implicit = solved(&network, &paper(Mode::Ecsm, k)).unwrap();
        let real = solved(&multiplied, &paper(Mode::Ecss, raised)).unwrap();
        let real_copies = copies(&multiplied, &real);
        let totals: Vec<u32> =
            real_copies.chunks(raised as usize).map(|c| c.iter().sum()).collect();
        assert_eq!(copies(&network, &implicit), totals);
        assert_close(implicit.cost_ceiling, real.lp_bound);
        later += usize::from(implicit.statistics.iterations > 1);
    }
    assert!(later > 0);
}

#[test]
fn a_budget_buys_the_largest_k_whose_lp_fits() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..200 {
        let nodes = rng.u32(3..7);
        let network = multigraph(&mut rng, nodes, 5 * nodes, 0.0);
        let budget = rng.f64() * network.total_cost();
        let Some(solution) = solved(&network, &paper(Mode::Budget, 2).budget(budget)) else {
            continue;
        };
        let lp = |k| covering(&network, Mode::Budget, k, false).lp();
        let best = (1..).take_while(|&k| lp(k).is_some_and(|lp| lp <= budget)).last().unwrap_or(0);
        assert_eq!((solution.k, solution.cost_ceiling), (best, budget));
        assert_eq!(solution.guaranteed_connectivity, u64::from(best.saturating_sub(2 + best % 2)));
        check(&network, Mode::Budget, false, &solution);
    }
}

#[test]
fn existing_links_and_partial_protection_keep_the_ceiling_that_is_proven() {
    let mut rng = Rng::with_seed(5);
    for case in 0..600 {
        let (nodes, k, mode) = (rng.u32(2..8), rng.u32(2..5), MODES[case % 4]);
        let links = rng.u32(1..=nodes * 4);
        let network = multigraph(&mut rng, nodes, links, 0.3);
        let partial = matches!(mode, Mode::Ecsm | Mode::EcssFull) && rng.bool();
        let Some(solution) = solved(&network, &paper(mode, k).partial(partial)) else { continue };
        check(&network, mode, partial, &solution);
        if mode == Mode::Ecsm {
            let raised = covering(&network, mode, k + 2 + k % 2, partial);
            assert_close(solution.cost_ceiling, raised.lp().unwrap());
        } else if !partial {
            assert_guarantee(&network, mode, k, &solution);
        }
    }
}
