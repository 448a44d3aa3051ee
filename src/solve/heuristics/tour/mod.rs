//! Connectivity 2 as one ring through all nodes, which is often close to the best design. Its search
//! makes long exchanges, which no region can see. The work is in proportion to the nodes.

mod graph;
mod ring;
mod search;
mod start;
#[cfg(test)]
mod tests;

use fastrand::Rng;

use self::graph::{Graph, Link, Paths};
use self::search::{Detours, Search};
use super::{Heuristic, Level, dive};
use crate::geometry::pair;
use crate::lp::{Edge, Problem, Relaxation};
use crate::meter::{Halt, MILLISECOND, Meter};
use crate::solve::cutoff::Cutoff;
use crate::solve::shortlist::Shortlist;
use crate::tolerance::SAME_LIMIT;

/// Up to this many nodes, regions and a search of the whole do as well.
const SMALL: usize = 1000;
/// With up to this many edges for each node, a network seldom holds a good ring.
const SPARSE: usize = 3;
/// The edges of least reduced cost that the ring may use at each node.
const PER_NODE: usize = 10;
/// The work of all kicks for each node, which counts twice in the first so many nodes. The first
/// descent may take as much.
const WORK: u64 = MILLISECOND / 8;
const FIRST: usize = 3000;
/// The rounds of kicks, and those after which a ring is given up if it still leaves this share
/// of the design's gap.
const ROUNDS: u64 = 16;
const TRIAL: (u64, f64) = (4, 0.75);
/// Each round cuts the ring into an even number of stretches of up to about this many nodes, but into
/// no more than this many.
const STRETCH: usize = 10_000;
const MOST_STRETCHES: usize = 16;
/// Regions about halve the gap of a design, and find less in a ring. So a ring takes the place of the
/// design only if it leaves at most this share of the gap.
const WORTH_TAKING: f64 = 0.55;
/// An edge draws kicks by its reduced cost, and by this share of what the LP does not pay of it.
const UNPAID: f64 = 0.5;

/// Turns the design into a ring, and shortens that.
pub struct Tour;

impl Heuristic for Tour {
    fn applies(&self, problem: &Problem) -> bool {
        problem.k == 2
            && problem.nodes > SMALL
            && problem.edges.len() > SPARSE * problem.nodes
            && problem.constraint.demands_every_cut()
            && problem.base_graph().next().is_none()
            && !problem.is_large_and_tied()
    }

    fn run(&self, level: &mut Level) -> Result<(), Halt> {
        let Some(design) = level.design() else { return Ok(()) };
        let shortlist = level.shortlist(Cutoff::below(&level.problem, design.cost), PER_NODE);
        let (problem, meter) = (&shortlist.problem, level.context.meter);
        let (graph, doubts) = graph(&shortlist, &level.relaxation);
        let Some(mut ring) = Draft::of(&graph, &shortlist.narrow(&design.added), meter) else {
            return Ok(());
        };
        let share = |cost: f64| (cost - level.bound) / (design.cost - level.bound);
        for round in 0..ROUNDS {
            if round == TRIAL.0 && share(ring.cost()) > TRIAL.1 {
                return Ok(());
            }
            ring.kick(&doubts, round, meter);
        }
        let mut added = ring.design(problem);
        if !problem.accepts(&added) {
            dive::complete(problem, &mut added, level.context);
        }
        if share(problem.cost(&added)) <= WORTH_TAKING {
            level.offer(shortlist.widen(&added));
            level.work_ahead = problem.nodes as u64 * WORK;
        }
        Ok(())
    }
}

/// The edges of a shortlist as the LP ranks them, and how much each is in doubt.
fn graph(Shortlist { problem, x, .. }: &Shortlist, relaxation: &Relaxation) -> (Graph, Vec<f64>) {
    let (prices, edges) = (relaxation.prices(problem.nodes), &problem.edges);
    let reduced: Vec<f64> = edges.iter().map(|edge| edge.cost - prices.load(edge)).collect();
    let mut ranked: Vec<usize> = (0..edges.len()).collect();
    ranked.sort_by(|&a, &b| x[b].total_cmp(&x[a]).then(reduced[a].total_cmp(&reduced[b])));
    let mut links = vec![Vec::new(); problem.nodes];
    for index in ranked {
        let (Edge { u, v, cost, .. }, edge) = (edges[index], index as u32);
        links[u as usize].push(Link { to: v, edge, cost });
        links[v as usize].push(Link { to: u, edge, cost });
    }
    let penalty =
        |u| edges.first().map_or(0.0, |&any| prices.at_most(&Edge { u, v: u, ..any }) / 2.0);
    let penalties = (0..problem.nodes as u32).map(penalty).collect();
    let doubt = |at: usize| reduced[at].max(0.0) + UNPAID * edges[at].cost * (1.0 - x[at]).max(0.0);
    let graph = Graph { links, penalties, noise: SAME_LIMIT * relaxation.value };
    (graph, (0..edges.len()).map(doubt).collect())
}

