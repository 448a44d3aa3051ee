//! Requirements, node failures and shared risks against their definition.

use fastrand::Rng;
use kecss_batch::{
    Effort, Failures, LinkId, Mode, Network, NodeId, Options, Outcome, SolveError, SpecError, solve,
};

use crate::cases::*;
use crate::definition::{Case, add_risks, failures};
use crate::soak::seeds;

/// The seed's last digits go through every combination of options.
fn small_case(seed: u64) -> Case {
    let rng = &mut Rng::with_seed(seed);
    let [partial, has_tiers, multiplies] = [4, 8, 16].map(|bit| seed & bit > 0);
    let k = [1, 2, 2, 2, 3, 3, 4][rng.usize(..if partial && has_tiers { 4 } else { 7 })];
    let nodes = rng.u32(2..if multiplies { 6 } else { 8 });
    let links = if multiplies { rng.u32(nodes - 1..8) } else { rng.u32(nodes..14) };
    let built = [0.0, 0.0, 0.3][rng.usize(..3)];
    let mut network = multigraph(rng, nodes, links, built);
    add_risks(rng, &mut network, k, has_tiers);
    Case { network, k, failures: failures(seed), partial, multiplies }
}

#[test]
fn every_combination_equals_brute_force() {
    let (mut solved_cases, mut infeasible) = (0, 0);
    for seed in seeds(1024) {
        let case = small_case(seed);
        let optimum = case.optimum();
        (solved_cases, infeasible) =
            (solved_cases + optimum.iter().count(), infeasible + usize::from(optimum.is_none()));
        let has_theorem = case.failures == Failures::LINKS;
        let efforts = [Effort::Refine, Effort::Exact, Effort::Paper]
            .into_iter()
            .take(2 + usize::from(has_theorem));
        for (effort, &solver) in
            efforts.flat_map(|it| SOLVERS.iter().map(move |solver| (it, solver)))
        {
            let solution = solved(&case.network, &case.options().effort(effort).solver(solver));
            assert_eq!(solution.is_some(), optimum.is_some(), "seed {seed}: {case:?}");
            let (Some(solution), Some(optimum)) = (solution, optimum) else { continue };
            assert!(case.accepts(&copies(&case.network, &solution)), "seed {seed}: {case:?}");
            assert!(solution.lower_bound <= optimum * (1.0 + 1e-12), "seed {seed}: {case:?}");
            assert!(solution.optimal || effort != Effort::Exact, "seed {seed}: {case:?}");
            assert_eq!(solution.cost_ceiling.is_finite(), has_theorem, "seed {seed}");
            assert!(!solution.warnings.iter().any(|it| it.contains("trouble")), "seed {seed}");
            if solution.optimal {
                assert_close(solution.cost, optimum);
            }
        }
    }
    assert!(
        solved_cases > 5 * infeasible / 2 && infeasible > solved_cases / 20,
        "{solved_cases} {infeasible}"
    );
}

/// These are large enough to be pruned in batches, and improved in contracted regions.
#[cfg(feature = "clp")]
#[test]
fn large_designs_survive_by_the_definition_and_lie_near_their_bound() {
    for seed in [1, 3, 4, 5, 6] {
        let rng = &mut Rng::with_seed(seed);
        let mut network = crate::soak::awkward(rng, 520, Some(2));
        add_risks(rng, &mut network, 2, seed >= 4);
        let case =
            Case { network, k: 2, failures: failures(seed), partial: true, multiplies: seed == 5 };
        let solution = solved(&case.network, &case.options()).unwrap();
        assert!(case.accepts(&copies(&case.network, &solution)), "seed {seed}");
        assert!(
            solution.cost <= 1.1 * solution.lp_bound,
            "{} {}",
            solution.cost,
            solution.lp_bound
        );
    }
}

/// Two triangles that share node 0.
fn bow_tie() -> Network {
    let links = [(0, 1), (1, 2), (2, 0), (0, 3), (3, 4), (4, 0)];
    Network::from_edges(5, links.map(|(u, v)| (u, v, 1.0))).unwrap()
}

#[test]
fn an_infeasible_network_names_a_pair_and_the_failures() {
    let breach = |network: &Network, failures| {
        let options = Options::new(Mode::EcssFull, 2).failures(failures);
        let Ok(Outcome::Infeasible(proof)) = solve(network, &options) else {
            panic!("it has a design")
        };
        proof.breach.unwrap()
    };
    let mut network = bow_tie();
    let site = breach(&network, Failures::LINKS.and_nodes());
    assert_eq!((site.nodes, site.links, site.requirement), (vec![NodeId::new(0)], vec![], 2));
    assert_ne!(site.pair[0].index() <= 2, site.pair[1].index() <= 2);

    let duct = network.add_risk_group([0, 1].map(LinkId::new), []).unwrap();
    let cut = breach(&network, Failures::LINKS.and_groups());
    assert_eq!((cut.groups, cut.side), (vec![duct], vec![NodeId::new(1)]));
}

#[test]
fn what_cannot_be_planned_for_is_refused() {
    let refusal = |network: &Network, options: Options| match solve(network, &options) {
        Err(SolveError::Spec(error)) => error,
        other => panic!("{other:?}"),
    };
    let mut network = bow_tie();
    (0..300).for_each(|_| _ = network.add_risk_group([0, 1].map(LinkId::new), []));
    let options = Options::new(Mode::Ecsm, 3).failures(Failures::LINKS.and_groups());
    assert!(matches!(
        refusal(&network, options),
        SpecError::TooManyCombinations { groups: 300, .. }
    ));

    network.require(NodeId::new(1), 1).unwrap();
    assert_eq!(
        refusal(&network, Options::new(Mode::Ecsm, 3).partial(true)),
        SpecError::PartialAboveTwo(3)
    );
    assert_eq!(
        refusal(&network, Options::new(Mode::Ecss, 2)),
        SpecError::RequirementsUnsupported(Mode::Ecss)
    );
}
