//! Each analysis against its definition, on seeded random networks.

use fastrand::Rng;

use super::*;
use crate::network::GroupId;
use crate::options::Mode;
use crate::spec::Failures;

/// A sparse network with parallel links, loops, optional nodes, pairs and groups, and a selection.
fn random(seed: u64, most_nodes: u32, most_links: usize) -> (Network, Selection) {
    let mut rng = Rng::with_seed(seed);
    let nodes = rng.u32(2..=most_nodes);
    let count = rng.usize(nodes as usize - 1..=3 * nodes as usize).min(most_links);
    let highest = [1, 4, 1000][rng.usize(..3)];
    let links: Vec<_> = (1..=count as u32)
        .map(|at| {
            let source = if at < nodes { at } else { rng.u32(..nodes) };
            (source, rng.u32(..at.min(nodes)), f64::from(rng.u32(0..=highest)))
        })
        .collect();
    let mut network = Network::from_edges(nodes as usize, links).unwrap();
    let node = |rng: &mut Rng| NodeId::new(rng.u32(..nodes));
    if seed % 2 == 1 {
        (0..nodes).for_each(|_| network.require(node(&mut rng), rng.u32(..3) / 2).unwrap());
        network.require_pair(node(&mut rng), node(&mut rng), rng.u32(..2)).unwrap();
    }
    for _ in 0..rng.usize(..12) {
        let links: Vec<_> =
            (0..rng.u32(..5)).map(|_| LinkId::new(rng.u32(..count as u32))).collect();
        let nodes: Vec<_> = (0..rng.u32(..3)).map(|_| node(&mut rng)).collect();
        network.add_risk_group(links, nodes).unwrap();
    }
    let copies = (0..count).map(|_| [0, 2, 3].get(rng.usize(..16)).copied().unwrap_or(1));
    (network, Selection::new(copies.collect()))
}

fn ids(network: &Network) -> impl Iterator<Item = NodeId> + Clone {
    (0..network.node_count() as u32).map(NodeId::new)
}

fn is_required(network: &Network, node: NodeId) -> bool {
    network.requirement(node) != Some(0)
        || network.required_pairs().iter().any(|(ends, need)| *need > 0 && ends.contains(&node))
}

/// The least node in each node's component.
fn parts(network: &Network, is_up: impl Fn(LinkId) -> bool) -> Vec<usize> {
    let mut parts: Vec<usize> = (0..network.node_count()).collect();
    for (_, link) in (0..).zip(network.links()).filter(|(id, _)| is_up(LinkId::new(*id))) {
        let [a, b] = [link.source, link.target].map(|end| parts[end.index()]);
        parts.iter_mut().filter(|it| **it == a.max(b)).for_each(|it| *it = a.min(b));
    }
    parts
}

fn cut_off(network: &Network, selection: &Selection, element: Element) -> u64 {
    let group = |id: GroupId| &network.risk_groups()[id.index()];
    let is_down = |node| match element {
        Element::Route(_) => false,
        Element::Node(failed) => node == failed,
        Element::Group(id) => group(id).nodes.contains(&node),
    };
    let before = parts(network, |link| selection.copies(link) > 0);
    let after = parts(network, |id| {
        let link = network.links()[id.index()];
        let is_hit = match element {
            Element::Route(ends) => ends.contains(&link.source) && ends.contains(&link.target),
            Element::Node(_) => false,
            Element::Group(failed) => group(failed).links.contains(&id),
        };
        selection.copies(id) > 0 && !is_hit && !is_down(link.source) && !is_down(link.target)
    });
    let left = ids(network).filter(|&it| is_required(network, it) && !is_down(it));
    let left: Vec<usize> = left.map(NodeId::index).collect();
    let size = |node: usize| left.iter().filter(|&&it| after[it] == after[node]).count();
    let largest = |part| left.iter().filter(|&&it| before[it] == part).map(|&it| size(it)).max();
    (left.len() - (0..before.len()).filter_map(largest).sum::<usize>()) as u64
}

