//! The lower bound that multipliers on cuts prove.

use std::collections::{BTreeMap, HashMap};

use super::measure::{self, Given};
use super::survival;
use crate::cuts;
use crate::geometry::Overloads;
use crate::network::{Link, Network, NodeId, sum};
use crate::options::{Mode, Options};
use crate::outcome::Certificate;
use crate::spec::Spec;
use crate::tolerance::SUM_ROUNDING;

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
    let sides = certificate.cuts.iter().map(|cut| (Given::Side(&cut.nodes), cut.multiplier));
    let thin = certificate.thin_cuts.iter().map(|cut| (Given::Links(&cut.links), cut.multiplier));
    let cuts: Vec<_> = sides.chain(thin).collect();
    let of_bridges = certificate.bridges.iter().map(|bridge| bridge.multiplier);
    let of_bridges = of_bridges.chain(certificate.demands.iter().map(|cut| cut.multiplier));
    if !cuts.iter().map(|cut| cut.1).chain(of_bridges).all(|y| y.is_finite() && y >= 0.0) {
        return Err("a multiplier in the certificate is negative or not finite");
    }
    let spec = Spec::new(network, options);
    match (spec.is_plain(), cuts.len() + certificate.bridges.len(), certificate.demands.len()) {
        (true, _, 0) => {}
        (false, 0, _) => return bound_on_demands(&spec, certificate),
        _ => {
            return Err("the certificate has terms that belong to a different kind of requirement");
        }
    }
    let loads = measure::index(network, cuts.iter().copied())?;
    let capacity = |link: &Link| capacity(link, options.mode, k);
    let mut demands = vec![f64::from(k); cuts.len()];
    // Among all pairs, every cut can hold k.
    if options.partial && network.unlisted().is_none() {
        let full = network.links().iter().map(|l| (l.source.0, l.target.0, capacity(l)));
        let held = measure::weights(&loads, cuts.len(), full);
        demands.iter_mut().zip(held).for_each(|(demand, held)| *demand = demand.min(held));
    }
    let bridges = bridge_multipliers(network, certificate)?;
    let on_bridges = bridges.iter().map(|(&place, multiplier)| {
        let held = if options.partial { capacity(&network.links()[place]) } else { f64::MAX };
        multiplier * held.min(k.into())
    });
    let on_cuts = cuts.iter().zip(demands).map(|(cut, demand)| cut.1 * demand);
    let earned = sum(on_cuts.chain(on_bridges));
    let owed = sum(network.links().iter().enumerate().filter_map(|(place, link)| {
        let (u, v) = (link.source.0, link.target.0);
        let own = bridges.get(&place).copied().unwrap_or(0.0);
        (link.existing || own + loads.at_most(u, v) > link.cost).then(|| {
            let (load, built) = (own + loads.between(u, v), f64::from(link.existing));
            built * load + (capacity(link) - built).max(0.0) * (load - link.cost).max(0.0)
        })
    }));
    let room = if options.mode == Mode::Ecsm { k.into() } else { 1.0 };
    let overloads = network.unlisted().map(|it| Overloads::new(&it.sites, &loads));
    let owed = owed + overloads.map_or(0.0, |it| room * network.unlisted_overload(&it, earned));
    Ok((earned - owed, SUM_ROUNDING * (earned + owed)))
}

/// The bound of the certificate's second set of multipliers, as [`bound`] gives that of the first.
pub fn stronger_bound(
    network: &Network,
    options: &Options,
    k: u32,
    certificate: &Certificate,
) -> Result<(f64, f64), &'static str> {
    if certificate.inequalities.is_empty() {
        return Ok((0.0, 0.0));
    }
    if options.partial || !Spec::new(network, options).is_plain() {
        return Err("the certificate has terms that belong to a different kind of requirement");
    }
    let capacity = if options.mode == Mode::Ecsm { k.into() } else { 1.0 };
    super::bound_of_inequalities(network, capacity, k, certificate)
}

/// The same sum for requirements and failures. A link earns nothing on a cut in which it has failed,
/// and on directed cuts it earns what the better of its two directions does. A link that every design
/// must buy counts as built, and its cost is added.
fn bound_on_demands(spec: &Spec, certificate: &Certificate) -> Result<(f64, f64), &'static str> {
    let compiled = spec
        .compile()
        .map_err(|_| "the result's options state a requirement that is not supported")?;
    let sides = certificate.demands.iter().map(|cut| (Given::Side(&cut.nodes), cut.multiplier));
    let index = measure::index(spec.network, sides)?;
    let terms = survival::terms(&compiled, &certificate.demands)?;
    let links = spec.network.links();
    let forced = compiled.forced.iter().map(|&link| links[link as usize].cost);
    let earned =
        sum(terms.iter().map(|term| term.multiplier * f64::from(term.demand)).chain(forced));
    let capacity = if spec.multiplies { f64::from(compiled.top) } else { 1.0 };
    let owed = sum(links.iter().enumerate().filter_map(|(place, link)| {
        let (u, v) = (link.source.0, link.target.0);
        let built =
            f64::from(link.existing || compiled.forced.binary_search(&(place as u32)).is_ok());
        (built > 0.0 || index.at_most(u, v) > link.cost).then(|| {
            let mut loads = [0.0; 3];
            index.for_each_parting(u, v, |at| terms[at].load(&compiled, place, [u, v], &mut loads));
            let load = loads[0] + loads[1].max(loads[2]);
            built * load + (capacity - built).max(0.0) * (load - link.cost).max(0.0)
        })
    }));
    Ok((earned - owed, SUM_ROUNDING * (earned + owed)))
}

/// The multiplier of each bridge that the certificate names, by its place among the links.
pub(super) fn bridge_multipliers(
    network: &Network,
    certificate: &Certificate,
) -> Result<BTreeMap<usize, f64>, &'static str> {
    let mut multipliers = BTreeMap::new();
    if certificate.bridges.is_empty() {
        return Ok(multipliers);
    } else if network.unlisted().is_some() {
        return Err(NO_BRIDGE);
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
