//! Requirements and failures by their definition, failure by failure. It shares no code with the
//! solver.

use fastrand::Rng;
use kecss_batch::{Failures, LinkId, Mode, Network, NodeId, Options};
use petgraph::unionfind::UnionFind;

/// A network, and what is asked of it.
#[derive(Debug)]
pub struct Case {
    pub network: Network,
    pub k: u32,
    pub failures: Failures,
    pub partial: bool,
    pub multiplies: bool,
}

/// Something that can fail: its nodes, its links, and as how many failures it counts.
type Unit = (Vec<usize>, Vec<usize>, u32);

/// Gives some of the nodes requirements up to `top`, and adds some pairs and groups.
pub fn add_risks(rng: &mut Rng, network: &mut Network, top: u32, has_tiers: bool) {
    let (nodes, links) = (network.node_count() as u32, network.link_count() as u32);
    let node = |rng: &mut Rng| NodeId::new(rng.u32(..nodes));
    if has_tiers {
        let (optional, pairs) = (rng.f64(), rng.u8(..3) * rng.u8(..2));
        for at in 0..nodes {
            let need = if rng.f64() < optional { 0 } else { rng.u32(1..=top) };
            if rng.u8(..8) > 0 {
                network.require(NodeId::new(at), need).unwrap();
            }
        }
        (0..pairs)
            .for_each(|_| network.require_pair(node(rng), node(rng), rng.u32(..=top)).unwrap());
    }
    for _ in 0..rng.u32(..=2 + nodes / 4).min(links) {
        let members: Vec<_> = (0..rng.u8(1..4)).map(|_| LinkId::new(rng.u32(..links))).collect();
        let sites: Vec<_> = (0..rng.u8(..2) * rng.u8(..3)).map(|_| node(rng)).collect();
        network.add_risk_group(members, sites).unwrap();
    }
}

/// One of the four choices of what can fail.
pub fn failures(choice: u64) -> Failures {
    ["links", "nodes", "groups", "nodes,groups"][choice as usize % 4].parse().unwrap()
}

impl Case {
    pub fn options(&self) -> Options {
        let mode = if self.multiplies { Mode::Ecsm } else { Mode::EcssFull };
        Options::new(mode, self.k).failures(self.failures).partial(self.partial)
    }

    fn need(&self, node: usize) -> u32 {
        self.network.requirement(NodeId::new(node as u32)).unwrap_or(self.k)
    }

    fn top(&self) -> u32 {
        let pairs = self.network.required_pairs().iter().map(|pair| pair.1);
        (0..self.network.node_count()).map(|node| self.need(node)).chain(pairs).max().unwrap()
    }

    /// Every link, as often as can help.
    pub fn everything(&self) -> Vec<u32> {
        vec![if self.multiplies { self.top().max(1) } else { 1 }; self.network.link_count()]
    }

    /// Whether the design with these copies is valid.
    pub fn accepts(&self, copies: &[u32]) -> bool {
        let used = copies.iter().enumerate().filter(|link| *link.1 > 0);
        let mut units: Vec<Unit> = used.map(|(link, &count)| (vec![], vec![link], count)).collect();
        let sites = (0..self.network.node_count()).filter(|_| self.failures.nodes);
        let first_shared = units.len();
        units.extend(sites.map(|node| (vec![node], vec![], 1)));
        for group in self.network.risk_groups().iter().filter(|_| self.failures.groups) {
            let nodes = group.nodes.iter().map(|node| node.index()).collect();
            units.push((nodes, group.links.iter().map(|link| link.index()).collect(), 1));
        }
        let mut sets = vec![(Vec::<usize>::new(), 0)];
        while let Some((set, count)) = sets.pop() {
            let failed: Vec<&Unit> = set.iter().map(|&at| &units[at]).collect();
            // With every link bought many times, the loss of some copies cuts nothing.
            let in_full = set.iter().filter(|&&at| at >= first_shared || !self.multiplies);
            if !self.survives(
                copies,
                &failed,
                &in_full.map(|&at| &units[at]).collect::<Vec<_>>(),
                count,
            ) {
                return false;
            }
            let later = set.last().map_or(0, |last| last + 1)..units.len();
            let larger = later.map(|at| ([&set[..], &[at]].concat(), count + units[at].2));
            let top = self.top();
            sets.extend(larger.filter(|set| set.1 < top));
        }
        true
    }

    fn survives(&self, copies: &[u32], failed: &[&Unit], in_full: &[&Unit], count: u32) -> bool {
        let is_down = |node: usize| failed.iter().any(|unit| unit.0.contains(&node));
        let pieces = |failed: &[&Unit], has: &dyn Fn(usize) -> bool| {
            let mut sets = UnionFind::<usize>::new(self.network.node_count());
            for (at, link) in self.network.links().iter().enumerate().filter(|link| has(link.0)) {
                let (u, v) = (link.source.index(), link.target.index());
                if !(is_down(u) || is_down(v) || failed.iter().any(|unit| unit.1.contains(&at))) {
                    sets.union(u, v);
                }
            }
            sets.into_labeling()
        };
        let ours = pieces(failed, &|link| copies[link] > 0);
        let full = if self.partial { pieces(in_full, &|_| true) } else { vec![0; ours.len()] };
        let is_fine = |u: usize, v: usize| {
            is_down(u) || is_down(v) || full[u] != full[v] || ours[u] == ours[v]
        };
        let mut first_in_piece = vec![None; ours.len()];
        let mut required =
            (0..ours.len()).filter(|&node| self.need(node) > count && !is_down(node));
        let mut pairs = self.network.required_pairs().iter().filter(|pair| pair.1 > count);
        required.all(|node| is_fine(node, *first_in_piece[full[node]].get_or_insert(node)))
            && pairs.all(|([u, v], _)| is_fine(u.index(), v.index()))
    }

    /// The cost of the cheapest valid design; none if there is none.
    pub fn optimum(&self) -> Option<f64> {
        let (mut copies, mut best) = (self.everything(), f64::INFINITY);
        self.accepts(&copies).then(|| self.descend(&mut copies, 0, 0.0, &mut best))?;
        Some(best)
    }

    fn descend(&self, copies: &mut [u32], next: usize, cost: f64, best: &mut f64) {
        let Some(link) = self.network.links().get(next) else { return *best = cost };
        let (built, most) = (u32::from(link.existing), copies[next]);
        for count in built..=most {
            copies[next] = count;
            let cost = cost + link.cost * f64::from(count - built);
            if cost < *best && (count == most || self.accepts(copies)) {
                self.descend(copies, next + 1, cost, best);
            }
        }
    }
}
