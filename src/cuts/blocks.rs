//! The blocks of a graph: the largest pieces that no single node's failure splits.

/// A block, which shares at most one node with any other.
pub struct Block {
    /// The node by which the search entered it.
    pub top: u32,
    /// Its other nodes.
    pub others: Vec<u32>,
}

/// Finds the blocks in linear time, by one depth-first search (Hopcroft and Tarjan). Each comes after
/// all that hang from its `others`.
pub fn blocks(nodes: usize, edges: impl Iterator<Item = (u32, u32)>) -> Vec<Block> {
    let mut neighbours = vec![Vec::new(); nodes];
    for (u, v) in edges {
        neighbours[u as usize].push(v as usize);
        neighbours[v as usize].push(u as usize);
    }
    let (mut rank, mut earliest) = (vec![usize::MAX; nodes], vec![usize::MAX; nodes]);
    let (mut found, mut waiting, mut ranks) = (Vec::new(), Vec::new(), 0);
    for root in 0..nodes {
        let mut path = vec![(root, waiting.len())];
        while let Some(&(node, first)) = path.last() {
            if rank[node] == usize::MAX {
                (rank[node], ranks) = (ranks, ranks + 1);
                waiting.push(node as u32);
            }
            match neighbours[node].pop() {
                Some(next) if rank[next] == usize::MAX => path.push((next, waiting.len())),
                Some(next) => earliest[node] = earliest[node].min(rank[next]),
                None => {
                    path.pop();
                    let Some(&(parent, _)) = path.last() else { continue };
                    earliest[parent] = earliest[parent].min(earliest[node]);
                    if earliest[node] >= rank[parent] {
                        found.push(Block { top: parent as u32, others: waiting.split_off(first) });
                    }
                }
            }
        }
    }
    found
}
