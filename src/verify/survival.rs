//! Checks against requirements and failures: a design, a proof that there is none, and the terms of
//! a certificate.

use std::collections::HashMap;

use super::Faults;
use super::measure::NOT_A_CUT;
use crate::cuts;
use crate::network::{GroupId, LinkId, Network, NodeId, Selection};
use crate::options::Options;
use crate::outcome::{Breach, Crossing, PricedDemand};
use crate::spec::{Compiled, Loaded, Shortfall, Spec, SpecError};

/// Failures that disconnect pairs which a selection should protect; empty only if it is valid.
pub fn breaches(
    network: &Network,
    options: &Options,
    selection: &Selection,
) -> Result<Vec<Breach>, SpecError> {
    let spec = Spec::new(network, options);
    Ok(breaches_of(&spec, &spec.compile()?, selection))
}

/// The same, for a requirement that is compiled already.
pub fn breaches_of(spec: &Spec, compiled: &Compiled, selection: &Selection) -> Vec<Breach> {
    let graph = compiled.loaded(spec, |link| selection.copies(LinkId(link as u32)));
    let demands = &compiled.demands;
    let mut found = demands.shortfalls(&graph);
    found.sort_by_key(|it| (it.nodes.len(), it.side.len()));
    let mut incident = vec![Vec::new(); if found.is_empty() { 0 } else { demands.nodes }];
    for (id, link) in (0..).zip(&graph).filter(|it| it.1.weight > 0.0 && !found.is_empty()) {
        incident[link.u as usize].push((link.v, id));
        incident[link.v as usize].push((link.u, id));
    }
    let breach = |Shortfall { pair, need, mut side, mut nodes, groups }| {
        side.sort_unstable();
        nodes.sort_unstable();
        let lost = [nodes.clone(), demands.lost_nodes(&groups)].concat();
        side.retain(|node| !lost.contains(node));
        let mut links = Vec::new();
        for &(other, id) in side.iter().flat_map(|&node| &incident[node as usize]) {
            let Loaded { weight, risk, .. } = graph[id as usize];
            if side.binary_search(&other).is_err()
                && !lost.contains(&other)
                && !demands.hits(&groups, risk)
            {
                links.extend(std::iter::repeat_n(LinkId(id), weight as usize));
            }
        }
        links.sort_unstable();
        let ids = |nodes: Vec<u32>| nodes.into_iter().map(NodeId).collect();
        let groups = groups.into_iter().map(GroupId).collect();
        Breach {
            pair: pair.map(NodeId),
            requirement: need,
            side: ids(side),
            nodes: ids(nodes),
            groups,
            links,
        }
    };
    found.into_iter().map(breach).collect()
}

/// Checks a design against its requirement.
pub(super) fn check_design(
    faults: &mut Faults,
    spec: &Spec,
    compiled: &Compiled,
    selection: &Selection,
) {
    let has_forced = compiled.forced.iter().all(|&link| selection.copies(LinkId(link)) > 0);
    faults.require(
        has_forced && breaches_of(spec, compiled, selection).is_empty(),
        "some failures disconnect a pair of nodes that must survive them",
    );
}

/// Checks by the definition alone that the failures disconnect the pair, with every link bought.
pub(super) fn check_breach(faults: &mut Faults, spec: &Spec, breach: &Breach) {
    let Breach { pair, requirement, side, nodes, groups, links } = breach;
    let network = spec.network;
    let groups: Vec<_> = groups.iter().map(|it| network.risk_groups().get(it.index())).collect();
    let Some(groups) = groups.into_iter().collect::<Option<Vec<_>>>() else {
        return faults.require(false, "the breach names a group that is not in the network");
    };
    faults.count("the pair's requirement", (*requirement).into(), spec.between(*pair).into());
    let count = nodes.len() + groups.len() + links.len();
    faults.require(
        count < *requirement as usize,
        "the breach has more failures than the pair is required to survive",
    );
    let is_allowed = (nodes.is_empty() || spec.failures.nodes)
        && (groups.is_empty() || spec.failures.groups)
        && (links.is_empty() || !spec.multiplies);
    faults.require(is_allowed, "the breach has a kind of failure that was not asked for");

    let (mut is_down, mut is_cut) =
        (vec![false; network.node_count()], vec![false; network.link_count()]);
    let down = nodes.iter().chain(groups.iter().flat_map(|group| &group.nodes));
    down.for_each(|node| is_down.get_mut(node.index()).into_iter().for_each(|it| *it = true));
    let cut = links.iter().chain(groups.iter().flat_map(|group| &group.links));
    cut.for_each(|link| is_cut.get_mut(link.index()).into_iter().for_each(|it| *it = true));
    let is_up = |node: &NodeId| is_down.get(node.index()) == Some(&false);
    let inside: std::collections::HashSet<_> = side.iter().collect();
    let mut left = network
        .links()
        .iter()
        .zip(is_cut)
        .filter(|(link, is_cut)| !is_cut && is_up(&link.source) && is_up(&link.target));
    let is_apart = pair.iter().chain(side).all(is_up)
        && inside.len() == side.len()
        && inside.contains(&pair[0])
        && !inside.contains(&pair[1])
        && left.all(|(link, _)| inside.contains(&link.source) == inside.contains(&link.target));
    faults.require(
        is_apart,
        "the failures in the breach do not cut its side off from the rest of the network",
    );
}

