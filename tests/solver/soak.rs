//! Every combination of options on awkward networks of 10 to 60 nodes: no valid input may end in
//! an error. `KECSS_SOAK=FIRST..LAST` runs other seeds.

use std::time::Duration;

use fastrand::Rng;
use kecss_batch::{Effort, Mode, Network, NodeId, Options, Outcome, Solver, solve};

use crate::definition::{add_risks, failures};

/// Clusters of points, some joined to the rest by one link or by none, with spurs, built links and
/// costs of one of several styles.
pub fn awkward(rng: &mut Rng, nodes: u32, style: Option<u8>) -> Network {
    let (pieces, spurs) = (rng.u32(1..5), rng.u32(..5) * rng.u32(..2));
    let (style, built) = (style.unwrap_or(rng.u8(..7)), [0.0, 0.0, 0.1, 0.5][rng.usize(..4)]);
    let (degree, ties) = (rng.usize(2..7), rng.u32(..7));
    let (core, width) = (nodes - spurs, [1.0, 30.0][rng.usize(..2)]);
    let centres: Vec<_> = (0..pieces).map(|_| (100.0 * rng.f64(), 100.0 * rng.f64())).collect();
    let around = |(x, y): (f64, f64)| (x + width * rng.f64(), y + width * rng.f64());
    let points: Vec<_> = centres.into_iter().cycle().take(nodes as usize).map(around).collect();
    let distance = |u: u32, v: u32| {
        let (a, b) = (points[u as usize], points[v as usize]);
        (a.0 - b.0).hypot(a.1 - b.1)
    };

    let mut ends = Vec::new();
    for u in 0..core {
        let mut near: Vec<u32> =
            (0..core).filter(|&v| v != u && v % pieces == u % pieces).collect();
        near.sort_by(|&a, &b| distance(u, a).total_cmp(&distance(u, b)));
        ends.extend(near.into_iter().take(degree).map(|v| (u.min(v), u.max(v))));
    }
    ends.sort_unstable();
    ends.dedup();
    ends.extend((0..ties * pieces).map(|_| (rng.u32(..core), rng.u32(..core))));
    ends.extend((core..nodes).map(|spur| (spur, rng.u32(..spur))));

    let mut network = Network::new(nodes as usize).unwrap();
    for (u, v) in ends {
        let cost = match style {
            0 => 1.0,
            1 => f64::from(rng.u8(..3)),
            2 => distance(u, v),
            3 => 10_f64.powf(18.0 * rng.f64() - 6.0),
            4 if rng.u8(..10) == 0 => 1e12,
            5 => 1e9 + f64::from(rng.u8(..)),
            _ => (100.0 * distance(u, v)).round() / 100.0,
        };
        let add = if rng.f64() < built { Network::add_existing_link } else { Network::add_link };
        add(&mut network, NodeId::new(u), NodeId::new(v), cost).unwrap();
    }
    network
}

/// Solves the case of one seed, and tells whether it had a design.
fn run(seed: u64) -> Result<bool, String> {
    let rng = &mut Rng::with_seed(seed);
    let modes = [Mode::Ecsm, Mode::EcssFull, Mode::Ecss, Mode::EcssNear, Mode::Budget];
    let (mode, partial) = (modes[seed as usize % 7 % 5], seed % 7 >= 5);
    let effort = [Effort::Paper, Effort::Refine, Effort::Exact][seed as usize % 3];
    // microlp is slow, so it gets few cases, and small ones.
    let is_microlp = seed.is_multiple_of(11) || Solver::default() == Solver::Microlp;
    let nodes = rng.u32(10..=if is_microlp { 14 } else { 60 });
    let mut network = awkward(rng, nodes, None);
    let least_k = if matches!(mode, Mode::Ecss | Mode::EcssNear) { 2 } else { 1 };
    let k = [1, 2, 2, 2, 3, 3, 4, 5][rng.usize(..8)].max(least_k);

    let mut options = Options::new(mode, k).effort(effort).partial(partial);
    if matches!(mode, Mode::Ecsm | Mode::EcssFull) && rng.bool() {
        let has_tiers = rng.bool() && !(partial && k > 2);
        add_risks(rng, &mut network, k, has_tiers);
        options =
            options.failures(failures(if effort == Effort::Paper { 0 } else { rng.u64(..4) }));
    }
    if mode == Mode::Budget {
        options = options.budget(rng.f64() * network.total_cost());
    }
    if is_microlp {
        options = options.solver(Solver::Microlp);
    }
    let options = options.time_limit(Duration::from_millis(250));
    match solve(&network, &options) {
        // The other engine would hide a fault of the first.
        Ok(Outcome::Solved(design)) if !is_microlp && design.certificate.is_none() => {
            Err(format!("seed {seed}: {:?}", design.warnings))
        }
        Ok(outcome) => Ok(matches!(outcome, Outcome::Solved(_))),
        Err(error) => Err(format!("seed {seed}: {error} for {options:?}")),
    }
}

/// The first `count` seeds, unless others are asked for.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    let Ok(seeds) = std::env::var("KECSS_SOAK") else { return 0..count };
    let (first, last) = seeds.split_once("..").unwrap();
    first.parse().unwrap()..last.parse().unwrap()
}

#[test]
fn no_valid_input_ends_in_an_error() {
    let results: Vec<_> = seeds(924).map(run).collect();
    let errors: Vec<_> = results.iter().filter_map(|result| result.as_ref().err()).collect();
    assert!(errors.is_empty(), "{errors:#?}");
    let solved = results.iter().filter(|result| **result == Ok(true)).count();
    assert!(2 * solved >= results.len(), "only {solved} cases had a design");
}
