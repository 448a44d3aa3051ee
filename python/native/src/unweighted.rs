//! The fewest edges that make a simple graph connected, or bridgeless too, where any may be added.
//!
//! This is the problem of Eswaran and Tarjan, "Augmentation problems" (1976). It takes linear time,
//! where the solver would have to list every pair of nodes.

use crate::augment::Ends;

/// To be made bridgeless, the graph must have three nodes or more.
pub fn augment(nodes: u32, built: &[Ends], bridgeless: bool) -> Vec<Ends> {
    // A chain through the components uses up two leaves with each edge.
    let components = leaves(nodes, built);
    let mut added: Vec<Ends> =
        components.windows(2).map(|pair| (pair[0][pair[0].len() - 1], pair[1][0])).collect();
    if bridgeless {
        // The leaves below any bridge are consecutive in a circle, so one of them has its opposite
        // on the bridge's other side.
        let leaves = &leaves(nodes, &[built, &added].concat())[0];
        let half = leaves.len() / 2;
        let count = if half == 0 { 0 } else { leaves.len() - half };
        added.extend((0..count).map(|index| (leaves[index], leaves[index + half])));
    }
    added
}

/// For each component, in depth-first order, a node of each bridgeless block that has at most one
/// bridge. It is not an end of that bridge unless it is alone in its block.
fn leaves(nodes: u32, edges: &[Ends]) -> Vec<Vec<u32>> {
    let nodes = nodes as usize;
    let mut neighbours = vec![Vec::new(); nodes];
    for &(source, target) in edges {
        neighbours[source as usize].push(target as usize);
        neighbours[target as usize].push(source as usize);
    }
    const UNSEEN: usize = usize::MAX;
    let (mut rank, mut low) = (vec![UNSEEN; nodes], vec![UNSEEN; nodes]);
    let (mut parent, mut order) = (vec![UNSEEN; nodes], Vec::with_capacity(nodes));
    for root in 0..nodes {
        let mut path = Vec::from_iter((rank[root] == UNSEEN).then_some(root));
        while let Some(&node) = path.last() {
            if rank[node] == UNSEEN {
                (rank[node], low[node]) = (order.len(), order.len());
                order.push(node);
            }
            match neighbours[node].pop() {
                Some(next) if rank[next] == UNSEEN => {
                    parent[next] = node;
                    path.push(next);
                }
                Some(next) if next != parent[node] => low[node] = low[node].min(rank[next]),
                Some(_) => {}
                None => {
                    path.pop();
                    path.last()
                        .into_iter()
                        .for_each(|&above| low[above] = low[above].min(low[node]));
                }
            }
        }
    }

    // A block is named by its first node, from which nothing leads higher.
    let (mut block, mut bridges) = (vec![0; nodes], vec![0; nodes]);
    let mut is_bridge_end = vec![false; nodes];
    for &node in &order {
        block[node] = if low[node] == rank[node] { node } else { block[parent[node]] };
        if block[node] == node && parent[node] != UNSEEN {
            for end in [node, parent[node]] {
                bridges[block[end]] += 1;
                is_bridge_end[end] = true;
            }
        }
    }
    let mut delegate: Vec<usize> = (0..nodes).collect();
    order
        .iter()
        .filter(|&&node| !is_bridge_end[node])
        .for_each(|&node| delegate[block[node]] = node);

    let components = order.chunk_by(|_, &next| parent[next] != UNSEEN);
    let is_leaf = |node: &&usize| block[**node] == **node && bridges[**node] <= 1;
    components
        .map(|it| it.iter().filter(is_leaf).map(|&it| delegate[it] as u32).collect())
        .collect()
}