/// A term of a certificate, with its lists in ascending order.
pub(super) struct Term {
    pub side: Vec<u32>,
    pub lost: Vec<u32>,
    pub groups: Vec<u32>,
    pub direction: Crossing,
    pub multiplier: f64,
    /// The copies that every valid design has across it.
    pub demand: u32,
}

/// Works out what each term's cut must hold.
pub(super) fn terms(
    compiled: &Compiled,
    stated: &[PricedDemand],
) -> Result<Vec<Term>, &'static str> {
    let demands = &compiled.demands;
    let scenarios: HashMap<_, _> =
        demands.scenarios.iter().map(|it| (&it.groups, &it.teams)).collect();
    let mut indexes = HashMap::new();
    let ascending = |mut list: Vec<u32>| {
        list.sort_unstable();
        list
    };
    let term = |stated: &PricedDemand| {
        let groups = ascending(stated.failed_groups.iter().map(|group| group.0).collect());
        let teams = *scenarios.get(&groups).ok_or(
            "the certificate assumes that some groups fail, but the options do not allow that",
        )?;
        let alone = stated.failed_nodes.iter().map(|node| node.0);
        if !alone.clone().all(|node| demands.can_fail.get(node as usize) == Some(&true)) {
            return Err(
                "the certificate assumes that a node fails, but the options do not allow that",
            );
        }
        let failures = (groups.len() + stated.failed_nodes.len()) as u32;
        let lost = ascending(alone.chain(demands.lost_nodes(&groups)).collect());
        let side = ascending(stated.nodes.iter().map(|node| node.0).collect());
        let is_lost = |node: &u32| lost.binary_search(node).is_ok();
        let is_inside = |node: &u32| side.binary_search(node).is_ok();

        let teams_of = indexes.entry(std::sync::Arc::as_ptr(teams)).or_insert_with(|| {
            let members = teams.iter().map(|team| (team.members.iter().map(|it| it.0), 0.0));
            cuts::Loads::new(demands.nodes, members)
        });
        let mut met = Vec::new();
        for &node in &side {
            met.extend(teams_of.sides_with(node).filter(|_| !is_lost(&node)).ok_or(NOT_A_CUT)?);
        }
        met.sort_unstable();
        met.dedup();
        let asked = met.into_iter().map(|team: u32| {
            let team = &teams[team as usize];
            let highest = |inside: bool| {
                let mut members = team.members.iter();
                members
                    .find(|it| is_inside(&it.0) == inside && !is_lost(&it.0))
                    .map_or(0, |it| it.1)
            };
            let need = highest(true).min(highest(false));
            let leaves_root = is_inside(&team.members[0].0) == (stated.direction == Crossing::Out);
            match stated.direction {
                Crossing::Both => need.saturating_sub(failures),
                _ => u32::from(
                    failures == 0 && (need > 1 || (need == 1 && team.is_rooted && leaves_root)),
                ),
            }
        });
        let demand = asked.max().unwrap_or(0);
        Ok(Term {
            side,
            lost,
            groups,
            direction: stated.direction,
            multiplier: stated.multiplier,
            demand,
        })
    };
    stated.iter().map(term).collect()
}

impl Term {
    /// Adds the multiplier to what a link across the cut earns: both ways, forwards or backwards.
    pub fn load(&self, compiled: &Compiled, link: usize, [u, v]: [u32; 2], loads: &mut [f64; 3]) {
        let is_lost = |node| self.lost.binary_search(&node).is_ok();
        if !(is_lost(u)
            || is_lost(v)
            || compiled.demands.hits(&self.groups, compiled.link_risks[link]))
        {
            let is_forward =
                self.side.binary_search(&u).is_ok() == (self.direction == Crossing::Out);
            let way =
                if self.direction == Crossing::Both { 0 } else { 1 + usize::from(is_forward) };
            loads[way] += self.multiplier;
        }
    }
}