/// A ring between two searches.
struct Draft<'a> {
    graph: &'a Graph,
    order: Vec<u32>,
    detours: Detours,
}

impl<'a> Draft<'a> {
    /// The ring of a design, after the exchanges that pay. None if it takes too much work to find one.
    fn of(graph: &'a Graph, design: &[u32], meter: &Meter) -> Option<Self> {
        let (mut paths, stop_at) = (Paths::new(graph), graph.links.len() as u64 * WORK);
        let order = start::first_ring(graph, design, &mut paths, stop_at);
        meter.spend(paths.work as usize);
        let order = order?;
        let mut search = Search::new(graph, &order, &order, Detours::default());
        search.doubt(&order);
        while search.paths.work < stop_at && meter.check().is_ok() && search.step().is_some() {
            search.ring.keep();
        }
        meter.spend(search.paths.work as usize);
        let order = search.ring.along([0, search.ring.beside(0)[1]]);
        Some(Self { graph, order, detours: search.detours })
    }

    fn edges(&self) -> impl Iterator<Item = (u32, u32)> {
        self.order.iter().copied().zip(self.order.iter().copied().cycle().skip(1))
    }

    fn cost(&self) -> f64 {
        let detour = |u, v| self.detours.get(&pair(u, v)).copied().unwrap_or(0.0);
        self.edges()
            .map(|(u, v)| self.graph.link(u, v).map_or_else(|| detour(u, v), |it| it.cost))
            .sum()
    }

    /// One round of kicks. Each stretch keeps its ends and its nodes, so the stretches can be searched
    /// side by side and still form one ring.
    fn kick(&mut self, doubts: &[f64], round: u64, meter: &Meter) {
        let (graph, nodes) = (self.graph, self.order.len());
        self.order.rotate_left(Rng::with_seed(round).usize(..nodes));
        let count = (2 * nodes.div_ceil(2 * STRETCH)).min(MOST_STRETCHES);
        let found = meter.each(count, |number, meter| {
            let (first, end) = (nodes * number / count, nodes * (number + 1) / count);
            let stretch = &self.order[first..end];
            let mut search = Search::new(graph, &self.order, stretch, self.detours.clone());
            let mut total = 0.0;
            let mut weigh = |edge: &[u32]| {
                let link = graph.link(edge[0], edge[1]);
                total += link.map_or_else(
                    || search.cost(edge[0], edge[1]) / 2.0,
                    |it| doubts[it.edge as usize],
                );
                total
            };
            let weights: Vec<f64> = stretch.windows(2).map(&mut weigh).collect();
            let rng = &mut Rng::with_seed(round << 8 | number as u64);
            let stop_at = (nodes + nodes.min(FIRST)) as u64 * WORK / ROUNDS / count as u64;
            while total > 0.0 && search.paths.work < stop_at && meter.check().is_ok() {
                let drawn = rng.f64() * total;
                search.kick(stretch[weights.partition_point(|&it| it < drawn)], rng);
            }
            meter.spend(search.paths.work as usize);
            let order = search.ring.along([self.order[(first + nodes - 1) % nodes], stretch[0]]);
            (order[1..=stretch.len()].to_vec(), search.detours)
        });
        self.order = found.iter().flat_map(|it| &it.0).copied().collect();
        let known = |(at, edge): (usize, (u32, u32))| {
            let (edge, number) = (pair(edge.0, edge.1), ((at + 1) * count - 1) / nodes);
            Some((edge, *found[number].1.get(&edge)?))
        };
        self.detours = self.edges().enumerate().filter_map(known).collect();
    }

    /// The links and paths of the ring, as far as there is room for their copies.
    fn design(&self, problem: &Problem) -> Vec<u32> {
        let (mut added, mut paths) = (vec![0; problem.edges.len()], Paths::new(self.graph));
        let mut add = |edge: u32| {
            let most = problem.room(&problem.edges[edge as usize]);
            added[edge as usize] = most.min(added[edge as usize] + 1);
        };
        for (u, v) in self.edges() {
            match self.graph.link(u, v) {
                Some(link) => add(link.edge),
                None => {
                    paths.search(u, |node, _| node == v);
                    paths.path(v).for_each(&mut add);
                }
            }
        }
        added
    }
}
