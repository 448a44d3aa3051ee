//! The terms of a certificate that a result states in another form than the library does.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::result::{Name, Names};
use crate::formats::Design;
use crate::network::NodeId;
use crate::outcome::{Inequality, PricedInequality};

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

/// Pairs of nodes by their names.
pub fn named_pairs<'a>(design: &'a Design, pairs: &[[NodeId; 2]]) -> Vec<[Name<'a>; 2]> {
    pairs.iter().map(|ends| ends.map(|node| Name(design.node_id(node)))).collect()
}

/// An inequality that every design meets, with its price.
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "PricedInequality")]
pub struct NamedInequality<'a> {
    /// The side of a cut, or the parts of a partition. It is empty for a parity inequality.
    #[serde(borrow, default, skip_serializing_if = "Vec::is_empty")]
    pub parts: Vec<Names<'a>>,
    /// In a cut that has no `parts`: the pairs of nodes whose links cross it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub links: Vec<[Name<'a>; 2]>,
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
        let mut named = Self { multiplier: priced.multiplier, ..Self::default() };
        match &priced.inequality {
            Inequality::Cut(side) => named.parts.push(Names::Of(design, side)),
            Inequality::ThinCut(links) => named.links = named_pairs(design, links),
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
