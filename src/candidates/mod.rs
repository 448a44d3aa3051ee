//! Proposes new links between nodes that have positions.
//!
//! A link is proposed between nodes that have none. A second link beside a built one protects
//! against fewer real failures, so it is proposed only where nothing else can reach k.

mod neighbours;

use std::collections::HashMap;

use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::coordinates::Coordinates;
use crate::cuts::{self, LightCut};
use crate::geometry::pair;
use crate::network::{Network, NodeId, Selection};
use crate::options::{MAX_K, Mode, Options};
use crate::outcome::Breach;
use crate::spec::Spec;
use crate::verify;
use neighbours::Neighbours;

/// Two nodes, the lower first.
pub type Pair = (u32, u32);

/// More links would be proposed than there is room for.
#[derive(Debug)]
pub struct TooMany;

/// Proposes links to each node's `nearest` neighbours, or with `None` to all nodes, and then the
/// shortest ones across each cut that is too weak for `options`, as far as there are any.
///
/// Every node must have a position. The pairs come in ascending order.
pub fn propose(
    network: &Network,
    coordinates: &Coordinates,
    nearest: Option<u32>,
    options: &Options,
    room: usize,
) -> Result<Vec<Pair>, TooMany> {
    let (nodes, spec) = (network.node_count(), Spec::new(network, options));
    let needs = (0..nodes as u32).map(|node| spec.need(NodeId(node)));
    // What every cut must have. Copies take a connected network to any k, and a budget finds its own.
    let k = match options.mode {
        Mode::Budget => 1,
        Mode::Ecsm => needs.min().unwrap_or(0).min(1),
        _ => needs.min().unwrap_or(0),
    };
    let others = nodes.saturating_sub(1);
    let degree = nearest.map_or(others, |nearest| others.min(nearest as usize));
    // Known before any work: the links that the degrees alone will take.
    let least = nodes as u64 * degree.max(others.min(k as usize)) as u64 / 2;
    if least.saturating_sub(network.link_count() as u64) > room as u64 {
        return Err(TooMany);
    }

    let mut plan = Plan::new(network, room);
    let neighbours = Neighbours::new(coordinates, nodes);
    for u in 0..nodes as u32 {
        if degree == others {
            let unlinked = (u + 1..nodes as u32).filter(|&v| !plan.taken.contains_key(&(u, v)));
            plan.proposed.extend(unlinked.map(|v| (u, v)));
        } else {
            for v in neighbours.of(u).take(degree) {
                plan.add_if(pair(u, v), None);
            }
        }
        plan.check_room()?;
    }
    let lacks_links = degree < others || others < k as usize;
    let may_breach =
        !spec.is_plain() && (lacks_links || network.links().iter().any(|it| it.existing));
    if lacks_links || may_breach {
        plan.taken.extend(plan.proposed.iter().map(|&pair| (pair, Taken::Offered)));
    }
    if lacks_links && k > 0 {
        plan.reinforce(&neighbours, k)?;
    }
    if may_breach {
        plan.mend(&neighbours, options)?;
    }
    plan.proposed.sort_unstable();
    Ok(plan.proposed)
}

/// What a pair of nodes has.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Taken {
    /// Only links that are built.
    Built,
    /// A link that can be bought.
    Offered,
}

struct Plan<'a> {
    network: &'a Network,
    taken: HashMap<Pair, Taken, FxBuildHasher>,
    proposed: Vec<Pair>,
    room: usize,
}

impl<'a> Plan<'a> {
    fn new(network: &'a Network, room: usize) -> Self {
        let mut taken = HashMap::default();
        for link in network.links() {
            let has = if link.existing { Taken::Built } else { Taken::Offered };
            let entry = taken.entry(pair(link.source.0, link.target.0)).or_insert(has);
            *entry = has.max(*entry);
        }
        Self { network, taken, proposed: Vec::new(), room }
    }

    /// Proposes `pair` if it has just this.
    fn add_if(&mut self, pair: Pair, has: Option<Taken>) {
        if self.taken.get(&pair).copied() == has {
            self.taken.insert(pair, Taken::Offered);
            self.proposed.push(pair);
        }
    }

