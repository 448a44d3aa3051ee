//! The cuts that hold a single edge.

use std::ops::Range;

/// The bridges of a graph. In a chain their sides are nested, so all share one list of nodes.
pub struct Bridges {
    order: Vec<u32>,
    found: Vec<(usize, Range<usize>)>,
}

/// An edge that is alone in a cut.
#[derive(Clone, Copy)]
pub struct Bridge<'a> {
    /// Its place among the edges.
    pub place: usize,
    /// One side of the cut, in no order.
    pub side: &'a [u32],
    /// The number of nodes on the smaller side.
    pub size: usize,
}

impl Bridges {
    /// Each bridge.
    pub fn iter(&self) -> impl Iterator<Item = Bridge<'_>> {
        self.found.iter().map(|(place, run)| Bridge {
            place: *place,
            side: &self.order[run.clone()],
            size: run.len().min(self.order.len() - run.len()),
        })
    }
}

/// Finds the bridges in linear time.
///
/// One depth-first search: the subtree below a tree edge is a run of the visiting order, and the
/// edge is a bridge if no other edge leads from that run to an earlier node. petgraph's `bridges`
/// gives no sides, and takes one of two parallel edges for a bridge.
pub fn bridges(nodes: usize, edges: impl Iterator<Item = (u32, u32)>) -> Bridges {
    let mut incident = vec![Vec::new(); nodes];
    for (place, (u, v)) in edges.enumerate() {
        incident[u as usize].push((v as usize, place));
        incident[v as usize].push((u as usize, place));
    }
    let (mut order, mut found) = (Vec::new(), Vec::new());
    let (mut rank, mut earliest) = (vec![usize::MAX; nodes], vec![usize::MAX; nodes]);
    for root in 0..nodes {
        let mut path = vec![(root, None)];
        while let Some(&(node, entry)) = path.last() {
            if rank[node] == usize::MAX {
                rank[node] = order.len();
                order.push(node as u32);
            }
            match incident[node].pop() {
                Some((_, place)) if Some(place) == entry => {}
                Some((next, place)) if rank[next] == usize::MAX => path.push((next, Some(place))),
                Some((next, _)) => earliest[node] = earliest[node].min(rank[next]),
                None => {
                    path.pop();
                    if let (Some(&(parent, _)), Some(place)) = (path.last(), entry) {
                        earliest[parent] = earliest[parent].min(earliest[node]);
                        if earliest[node] >= rank[node] {
                            found.push((place, rank[node]..order.len()));
                        }
                    }
                }
            }
        }
    }
    Bridges { order, found }
}
