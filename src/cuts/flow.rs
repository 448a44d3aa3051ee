//! Maximum flows into a growing set of sinks.
//!
//! A search takes O(m) at worst. With whole weights, sending an amount takes at most that many
//! searches; wide paths go first, so a large amount takes far fewer.

use std::cell::Cell;

use super::{WeightedEdge, counts};
use crate::tolerance::{NOISE, WEIGHT};

/// A search starts afresh when this many arcs have brought nothing since its last path.
const PATIENCE: usize = 16;
/// Paths are sought that carry this share of what is wanted, while that is at least `WIDE`.
const WIDTH_STEP: f64 = 8.0;
const WIDE: f64 = 4.0;
/// Marks a source in `Flow::via`.
const NO_ARC: u32 = u32::MAX;

thread_local! {
    /// The arcs that this thread's searches have scanned. Only differences are ever read.
    static SCANNED: Cell<usize> = const { Cell::new(0) };
}

/// Runs `call`, which must stay on its thread, and tells how many arcs its flows scanned.
pub fn with_arcs_scanned<T>(call: impl FnOnce() -> T) -> (T, usize) {
    let before = SCANNED.get();
    (call(), SCANNED.get().wrapping_sub(before))
}

enum Change {
    Residual(u32, f64),
    Drain(u32, f64),
    Sink(u32),
}

/// A state that a [`Flow`] can return to.
#[derive(Clone, Copy)]
pub struct Checkpoint(usize);

/// A residual network. Searches are breadth-first from the sources and stop as soon as enough has
/// been sent, so their cost depends on the distance to the sinks and not on the graph's size.
///
/// Flow stays in place after a push. It does no harm to later pushes once its sources have become
/// sinks, since its net amount across any set without sinks is then zero; otherwise roll it back.
pub struct Flow {
    first: Vec<u32>,
    head: Vec<u32>,
    twin: Vec<u32>,
    residual: Vec<f64>,
    is_sink: Vec<bool>,
    /// For each node, the residual capacity of all its arcs into sinks.
    drain: Vec<f64>,
    /// Kept from the first checkpoint on.
    history: Option<Vec<Change>>,
    search: u64,
    seen_in: Vec<u64>,
    via: Vec<u32>,
    reached: Vec<u32>,
}

impl Flow {
    /// The network of a graph, with no sinks and no flow.
    pub fn new(nodes: usize, edges: impl Iterator<Item = WeightedEdge> + Clone) -> Self {
        Self::with_way_back(nodes, edges, 1.0)
    }

    /// The same for arcs, which lead only from their first end to their second.
    pub fn directed(nodes: usize, arcs: impl Iterator<Item = WeightedEdge> + Clone) -> Self {
        Self::with_way_back(nodes, arcs, 0.0)
    }

    fn with_way_back(
        nodes: usize,
        edges: impl Iterator<Item = WeightedEdge> + Clone,
        share: f64,
    ) -> Self {
        let edges = edges.filter(counts);
        let mut first = vec![0_u32; nodes + 1];
        for (u, v, _) in edges.clone() {
            first[u as usize + 1] += 1;
            first[v as usize + 1] += 1;
        }
        for node in 0..nodes {
            first[node + 1] += first[node];
        }
        let arcs = first[nodes] as usize;
        let (mut head, mut twin, mut residual) = (vec![0; arcs], vec![0; arcs], vec![0.0; arcs]);
        let mut next = first.clone();
        for (u, v, weight) in edges {
            let (out, back) = (next[u as usize], next[v as usize]);
            for (from, arc, to, other) in [(u, out, v, back), (v, back, u, out)] {
                next[from as usize] += 1;
                head[arc as usize] = to;
                twin[arc as usize] = other;
            }
            (residual[out as usize], residual[back as usize]) = (weight, share * weight);
        }
        Self {
            first,
            head,
            twin,
            residual,
            is_sink: vec![false; nodes],
            drain: vec![0.0; nodes],
            history: None,
            search: 0,
            seen_in: vec![0; nodes],
            via: vec![NO_ARC; nodes],
            reached: Vec::new(),
        }
    }

    fn arcs(&self, node: u32) -> std::ops::Range<usize> {
        self.first[node as usize] as usize..self.first[node as usize + 1] as usize
    }

    /// The weight at a node, while there is no flow.
    pub fn degree(&self, node: u32) -> f64 {
        self.residual[self.arcs(node)].iter().sum()
    }

    /// Makes `node` a sink.
    pub fn add_sink(&mut self, node: u32) {
        self.is_sink[node as usize] = true;
        self.record(Change::Sink(node));
        for arc in self.arcs(node) {
            let neighbour = self.head[arc];
            if !self.is_sink[neighbour as usize] {
                self.add_drain(neighbour, self.residual[self.twin[arc] as usize]);
            }
        }
    }

