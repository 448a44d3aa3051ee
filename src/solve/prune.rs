//! Removing the copies that a design does not need.

use crate::cuts::Flow;
use crate::lp::{Edge, Problem};
use crate::meter::{MILLISECOND, Meter};

/// Up to this many nodes, a design is pruned in one piece.
const SMALL: usize = 500;
/// The work that the flows of a larger design may take, for each node. They come near that only at a
/// high odd k, where one copy is a tiny share of the cost.
const WORK_PER_NODE: u64 = MILLISECOND / 8;

/// Removes every copy that the design can do without, free ones too. It stops early
/// when time is up, or when a large design has used up its work.
///
/// One flow can go all round a large design. So its edges are taken in batches that lie close
/// together, each with the rest of the design contracted. That takes O(n^1.5) for the O(√n)
/// contractions, and as much for the flows.
pub fn prune(problem: &Problem, added: &mut [u32], meter: &Meter) {
    if problem.nodes <= SMALL {
        return prune_whole(problem, added, meter);
    }
    let places: Vec<usize> =
        (0..added.len()).filter(|&at| problem.edges[at].base + added[at] > 0).collect();
    let settled = |at: usize, added: &[u32]| Edge {
        base: problem.edges[at].base + added[at],
        room: 0,
        ..problem.edges[at]
    };
    let mut edges: Vec<Edge> = places.iter().map(|&at| settled(at, added)).collect();
    let mut flow = Flow::new(problem.nodes, edges.iter().map(|edge| edge.weighted(0.0)));
    let depth = depths(&mut flow, problem.nodes);
    let needs = problem.constraint.needs(problem);
    let has_excess = |node: u32| flow.degree(node) > f64::from(needs[node as usize]);
    let is_excess: Vec<bool> = (0..problem.nodes as u32).map(has_excess).collect();
    let mut doubtful: Vec<usize> = (0..edges.len()).collect();
    doubtful.retain(|&e| {
        added[places[e]] > 0 && is_excess[edges[e].u as usize] && is_excess[edges[e].v as usize]
    });
    doubtful.sort_by_key(|&e| depth[edges[e].u as usize]);

    let stop_at = meter.work() + WORK_PER_NODE * problem.nodes as u64;
    for batch in doubtful.chunks(2 * problem.nodes.isqrt()) {
        if meter.check().is_err() || problem.constraint.is_uniform() && meter.work() >= stop_at {
            return;
        }
        let before: Vec<u32> = batch.iter().map(|&e| added[places[e]]).collect();
        for &e in batch {
            edges[e] =
                Edge { room: std::mem::take(&mut added[places[e]]), ..problem.edges[places[e]] };
        }
        let (part, kept) = meter.with_flows(0, || problem.residual(&edges));
        let mut inner: Vec<u32> = part.edges.iter().map(|edge| part.room(edge)).collect();
        meter.with_flows(0, || prune_whole(&part, &mut inner, meter));
        kept.iter().zip(inner).for_each(|(&e, copies)| added[places[e as usize]] = copies);
        let is_changed = batch.iter().zip(&before).any(|(&e, &copies)| added[places[e]] != copies);
        if is_changed && !problem.constraint.contracts_exactly() && !problem.accepts(added) {
            batch.iter().zip(before).for_each(|(&e, copies)| added[places[e]] = copies);
            prune_by_trial(problem, added, batch.iter().map(|&e| places[e]).collect(), meter);
        }
        batch.iter().for_each(|&e| edges[e] = settled(places[e], added));
    }
}

/// Each node's place in a breadth-first search from the best-connected node.
fn depths(flow: &mut Flow, nodes: usize) -> Vec<usize> {
    let degrees = (0..nodes as u32).map(|node| (flow.degree(node), node));
    let hub = degrees.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, node)| node);
    let mut depth = vec![0; nodes];
    flow.shortfall(hub.as_slice(), 1.0);
    flow.side().iter().enumerate().for_each(|(place, &node)| depth[node as usize] = place);
    depth
}

/// Tries the most expensive edges first.
fn prune_whole(problem: &Problem, added: &mut [u32], meter: &Meter) {
    if !problem.constraint.is_uniform() {
        return prune_by_trial(problem, added, (0..added.len()).collect(), meter);
    }
    let graph: Vec<_> = problem.graph(added).filter(|edge| edge.2 > 0.0).collect();
    let mut flow = Flow::new(problem.nodes, graph.iter().copied());
    let mut degree: Vec<f64> = (0..problem.nodes as u32).map(|node| flow.degree(node)).collect();
    let mut order: Vec<usize> = (0..added.len()).filter(|&index| added[index] > 0).collect();
    order.sort_by(|&a, &b| problem.edges[b].cost.total_cmp(&problem.edges[a].cost));
    // A search that fails walks its whole side of the cut, so it starts from the end that is
    // further from the best-connected node.
    let depth = depths(&mut flow, problem.nodes);

    let k = f64::from(problem.k);
    for index in order {
        let (u, v) = (problem.edges[index].u, problem.edges[index].v);
        let (u, v) = if depth[u as usize] > depth[v as usize] { (u, v) } else { (v, u) };
        let at_most = degree[u as usize].min(degree[v as usize]).min(k + f64::from(added[index]));
        if at_most <= k {
            continue;
        }
        if meter.check().is_err() {
            return;
        }
        let spare = flow.between(u, v, at_most) - k;
        if spare > 0.0 {
            added[index] -= spare as u32;
            flow.weaken(u, v, spare);
            degree[u as usize] -= spare;
            degree[v as usize] -= spare;
        }
    }
}

/// Takes out copies of the edges `order`, the most expensive first, and checks the whole design each
/// time. The step halves after each failure, so that many copies take few tries.
fn prune_by_trial(problem: &Problem, added: &mut [u32], mut order: Vec<usize>, meter: &Meter) {
    order.retain(|&index| added[index] > 0);
    order.sort_by(|&a, &b| problem.edges[b].cost.total_cmp(&problem.edges[a].cost));
    let mut support = problem.support(added);
    let mut excess: Vec<i64> =
        problem.constraint.needs(problem).iter().map(|&it| -i64::from(it)).collect();
    for (u, v, copies) in problem.weighted(&support) {
        [u, v].into_iter().for_each(|end| excess[end as usize] += copies as i64);
    }
    for index in order {
        let ends = [problem.edges[index].u as usize, problem.edges[index].v as usize];
        let place = support.partition_point(|it| (it.0 as usize) < index);
        let mut step = i64::MAX;
        loop {
            step = step.min(excess[ends[0]]).min(excess[ends[1]]).min(added[index].into());
            if step <= 0 || meter.check().is_err() {
                break;
            }
            support[place].1 -= step as f64;
            if problem.separate(&support, meter).is_empty() {
                added[index] -= step as u32;
                ends.into_iter().for_each(|end| excess[end] -= step);
            } else {
                support[place].1 += step as f64;
                step /= 2;
            }
        }
    }
}
