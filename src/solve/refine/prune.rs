//! Removing the copies that a design does not need.

use crate::cuts::Flow;
use crate::lp::Problem;
use crate::meter::Meter;

/// Removes, dearest first, every copy whose ends stay k-connected without it. Free copies go too.
/// It stops early only when time is up.
pub fn prune(problem: &Problem, added: &mut [u32], meter: &Meter) {
    let graph: Vec<_> = problem.graph(added).filter(|edge| edge.2 > 0.0).collect();
    let mut flow = Flow::new(problem.nodes, graph.iter().copied());
    let mut degree: Vec<f64> = (0..problem.nodes as u32).map(|node| flow.degree(node)).collect();
    let mut order: Vec<usize> = (0..added.len()).filter(|&index| added[index] > 0).collect();
    order.sort_by(|&a, &b| problem.edges[b].cost.total_cmp(&problem.edges[a].cost));
    // A search that fails walks its whole side of the cut, so it starts from the end that is
    // further from the best-connected node.
    let hub = (0..problem.nodes).max_by(|&a, &b| degree[a].total_cmp(&degree[b])).unwrap_or(0);
    let mut depth = vec![0; problem.nodes];
    flow.shortfall(&[hub as u32], 1.0);
    flow.side().iter().enumerate().for_each(|(place, &node)| depth[node as usize] = place);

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
