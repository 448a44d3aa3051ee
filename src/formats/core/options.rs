//! How files are read. Each option names the flag by which error messages call it.

use std::convert::Infallible;
use std::fmt;
use std::str::FromStr;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::formats::ReadError;
use crate::network::Network;

/// The settings of reading. Start from the default and set the fields that differ.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ReadOptions {
    /// `--format`: the name of the format. By default the content decides.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub format: Option<String>,
    /// The encoding of the design's file, such as `windows-1252`, but not of its companion. By
    /// default the bytes decide. It has no flag: a result states it where it had to be guessed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub encoding: Option<String>,
    /// `--cost NAME|distance|unit`: where costs come from. By default a cost attribute, else distance, else 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<String>")]
    pub cost: Option<Cost>,
    /// `--missing-cost X`: the cost of links that have none, where others do.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub missing_cost: Option<f64>,
    /// `--decimal`: the decimal mark of costs. By default a point, or in CSV what the costs show.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decimal: Option<Decimal>,
    /// `--reciprocal RULE`: whether a→b and b→a are one link.
    pub reciprocal: Reciprocal,
    /// `--source COLUMN`: the CSV column of one end, by name or by number from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source: Option<String>,
    /// `--target COLUMN`: the CSV column of the other end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target: Option<String>,
    /// `--existing NAME|all|none`: the links that are built. By default those marked by an attribute `existing`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<String>")]
    #[schemars(title = "Planning on a built network")]
    pub existing: Option<Existing>,
    /// `--candidates nearest:N|all`: the new links to propose from the nodes' coordinates.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<String>")]
    #[schemars(title = "Planning on a built network")]
    pub candidates: Option<Candidates>,
    /// `--rate X`: the price of a proposed link per kilometre, or per unit of x and y. By default 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(title = "Planning on a built network")]
    pub rate: Option<f64>,
    /// The sizes past which a file is refused.
    pub limits: Limits,
}

impl ReadOptions {
    /// Checks that the options go together.
    pub fn validate(&self) -> Result<(), ReadError> {
        for (flag, value) in [("--missing-cost", self.missing_cost), ("--rate", self.rate)] {
            if let Some(value) = value.filter(|value| !(0.0..=Network::MAX_COST).contains(value)) {
                return Err(ReadError::new(format!("{flag} must be from 0 to 1e100, not {value}")));
            }
        }
        if self.source.is_some() != self.target.is_some() {
            return Err(ReadError::new("--source and --target go together").remedy("give both"));
        }
        if self.source.is_some() && self.source == self.target {
            return Err(ReadError::new("--source and --target name the same column"));
        }
        Ok(())
    }
}

/// The sizes past which a file is refused, before it takes much time or memory.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[schemars(title = "Limits")]
#[non_exhaustive]
pub struct Limits {
    /// `--max-bytes SIZE`: the largest file after decompression, such as 500M. By default 1G.
    pub bytes: u64,
    /// `--max-nodes N`: the most nodes in a network. By default 10 million.
    pub nodes: usize,
    /// `--max-links N`: the most links, proposed ones included. By default 20 million.
    pub links: usize,
    /// `--max-depth N`: the deepest nesting of XML elements. By default 256.
    pub depth: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { bytes: 1 << 30, nodes: 10_000_000, links: 20_000_000, depth: 256 }
    }
}

impl Limits {
    pub(crate) fn check_nodes(&self, count: u64) -> Result<(), ReadError> {
        check(count, self.nodes.min(Network::MAX_SIZE) as u64, "nodes", "--max-nodes")
    }

    #[inline]
    pub(crate) fn check_links(&self, count: u64) -> Result<(), ReadError> {
        check(count, self.links.min(Network::MAX_SIZE) as u64, "links", "--max-links")
    }

    pub(crate) fn check_bytes(&self, count: u64) -> Result<(), ReadError> {
        check(count, self.bytes, "bytes", "--max-bytes")
    }
}

#[inline]
fn check(count: u64, limit: u64, what: &str, flag: &str) -> Result<(), ReadError> {
    #[cold]
    fn refusal(limit: u64, what: &str, flag: &str) -> ReadError {
        let cause = format!("there are more {what} than the limit of {limit}");
        ReadError::new(cause).remedy(format!("raise {flag} if that is intended"))
    }
    if count <= limit { Ok(()) } else { Err(refusal(limit, what, flag)) }
}

/// Whether a→b and b→a are one link.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Reciprocal {
    /// Merge opposite arcs; merge plain rows only if every row has an opposite
    #[default]
    Auto,
    /// Merge every pair of opposite records
    Merge,
    /// Read every record as a link of its own
    Keep,
    /// Merge opposite arcs, and nothing else
    Arcs,
}

/// The mark before a number's fraction. The other mark then groups thousands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Decimal {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

/// Where costs come from. As text: `distance`, `unit`, or an attribute's name.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Cost {
    /// The distance between the ends' coordinates.
    Distance,
    /// 1 per link.
    Unit,
    /// A link attribute or column.
    #[serde(untagged)]
    Attribute(String),
}

impl FromStr for Cost {
    type Err = Infallible;

    fn from_str(text: &str) -> Result<Self, Infallible> {
        Ok(match text {
            "distance" => Self::Distance,
            "unit" => Self::Unit,
            name => Self::Attribute(name.to_owned()),
        })
    }
}

/// The links that are already built. As text: `all`, `none`, or an attribute's name.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Existing {
    /// Every link of the file.
    All,
    /// No link, whatever the file says.
    None,
    /// The links on which this attribute is true.
    #[serde(untagged)]
    Attribute(String),
}

impl FromStr for Existing {
    type Err = Infallible;

    fn from_str(text: &str) -> Result<Self, Infallible> {
        Ok(match text {
            "all" => Self::All,
            "none" => Self::None,
            name => Self::Attribute(name.to_owned()),
        })
    }
}

/// The new links to propose. As text: `nearest:N` or `all`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
#[non_exhaustive]
pub enum Candidates {
    /// From each node to so many nearest others, and what more it takes to make k reachable.
    Nearest(u32),
    /// Between every two nodes.
    All,
}

impl FromStr for Candidates {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Self, ReadError> {
        match text.strip_prefix("nearest:").map(str::parse) {
            Some(Ok(count @ 1..)) => Ok(Self::Nearest(count)),
            None if text == "all" => Ok(Self::All),
            _ => Err(ReadError::new("expected `all`, or `nearest:N` with N of 1 or more")),
        }
    }
}

impl fmt::Display for Candidates {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Nearest(count) => write!(f, "nearest:{count}"),
            Self::All => f.write_str("all"),
        }
    }
}

impl TryFrom<String> for Candidates {
    type Error = ReadError;

    fn try_from(text: String) -> Result<Self, ReadError> {
        text.parse()
    }
}

impl From<Candidates> for String {
    fn from(candidates: Candidates) -> Self {
        candidates.to_string()
    }
}
