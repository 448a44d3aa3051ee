//! Padberg and Rinaldi's shrinking: merging nodes that no light cut needs to separate.
//!
//! Each merge scans a bounded number of neighbours, so the time is about linear in the edges.

use std::collections::VecDeque;

use super::{Partition, WeightedEdge, counts};
use crate::tolerance::{NOISE, WEIGHT};

/// A part with more neighbours than this waits for them to join it. Scanning it after each merge
/// would be quadratic.
const MOST_NEIGHBOURS: usize = 48;
const END: u32 = u32::MAX;

/// A graph whose nodes are being merged into parts. A part is named by one of its nodes.
pub struct Shrinker {
    parent: Vec<u32>,
    /// Each part's edges. Their far ends may be out of date until the part is next tidied.
    adjacent: Vec<Vec<(u32, f64)>>,
    degree: Vec<f64>,
    size: Vec<u32>,
    next_member: Vec<u32>,
    last_member: Vec<u32>,
    slot: Vec<u32>,
}

impl Shrinker {
    /// Each node in a part of its own.
    pub fn new(nodes: usize, edges: impl Iterator<Item = WeightedEdge>) -> Self {
        let mut adjacent = vec![Vec::new(); nodes];
        let mut degree = vec![0.0; nodes];
        for (u, v, weight) in edges.filter(counts) {
            for (from, to) in [(u, v), (v, u)] {
                adjacent[from as usize].push((to, weight));
                degree[from as usize] += weight;
            }
        }
        Self {
            parent: (0..nodes as u32).collect(),
            adjacent,
            degree,
            size: vec![1; nodes],
            next_member: vec![END; nodes],
            last_member: (0..nodes as u32).collect(),
            slot: vec![END; nodes],
        }
    }

    /// The part that holds `node`.
    pub fn part(&mut self, mut node: u32) -> u32 {
        while self.parent[node as usize] != node {
            let grandparent = self.parent[self.parent[node as usize] as usize];
            self.parent[node as usize] = grandparent;
            node = grandparent;
        }
        node
    }

    /// The weight that leaves a part.
    pub fn degree(&self, part: u32) -> f64 {
        self.degree[part as usize]
    }

    /// The number of nodes in a part.
    pub fn size(&self, part: u32) -> usize {
        self.size[part as usize] as usize
    }

    /// The nodes of a part.
    pub fn members(&self, part: u32) -> impl Iterator<Item = u32> + '_ {
        std::iter::successors(Some(part), |&node| {
            Some(self.next_member[node as usize]).filter(|&next| next != END)
        })
    }

    /// The other parts that a part touches, each once, with the weight between them.
    pub fn neighbours(&mut self, part: u32) -> &[(u32, f64)] {
        let mut edges = std::mem::take(&mut self.adjacent[part as usize]);
        let mut kept = 0;
        for at in 0..edges.len() {
            let (other, weight) = (self.part(edges[at].0), edges[at].1);
            match self.slot[other as usize] {
                _ if other == part => {}
                END => {
                    self.slot[other as usize] = kept as u32;
                    edges[kept] = (other, weight);
                    kept += 1;
                }
                slot => edges[slot as usize].1 += weight,
            }
        }
        edges.truncate(kept);
        for &(other, _) in &edges {
            self.slot[other as usize] = END;
        }
        self.adjacent[part as usize] = edges;
        &self.adjacent[part as usize]
    }

    /// Merges part `from` into part `into`, which `weight` joins it to.
    pub fn merge(&mut self, from: u32, into: u32, weight: f64) {
        let (a, b) = (from as usize, into as usize);
        self.parent[a] = into;
        self.degree[b] += self.degree[a] - 2.0 * weight;
        self.size[b] += self.size[a];
        self.next_member[self.last_member[b] as usize] = from;
        self.last_member[b] = self.last_member[a];
        let mut moved = std::mem::take(&mut self.adjacent[a]);
        if moved.len() > self.adjacent[b].len() {
            std::mem::swap(&mut moved, &mut self.adjacent[b]);
        }
        self.adjacent[b].append(&mut moved);
    }

    /// Merges a part into a neighbour wherever `threshold`, or half of the part's weight, joins
    /// them: moving the part to that neighbour's side makes no light cut heavier.
    ///
    /// `may_move` is asked before each merge. A part that it refuses never moves again, nor is it
    /// asked about again.
    pub fn shrink(&mut self, threshold: f64, mut may_move: impl FnMut(&Self, u32) -> bool) {
        let nodes = self.parent.len();
        let mut queue: VecDeque<u32> = (0..nodes as u32).collect();
        let mut queued = vec![true; nodes];
        while let Some(part) = queue.pop_front() {
            if self.parent[part as usize] != part || !may_move(self, part) {
                continue;
            }
            let enough = (threshold - WEIGHT).min(self.degree(part) / 2.0 - NOISE);
            let neighbours = self.neighbours(part);
            let heaviest = neighbours.iter().copied().max_by(|a, b| a.1.total_cmp(&b.1));
            match heaviest {
                Some((into, weight)) if weight >= enough => {
                    for &(other, _) in neighbours {
                        if !std::mem::replace(&mut queued[other as usize], true) {
                            queue.push_back(other);
                        }
                    }
                    self.merge(part, into, weight);
                }
                _ => queued[part as usize] = neighbours.len() > MOST_NEIGHBOURS,
            }
        }
    }

    /// The parts, and the graph on them with parallel edges added up.
    pub fn finish(mut self) -> (Partition, Vec<WeightedEdge>) {
        let nodes = self.parent.len() as u32;
        let parts = Partition::by_key((0..nodes).map(|node| self.part(node)).collect());
        let mut edges = Vec::new();
        for part in 0..nodes {
            if self.parent[part as usize] == part {
                let later = self.neighbours(part).iter().filter(|&&(other, _)| other > part);
                edges.extend(later.map(|&(other, w)| (parts.of(part), parts.of(other), w)));
            }
        }
        (parts, edges)
    }
}
