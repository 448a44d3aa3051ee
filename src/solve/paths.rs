//! Completing a design by shortest paths, for any constraint.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::lp::{CutDemand, Problem};
use crate::meter::Meter;

/// The work for each arc that a search looks at, and for each edge of the problem in a round.
const WORK_PER_ARC: usize = 30;
const WORK_PER_EDGE: usize = 5;

/// A problem's graph, ready for searches.
pub struct Paths<'a> {
    problem: &'a Problem,
    /// For each node, each neighbour with the edge to it.
    pub incident: Vec<Vec<(usize, usize)>>,
    /// The copies that each node needs.
    pub needs: Vec<u32>,
    /// For each node, the distance and the edge by which a search came; infinite between searches.
    labels: Vec<(f64, usize)>,
    /// All false between uses.
    inside: Vec<bool>,
}

impl<'a> Paths<'a> {
    /// Indexes the edges.
    pub fn new(problem: &'a Problem) -> Self {
        let mut incident = vec![Vec::new(); problem.nodes];
        for (index, edge) in problem.edges.iter().enumerate() {
            if edge.base + problem.room(edge) > 0 {
                incident[edge.u as usize].push((edge.v as usize, index));
                incident[edge.v as usize].push((edge.u as usize, index));
            }
        }
        let (needs, nodes) = (problem.constraint.needs(problem), problem.nodes);
        Self {
            problem,
            incident,
            needs,
            labels: vec![(f64::INFINITY, 0); nodes],
            inside: vec![false; nodes],
        }
    }

    /// A design from nothing, by these lengths of the edges.
    pub fn design(&mut self, length: impl Fn(usize) -> f64, meter: &Meter) -> Vec<u32> {
        let mut added = vec![0; self.problem.edges.len()];
        self.complete(&mut added, length, f64::INFINITY, meter);
        added
    }

    /// Adds a shortest path across each violated cut, round after round, until there is none. A round
    /// takes a separation, and a search from each cut's smaller side.
    ///
    /// It gives up, and says so, once the paths are `allowance` long in all.
    pub fn complete(
        &mut self,
        added: &mut [u32],
        length: impl Fn(usize) -> f64,
        mut allowance: f64,
        meter: &Meter,
    ) -> bool {
        loop {
            meter.spend(WORK_PER_EDGE * added.len());
            let mut cuts = self.problem.separate(&self.problem.support(added), meter);
            if cuts.is_empty() {
                return true;
            }
            cuts.sort_by_key(|cut| cut.side.len());
            for cut in &cuts {
                cut.side.iter().for_each(|&node| self.inside[node as usize] = true);
                let spent = self.cross(cut, added, &length, allowance, meter);
                cut.side.iter().for_each(|&node| self.inside[node as usize] = false);
                let Some(spent) = spent else { return false };
                allowance -= spent;
            }
        }
    }

    /// Unless the cut has enough by now, buys a shortest path from the design inside it to the design
    /// outside. Gives its length; none if no path is shorter than `allowance`.
    fn cross(
        &mut self,
        cut: &CutDemand,
        added: &mut [u32],
        length: impl Fn(usize) -> f64,
        allowance: f64,
        meter: &Meter,
    ) -> Option<f64> {
        let Self { problem, incident, needs, labels, inside } = self;
        let copies = |index: usize| problem.edges[index].base + added[index];
        let arcs =
            |node: usize| incident[node].iter().filter(|arc| cut.spares(&problem.edges[arc.1]));
        let side = cut.side.iter().map(|&node| node as usize);
        let across = side.clone().flat_map(arcs).filter(|arc| !inside[arc.0]);
        if across.map(|arc| f64::from(copies(arc.1))).sum::<f64>() >= cut.copies(problem) {
            return Some(0.0);
        }
        let is_in_design = |node: usize| needs[node] > 0 || arcs(node).any(|arc| copies(arc.1) > 0);
        let mut seen: Vec<usize> = side.filter(|&node| is_in_design(node)).collect();
        seen.iter().for_each(|&node| labels[node] = (0.0, usize::MAX));
        // Distances are not negative, so their bits sort as they do.
        let mut queue: BinaryHeap<_> = seen.iter().map(|&node| Reverse((0, node))).collect();
        let mut end = None;
        while let Some(Reverse((bits, node))) = queue.pop() {
            let distance = f64::from_bits(bits);
            if distance > labels[node].0 {
                continue;
            }
            if !inside[node] && is_in_design(node) {
                end = Some((node, distance));
                break;
            }
            meter.spend(WORK_PER_ARC * incident[node].len());
            for &(other, index) in
                arcs(node).filter(|a| added[a.1] < problem.room(&problem.edges[a.1]))
            {
                let further = distance + length(index);
                if further < labels[other].0.min(allowance) {
                    labels[other] = (further, index);
                    seen.push(other);
                    queue.push(Reverse((further.to_bits(), other)));
                }
            }
        }
        if let Some((mut node, _)) = end {
            while let Some(edge) = problem.edges.get(labels[node].1) {
                added[labels[node].1] += 1;
                node ^= (edge.u ^ edge.v) as usize;
            }
        }
        seen.into_iter().for_each(|node| labels[node].0 = f64::INFINITY);
        end.map(|end| end.1)
    }
}
