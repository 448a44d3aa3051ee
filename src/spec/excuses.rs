//! Partial protection: taking out of the demands what even the whole network cannot survive.
//!
//! After the groups of a scenario have failed, a pair that needs 1 is excused if it lies in two
//! pieces. A pair that needs 2 must be protected within each block on its way, from where it enters
//! to where it leaves. For a higher k, which all nodes then share, a design is valid exactly if each
//! link is bought or has ends that stay k-connected.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Demands, Loaded, Team};
use crate::cuts::{self, Member, MixedCuts, Partition, WeightedEdge, shuffled};

/// Rewrites the teams of each scenario for the `full` network. Gives the links that are forced.
pub fn apply(demands: &mut Demands, full: &[Loaded]) -> Vec<u32> {
    let mut forced = Vec::new();
    for place in 0..demands.scenarios.len() {
        let scenario = &demands.scenarios[place];
        let left: Vec<WeightedEdge> = demands.surviving(&scenario.groups, full).collect();
        let failed = scenario.groups.len() as u32;
        let mut teams = Vec::new();
        let mut is_changed = false;
        let mut edges_only = MixedCuts::of_edges(demands.nodes, left.iter().copied());
        let mut mixed = (!demands.can_fail.is_empty())
            .then(|| MixedCuts::of_nodes(&demands.can_fail, left.iter().copied()));
        let search = mixed.as_mut().unwrap_or(&mut edges_only);
        let pieces = cuts::components(demands.nodes, left.iter().copied());
        for team in scenario.teams.iter() {
            let members = demands.members(&scenario.groups, team);
            let need = members.get(1).map_or(0, |member| member.1);
            let mut survives = members.iter().all(|it| pieces.of(it.0) == pieces.of(members[0].0));
            if survives && need > 1 {
                search.sweep(&members, |_| survives = false);
            }
            is_changed |= !survives;
            if survives {
                teams.push(team.clone());
                continue;
            }
            let mut add = |nodes: Vec<u32>, need: u32, is_rooted| {
                let members = nodes.into_iter().map(|node| (node, need + failed));
                teams.extend(Team::of(members.collect(), is_rooted));
            };
            if need <= 2 {
                by_piece(&members, &pieces).for_each(|nodes| add(nodes, 1, team.is_rooted));
                if need == 2 {
                    by_block(&members, &pieces, demands.nodes, &left)
                        .for_each(|it| add(it, 2, false));
                }
            } else if demands.can_fail.is_empty() {
                let classes = cuts::classes(demands.nodes, left.iter().copied(), need.into());
                classes.groups().into_iter().for_each(|nodes| add(shuffled(nodes), need, false));
                let links = (0..).zip(&left).filter(|(_, link)| link.2 > 0.0);
                forced
                    .extend(links.filter(|(_, l)| classes.of(l.0) != classes.of(l.1)).map(|l| l.0));
            } else {
                for (link, &(u, v, _)) in (0..).zip(&left).filter(|(_, link)| link.2 > 0.0) {
                    let mut is_strong = true;
                    search.sweep(&[(u, need), (v, need)], |_| is_strong = false);
                    if is_strong { add(vec![u, v], need, false) } else { forced.push(link) }
                }
            }
        }
        if is_changed {
            demands.scenarios[place].teams = Arc::new(teams);
        }
    }
    forced.sort_unstable();
    forced.dedup();
    forced
}

/// The members in each piece, in their order.
fn by_piece(members: &[Member], pieces: &Partition) -> impl Iterator<Item = Vec<u32>> {
    let mut lists = BTreeMap::<u32, Vec<u32>>::new();
    members.iter().for_each(|&(node, _)| lists.entry(pieces.of(node)).or_default().push(node));
    lists.into_values()
}

/// For each block that is more than a single link, the nodes by which members that need 2 reach it.
fn by_block(
    members: &[Member],
    pieces: &Partition,
    nodes: usize,
    left: &[WeightedEdge],
) -> impl Iterator<Item = Vec<u32>> {
    let (mut behind, mut total) = (vec![0_u32; nodes], vec![0; pieces.count]);
    for &(node, _) in members.iter().filter(|member| member.1 >= 2) {
        behind[node as usize] = 1;
        total[pieces.of(node) as usize] += 1;
    }
    let classes = cuts::classes(nodes, left.iter().copied(), 2.0);
    let ends = left.iter().filter(|link| link.2 > 0.0).map(|link| (link.0, link.1));
    cuts::blocks(nodes, ends).into_iter().filter_map(move |cuts::Block { top, mut others }| {
        let is_bridge = classes.of(top) != classes.of(others[0]);
        others.retain(|&node| behind[node as usize] > 0);
        let below: u32 = others.iter().map(|&node| behind[node as usize]).sum();
        behind[top as usize] += below;
        others.extend((below < total[pieces.of(top) as usize]).then_some(top));
        (!is_bridge).then(|| shuffled(others))
    })
}
