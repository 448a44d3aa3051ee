//! How files are read. Each option names the flag by which error messages call it.

use std::convert::Infallible;
use std::fmt;
use std::str::FromStr;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::read::names;
use super::read::requirements::Require;
use super::read::table::is_same;
use crate::formats::ReadError;
use crate::network::Network;
use crate::options::stored_as_text;

/// The settings of reading. Start from the default and set the fields that differ.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ReadOptions {
    /// `--format NAME`: the file format, such as `graphml` or `csv`. By default it is detected.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub format: Option<String>,
    /// `--encoding NAME`: the encoding of text files, such as `windows-1250` or `shift_jis`. By
    /// default it is detected.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub encoding: Option<String>,
    /// `--header yes|no`: whether the first row of a table has the names of its columns. By default
    /// this is detected.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub header: Option<Header>,
    /// `--delimiter CHAR`: what separates the cells of a table: a character, `tab` or `space`. By
    /// default it is detected.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<String>")]
    pub delimiter: Option<Delimiter>,
    /// `--coordinates degrees|plane`: what the nodes' `x` and `y` mean. The default is `plane`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub coordinates: Option<Axes>,
    /// `--nodes FILE`: the table or layer of nodes. The path is relative to each network's folder.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nodes: Option<String>,
    /// `--layer NAME`: the layer, KML folder or sheet that has the links, if there are several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub layer: Option<String>,
    /// `--snap METRES`: in a map, line ends and points this close together become one node. The
    /// default is 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub snap: Option<f64>,
    /// `--split`: in a map, also split a line where an end or a point is within the snap distance
    /// of it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub split: bool,
    /// `--cost NAME|distance|unit`: where the costs come from: an attribute, the length of each
    /// link, or 1 per link. The default is the first of these that the file has.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<String>")]
    pub cost: Option<Cost>,
    /// `--missing-cost X`: the cost of a link that has none. By default that is an error.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub missing_cost: Option<f64>,
    /// `--decimal MARK`: the decimal mark in costs, x and y. By default it is detected.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub decimal: Option<Decimal>,
    /// `--reciprocal RULE`: whether a→b and b→a are one link or two. The default is `auto`.
    pub reciprocal: Reciprocal,
    /// `--source COLUMN`: the column with one end of each link, by name or by number. The first
    /// column is 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source: Option<String>,
    /// `--target COLUMN`: the column with the other end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target: Option<String>,
    /// `--existing NAME|NAME=VALUE,…|all|none`: which links are already built: those on which an
    /// attribute is true, or has one of these values. They are kept, and cost nothing. The default
    /// is the attribute `existing`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<String>")]
    #[schemars(title = "Planning on a built network")]
    pub existing: Option<Existing>,
    /// `--candidates nearest:N|all`: propose new links from each node to its N nearest neighbours,
    /// or between every two nodes. The nodes need coordinates.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<String>")]
    #[schemars(title = "Planning on a built network")]
    pub candidates: Option<Candidates>,
    /// `--rate X`: the price of a proposed link per kilometre, or per unit of x and y. The default
    /// is 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(title = "Planning on a built network")]
    pub rate: Option<f64>,
    /// `--groups NAME`: the attribute that lists the shared-risk groups of each link and node,
    /// separated by `;`, `,` or `|`. The default is `srlg`, `risk_group` or `risk_groups`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(title = "What to protect against")]
    pub groups: Option<String>,
    /// `--require NAME|NAME=CATEGORY:R,…|terminals`: the node attribute that says how much
    /// protection each node needs: 0 if it is optional, 1 if it must be connected, 2 if it must
    /// survive one failure, and so on. For categories, write `type=core:3,access:1,*:0`. By default
    /// every node needs k.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<String>", title = "What to protect against")]
    pub require: Option<Require>,
    /// `--pairs FILE`: a table `source,target,k` of pairs of nodes that need more protection. The
    /// path is relative to each network's folder.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(title = "What to protect against")]
    pub pairs: Option<String>,
    /// The limits on the size of a file.
    pub limits: Limits,
    /// What was detected in the input, so that the annotated file is read in the same way. It is
    /// not an option.
    #[serde(skip_serializing_if = "Settled::is_empty")]
    pub(crate) settled: Settled,
    /// The format of the input, if it was imported. It is not an option.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) imported: Option<ImportedFrom>,
    /// Keeps every attribute of nodes and links in memory, as an export needs.
    #[serde(skip)]
    pub keep_attributes: bool,
    /// The link attributes that the caller will ask the [`Design`](crate::formats::Design) for.
    #[serde(skip)]
    pub(crate) kept: Vec<String>,
    /// Without this, the links between all pairs are always listed.
    #[serde(skip)]
    pub(crate) pricing: Option<super::pairs::Pricing>,
}

