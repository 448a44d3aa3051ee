//! The frontier method: the edges are decided one by one, and outcomes that look alike from the
//! undecided rest are added up.
//!
//! The frontier is the nodes that have both decided and undecided edges. A state says which of them
//! are connected so far, and which of those classes hold a required node. Where there are too many
//! states, the least likely are dropped, and their probability widens the interval.

use rustc_hash::FxHashMap;

use super::{Block, Interval};
use crate::audit::graph::Graph;

/// A state has a byte for each frontier node: its class, with this bit if the class is required.
const REQUIRED: u8 = 0x80;
/// The classes must fit below that bit.
const WIDEST: usize = 126;
/// The steps that a state costs beside one for each of its nodes.
const OVERHEAD: usize = 32;
/// So many first nodes are tried for the narrowest order.
const STARTS: usize = 8;

/// Gives the interval, and the work that was spent, which is about `work` at most.
pub fn sweep(block: &Block, work: usize) -> (Interval, usize) {
    let graph = Graph::new(block.is_required.len(), &block.ends);
    let (nodes, mut spent) = (graph.node_count(), 0);
    let starts = (0..nodes).step_by(nodes.div_ceil(STARTS));
    let orders = starts.filter_map(|start| order(&graph, start as u32, work / 4, &mut spent));
    let Some((_, order)) = orders.min_by(|a, b| a.0.total_cmp(&b.0)) else {
        return (Interval { low: 0.0, high: 1.0 }, spent);
    };

    let mut open: Vec<usize> = (0..nodes as u32).map(|node| graph.arcs(node).len()).collect();
    let mut unseen = block.is_required.iter().filter(|&&it| it).count();
    let (mut frontier, mut states) = (Vec::new(), vec![(Box::<[u8]>::default(), 1.0_f64)]);
    let (mut failed, mut dropped, mut state) = (0.0, 0.0, Vec::new());
    for (done, &edge) in order.iter().enumerate() {
        let (ends, odds) = (block.ends[edge as usize], block.odds[edge as usize]);
        let mut entering = Vec::new();
        let places = ends.map(|end| {
            open[end as usize] -= 1;
            frontier.iter().position(|&node| node == end).unwrap_or_else(|| {
                let is_required = block.is_required[end as usize];
                unseen -= usize::from(is_required);
                entering.push(frontier.len() as u8 | if is_required { REQUIRED } else { 0 });
                frontier.push(end);
                frontier.len() - 1
            })
        });
        let mut leaving: Vec<_> =
            places.into_iter().filter(|&it| open[frontier[it] as usize] == 0).collect();
        leaving.sort_unstable_by(|a, b| b.cmp(a));

        let price = frontier.len() + OVERHEAD;
        let room = work.saturating_sub(spent) / (order.len() - done) / price;
        if states.len() > room {
            states.select_nth_unstable_by(room, |a, b| b.1.total_cmp(&a.1));
            dropped += states.drain(room..).map(|(_, mass)| mass).sum::<f64>();
        }
        spent += states.len() * price;

        let mut next = FxHashMap::<Box<[u8]>, f64>::default();
        next.reserve(states.len());
        for (before, mass) in &states {
            let class = |place: usize| {
                *before.get(place).unwrap_or_else(|| &entering[place - before.len()])
            };
            let [a, b] = places.map(class);
            let branches =
                if a == b { [(a, 1.0), (b, 0.0)] } else { [(a, odds.up), (b, odds.down)] };
            for (b_becomes, chance) in branches.into_iter().filter(|branch| branch.1 > 0.0) {
                state.clear();
                state.extend(before.iter().chain(&entering));
                if b_becomes != b {
                    let merged = a | (b & REQUIRED);
                    state
                        .iter_mut()
                        .filter(|it| **it == a || **it == b)
                        .for_each(|it| *it = merged);
                }
                match settle(&mut state, &leaving, unseen) {
                    Some(true) => {}
                    Some(false) => failed += mass * chance,
                    None => match next.get_mut(&state[..]) {
                        Some(sum) => *sum += mass * chance,
                        None => drop(next.insert(state[..].into(), mass * chance)),
                    },
                }
            }
        }
        states = next.into_iter().collect();
        leaving.iter().for_each(|&place| _ = frontier.remove(place));
    }
    (Interval { low: failed, high: f64::min(failed + dropped, 1.0) }, spent)
}

/// Gives whether the required nodes end up connected, if that is decided. Otherwise it takes the
/// `leaving` places out of the state, and numbers the classes in order.
fn settle(state: &mut Vec<u8>, leaving: &[usize], unseen: usize) -> Option<bool> {
    let mut required = state.iter().filter(|&class| class & REQUIRED != 0);
    if unseen == 0 && required.next().is_none_or(|first| required.all(|class| class == first)) {
        return Some(true);
    }
    for &place in leaving {
        let class = state.remove(place);
        if class & REQUIRED != 0 && !state.contains(&class) {
            return Some(false);
        }
    }
    let (mut names, mut used) = ([u8::MAX; REQUIRED as usize], 0);
    for class in state {
        let name = &mut names[usize::from(*class & !REQUIRED)];
        if *name == u8::MAX {
            (*name, used) = (used, used + 1);
        }
        *class = *name | (*class & REQUIRED);
    }
    None
}

/// An order of the edges that keeps the frontier narrow, with an estimate of its states. Each step
/// takes the node that widens the frontier least. None if it gets too wide, or the work runs out.
fn order(graph: &Graph, start: u32, work: usize, spent: &mut usize) -> Option<(f64, Vec<u32>)> {
    let nodes = graph.node_count();
    // The neighbours of each node that are not placed yet.
    let mut open: Vec<usize> = (0..nodes as u32).map(|node| graph.arcs(node).len()).collect();
    let (mut is_placed, mut is_waiting) = (vec![false; nodes], vec![false; nodes]);
    let (mut waiting, mut edges) = (vec![start], Vec::new());
    let (mut width, mut states) = (0_isize, 0.0);
    while !waiting.is_empty() {
        let growth = |&node: &u32| {
            let placed = graph.arcs(node).iter().filter(|arc| is_placed[arc.head as usize]);
            let closed = placed.clone().filter(|arc| open[arc.head as usize] == 1).count();
            *spent += graph.arcs(node).len();
            (isize::from(open[node as usize] > 0) - closed as isize, -(placed.count() as isize))
        };
        let ((growth, _), place) = waiting.iter().map(growth).zip(0..).min()?;
        let node = waiting.remove(place);
        is_placed[node as usize] = true;
        for arc in graph.arcs(node) {
            open[arc.head as usize] -= 1;
            if is_placed[arc.head as usize] {
                edges.push(arc.edge);
            } else if !std::mem::replace(&mut is_waiting[arc.head as usize], true) {
                waiting.push(arc.head);
            }
        }
        width += growth;
        states += 2_f64.powi(width as i32);
        if width >= WIDEST as isize || *spent > work {
            return None;
        }
    }
    Some((states, edges))
}
