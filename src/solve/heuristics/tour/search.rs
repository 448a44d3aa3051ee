//! Lin and Kernighan's search for a shorter ring, in steps of several edges as Helsgaun takes them.
//!
//! An exchange is only a list of nodes until it is known to pay, so a failed search leaves the ring
//! untouched.

use std::collections::VecDeque;
use std::mem::{replace, take};
use std::ops::RangeInclusive;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::graph::{Graph, Paths};
use super::ring::Ring;
use crate::geometry::{Pair, pair};

/// The links that a search tries at each node.
const CANDIDATES: usize = 5;
/// The links that one step adds, and the steps of one exchange.
const STEP: usize = 4;
const MOST_STEPS: usize = 10;
/// A kick changes the ring at the ends of random walks of this many links.
const WALK: RangeInclusive<usize> = 3..=15;
/// The work of trying a link, of checking an exchange for each of its nodes, and of moving a node.
const WORK: [u64; 3] = [12, 12, 3];

/// The costs of edges of a ring that are no links, but paths.
pub type Detours = FxHashMap<Pair, f64>;

/// What a search knows of a node.
#[derive(Clone, Copy, Default)]
struct Node {
    /// Its two neighbours in the ring, with the lengths of those edges.
    beside: [(u32, f64); 2],
    /// Its neighbours before the last kick. No exchange starts at those edges, which were tried.
    tried: Option<[u32; 2]>,
    /// How often it is in the exchange in hand.
    uses: u8,
    is_free: bool,
    is_due: bool,
}

/// A ring, and the nodes at which it may be shortened.
pub struct Search<'a> {
    pub ring: Ring,
    pub detours: Detours,
    /// It also counts the work of the search.
    pub paths: Paths<'a>,
    graph: &'a Graph,
    nodes: Vec<Node>,
    due: VecDeque<u32>,
    /// The nodes of the exchanges since the last kick.
    changed: Vec<u32>,
    /// The exchange in hand, as [`Ring::stays_whole`] takes it.
    chain: Vec<u32>,
    /// The best exchange of this step that leaves one ring, and its gain before the last link.
    best: (Vec<u32>, f64),
}

impl<'a> Search<'a> {
    /// Starts from a ring in a connected graph. Only edges between two `free` nodes will change.
    pub fn new(graph: &'a Graph, order: &[u32], free: &[u32], detours: Detours) -> Self {
        let (ring, paths) = (Ring::new(order.to_vec()), Paths::new(graph));
        let (nodes, (due, changed, chain, best)) =
            (vec![Node::default(); order.len()], Default::default());
        let mut search = Self { ring, detours, paths, graph, nodes, due, changed, chain, best };
        for &node in free {
            search.nodes[node as usize].is_free = true;
            search.look_around(node);
            search.nodes[node as usize].tried = Some(search.ring.beside(node));
        }
        search
    }

    /// Makes every edge of these nodes one at which to look for an exchange.
    pub fn doubt(&mut self, nodes: &[u32]) {
        nodes.iter().for_each(|&node| self.nodes[node as usize].tried = None);
        nodes.iter().for_each(|&node| self.make_due(node));
    }

    fn make_due(&mut self, node: u32) {
        if !replace(&mut self.nodes[node as usize].is_due, true) {
            self.due.push_back(node);
        }
    }

    fn look_around(&mut self, node: u32) {
        let graph = self.graph;
        let beside =
            self.ring.beside(node).map(|it| (it, graph.length(node, it, self.cost(node, it))));
        self.nodes[node as usize].beside = beside;
    }

    fn known_cost(&self, u: u32, v: u32) -> Option<f64> {
        let detour = || self.detours.get(&pair(u, v)).copied();
        self.graph.link(u, v).map(|link| link.cost).or_else(detour)
    }

    /// The cost of the link between two nodes, or else of a path.
    pub fn cost(&mut self, u: u32, v: u32) -> f64 {
        self.known_cost(u, v).unwrap_or_else(|| {
            self.paths.search(u, |node, _| node == v);
            *self.detours.entry(pair(u, v)).or_insert(self.paths.distance(v))
        })
    }

    /// Looks for an exchange at the next node that is due, and gives the saving; none if none is due.
    pub fn step(&mut self) -> Option<f64> {
        let node = self.due.pop_front()?;
        self.nodes[node as usize].is_due = false;
        let Node { beside, tried, .. } = self.nodes[node as usize];
        let mut edges =
            beside.into_iter().filter(|it| tried.is_none_or(|old| !old.contains(&it.0)));
        Some(edges.find_map(|(other, length)| self.shorten([node, other], length)).unwrap_or(0.0))
    }

