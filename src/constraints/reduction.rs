//! Contracting what is settled where nodes differ in their needs, in about linear time.
//!
//! It is exact where only links fail. Otherwise the ends of the open edges and of their groups stay
//! as they are, but a failure far from them may be overlooked: a solution must be checked again.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use crate::cuts::{self, Partition, Shrinker};
use crate::lp::{Edge, Problem};
use crate::spec::{Demands, Scenario, Team};

/// The demands and the edges of the residual problem, and the place in `edges` of each open one.
pub fn reduce(
    demands: &Demands,
    problem: &Problem,
    edges: &[Edge],
) -> (Demands, Vec<Edge>, Vec<u32>) {
    let is_open = |edge: &Edge| edge.u != edge.v && problem.room(edge) > 0;
    let groups_of = |edge: &Edge| demands.risks[edge.risk as usize].iter().map(|&g| g as usize);
    let mut is_near = vec![false; demands.group_nodes.len()];
    edges.iter().filter(|edge| is_open(edge)).flat_map(groups_of).for_each(|g| is_near[g] = true);
    let mut pinned = vec![false; demands.nodes];
    for edge in edges.iter().filter(|edge| is_open(edge) || groups_of(edge).any(|g| is_near[g])) {
        (pinned[edge.u as usize], pinned[edge.v as usize]) = (true, true);
    }
    for (nodes, is_near) in demands.group_nodes.iter().zip(&mut is_near) {
        *is_near |= nodes.iter().any(|&node| pinned[node as usize]);
        nodes.iter().for_each(|&node| pinned[node as usize] |= *is_near);
    }

    let only_links = demands.can_fail.is_empty() && is_near.is_empty();
    let is_far = |edge: &&Edge| only_links || !(pinned[edge.u as usize] || pinned[edge.v as usize]);
    let far = edges.iter().filter(is_far).map(|edge| edge.weighted(0.0));
    let classes = cuts::classes(demands.nodes, far, problem.k.into());
    let parts = follow(&classes, &pinned, &demands.scenarios[0].teams, edges);

    let (mut kept, mut places, mut settled) = (Vec::new(), Vec::new(), BTreeMap::new());
    for (place, edge) in (0..).zip(edges) {
        let (u, v) = (parts.of(edge.u), parts.of(edge.v));
        if u != v && is_open(edge) {
            kept.push(Edge { u, v, ..*edge });
            places.push(place);
        } else if u != v && edge.base > 0 {
            let base = settled.entry((u.min(v), u.max(v), edge.risk)).or_insert(0);
            *base = problem.k.min(*base + edge.base);
        }
    }
    let settled = settled.into_iter();
    kept.extend(settled.map(|((u, v, risk), base)| Edge { u, v, cost: 0.0, base, room: 0, risk }));

    // A part can fail unless it holds a whole class, or a node that could not.
    let mut can_fail = vec![true; if demands.can_fail.is_empty() { 0 } else { parts.count }];
    if !can_fail.is_empty() {
        let safe = (0..).zip(&demands.can_fail).filter(|it| !it.1).map(|it| it.0);
        let safe = safe.chain(classes.groups().into_iter().map(|class| class[0]));
        safe.for_each(|node| can_fail[parts.of(node) as usize] = false);
        let pins = (0..).zip(&demands.can_fail).filter(|it| pinned[it.0 as usize]);
        pins.for_each(|(node, &fails)| can_fail[parts.of(node) as usize] = fails);
    }
    let near_nodes = |(nodes, &is_near): (&Vec<u32>, &bool)| {
        nodes.iter().filter(|_| is_near).map(|&node| parts.of(node)).collect()
    };
    let group_nodes = demands.group_nodes.iter().zip(&is_near).map(near_nodes).collect();
    kept.iter().flat_map(groups_of).for_each(|group| is_near[group] = true);

    let mut shared = HashMap::new();
    let scenarios = demands.scenarios.iter();
    let scenarios = scenarios.filter(|it| it.groups.iter().all(|&group| is_near[group as usize]));
    let scenarios = scenarios.map(|Scenario { groups, teams }| {
        let teams = shared.entry(Arc::as_ptr(teams)).or_insert_with(|| Arc::new(on(&parts, teams)));
        Scenario { groups: groups.clone(), teams: teams.clone() }
    });
    let (nodes, scenarios, risks) = (parts.count, scenarios.collect(), demands.risks.clone());
    (Demands { nodes, can_fail, scenarios, group_nodes, risks }, kept, places)
}

/// The teams on the parts, each of which needs the most that one of its members does.
fn on(parts: &Partition, teams: &[Team]) -> Vec<Team> {
    let mut last_team = vec![usize::MAX; parts.count];
    let mapped = teams.iter().enumerate().filter_map(|(place, team)| {
        let mut members: Vec<_> = team.members.iter().map(|it| (parts.of(it.0), it.1)).collect();
        members.retain(|it| std::mem::replace(&mut last_team[it.0 as usize], place) != place);
        Team::of(members, team.is_rooted)
    });
    mapped.collect()
}

/// Merges classes further. One that is not pinned follows a neighbour that holds half of its weight,
/// if it needs nothing, or has no other neighbour, or that neighbour could as well follow it. All
/// that are left without an edge become one.
fn follow(classes: &Partition, pinned: &[bool], teams: &[Team], edges: &[Edge]) -> Partition {
    let (mut stays, mut is_member) = (vec![false; classes.count], vec![false; classes.count]);
    (0..).zip(pinned).for_each(|(node, &pin)| stays[classes.of(node) as usize] |= pin);
    for team in on(classes, teams) {
        stays[team.members[0].0 as usize] = true;
        team.members.iter().for_each(|member| is_member[member.0 as usize] = true);
    }
    let base = edges.iter().map(|edge| (classes.of(edge.u), classes.of(edge.v), edge.base.into()));
    let mut shrinker = Shrinker::new(classes.count, base);
    let mut due: Vec<u32> = (0..classes.count as u32).collect();
    while let Some(part) = due.pop() {
        if shrinker.part(part) != part || stays[part as usize] {
            continue;
        }
        let neighbours = shrinker.neighbours(part).to_vec();
        let is_leaf = neighbours.len() == 1;
        for (into, weight) in neighbours {
            let holds_half = |of: u32| 2.0 * weight >= shrinker.degree(of);
            let is_mutual = !stays[into as usize] && holds_half(into);
            if holds_half(part) && (!is_member[part as usize] || is_leaf || is_mutual) {
                is_member[into as usize] |= is_member[part as usize];
                shrinker.merge(part, into, weight);
                due.push(into);
                break;
            }
        }
    }
    let idle = classes.count as u32;
    let keys = (0..idle).map(|class| match shrinker.part(class) {
        part if !stays[part as usize] && shrinker.degree(part) == 0.0 => idle,
        part => part,
    });
    let mut parts = classes.clone();
    parts.coarsen(&Partition::by_key(keys.collect()));
    parts
}