    fn check_room(&self) -> Result<(), TooMany> {
        if self.proposed.len() > self.room { Err(TooMany) } else { Ok(()) }
    }

    /// Proposes the `count` shortest links from `side` to nodes that are up, and notes them in `added`.
    fn cross(
        &mut self,
        neighbours: &Neighbours,
        (side, inside): (&[u32], &[bool]),
        mut count: usize,
        is_up: impl Fn(u32) -> bool,
        added: &mut [Vec<u32>],
    ) {
        for has in [None, Some(Taken::Built)] {
            let is_open = |u, v| is_up(v) && self.taken.get(&pair(u, v)).copied() == has;
            for (u, v) in neighbours.shortest_across(side, inside, count, is_open) {
                self.add_if(pair(u, v), has);
                added[u as usize].push(v);
                added[v as usize].push(u);
                count -= 1;
            }
        }
    }

    /// Adds links until, with all of them bought, every pair survives the failures that it must, or
    /// no side that is cut off can get another. Each round checks the whole requirement once.
    fn mend(&mut self, neighbours: &Neighbours, options: &Options) -> Result<(), TooMany> {
        let (options, mut trial) = (options.clone().partial(false), self.network.clone());
        let copies = if options.mode == Mode::Ecsm { MAX_K } else { 1 };
        let (mut inside, mut tried) = (vec![false; trial.node_count()], 0);
        loop {
            for &(u, v) in &self.proposed[tried..] {
                trial.add_link(NodeId(u), NodeId(v), 0.0).map_err(|_| TooMany)?;
            }
            tried = self.proposed.len();
            let everything = Selection::full(&trial, copies);
            let mut added = vec![Vec::new(); inside.len()];
            // If the requirement is refused, the solver says so.
            for breach in verify::breaches(&trial, &options, &everything).unwrap_or_default() {
                let Breach { requirement, side, nodes, groups, links, .. } = &breach;
                let in_groups = groups.iter().flat_map(|it| &trial.risk_groups()[it.index()].nodes);
                let down: FxHashSet<u32> =
                    nodes.iter().chain(in_groups).map(|node| node.0).collect();
                let side: Vec<u32> = side.iter().map(|node| node.0).collect();
                side.iter().for_each(|&node| inside[node as usize] = true);
                let gained = side.iter().flat_map(|&u| &added[u as usize]);
                let gained = gained.filter(|&&v: &&u32| !inside[v as usize] && !down.contains(&v));
                let spare = (*requirement as usize)
                    .saturating_sub(nodes.len() + groups.len() + links.len());
                let lacking = spare.div_ceil(copies as usize).saturating_sub(gained.count());
                self.cross(
                    neighbours,
                    (&side, &inside),
                    lacking,
                    |v| !down.contains(&v),
                    &mut added,
                );
                side.iter().for_each(|&node| inside[node as usize] = false);
                self.check_room()?;
            }
            if self.proposed.len() == tried {
                return Ok(());
            }
        }
    }

    /// Adds links until no cut has fewer than `k`, or no such cut can get another.
    fn reinforce(&mut self, neighbours: &Neighbours, k: u32) -> Result<(), TooMany> {
        let nodes = self.network.node_count();
        let mut inside = vec![false; nodes];
        loop {
            let own = self.network.links().iter().map(|link| (link.source.0, link.target.0));
            let edges = own.chain(self.proposed.iter().copied()).map(|(u, v)| (u, v, 1.0));
            let light = cuts::light_cuts(nodes, edges, f64::from(k));
            // The links of this round, which the weights of its cuts do not count.
            let mut added = vec![Vec::new(); nodes];
            let before = self.proposed.len();
            for LightCut { side, weight } in light {
                side.iter().for_each(|&node| inside[node as usize] = true);
                let gained = side.iter().flat_map(|&u| &added[u as usize]);
                let gained = gained.filter(|&&v: &&u32| !inside[v as usize]).count();
                let lacking = (k as usize).saturating_sub(weight.round() as usize + gained);
                self.cross(neighbours, (&side, &inside), lacking, |_| true, &mut added);
                side.iter().for_each(|&node| inside[node as usize] = false);
                self.check_room()?;
            }
            if self.proposed.len() == before {
                return Ok(());
            }
        }
    }
}