/// The input that an annotated file was imported from.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct ImportedFrom {
    /// The format of the input.
    pub format: String,
    /// The extension that was added to the input's name to name the annotated file.
    pub extension: Option<String>,
}

/// What was detected in the input, where no option can express it.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Settled {
    /// The attribute that gave the costs, if its name is `distance` or `unit`, which the option
    /// `cost` would misread.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost_attribute: Option<String>,
    /// Whether the costs came from several attributes whose names differ in letter case.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub cost_in_any_case: bool,
    /// Whether the file showed that its rows are directions of links.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub rows_are_arcs: bool,
    /// The decimal mark of x and y, where a value depended on it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub coordinate_decimal: Option<Decimal>,
}

impl Settled {
    fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

impl ReadOptions {
    /// Where costs come from, unless that is left to the file.
    pub(crate) fn cost_rule(&self) -> Option<Cost> {
        self.settled.cost_attribute.clone().map(Cost::Attribute).or_else(|| self.cost.clone())
    }

    /// Whether the attribute `name` lists shared-risk groups.
    pub(crate) fn lists_groups(&self, name: &str) -> bool {
        self.groups.as_deref().map_or_else(|| names::is_of_groups(name), |it| is_same(it, name))
    }

    /// Whether an option asks for the text of the link attribute `name`.
    pub(crate) fn needs(&self, name: &str) -> bool {
        matches!(&self.existing, Some(Existing::Among { attribute, .. }) if is_same(attribute, name))
            || self.lists_groups(name)
            || self.kept.iter().any(|kept| is_same(kept, name))
    }

    /// Checks that the options go together.
    pub fn validate(&self) -> Result<(), ReadError> {
        for (flag, value) in
            [("--missing-cost", self.missing_cost), ("--rate", self.rate), ("--snap", self.snap)]
        {
            if let Some(value) = value.filter(|value| !(0.0..=Network::MAX_COST).contains(value)) {
                return Err(ReadError::new(format!("{flag} must be from 0 to 1e100, not {value}")));
            }
        }
        if self.source.is_some() != self.target.is_some() {
            return Err(ReadError::new("--source and --target must be given together")
                .remedy("add the one that is missing"));
        }
        if self.source.is_some() && self.source == self.target {
            return Err(ReadError::new("--source and --target name the same column"));
        }
        let is_name = |column: &String| column.parse::<usize>().is_err();
        if self.header == Some(Header::No) && self.source.iter().chain(&self.target).any(is_name) {
            let error = ReadError::new("with --header no, the columns have no names");
            return Err(error.remedy("give --source and --target as column numbers"));
        }
        Ok(())
    }
}

/// The limits on the size of a file. A larger file is refused before it takes much time or memory.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[schemars(title = "Limits")]
#[non_exhaustive]
pub struct Limits {
    /// `--max-bytes SIZE`: refuse a file that is larger than this after decompression, such as
    /// 500M. The default is 1G.
    pub bytes: u64,
    /// `--max-nodes N`: refuse a network with more nodes than this. The default is 10 million.
    pub nodes: usize,
    /// `--max-links N`: refuse a network with more links than this, including proposed ones. The
    /// default is 20 million.
    pub links: usize,
    /// `--max-depth N`: refuse XML and GML that is nested more deeply than this. The default is
    /// 256.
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

