//! What the unit tests share.

use std::sync::Arc;

use proptest::test_runner::{Config, RngSeed};

use crate::constraints::EveryCut;
use crate::lp::{Edge, Problem};

/// The same `cases` cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// One side of every cut, as a bit mask.
pub fn all_sides(nodes: usize) -> impl Iterator<Item = u32> + Clone {
    1..1 << (nodes - 1)
}

/// A side as a bit mask.
pub fn mask(side: &[u32]) -> u32 {
    side.iter().map(|node| 1 << node).sum()
}

#[path = "../tests/solver/oracle.rs"]
mod oracle;

/// A random problem in which some edges have a base. It need not have a solution.
pub fn problem(rng: &mut fastrand::Rng, nodes: u32, edges: u32, k: u32, most_room: u32) -> Problem {
    let edge = |index: u32| {
        let (u, base) = (index % nodes, u32::from(rng.u8(..4) == 0));
        let (v, cost) = ((u + rng.u32(1..nodes)) % nodes, f64::from(rng.u8(10..20)));
        Edge { u, v, cost, base, room: most_room - base, risk: 0 }
    };
    let edges = Arc::new((0..edges).map(edge).collect());
    Problem { nodes: nodes as usize, edges, k, constraint: Arc::new(EveryCut), whole_costs: true }
}

/// The same problem with all its cuts listed, and those dropped whose base is within `slack` of k.
pub fn covering(problem: &Problem, slack: u32) -> oracle::Covering {
    let items = problem.edges.iter().map(|edge| oracle::Item {
        ends: (edge.u, edge.v),
        cost: edge.cost,
        built: edge.base,
        most: edge.base + problem.room(edge),
    });
    let demand = |_, built, _| if built + slack >= problem.k { 0 } else { problem.k };
    oracle::Covering::new(problem.nodes, items.collect(), demand)
}