    /// Sends up to `limit` from `sources`, none of them a sink. If less can be sent, gives that
    /// amount, and [`Self::side`] is then a cut of that weight.
    pub fn shortfall(&mut self, sources: &[u32], limit: f64) -> Option<f64> {
        // Where much is wanted, wide paths go first: the shortest might each carry very little.
        let (mut wanted, mut width) = (limit, limit);
        while wanted > WEIGHT {
            width = width.min(wanted / WIDTH_STEP);
            let is_narrowest = width < WIDE;
            let sent = self.search_once(sources, wanted, if is_narrowest { NOISE } else { width });
            if sent == 0.0 {
                if is_narrowest {
                    return Some(limit - wanted);
                }
                width /= WIDTH_STEP;
            }
            wanted -= sent;
        }
        None
    }

    /// After a shortfall, the smallest side of a minimum cut around the sources.
    pub fn side(&self) -> &[u32] {
        &self.reached
    }

    /// Whether [`Self::side`] holds `node`.
    pub fn is_inside(&self, node: u32) -> bool {
        self.seen_in[node as usize] == self.search
    }

    /// Whether `node` is a sink.
    pub fn is_sink(&self, node: u32) -> bool {
        self.is_sink[node as usize]
    }

    /// The connectivity of two nodes, up to `limit`, in a network without sinks or flow.
    pub fn between(&mut self, u: u32, v: u32, limit: f64) -> f64 {
        let start = self.checkpoint();
        self.add_sink(v);
        let value = self.shortfall(&[u], limit).unwrap_or(limit);
        self.roll_back(start);
        value
    }

    /// Takes `amount` off the edges between two nodes, in a network without sinks or flow.
    pub fn weaken(&mut self, u: u32, v: u32, mut amount: f64) {
        for arc in self.arcs(u) {
            if self.head[arc] == v {
                let taken = amount.min(self.residual[arc]);
                self.residual[arc] -= taken;
                self.residual[self.twin[arc] as usize] -= taken;
                amount -= taken;
            }
        }
    }

    /// One breadth-first search over the arcs above `width`, which augments along every path that
    /// it meets. It goes on for as long as that pays: in a dense graph one search does it all.
    fn search_once(&mut self, sources: &[u32], wanted: f64, width: f64) -> f64 {
        self.search += 1;
        self.reached.clear();
        let mut sent = 0.0;
        for &source in sources {
            sent += self.visit(source, NO_ARC, wanted - sent);
        }
        let (mut next, mut scanned, mut patience) = (0, 0, usize::MAX);
        while next < self.reached.len() && scanned < patience && wanted - sent > WEIGHT {
            let arcs = self.arcs(self.reached[next]);
            next += 1;
            scanned += arcs.len();
            for arc in arcs {
                let node = self.head[arc] as usize;
                if self.seen_in[node] == self.search
                    || self.residual[arc] <= width
                    || self.is_sink[node]
                {
                    continue;
                }
                let amount = self.visit(node as u32, arc as u32, wanted - sent);
                if amount > 0.0 {
                    sent += amount;
                    patience = scanned + PATIENCE;
                    if wanted - sent <= WEIGHT {
                        break;
                    }
                }
            }
        }
        SCANNED.set(SCANNED.get().wrapping_add(scanned));
        sent
    }

    /// Adds a node to the search tree, and sends what the tree's path to it can still carry.
    fn visit(&mut self, node: u32, arc: u32, wanted: f64) -> f64 {
        self.seen_in[node as usize] = self.search;
        self.via[node as usize] = arc;
        self.reached.push(node);
        let mut amount = wanted.min(self.drain[node as usize]);
        let mut step = arc;
        while step != NO_ARC && amount > NOISE {
            amount = amount.min(self.residual[step as usize]);
            step = self.before(step);
        }
        if amount <= NOISE {
            return 0.0;
        }
        self.add_drain(node, -amount);
        step = arc;
        while step != NO_ARC {
            self.add_residual(step, -amount);
            self.add_residual(self.twin[step as usize], amount);
            step = self.before(step);
        }
        amount
    }

    fn before(&self, arc: u32) -> u32 {
        self.via[self.head[self.twin[arc as usize] as usize] as usize]
    }

    fn add_residual(&mut self, arc: u32, amount: f64) {
        self.record(Change::Residual(arc, self.residual[arc as usize]));
        self.residual[arc as usize] += amount;
    }

    fn add_drain(&mut self, node: u32, amount: f64) {
        self.record(Change::Drain(node, self.drain[node as usize]));
        self.drain[node as usize] += amount;
    }

    fn record(&mut self, change: Change) {
        if let Some(history) = &mut self.history {
            history.push(change);
        }
    }

    /// The present flow and sinks, to return to.
    pub fn checkpoint(&mut self) -> Checkpoint {
        Checkpoint(self.history.get_or_insert_default().len())
    }

    /// Undoes every push and sink since the checkpoint, to the last bit.
    pub fn roll_back(&mut self, to: Checkpoint) {
        for change in self.history.get_or_insert_default().drain(to.0..).rev() {
            match change {
                Change::Residual(arc, old) => self.residual[arc as usize] = old,
                Change::Drain(node, old) => self.drain[node as usize] = old,
                Change::Sink(node) => self.is_sink[node as usize] = false,
            }
        }
    }
}