    pub(crate) fn check_members(&self, count: u64) -> Result<(), ReadError> {
        check(count, self.links as u64, "members of shared-risk groups", "--max-links")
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
        ReadError::new(cause).remedy(format!("if the file is correct, raise {flag}"))
    }
    if count <= limit { Ok(()) } else { Err(refusal(limit, what, flag)) }
}

/// Whether a→b and b→a are one link.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Reciprocal {
    /// Merge opposite records if they are directed, or if the file seems to list both directions
    #[default]
    Auto,
    /// Merge every pair of opposite records
    Merge,
    /// Read every record as a separate link
    Keep,
    /// Merge opposite records only if they are directed
    Arcs,
}

/// The decimal mark. The other mark is then the thousands separator.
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

/// Whether the first row of a table names its columns.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Header {
    /// The first row has the names of the columns, even if they are numbers
    Yes,
    /// The first row is a link
    No,
}

/// What the coordinates `x` and `y` are.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Axes {
    /// Longitude and latitude. Distances are great-circle kilometres
    Degrees,
    /// Positions in a plane. Distances are straight lines, in the same unit
    Plane,
}

stored_as_text!(Candidates, Delimiter, Require);

/// What separates the cells of a table. As text: one character, `tab` or `space`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Delimiter(pub(crate) u8);

impl FromStr for Delimiter {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Self, ReadError> {
        match text.as_bytes() {
            b"tab" | b"\\t" => Ok(Self(b'\t')),
            b"space" => Ok(Self(b' ')),
            // The others occur in the names and numbers that are written into a table.
            &[byte] if !byte.is_ascii_alphanumeric() && !b"\0\r\n\"'._+-".contains(&byte) => {
                Ok(Self(byte))
            }
            _ => Err(ReadError::new(
                "expected `tab`, `space`, or one ASCII character other than a letter, a digit, a \
                 quote and . _ + -",
            )),
        }
    }
}

impl fmt::Display for Delimiter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            b'\t' => f.write_str("tab"),
            b' ' => f.write_str("space"),
            byte => write!(f, "{}", char::from(byte)),
        }
    }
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

/// The links that are already built. As text: `all`, `none`, `NAME` or `NAME=VALUE,VALUE`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "String", into = "String")]
#[non_exhaustive]
pub enum Existing {
    /// Every link of the file.
    All,
    /// No link, whatever the file says.
    None,
    /// The links on which this attribute is true.
    Attribute(String),
    /// The links on which an attribute has one of some values.
    Among {
        /// The attribute's name.
        attribute: String,
        /// The values of built links, in any letter case.
        values: Vec<String>,
    },
}

impl FromStr for Existing {
    type Err = Infallible;

    fn from_str(text: &str) -> Result<Self, Infallible> {
        Ok(match (text, text.split_once('=')) {
            ("all", _) => Self::All,
            ("none", _) => Self::None,
            (_, Some((attribute, values))) => Self::Among {
                attribute: attribute.trim().to_owned(),
                values: values.split(',').map(str::to_owned).collect(),
            },
            (name, None) => Self::Attribute(name.to_owned()),
        })
    }
}

impl From<String> for Existing {
    fn from(text: String) -> Self {
        let Ok(existing) = text.parse();
        existing
    }
}

impl From<Existing> for String {
    fn from(existing: Existing) -> Self {
        existing.to_string()
    }
}

impl fmt::Display for Existing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::All => f.write_str("all"),
            Self::None => f.write_str("none"),
            Self::Attribute(name) => f.write_str(name),
            Self::Among { attribute, values } => write!(f, "{attribute}={}", values.join(",")),
        }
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
            _ => Err(ReadError::new("expected `all`, or `nearest:N` where N is 1 or more")),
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
