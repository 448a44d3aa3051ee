//! The lower bound that multipliers on cuts prove.

use std::collections::{BTreeMap, HashMap};

use super::measure::{self, NOT_A_CUT};
use crate::cuts;
use crate::network::{Link, Network, NodeId, sum};
use crate::options::{Mode, Options};
use crate::outcome::Certificate;

const NO_BRIDGE: &str = "the certificate lists a link as a bridge, but it is not one";

/// The copies of a link that a design may hold. More than k never help.
pub fn capacity(link: &Link, mode: Mode, k: u32) -> f64 {
    match mode {
        _ if link.is_loop() => 0.0,
        Mode::Ecsm => k.into(),
        _ => 1.0,
    }
}

/// For any multipliers y ≥ 0, no design costs less than
///
/// Σ over cuts of y · (demand − existing links across) − Σ over links of room · max(0, load − cost),
///
/// where a link's load is the sum of y over the cuts that it crosses, and its room is the copies
/// that can be bought. A cut demands k; under partial protection, no more than it can hold.
///
/// Gives the bound, and by how much the rounding in this sum can have moved it.
pub fn bound(
    network: &Network,
    options: &Options,
    k: u32,
    certificate: &Certificate,
) -> Result<(f64, f64), &'static str> {
    let cuts = &certificate.cuts;
    let of_bridges = certificate.bridges.iter().map(|bridge| bridge.multiplier);
    if !cuts.iter().map(|cut| cut.multiplier).chain(of_bridges).all(|y| y.is_finite() && y >= 0.0) {
        return Err("a multiplier of the certificate is negative or not finite");
    }
    let loads = measure::index(network, cuts.iter().map(|cut| (&cut.nodes[..], cut.multiplier)))
        .ok_or(NOT_A_CUT)?;
    let capacity = |link: &Link| capacity(link, options.mode, k);
    let mut demands = vec![f64::from(k); cuts.len()];
    if options.partial {
        let full = network.links().iter().map(|l| (l.source.0, l.target.0, capacity(l)));
        let held = measure::weights(&loads, cuts.len(), full);
        demands.iter_mut().zip(held).for_each(|(demand, held)| *demand = demand.min(held));
    }
    let bridges = bridge_multipliers(network, certificate)?;
    let on_bridges = bridges.iter().map(|(&place, multiplier)| {
        let held = if options.partial { capacity(&network.links()[place]) } else { f64::MAX };
        multiplier * held.min(k.into())
    });
    let on_cuts = cuts.iter().zip(demands).map(|(cut, demand)| cut.multiplier * demand);
    let earned = sum(on_cuts.chain(on_bridges));
    let owed = sum(network.links().iter().enumerate().filter_map(|(place, link)| {
        let (u, v) = (link.source.0, link.target.0);
        let own = bridges.get(&place).copied().unwrap_or(0.0);
        (link.existing || own + loads.at_most(u, v) > link.cost).then(|| {
            let (load, built) = (own + loads.between(u, v), f64::from(link.existing));
            built * load + (capacity(link) - built).max(0.0) * (load - link.cost).max(0.0)
        })
    }));
    Ok((earned - owed, 16.0 * f64::EPSILON * (earned + owed)))
}

/// The multiplier of each bridge that the certificate names, by its place among the links.
fn bridge_multipliers(
    network: &Network,
    certificate: &Certificate,
) -> Result<BTreeMap<usize, f64>, &'static str> {
    let mut multipliers = BTreeMap::new();
    if certificate.bridges.is_empty() {
        return Ok(multipliers);
    }
    let links = network.links();
    let unordered = |[u, v]: [NodeId; 2]| [u.min(v), u.max(v)];
    let ends = |place: usize| unordered([links[place].source, links[place].target]);
    let bridges =
        cuts::bridges(network.node_count(), links.iter().map(|l| (l.source.0, l.target.0)));
    let places: HashMap<_, _> = bridges.iter().map(|it| (ends(it.place), it.place)).collect();
    for bridge in &certificate.bridges {
        let place = places.get(&unordered(bridge.ends)).ok_or(NO_BRIDGE)?;
        *multipliers.entry(*place).or_default() += bridge.multiplier;
    }
    Ok(multipliers)
}
