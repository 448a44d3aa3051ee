//! Seeded networks, and the one checker that every answer goes through.

use fastrand::Rng;
use kecss_batch::{LinkId, Mode, Network, NodeId, Options, Outcome, Solution, Solver, solve};

use crate::oracle::{Covering, Item};

/// The engines of this build.
pub const SOLVERS: &[Solver] =
    if cfg!(feature = "clp") { &[Solver::Clp, Solver::Microlp] } else { &[Solver::Microlp] };

/// A multigraph with self-loops and parallel links. A share `built` of its links exist already.
pub fn multigraph(rng: &mut Rng, nodes: u32, links: u32, built: f64) -> Network {
    let mut network = Network::new(nodes as usize).unwrap();
    let style = rng.u8(..4);
    for link in 0..links {
        let u = link % nodes;
        let v = if rng.u8(..20) == 0 { u } else { (u + rng.u32(1..nodes)) % nodes };
        let cost = match style {
            0 => 1.0,
            1 => f64::from(rng.u8(..4)),
            2 => f64::from(rng.u32(1..10_000)) / 100.0,
            _ => 1.0 + rng.f64(),
        };
        let add = if rng.f64() < built { Network::add_existing_link } else { Network::add_link };
        add(&mut network, NodeId::new(u), NodeId::new(v), cost).unwrap();
    }
    network
}

/// Every pair of points in small clusters, at their distance. Such LPs are fractional.
pub fn clustered(rng: &mut Rng, nodes: u32) -> Network {
    let size = rng.u32(3..5);
    clusters(rng, nodes, size, 25.0)
}

/// Every pair of points in clusters of `size`, each `width` wide on a map 100 wide.
pub fn clusters(rng: &mut Rng, nodes: u32, size: u32, width: f64) -> Network {
    let mut centre = (0.0, 0.0);
    let place = |node: u32| {
        if node.is_multiple_of(size) {
            centre = (100.0 * rng.f64(), 100.0 * rng.f64());
        }
        (centre.0 + width * rng.f64(), centre.1 + width * rng.f64())
    };
    let points: Vec<(f64, f64)> = (0..nodes).map(place).collect();
    let link = |u: u32, v: u32| {
        let (a, b) = (points[u as usize], points[v as usize]);
        (u, v, (a.0 - b.0).hypot(a.1 - b.1))
    };
    let links = (0..nodes).flat_map(|u| (0..u).map(move |v| (u, v))).map(|(u, v)| link(u, v));
    Network::from_edges(nodes as usize, links).unwrap()
}

/// The same links at other costs.
pub fn repriced(network: &Network, mut cost: impl FnMut(f64) -> f64) -> Network {
    let end = |node: NodeId| node.index() as u32;
    let links = network.links().iter().map(|l| (end(l.source), end(l.target), cost(l.cost)));
    Network::from_edges(network.node_count(), links).unwrap()
}

/// The design, or none if the network is infeasible.
pub fn solved(network: &Network, options: &Options) -> Option<Solution> {
    match solve(network, options) {
        Ok(Outcome::Solved(solution)) => Some(*solution),
        Ok(Outcome::Infeasible(_)) => None,
        other => panic!("{other:?} for {options:?} on {network:?}"),
    }
}

pub fn copies(network: &Network, solution: &Solution) -> Vec<u32> {
    (0..network.link_count() as u32)
        .map(|link| solution.selection.copies(LinkId::new(link)))
        .collect()
}

#[track_caller]
pub fn assert_close(actual: f64, expected: f64) {
    assert!(
        (actual - expected).abs() <= 1e-7 * expected.abs() + 1e-9,
        "{actual} is not {expected}"
    );
}

/// Connectivity k in a mode. Under `partial`, a cut demands the most that any pair across it may
/// ask: the lower of k and the pair's connectivity in the network.
pub fn covering(network: &Network, mode: Mode, k: u32, partial: bool) -> Covering {
    let item = |link: &kecss_batch::Link| Item {
        ends: (link.source.index() as u32, link.target.index() as u32),
        cost: link.cost,
        built: (link.existing && !link.is_loop()).into(),
        most: if link.is_loop() {
            0
        } else if mode == Mode::Ecsm {
            k.max(1)
        } else {
            1
        },
    };
    let items: Vec<Item> = network.links().iter().map(item).collect();
    let nodes = network.node_count();
    if !partial {
        return Covering::new(nodes, items, |_, _, _| k);
    }
    let parts = |side: u32, (u, v): (u32, u32)| (side >> u ^ side >> v) & 1 == 1;
    let held =
        |side| items.iter().filter(|item| parts(side, item.ends)).map(|item| item.most).sum();
    let allowed =
        |pair| (1..1 << nodes).filter(|&side| parts(side, pair)).map(held).fold(k, u32::min);
    let pairs = (0..nodes as u32).flat_map(|u| (0..u).map(move |v| (u, v)));
    let pairs: Vec<_> = pairs.map(|pair| (pair, allowed(pair))).collect();
    Covering::new(nodes, items.clone(), |side, _, _| {
        pairs.iter().filter(|(pair, _)| parts(side, *pair)).map(|pair| pair.1).max().unwrap_or(0)
    })
}

/// Checks the figures of an answer against the enumeration of all cuts.
pub fn check(network: &Network, mode: Mode, partial: bool, solution: &Solution) {
    let copies = copies(network, solution);
    let meets = |k: u64| covering(network, mode, k as u32, false).accepts(&copies);
    assert!(meets(solution.connectivity) && !meets(solution.connectivity + 1));
    assert!(solution.connectivity >= solution.guaranteed_connectivity);

    let mut cost = 0.0;
    for (link, &copies) in network.links().iter().zip(&copies) {
        let built = u32::from(link.existing && !link.is_loop());
        assert!(copies >= built && (copies <= 1 || mode == Mode::Ecsm));
        cost += link.cost * f64::from(copies - built);
    }
    assert_close(solution.cost, cost);
    assert!(solution.cost <= solution.cost_ceiling * (1.0 + 1e-12));

    let covering = covering(network, mode, solution.k, partial);
    assert_close(solution.lp_bound, covering.lp().unwrap());
    assert!(!partial || covering.accepts(&copies));
}