    /// Reorders three stretches near a node by a double bridge, which no one exchange undoes, and
    /// makes the exchanges that follow from it. Keeps the outcome unless it is longer.
    pub fn kick(&mut self, node: u32, rng: &mut Rng) {
        let walk = rng.usize(WALK);
        let mut step = |node: u32, _| {
            let links = &self.graph.links[node as usize];
            links[rng.usize(..links.len().min(CANDIDATES))].to
        };
        let mut starts = [0, walk, walk, walk].map(|steps| (0..steps).fold(node, &mut step));
        starts.sort_unstable_by_key(|&it| self.ring.place(it));
        self.paths.work += WORK[0] * 3 * walk as u64;
        let [a, b, c, d] = starts.map(|it| [it, self.ring.beside(it)[1]]);
        self.hold(&[a, c, b, d].concat());
        let is_open =
            |&it: &u32| self.nodes[it as usize].is_free && self.nodes[it as usize].uses == 1;
        if !(self.chain.iter().all(is_open) && self.ring.stays_whole(&self.chain, 4)) {
            return;
        }
        let change = |(old, new): ([u32; 2], [u32; 2])| {
            self.cost(old[0], old[1]) - self.cost(old[0], new[1])
        };
        let mut saving: f64 = [(a, c), (c, a), (b, d), (d, b)].map(change).iter().sum();
        self.ring.keep();
        self.exchange();
        saving += std::iter::from_fn(|| self.step()).sum::<f64>();
        if saving < 0.0 {
            self.ring.restore();
        }
        for node in take(&mut self.changed) {
            self.look_around(node);
            self.nodes[node as usize].tried = Some(self.ring.beside(node));
        }
    }

    /// Makes an exchange that starts by removing an edge of this length, if it finds one that pays.
    fn shorten(&mut self, edge @ [first, second]: [u32; 2], length: f64) -> Option<f64> {
        self.nodes[second as usize].is_free.then_some(())?;
        // Where the edge is a path, the exchange may close with one too. So a long edge shrinks by steps.
        let radius = self.detours.get(&pair(first, second)).copied().unwrap_or(0.0);
        self.paths.search(first, |_, distance| distance >= radius);
        self.best = (edge.to_vec(), length);
        for _ in 0..MOST_STEPS {
            let (chain, gain) = take(&mut self.best);
            self.hold(Some(&chain).filter(|it| !it.is_empty())?);
            if let Some(saving) = self.extend(gain, STEP) {
                let last = self.chain[self.chain.len() - 1];
                if self.known_cost(first, last).is_none() {
                    self.detours.insert(pair(first, last), self.paths.distance(last));
                }
                self.exchange();
                return Some(saving);
            }
        }
        None
    }

    fn hold(&mut self, chain: &[u32]) {
        self.chain.drain(..).for_each(|node| self.nodes[node as usize].uses = 0);
        self.chain.extend(chain);
        chain.iter().for_each(|&node| self.nodes[node as usize].uses += 1);
    }

    fn exchange(&mut self) {
        self.paths.work += WORK[2] * self.ring.exchange() as u64;
        for node in self.chain.clone() {
            self.look_around(node);
            self.make_due(node);
            self.changed.push(node);
        }
    }

    /// Whether the exchange in hand may not take the link from `u` to `v` next.
    fn is_barred(&self, u: u32, v: u32) -> bool {
        let Node { uses, is_free, .. } = self.nodes[v as usize];
        !is_free || (uses > 0 && self.chain.windows(2).any(|it| it == [u, v] || it == [v, u]))
    }

    fn stays_whole(&mut self) -> bool {
        self.paths.work += WORK[1] * self.chain.len() as u64;
        self.ring.stays_whole(&self.chain, self.chain.len())
    }

    /// Adds up to `depth` links, each with an edge that gives way to it, while the `gain` lasts. Gives
    /// the saving if the exchange in hand then closes to a shorter ring.
    fn extend(&mut self, gain: f64, depth: usize) -> Option<f64> {
        let (graph, first, last) = (self.graph, self.chain[0], self.chain[self.chain.len() - 1]);
        let beside = self.nodes[last as usize].beside.map(|it| it.0);
        for link in graph.links[last as usize].iter().take(CANDIDATES) {
            let (node, gain) = (link.to, gain - graph.length(last, link.to, link.cost));
            self.paths.work += WORK[0];
            if gain <= graph.noise || beside.contains(&node) || self.is_barred(last, node) {
                continue;
            }
            for (end, length) in self.nodes[node as usize].beside {
                let (gain, distance) = (gain + length, self.paths.distance(end));
                let is_best = self.best.0.is_empty() || gain > self.best.1;
                let is_of_use = depth > 1 || is_best || distance.is_finite();
                if !is_of_use || end == first || self.is_barred(node, end) {
                    continue;
                }
                self.chain.extend([node, end]);
                [node, end].iter().for_each(|&it| self.nodes[it as usize].uses += 1);
                self.paths.work += 3 * WORK[0];
                if distance.is_finite() {
                    let cost = self.known_cost(first, end).unwrap_or(distance);
                    let saving = gain - graph.length(first, end, cost);
                    if saving > graph.noise && self.stays_whole() {
                        return Some(saving);
                    }
                }
                if depth > 1 {
                    if let Some(saving) = self.extend(gain, depth - 1) {
                        return Some(saving);
                    }
                } else if is_best && self.stays_whole() {
                    self.best.0.clone_from(&self.chain);
                    self.best.1 = gain;
                }
                self.chain.truncate(self.chain.len() - 2);
                [node, end].iter().for_each(|&it| self.nodes[it as usize].uses -= 1);
            }
        }
        None
    }
}