#[test]
fn single_failures_are_those_found_by_trying_each() {
    let mut found = [0; 3];
    for seed in 0..400 {
        let (network, selection) = random(seed, if seed % 10 < 2 { 40 } else { 10 }, 60);
        let mut elements: Vec<Element> = (network.links().iter())
            .map(|link| {
                Element::Route([link.source.min(link.target), link.source.max(link.target)])
            })
            .chain(ids(&network).map(Element::Node))
            .chain((0..network.risk_groups().len() as u32).map(GroupId::new).map(Element::Group))
            .collect();
        elements.sort();
        elements.dedup();
        let tried = elements.into_iter().map(|it| (it, cut_off(&network, &selection, it)));
        let mut expected: Vec<_> = tried.filter(|it| it.1 > 0).collect();
        expected.sort_by_key(|it| std::cmp::Reverse(it.1));
        let failures = single_failures(&network, &selection);
        let actual: Vec<_> = failures.iter().map(|it| (it.element, it.cut_off)).collect();
        assert_eq!(actual, expected, "seed {seed}");
        for (element, _) in actual {
            found[match element {
                Element::Route(_) => 0,
                Element::Node(_) => 1,
                Element::Group(_) => 2,
            }] += 1;
        }
    }
    assert!(found.iter().all(|&count| count > 300), "{found:?}");
}

/// Bellman and Ford's shortest way between the ends of a link, without that link.
fn way_round(network: &Network, selection: &Selection, failed: LinkId) -> Option<f64> {
    let ends = network.links()[failed.index()];
    let mut distances = vec![f64::INFINITY; network.node_count()];
    distances[ends.source.index()] = 0.0;
    let mut before = Vec::new();
    while before != distances {
        before.clone_from(&distances);
        for (id, _) in selection.iter().filter(|&(id, _)| id != failed) {
            let link = network.links()[id.index()];
            let (u, v) = (link.source.index(), link.target.index());
            distances[u] = distances[u].min(distances[v] + link.cost);
            distances[v] = distances[v].min(distances[u] + link.cost);
        }
    }
    Some(distances[ends.target.index()]).filter(|it| it.is_finite() && !ends.is_loop())
}

#[test]
fn the_longest_detour_is_the_one_found_by_trying_each_link() {
    for seed in 0..600 {
        let (mut network, mut selection) = random(seed, if seed % 10 < 2 { 60 } else { 12 }, 200);
        if seed % 20 == 0 {
            // Two hubs with more links than a search looks along.
            for node in 2..network.node_count() as u32 {
                let cost = f64::from(node * 37 % 101);
                network.add_link(NodeId::new(node % 2), NodeId::new(node), cost).unwrap();
            }
            selection = as_built(&network);
        }
        let ways = selection.iter().filter_map(|(link, _)| way_round(&network, &selection, link));
        let detour = longest_detour(&network, &selection);
        assert_eq!(detour.map(|it| it.cost), ways.reduce(f64::max), "seed {seed}");
        let own = detour.and_then(|it| way_round(&network, &selection, it.link));
        assert_eq!(own, detour.map(|it| it.cost), "seed {seed}");
    }
}

#[test]
fn the_longest_detour_of_a_dense_network_is_found_too() {
    for seed in 0..6 {
        let (mut rng, nodes) = (Rng::with_seed(seed), 38);
        let places: Vec<u32> = (0..nodes).map(|_| rng.u32(..1000)).collect();
        let mut links = Vec::new();
        for (u, v) in (0..nodes).flat_map(|u| (0..u).map(move |v| (u, v))) {
            let distance = places[u as usize].abs_diff(places[v as usize]);
            let noise = [0, 30, 3000][seed as usize % 3];
            let copies = [0, 2].get(rng.usize(..30)).copied().unwrap_or(1);
            links.extend((0..copies).map(|_| (u, v, f64::from(distance + rng.u32(..=noise)))));
        }
        // The worst detour may be that of a cheap link.
        links.extend([(0, nodes, 0.0), (1, nodes, 500.0)].into_iter().filter(|_| seed > 2));
        let network = Network::from_edges(nodes as usize + 1, links).unwrap();
        let all = as_built(&network);
        let ways = all.iter().filter_map(|(link, _)| way_round(&network, &all, link));
        let detour = longest_detour(&network, &all).unwrap();
        assert_eq!(Some(detour.cost), ways.reduce(f64::max), "seed {seed}");
        assert_eq!(Some(detour.cost), way_round(&network, &all, detour.link), "seed {seed}");
    }
}

