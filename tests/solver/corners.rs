//! Networks and options at the edge of what makes sense.

use std::sync::Arc;
use std::time::Duration;

use kecss_batch::{
    Effort, MAX_K, Mode, Network, NodeId, Options, OptionsError, Outcome, SolveError, solve,
};

use crate::cases::*;

fn ring(nodes: u32) -> Network {
    Network::from_edges(nodes as usize, (0..nodes).map(|u| (u, (u + 1) % nodes, 1.0))).unwrap()
}

#[test]
fn fewer_than_two_nodes_need_nothing() {
    for network in [Network::new(0).unwrap(), ring(1)] {
        let solution = solved(&network, &Options::default()).unwrap();
        assert_eq!((solution.cost, solution.connectivity, solution.optimal), (0.0, 0, true));
        assert_eq!(solution.selection.iter().count(), 0);
    }
}

#[test]
fn an_infeasible_network_comes_with_its_cut() {
    let spur =
        Network::from_edges(4, [(0, 1, 1.0), (1, 2, 1.0), (2, 0, 1.0), (2, 3, 1.0)]).unwrap();
    let cases = [(spur, Mode::EcssFull, 3, 1), (Network::new(2).unwrap(), Mode::Ecsm, 0, 0)];
    for (network, mode, node, links) in cases {
        let Ok(Outcome::Infeasible(proof)) = solve(&network, &Options::new(mode, 2)) else {
            panic!("{mode} is feasible");
        };
        assert_eq!((proof.cut.nodes, proof.cut.links), (vec![NodeId::new(node)], links));
    }
}

#[test]
fn an_odd_ring_has_its_known_optimum_at_any_k() {
    // All links but one take (k+1)/2 copies, and that one takes (k-1)/2.
    for k in [3, 5, 999, MAX_K - 1] {
        let solution =
            solved(&ring(9), &Options::new(Mode::Ecsm, k).effort(Effort::Exact)).unwrap();
        assert_eq!((solution.cost, solution.optimal), (f64::from(9 * (k + 1) / 2 - 1), true));
        assert_close(solution.lp_bound, 4.5 * f64::from(k));
    }
}

#[test]
fn the_petersen_graph_needs_eleven_links() {
    // It has no Hamiltonian cycle, though its LP is 10.
    let links = (0..5).flat_map(|u| [(u, (u + 1) % 5), (u, u + 5), (u + 5, (u + 2) % 5 + 5)]);
    let petersen = Network::from_edges(10, links.map(|(u, v)| (u, v, 1.0))).unwrap();
    let solution = solved(&petersen, &Options::new(Mode::EcssFull, 2)).unwrap();
    assert_eq!((solution.lp_bound, solution.lower_bound, solution.cost), (10.0, 11.0, 11.0));
}

#[test]
fn a_guarantee_of_nothing_is_flagged_and_refine_does_better() {
    let options = Options::new(Mode::Ecss, 2);
    let paper = solved(&ring(5), &options.clone().effort(Effort::Paper)).unwrap();
    assert_eq!(paper.selection.iter().count(), 0);
    assert!(paper.warnings.iter().any(|warning| warning.contains("`effort=\"refine\"`")));
    assert_eq!(solved(&ring(5), &options).unwrap().connectivity, 2);
}

#[test]
fn no_time_gives_no_design() {
    let options = Options::default();
    for stopped in
        [options.clone().time_limit(Duration::ZERO), options.cancel_on(Arc::new(true.into()))]
    {
        assert!(matches!(solve(&ring(5), &stopped), Ok(Outcome::TimedOut)));
    }
}

#[test]
fn any_time_limit_gives_a_valid_design_or_none() {
    let network =
        clustered(&mut fastrand::Rng::with_seed(31), if cfg!(feature = "clp") { 90 } else { 12 });
    let options = Options::new(Mode::Ecsm, 3).effort(Effort::Exact);
    let best = solved(&network, &options).unwrap();
    for micros in (6..19).map(|power| 1 << power) {
        match solve(&network, &options.clone().time_limit(Duration::from_micros(micros))).unwrap() {
            Outcome::Solved(solution) => {
                assert!(solution.connectivity >= 3 && solution.cost <= solution.cost_ceiling);
                assert!(solution.lower_bound <= best.cost && best.lower_bound <= solution.cost);
                assert!(solution.optimal || solution.cut_short);
            }
            other => assert!(matches!(other, Outcome::TimedOut)),
        }
    }
}

#[test]
fn options_that_do_not_go_together_are_refused() {
    for (options, error) in [
        (Options::new(Mode::Ecsm, 0), OptionsError::KOutOfRange(0)),
        (Options::new(Mode::Ecsm, MAX_K + 1), OptionsError::KOutOfRange(MAX_K + 1)),
        (Options::new(Mode::Ecss, 1), OptionsError::KTooSmall(Mode::Ecss)),
        (Options::new(Mode::Budget, 2), OptionsError::BudgetMissing),
        (Options::new(Mode::Budget, 2).budget(-1.0), OptionsError::BadBudget(-1.0)),
        (Options::default().budget(1.0), OptionsError::BudgetUnused(Mode::Ecsm)),
        (Options::new(Mode::Ecss, 4).partial(true), OptionsError::PartialUnsupported(Mode::Ecss)),
    ] {
        assert_eq!(solve(&ring(3), &options).unwrap_err(), SolveError::Options(error));
    }
}
