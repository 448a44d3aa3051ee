//! The open nodes of the search.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::branching::{Branch, Origin};

/// A column with a lower and an upper bound.
pub type Restriction = (u32, (f64, f64));

/// The restrictions of one node, and those of its ancestors.
struct Path {
    restrictions: Vec<Restriction>,
    parent: Option<Arc<Path>>,
}

impl Drop for Path {
    /// Unlinks in a loop: a deep path would overflow the stack by recursion.
    fn drop(&mut self) {
        let mut next = self.parent.take();
        while let Some(mut path) = next.and_then(Arc::into_inner) {
            next = path.parent.take();
        }
    }
}

/// A part of the solutions.
pub struct Node {
    /// No solution in it costs less.
    pub bound: f64,
    /// The bound of its last LP, which its reduced costs refer to.
    pub lp_bound: f64,
    /// The branchings above it.
    pub depth: u32,
    /// The branching that made it, until its first LP is solved.
    pub origin: Option<Origin>,
    path: Option<Arc<Path>>,
}

impl Node {
    /// All solutions.
    pub fn root() -> Self {
        Self { bound: 0.0, lp_bound: 0.0, depth: 0, origin: None, path: None }
    }

    /// Narrows the node.
    pub fn restrict(&mut self, restrictions: Vec<Restriction>) {
        self.path = Some(Arc::new(Path { restrictions, parent: self.path.take() }));
    }

    /// All that narrows the node.
    pub fn restrictions(&self) -> impl Iterator<Item = &Restriction> {
        std::iter::successors(self.path.as_deref(), |path| path.parent.as_deref())
            .flat_map(|path| &path.restrictions)
    }

    /// The two halves, the more promising first.
    pub fn children(&self, branch: &Branch) -> [Self; 2] {
        let halves = [(0.0, branch.value.floor()), (branch.value.ceil(), f64::INFINITY)];
        let first = usize::from(branch.gains[1] <= branch.gains[0]);
        [first, 1 - first].map(|direction| {
            let mut child = Self {
                bound: self.bound.max(branch.bounds[direction]),
                lp_bound: self.lp_bound,
                depth: self.depth + 1,
                origin: Some(branch.origin(direction, self.lp_bound)),
                path: self.path.clone(),
            };
            child.restrict(vec![(branch.column as u32, halves[direction])]);
            child
        })
    }
}

/// Orders nodes so that the lowest bound, then the deepest, is the greatest.
struct ByPromise(Node);

impl Ord for ByPromise {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.bound.total_cmp(&self.0.bound).then(self.0.depth.cmp(&other.0.depth))
    }
}

impl PartialOrd for ByPromise {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for ByPromise {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for ByPromise {}

/// The nodes that wait.
#[derive(Default)]
pub struct Frontier(BinaryHeap<ByPromise>);

impl Frontier {
    /// Adds a node.
    pub fn push(&mut self, node: Node) {
        self.0.push(ByPromise(node));
    }

    /// Takes the node with the least bound.
    pub fn pop(&mut self) -> Option<Node> {
        self.0.pop().map(|node| node.0)
    }

    /// The least bound; infinite if no node waits.
    pub fn least_bound(&self) -> f64 {
        self.0.peek().map_or(f64::INFINITY, |node| node.0.bound)
    }
}
