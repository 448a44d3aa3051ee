//! A first ring, which keeps as much of a design as it can.

use std::mem::replace;

use super::graph::{Graph, Paths};

/// Pairs off the nodes of odd degree in a connected design, nearest first, and lists the nodes as a
/// closed walk over all of that first meets them (after Christofides). None if the count of work
/// passes `stop_at`.
pub fn first_ring(
    graph: &Graph,
    design: &[u32],
    paths: &mut Paths,
    stop_at: u64,
) -> Option<Vec<u32>> {
    let nodes = graph.links.len();
    let (mut edges, mut is_odd) = (Vec::new(), vec![false; nodes]);
    for (u, links) in (0..).zip(&graph.links) {
        for link in links {
            let copies = design[link.edge as usize];
            edges.extend((0..copies).filter(|_| u < link.to).map(|_| [u, link.to]));
            is_odd[u as usize] ^= copies % 2 == 1;
        }
    }
    let mut odd: Vec<u32> = (0..nodes as u32).filter(|&node| is_odd[node as usize]).collect();
    while !odd.is_empty() {
        let nearest = |&u: &u32| {
            let v = paths.search(u, |node, _| is_odd[node as usize])?;
            (paths.work < stop_at).then(|| (paths.distance(v).to_bits(), [u, v]))
        };
        let mut pairs: Vec<_> = odd.iter().map(nearest).collect::<Option<_>>()?;
        pairs.sort_unstable();
        for (_, pair) in pairs {
            if pair.iter().all(|&node| is_odd[node as usize]) {
                pair.iter().for_each(|&node| is_odd[node as usize] = false);
                edges.push(pair);
            }
        }
        odd.retain(|&node| is_odd[node as usize]);
    }

    let mut beside = vec![Vec::new(); nodes];
    for (edge, &[u, v]) in edges.iter().enumerate() {
        beside[u as usize].push((v, edge));
        beside[v as usize].push((u, edge));
    }
    let (mut is_used, mut is_met) = (vec![false; edges.len()], vec![false; nodes]);
    let (mut order, mut walk) = (Vec::new(), vec![0]);
    while let Some(&node) = walk.last() {
        match beside[node as usize].pop() {
            Some((to, edge)) => walk.extend((!replace(&mut is_used[edge], true)).then_some(to)),
            None => order.extend(walk.pop().filter(|&it| !replace(&mut is_met[it as usize], true))),
        }
    }
    (order.len() == nodes).then_some(order)
}