fn by_every_outcome(network: &Network, selection: &Selection, down: &[f64]) -> f64 {
    let whole = parts(network, |link| selection.copies(link) > 0);
    let own: Vec<_> = ids(network).filter(|&it| network.requirement(it) != Some(0)).collect();
    let rows = network.required_pairs().iter().filter(|pair| pair.1 > 0).map(|pair| pair.0);
    let mut pairs: Vec<_> = own.windows(2).map(|it| [it[0], it[1]]).chain(rows).collect();
    let required = ids(network).filter(|&it| is_required(network, it));
    for u in required.clone() {
        let first = required.clone().find(|v| whole[u.index()] == whole[v.index()]);
        pairs.push([u, first.unwrap()]);
    }
    let outcome = |up: u32| {
        let is_up = |link: LinkId| up >> link.index() & 1 == 1;
        let parts = parts(network, is_up);
        let chances = (0..).map(LinkId::new).zip(down).map(|(link, down)| {
            let down = down.powi(selection.copies(link) as i32);
            if is_up(link) { 1.0 - down } else { down }
        });
        let is_apart = pairs.iter().any(|[u, v]| parts[u.index()] != parts[v.index()]);
        if is_apart { chances.product() } else { 0.0 }
    };
    (0..1 << down.len()).map(outcome).sum::<f64>().min(1.0)
}

#[test]
fn the_interval_holds_the_probability_whatever_the_work() {
    let mut inexact = 0;
    for seed in 0..240 {
        let (network, selection) = random(seed, 7, 12);
        let mut rng = Rng::with_seed(seed);
        let scale = [1.0, 0.1, 1e-6][rng.usize(..3)];
        let chance = |_| [0.0, 1.0].get(rng.usize(..40)).copied().unwrap_or(scale * rng.f64());
        let down: Vec<f64> = (0..network.link_count()).map(chance).collect();
        let expected = by_every_outcome(&network, &selection, &down);
        for work in [0, 500, 1000, 2000, 1 << 30] {
            let Interval { low, high } =
                availability::within(work, &network, &selection, |link| down[link.index()]);
            let is_exact = high - low <= 1e-7 * expected + 1e-200;
            let holds = low <= expected * (1.0 + 1e-12) && expected <= high;
            assert!(holds && (is_exact || work < 1 << 30), "seed {seed}: {low} {expected} {high}");
            inexact += usize::from(!is_exact);
        }
    }
    assert!(inexact > 50, "{inexact}");
}

#[test]
fn less_work_gives_a_wider_interval_around_the_same_probability() {
    for seed in 0..40 {
        let (network, _) = random(seed, 24, 44);
        let selection = as_built(&network);
        let down = |_| [0.3, 0.01][seed as usize / 2 % 2];
        let exact = probability_disconnected(&network, &selection, down);
        assert!(exact.high <= exact.low * (1.0 + 1e-7) + 1e-200, "seed {seed}");
        for work in [0, 20_000, 100_000] {
            let rough = availability::within(work, &network, &selection, down);
            assert!(rough.low <= exact.high && exact.low <= rough.high, "seed {seed}");
        }
    }
}

#[test]
fn a_long_ring_has_its_known_detour_and_probability() {
    let nodes = 20_000;
    let links = (0..nodes).map(|node| (node, (node + 1) % nodes, f64::from(2 + node % 7)));
    let network = Network::from_edges(nodes as usize, links).unwrap();
    let ring = as_built(&network);
    assert_eq!(single_failures(&network, &ring), []);
    assert_eq!(longest_detour(&network, &ring).unwrap().cost, network.total_cost() - 2.0);
    let (down, count) = (1e-5_f64, f64::from(nodes));
    let expected = 1.0 - (1.0 - down).powf(count - 1.0) * (1.0 - down + count * down);
    let Interval { low, high } = probability_disconnected(&network, &ring, |_| down);
    assert!(low <= expected && expected <= high && high < low * 1.000_001);
}

