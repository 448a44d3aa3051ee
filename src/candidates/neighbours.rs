//! Searches for near nodes.

use std::collections::BinaryHeap;

use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::coordinates::Coordinates;
use crate::network::NodeId;

type Site = GeomWithData<[f64; 3], u32>;

/// The nodes as points in space. On a sphere, chords sort as great circles do.
pub(super) struct Neighbours {
    points: Vec<[f64; 3]>,
    tree: RTree<Site>,
}

impl Neighbours {
    pub fn new(coordinates: &Coordinates, nodes: usize) -> Self {
        let point = |node| {
            let [x, y] = coordinates.get(NodeId(node)).unwrap_or_default();
            if !coordinates.is_geographic() {
                // Tilted, since the tree splits along all three axes and a flat one spoils it.
                return [x, 0.6 * y, 0.8 * y];
            }
            let (longitude, latitude) = (x.to_radians(), y.to_radians());
            [latitude.cos() * longitude.cos(), latitude.cos() * longitude.sin(), latitude.sin()]
        };
        let points: Vec<_> = (0..nodes as u32).map(point).collect();
        Self { tree: tree_of(&points, |_| true), points }
    }

    /// The other nodes, nearest first.
    pub fn of(&self, node: u32) -> impl Iterator<Item = u32> {
        let sites = self.tree.nearest_neighbor_iter(self.points[node as usize]);
        sites.map(|site| site.data).filter(move |&other| other != node)
    }

    /// Up to `count` of the shortest open pairs from `side`, which `inside` marks, to the rest.
    pub fn shortest_across(
        &self,
        side: &[u32],
        inside: &[bool],
        count: usize,
        is_open: impl Fn(u32, u32) -> bool,
    ) -> Vec<(u32, u32)> {
        if count == 0 {
            return Vec::new();
        }
        // Squared distances are not negative, so their bits sort as they do.
        let mut best: BinaryHeap<(u64, u32, u32)> = BinaryHeap::new();
        let (mut outside, mut wasted) = (None, 0);
        for &u in side {
            // In a large, remote cluster each search would pass all the cluster's nodes.
            if wasted > self.points.len() && outside.is_none() {
                outside = Some(tree_of(&self.points, |node| !inside[node]));
            }
            let tree = outside.as_ref().unwrap_or(&self.tree);
            for (site, distance) in
                tree.nearest_neighbor_iter_with_distance_2(self.points[u as usize])
            {
                let (v, distance) = (site.data, distance.to_bits());
                if best.len() == count && best.peek().is_some_and(|worst| worst.0 <= distance) {
                    break;
                }
                if inside[v as usize] {
                    wasted += 1;
                } else if is_open(u, v) {
                    best.push((distance, u, v));
                    if best.len() > count {
                        best.pop();
                    }
                }
            }
        }
        best.into_iter().map(|(_, u, v)| (u, v)).collect()
    }
}

fn tree_of(points: &[[f64; 3]], includes: impl Fn(usize) -> bool) -> RTree<Site> {
    let included = points.iter().enumerate().filter(|&(node, _)| includes(node));
    RTree::bulk_load(included.map(|(node, &point)| Site::new(point, node as u32)).collect())
}
