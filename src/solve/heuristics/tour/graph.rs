//! The links that a ring may use. Between any other two nodes it can follow a path of them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The work of a path search, for each link that it meets.
const WORK: u64 = 20;

/// A way to a neighbour.
#[derive(Clone, Copy)]
pub struct Link {
    pub to: u32,
    /// The edge of the problem.
    pub edge: u32,
    pub cost: f64,
}

/// What all searches for one ring share.
pub struct Graph {
    /// The links of each node, the most promising first.
    pub links: Vec<Vec<Link>>,
    /// A ring pays each node's penalty twice, so those can be taken off the costs. The *length* that
    /// is left guides a search better (Held and Karp).
    pub penalties: Vec<f64>,
    /// The least saving that is more than rounding.
    pub noise: f64,
}

impl Graph {
    /// The link between two nodes, if there is one.
    pub fn link(&self, u: u32, v: u32) -> Option<&Link> {
        self.links[u as usize].iter().find(|it| it.to == v)
    }

    /// The length of a way between two nodes that has this cost.
    pub fn length(&self, u: u32, v: u32, cost: f64) -> f64 {
        cost - (self.penalties[u as usize] + self.penalties[v as usize])
    }
}

/// The shortest paths from one node at a time.
pub struct Paths<'a> {
    /// The work so far.
    pub work: u64,
    links: &'a [Vec<Link>],
    /// For each node, the cost of a path to it, and the link back along that.
    reached: Vec<Link>,
    touched: Vec<u32>,
    queue: BinaryHeap<Reverse<(u64, u32)>>,
}

const UNREACHED: Link = Link { to: 0, edge: 0, cost: f64::INFINITY };

impl<'a> Paths<'a> {
    pub fn new(Graph { links, .. }: &'a Graph) -> Self {
        let (reached, touched, queue) =
            (vec![UNREACHED; links.len()], Vec::new(), BinaryHeap::new());
        Self { links, work: 0, reached, touched, queue }
    }

    /// The nearest node that is a goal, given its distance (Dijkstra). All nearer nodes and their
    /// neighbours have a [`Self::distance`] afterwards.
    pub fn search(&mut self, from: u32, mut is_goal: impl FnMut(u32, f64) -> bool) -> Option<u32> {
        self.touched.drain(..).for_each(|node| self.reached[node as usize] = UNREACHED);
        self.queue.clear();
        self.reach(from, Link { to: from, edge: 0, cost: 0.0 });
        while let Some(Reverse((distance, node))) = self.queue.pop() {
            let distance = f64::from_bits(distance);
            if distance > self.distance(node) {
                continue;
            } else if node != from && is_goal(node, distance) {
                return Some(node);
            }
            for &Link { to, edge, cost } in &self.links[node as usize] {
                self.reach(to, Link { to: node, edge, cost: distance + cost });
                self.work += WORK;
            }
        }
        None
    }

    fn reach(&mut self, node: u32, back: Link) {
        if back.cost < self.distance(node) {
            self.reached[node as usize] = back;
            self.touched.push(node);
            // Distances are not negative, so their bits sort as they do.
            self.queue.push(Reverse((back.cost.to_bits(), node)));
        }
    }

    /// The cost of a path from the start of the last search; infinite if that found none.
    pub fn distance(&self, node: u32) -> f64 {
        self.reached[node as usize].cost
    }

    /// The edges of that path.
    pub fn path(&self, node: u32) -> impl Iterator<Item = u32> {
        let nodes = std::iter::successors(Some(node), |&it| Some(self.reached[it as usize].to));
        let links = nodes.map(|it| (it, self.reached[it as usize]));
        links.take_while(|(it, back)| back.to != *it).map(|(_, back)| back.edge)
    }
}