/// Whether the `failed` units, or those and some of `units`, disconnect a pair that should survive them.
fn is_breached(spec: &Spec, links: &Selection, units: &[Unit], failed: &mut Vec<Unit>) -> bool {
    let network = spec.network;
    let groups: Vec<_> =
        failed.iter().filter_map(|it| it.group).map(|it| &network.risk_groups()[it]).collect();
    let is_down = |node| {
        failed.iter().any(|it| it.node == Some(node))
            || groups.iter().any(|it| it.nodes.contains(&node))
    };
    let is_spared = |id: LinkId| {
        let link = network.links()[id.index()];
        !(is_down(link.source)
            || is_down(link.target)
            || groups.iter().any(|it| it.links.contains(&id)))
    };
    let is_cut = |id| failed.iter().any(|it| it.link == Some(id));
    let ours = parts(network, |id| links.copies(id) > 0 && is_spared(id) && !is_cut(id));
    let full = parts(network, |id| is_spared(id) && (spec.multiplies || !is_cut(id)));
    let breaks = |u: NodeId, v: NodeId| {
        let (a, b) = (u.index(), v.index());
        let is_excused = is_down(u) || is_down(v) || (spec.partial && full[a] != full[b]);
        ours[a] != ours[b] && failed.len() < spec.between([u, v]) as usize && !is_excused
    };
    ids(network).any(|u| ids(network).any(|v| breaks(u, v)))
        || (failed.len() + 1 < spec.k.max(1) as usize
            && (0..units.len()).any(|next| {
                failed.push(units[next]);
                let is_breached = is_breached(spec, links, &units[next + 1..], failed);
                failed.pop();
                is_breached
            }))
}

#[derive(Clone, Copy, Default)]
struct Unit {
    link: Option<LinkId>,
    node: Option<NodeId>,
    group: Option<usize>,
}

#[test]
fn the_verdict_is_that_of_trying_every_set_of_failures() {
    let mut verdicts = [0; 2];
    for seed in 0..1500 {
        let mut rng = Rng::with_seed(seed);
        let (nodes, k) = (rng.u32(3..7), rng.u32(1..4));
        let mut network = Network::new(nodes as usize).unwrap();
        let node = |rng: &mut Rng| NodeId::new(rng.u32(..nodes));
        for _ in 0..rng.u32(nodes..4 * nodes) {
            let add = if rng.u32(..6) > 0 { Network::add_existing_link } else { Network::add_link };
            add(&mut network, node(&mut rng), node(&mut rng), 1.0).unwrap();
        }
        for _ in 0..rng.u32(..3) {
            let links = [(); 2].map(|()| LinkId::new(rng.u32(..nodes)));
            network.add_risk_group(links, rng.bool().then(|| node(&mut rng))).unwrap();
        }
        if rng.bool() {
            (0..3).for_each(|_| network.require(node(&mut rng), rng.u32(..k)).unwrap());
            network.require_pair(node(&mut rng), node(&mut rng), rng.u32(..=k)).unwrap();
        }
        let failures = Failures { nodes: rng.bool(), groups: rng.bool() };
        let mode = if rng.bool() { Mode::Ecsm } else { Mode::EcssFull };
        let options = Options::new(mode, k).failures(failures).partial(rng.bool());
        let audit = match audit(&network, &options) {
            Err(SpecError::PartialAboveTwo(_)) => continue,
            audit => audit.unwrap(),
        };
        let links = audit.links.iter().map(|(id, _)| Unit { link: Some(id), ..Unit::default() });
        let sites = ids(&network).map(|id| Unit { node: Some(id), ..Unit::default() });
        let groups =
            (0..network.risk_groups().len()).map(|id| Unit { group: Some(id), ..Unit::default() });
        let units =
            links.chain(sites.filter(|_| failures.nodes)).chain(groups.filter(|_| failures.groups));
        let (spec, units) = (Spec::new(&network, &options), units.collect::<Vec<_>>());
        let is_exposed = is_breached(&spec, &audit.links, &units, &mut Vec::new());
        assert_eq!(audit.is_protected, !is_exposed, "seed {seed}");
        verdicts[usize::from(is_exposed)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 300), "{verdicts:?}");
}
