//! Long chains of bridges, whose nested cuts must not be spelled out.

use fastrand::Rng;
use kecss_batch::{Effort, Mode, Network, NodeId, Options, SolveError, solve};

use crate::cases::*;

fn path(nodes: u32) -> Network {
    Network::from_edges(nodes as usize, (1..nodes).map(|u| (u - 1, u, f64::from(u % 7)))).unwrap()
}

#[test]
fn each_bridge_takes_k_copies_and_the_proof_stays_short() {
    for nodes in [300, 20_000] {
        let path = path(nodes);
        let solution = solved(&path, &Options::new(Mode::Ecsm, 3)).unwrap();
        assert_eq!(copies(&path, &solution), vec![3; path.link_count()]);
        assert_eq!((solution.lp_bound, solution.optimal), (3.0 * path.total_cost(), true));
        let cuts = solution.certificate.iter().flat_map(|it| &it.cuts);
        assert!(cuts.map(|cut| cut.nodes.len()).sum::<usize>() <= 250 * 251);
    }
}

/// Two small networks at the ends of a chain cost what enumeration gives for each, plus the chain.
#[test]
fn the_parts_that_a_chain_joins_add_up() {
    const CHAIN: u32 = 600;
    let mut rng = Rng::with_seed(9);
    for case in 0..24 {
        let (mode, k) =
            if case % 4 == 0 { (Mode::EcssFull, 1) } else { (Mode::Ecsm, rng.u32(1..5)) };
        let built = if case % 3 == 0 { 0.2 } else { 0.0 };
        let parts = [(); 2].map(|()| multigraph(&mut rng, 5, 9, built));
        let Some(lps) =
            parts.iter().map(|it| covering(it, mode, k, false).lp()).collect::<Option<Vec<_>>>()
        else {
            continue;
        };
        let mut network = Network::new(CHAIN as usize + 9).unwrap();
        let mut add = |u: usize, v: usize, cost, existing| {
            let add = if existing { Network::add_existing_link } else { Network::add_link };
            add(&mut network, NodeId::new(u as u32), NodeId::new(v as u32), cost).unwrap();
        };
        for (first, part) in [0, CHAIN as usize + 4].into_iter().zip(&parts) {
            for link in part.links() {
                add(
                    first + link.source.index(),
                    first + link.target.index(),
                    link.cost,
                    link.existing,
                );
            }
        }
        let (mut of_chain, mut per_copy) = (0.0, 0.0);
        for u in 4..CHAIN as usize + 4 {
            let (cost, existing) = (f64::from(rng.u8(..9)), rng.f64() < built);
            add(u, u + 1, cost, existing);
            of_chain += cost * f64::from(k - u32::from(existing));
            per_copy += cost;
        }

        let options = Options::new(mode, k).effort(Effort::Exact).partial(case % 5 == 0);
        let solution = solved(&network, &options).unwrap();
        let alone = parts.each_ref().map(|part| solved(part, &options).unwrap());
        parts.iter().zip(&alone).for_each(|(part, it)| check(part, mode, false, it));
        assert_close(solution.lp_bound, lps.iter().sum::<f64>() + of_chain);
        assert_close(solution.cost, alone[0].cost + alone[1].cost + of_chain);
        assert!(solution.optimal && solution.connectivity == u64::from(k));
        if mode == Mode::Ecsm {
            let paper = solved(&network, &options.effort(Effort::Paper)).unwrap();
            let raised = k + 2 + k % 2;
            let lp = |part| covering(part, mode, raised, false).lp().unwrap();
            let extra = per_copy * f64::from(raised - k);
            assert_close(paper.cost_ceiling, lp(&parts[0]) + lp(&parts[1]) + of_chain + extra);
            let chain = &copies(&network, &paper)[18..];
            assert!(chain.iter().all(|&copies| copies == raised), "{chain:?}");
        }
    }
}

#[test]
fn cuts_that_must_be_spelled_out_have_a_limit() {
    for options in
        [Options::new(Mode::EcssFull, 2).partial(true), Options::new(Mode::Budget, 2).budget(1.0)]
    {
        assert!(solved(&path(600), &options).is_some());
        assert_eq!(solve(&path(15_000), &options).unwrap_err(), SolveError::TooLarge);
    }
}
