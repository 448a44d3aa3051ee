//! The terms of a certificate that a result states in another form than the library does.

use std::collections::{HashMap, HashSet};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::result::{Name, Names};
use crate::cuts::{self, Loads};
use crate::formats::Design;
use crate::network::{Network, NodeId};
use crate::outcome::{Inequality, PricedCut, PricedInequality};

/// A cut is written by its links only if its side has more nodes than this, and this many times more
/// nodes than it has links.
const LONG: usize = 100;
const SHORTER: usize = 10;
/// A network with more links than this for each node has few thin cuts, and is not searched for them.
const SPARSE: usize = 4;

/// A term of a certificate whose cut has few links and large sides.
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "PricedThinCut")]
pub struct NamedThinCut<'a> {
    /// The pairs of nodes whose links cross the cut.
    #[serde(borrow)]
    pub links: Vec<[Name<'a>; 2]>,
    /// The price of one unit of connectivity across it.
    pub multiplier: f64,
}

/// For each cut, the ends of its links if they are the shorter way to write it.
pub fn links_of_thin_cuts(network: &Network, cuts: &[PricedCut]) -> Vec<Option<Vec<[NodeId; 2]>>> {
    let mut links = vec![Vec::new(); cuts.len()];
    if network.unlisted().is_none() && network.link_count() <= SPARSE * network.node_count() {
        let long = cuts.iter().map(|it| if it.nodes.len() > LONG { &it.nodes[..] } else { &[] });
        let sides = long.map(|side| (side.iter().map(|node| node.0), 0.0));
        let index = Loads::new(network.node_count(), sides);
        for link in network.links() {
            let ends = [link.source, link.target];
            index.for_each_parting(ends[0].0, ends[1].0, |cut| links[cut].push(ends));
        }
    }
    let is_shorter = |cut: &PricedCut, links: usize| links > 0 && SHORTER * links < cut.nodes.len();
    cuts.iter().zip(links).map(|(cut, it)| is_shorter(cut, it.len()).then_some(it)).collect()
}

/// Finds the side of a cut from its links, by a walk over a spanning forest.
pub struct Sides<'a> {
    network: &'a Network,
    /// Each node but the roots with its parent, parents first.
    order: Vec<(u32, u32)>,
    /// The number of links between each two neighbours.
    links: HashMap<[NodeId; 2], usize>,
}

fn unordered([u, v]: [NodeId; 2]) -> [NodeId; 2] {
    [u.min(v), u.max(v)]
}

impl<'a> Sides<'a> {
    pub fn new(network: &'a Network) -> Self {
        let (mut neighbours, mut links) = (vec![Vec::new(); network.node_count()], HashMap::new());
        for link in network.links() {
            neighbours[link.source.index()].push(link.target.0);
            neighbours[link.target.index()].push(link.source.0);
            *links.entry(unordered([link.source, link.target])).or_default() += 1;
        }
        let (mut is_reached, mut order) = (vec![false; neighbours.len()], Vec::new());
        for root in 0..neighbours.len() as u32 {
            let mut open = vec![root];
            is_reached[root as usize] = true;
            while let Some(node) = open.pop() {
                for other in std::mem::take(&mut neighbours[node as usize]) {
                    if !std::mem::replace(&mut is_reached[other as usize], true) {
                        order.push((other, node));
                        open.push(other);
                    }
                }
            }
        }
        Self { network, order, links }
    }

    /// A side that exactly the links between these pairs leave; none if they are no cut.
    pub fn of(&self, pairs: &[[NodeId; 2]]) -> Option<Vec<NodeId>> {
        let nodes = self.network.node_count();
        let pairs: HashSet<_> = pairs.iter().copied().map(unordered).collect();
        let (mut is_end, mut is_inside) = (vec![false; nodes], vec![false; nodes]);
        pairs.iter().flatten().for_each(|node| is_end[node.index()] = true);
        for &(node, parent) in &self.order {
            let crosses =
                is_end[node as usize] && pairs.contains(&unordered([node, parent].map(NodeId)));
            is_inside[node as usize] = is_inside[parent as usize] != crosses;
        }
        let crosses = |[u, v]: [NodeId; 2]| is_inside[u.index()] != is_inside[v.index()];
        let listed = pairs.iter().map(|&pair| self.links.get(&pair).filter(|_| crosses(pair)));
        let across = self.network.links().iter().filter(|it| crosses([it.source, it.target]));
        (listed.sum::<Option<usize>>()? == across.count()).then(|| {
            let side = (0..nodes as u32).filter(|&node| is_inside[node as usize]).collect();
            cuts::smaller_side(nodes, side).into_iter().map(NodeId).collect()
        })
    }
}

/// An inequality that every design meets, with its price.
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "PricedInequality")]
pub struct NamedInequality<'a> {
    /// The side of a cut, or the parts of a partition. It is empty for a parity inequality.
    #[serde(borrow, default, skip_serializing_if = "Vec::is_empty")]
    pub parts: Vec<Names<'a>>,
    /// In a partition: for each part except the first, the index of its parent, which is an earlier
    /// part. Indexes start at 0.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub parents: Vec<usize>,
    /// In a parity inequality: the indexes in this list of the earlier inequalities that it adds up
    /// and halves.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub half_of: Vec<usize>,
    /// In a parity inequality: the links whose odd coefficients it rounds down, by their indexes in
    /// the file.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub full_links: Vec<u32>,
    /// In a parity inequality: more such links, by their ends, if the file does not list all pairs.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub full_pairs: Vec<[Name<'a>; 2]>,
    /// Its price; 0 if it is listed only to derive a later one.
    pub multiplier: f64,
}

impl<'a> NamedInequality<'a> {
    pub fn of(design: &'a Design, priced: &'a PricedInequality) -> Self {
        let (parts, parents, half_of, full_links, full_pairs) = Default::default();
        let mut named =
            Self { parts, parents, half_of, full_links, full_pairs, multiplier: priced.multiplier };
        match &priced.inequality {
            Inequality::Cut(side) => named.parts.push(Names::Of(design, side)),
            Inequality::Partition { parts, parents } => {
                named.parts.extend(parts.iter().map(|part| Names::Of(design, part)));
                named.parents.clone_from(parents);
            }
            Inequality::Half { of, full } => {
                named.half_of.clone_from(of);
                for &id in full {
                    let link = design.network().links()[id.index()];
                    match design.is_only_named(id, 0) {
                        true => named
                            .full_pairs
                            .push([link.source, link.target].map(|it| Name(design.node_id(it)))),
                        false => named.full_links.push(id.0),
                    }
                }
            }
        }
        named
    }
}
