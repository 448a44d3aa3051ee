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

/// The settings of reading. Start from the default and set the fields that differ.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ReadOptions {
    /// `--format`: the name of the format. By default the content decides.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub format: Option<String>,
    /// `--encoding NAME`: the encoding of text files, such as `windows-1250` or `shift_jis`. By
    /// default the bytes decide.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub encoding: Option<String>,
    /// `--header yes|no`: whether the first row of a table names its columns. By default the rows
    /// decide.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub header: Option<Header>,
    /// `--delimiter CHAR`: what separates the cells of a table: a character, `tab` or `space`. By
    /// default the rows decide.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<String>")]
    pub delimiter: Option<Delimiter>,
    /// `--coordinates degrees|plane`: what `x` and `y` are. By default positions in a plane.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub coordinates: Option<Axes>,
    /// `--nodes FILE`: the table or layer of nodes, relative to each design's folder.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nodes: Option<String>,
    /// `--layer NAME`: the layer or sheet of links, where more than one could be.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub layer: Option<String>,
    /// `--snap METRES`: in a map, ends of lines and points this close, directly or through others,
    /// are one node. By default 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub snap: Option<f64>,
    /// `--split`: in a map, an end or point within that distance of another line splits it there.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub split: bool,
    /// `--cost NAME|distance|unit`: where costs come from. By default a cost attribute, else
    /// distance, else 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<String>")]
    pub cost: Option<Cost>,
    /// `--missing-cost X`: the cost of links that have none, where others do.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub missing_cost: Option<f64>,
    /// `--decimal`: the decimal mark of costs, and of x and y. By default the values decide.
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
    /// `--existing NAME|NAME=VALUE,…|all|none`: the links that are built: those on which an
    /// attribute is true, or has one of these values. By default the attribute is `existing`.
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
    /// `--groups NAME`: the attribute of links and nodes that lists their shared-risk groups,
    /// separated by `;`, `,` or `|`. By default `srlg`, `risk_group` or `risk_groups`.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(title = "The problem")]
    pub groups: Option<String>,
    /// `--require NAME|NAME=CATEGORY:R,…|terminals`: the node attribute with each node's
    /// requirement: 0 optional, 1 connected, 2 survives one failure, and so on. Categories are given
    /// as in `type=core:3,access:1,*:0`. By default every node has k.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<String>", title = "The problem")]
    pub require: Option<Require>,
    /// `--pairs FILE`: a table `source,target,k` that raises the requirement of those pairs,
    /// relative to each design's folder.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(title = "The problem")]
    pub pairs: Option<String>,
    /// The sizes past which a file is refused.
    pub limits: Limits,
    /// What a reading found, so that its annotated file is read back in the same way. No option.
    #[serde(skip_serializing_if = "Settled::is_empty")]
    pub(crate) settled: Settled,
    /// What the input of an annotated file was, if it was imported. No option.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) imported: Option<ImportedFrom>,
    /// Keeps every attribute of nodes and links in memory, as an export needs.
    #[serde(skip)]
    pub keep_attributes: bool,
    /// The link attributes that the caller will ask the design for.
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
    /// What the name of the annotated file adds to the input's, after a dot.
    pub extension: Option<String>,
}

/// The choices of a reading that no option can state.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Settled {
    /// The attribute that gave the costs, where its name is one of the words that `cost` takes.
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
            return Err(ReadError::new("--source and --target go together").remedy("give both"));
        }
        if self.source.is_some() && self.source == self.target {
            return Err(ReadError::new("--source and --target name the same column"));
        }
        let is_name = |column: &String| column.parse::<usize>().is_err();
        if self.header == Some(Header::No) && self.source.iter().chain(&self.target).any(is_name) {
            let error = ReadError::new("with --header no, columns have no names");
            return Err(error.remedy("give --source and --target by number"));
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

/// Whether the first row of a table names its columns.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Header {
    /// The first row holds names, even if they are numbers
    Yes,
    /// The first row is a link
    No,
}

/// What the coordinates `x` and `y` are.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Axes {
    /// Longitude and latitude; distances are great-circle kilometres
    Degrees,
    /// Positions in a plane; distances are straight lines, in the same unit
    Plane,
}

/// Gives a type with `FromStr` and `Display` that text as its stored form.
macro_rules! stored_as_text {
    ($($name:ty),*) => {$(
        impl TryFrom<String> for $name {
            type Error = ReadError;

            fn try_from(text: String) -> Result<Self, ReadError> {
                text.parse()
            }
        }

        impl From<$name> for String {
            fn from(value: $name) -> Self {
                value.to_string()
            }
        }
    )*};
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
                "expected `tab`, `space`, or one ASCII character that is not a letter, a digit, a \
                 quote or one of . _ + -",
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
