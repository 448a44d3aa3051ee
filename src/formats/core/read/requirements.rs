//! What each node and each pair of nodes requires.

use std::fmt;
use std::str::FromStr;

use indexmap::IndexSet;
use serde::{Deserialize, Serialize};

use super::number;
use super::suspicions::{self, GAPS};
use super::table::is_same;
use crate::formats::core::error::{list, quote};
use crate::formats::{Draft, ReadError};
use crate::network::{Network, NodeId};
use crate::options::MAX_K;

/// Where the requirements of nodes come from. A node that gets none has k.
///
/// As text: `NAME`, `NAME=core:3,access:1,*:0` or `terminals`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
#[non_exhaustive]
pub enum Require {
    /// The node attribute that holds each node's requirement.
    Attribute(String),
    /// The node attribute that holds each node's category.
    Categories {
        /// The attribute's name.
        attribute: String,
        /// Each category, in any letter case, with its requirement. `*` is every other node.
        categories: Vec<(String, u32)>,
    },
    /// The terminals of an STP file have k, and other nodes 0.
    Terminals,
}

impl Require {
    pub(crate) fn attribute(&self) -> Option<&str> {
        match self {
            Self::Attribute(name) | Self::Categories { attribute: name, .. } => Some(name),
            Self::Terminals => None,
        }
    }
}

impl FromStr for Require {
    type Err = ReadError;

    fn from_str(text: &str) -> Result<Self, ReadError> {
        let Some((attribute, items)) = text.split_once('=') else {
            let attribute = || Self::Attribute(text.trim().to_owned());
            return Ok(if text == "terminals" { Self::Terminals } else { attribute() });
        };
        let mut categories: Vec<(String, u32)> = Vec::new();
        for item in items.split(',') {
            let parsed =
                item.rsplit_once(':').and_then(|(name, it)| Some((name.trim(), level(it)?)));
            let Some((name, requirement)) = parsed else {
                return Err(ReadError::new(format!(
                    "{} must be a category and a whole number from 0 to {MAX_K}, such as core:3",
                    quote(item)
                )));
            };
            if categories.iter().any(|(other, _)| is_same(other, name)) {
                return Err(ReadError::new(format!("the category {} is given twice", quote(name))));
            }
            categories.push((name.to_owned(), requirement));
        }
        Ok(Self::Categories { attribute: attribute.trim().to_owned(), categories })
    }
}

impl fmt::Display for Require {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            // Any letter case finds an attribute, and only this one is the keyword.
            Self::Attribute(name) if name == "terminals" => f.write_str("Terminals"),
            Self::Attribute(name) => f.write_str(name),
            Self::Terminals => f.write_str("terminals"),
            Self::Categories { attribute, categories } => {
                let items = categories.iter().map(|(name, level)| format!("{name}:{level}"));
                write!(f, "{attribute}={}", items.collect::<Vec<_>>().join(","))
            }
        }
    }
}

/// A requirement as a file spells it.
pub(crate) fn level(text: &str) -> Option<u32> {
    let is_valid = |it: &f64| it.fract() == 0.0 && (0.0..=f64::from(MAX_K)).contains(it);
    number::lenient(text.trim()).filter(is_valid).map(|it| it as u32)
}

pub(crate) fn bad_level(text: &str) -> String {
    format!("the requirement {} is not a whole number from 0 to {MAX_K}", quote(text))
}

/// What a file states besides the attributes of its nodes.
#[derive(Debug, Default)]
pub(crate) struct Requirements {
    /// The first value that is no requirement. It is noted while its file is at hand.
    fault: Option<ReadError>,
    /// The terminals, if the file has a list of them.
    pub terminals: Option<Vec<NodeId>>,
    /// The rows of `--pairs`, with the ids of known nodes, if that file was read.
    pub pairs: Option<Vec<([String; 2], u32)>>,
}

/// Checks a value of the attribute that `--require` names.
pub(crate) fn check(draft: &mut Draft<'_>, text: &str, at: usize) {
    if let (Some(Require::Attribute(name)), text) = (&draft.input.options.require, text.trim())
        && draft.requirements.fault.is_none()
        && !(text.is_empty() || GAPS.contains(&text) || level(text).is_some())
    {
        let remedy = format!(
            "correct the value, or give each category a requirement, as in --require {}=core:2,*:1",
            name.escape_debug()
        );
        draft.requirements.fault = Some(draft.input.error(at, bad_level(text)).remedy(remedy));
    }
}

/// Gives the nodes of `network` their requirements.
pub(crate) fn apply(draft: &mut Draft<'_>, network: &mut Network) -> Result<(), ReadError> {
    let Requirements { fault, terminals, pairs } = std::mem::take(&mut draft.requirements);
    fault.map_or(Ok(()), Err)?;
    if let (Some(name), None) = (&draft.input.options.pairs, &pairs) {
        let cause = format!("the table of pairs {} was not loaded with this file", quote(name));
        return Err(ReadError::new(cause).remedy("load the file with `Formats::load`"));
    }
    for (ids, requirement) in pairs.unwrap_or_default() {
        if let [Some(source), Some(target)] = ids.map(|id| draft.nodes.ids.find(&id)) {
            network.require_pair(source, target, requirement)?;
        }
    }
    let levels = match &draft.input.options.require {
        None => return Ok(()),
        Some(Require::Terminals) => {
            let error =
                ReadError::new("--require terminals needs an STP file that lists terminals");
            let terminals = terminals
                .ok_or(error.remedy("give --require with the name of a node attribute"))?;
            let mut levels = vec![Some(0); network.node_count()];
            terminals.iter().for_each(|node| levels[node.index()] = None);
            levels
        }
        Some(Require::Attribute(name)) => values(draft, name)?.map(level).collect(),
        Some(Require::Categories { attribute, categories }) => {
            by_category(draft, attribute, categories)?
        }
    };
    for (node, level) in draft.nodes.ids.nodes().zip(levels) {
        level.map_or(Ok(()), |level| network.require(node, level))?;
    }
    Ok(())
}

/// Each node's value of the attribute `name`, empty if it has none.
fn values<'d>(
    draft: &'d Draft<'_>,
    name: &str,
) -> Result<impl Iterator<Item = &'d str> + use<'d>, ReadError> {
    let Some(values) = draft.nodes.table.find(name) else {
        let known = list(draft.nodes.table.attributes().map(|(name, _)| name));
        let remedy = match known {
            Some(_) => "give --require with one of those",
            None => "add the attribute, or name a table of nodes with --nodes",
        };
        let known = known.unwrap_or_else(|| "none".to_owned());
        let cause = format!("the nodes have no attribute {} (they have {known})", quote(name));
        return Err(ReadError::new(cause).remedy(remedy));
    };
    Ok((0..draft.nodes.ids.len()).map(|node| values.get(node).unwrap_or_default()))
}

fn by_category(
    draft: &mut Draft<'_>,
    name: &str,
    categories: &[(String, u32)],
) -> Result<Vec<Option<u32>>, ReadError> {
    let find = |value: &str| {
        let is_it = |it: &str| is_same(it, value) || value.strip_suffix(".0") == Some(it);
        categories.iter().position(|(category, _)| is_it(category))
    };
    let (others, mut is_met) = (find("*"), vec![false; categories.len()]);
    let mut unlisted = IndexSet::new();
    let level = |value| {
        let found = find(value);
        match found {
            Some(category) => is_met[category] = true,
            None => unlisted.extend((!value.is_empty()).then_some(value)),
        }
        found.or(others).map(|category| categories[category].1)
    };
    let levels = values(draft, name)?.map(level).collect();

    // A misspelt category would leave its nodes to `*`, and so perhaps without protection.
    let unmet = categories.iter().zip(is_met).filter(|((it, _), is_met)| !is_met && it != "*");
    let option = ("--require", categories.iter().map(|(category, _)| &**category));
    let alike = suspicions::about_categories(option, name, &unlisted);
    let (name, unlisted) = (quote(name), list(unlisted));
    let warnings = [
        alike,
        list(unmet.map(|((category, _), _)| category)).map(|unmet| {
            let others = unlisted.as_deref().unwrap_or("none");
            format!(
                "--require names {unmet}, but no node has that value in {name}; the other values \
                 in the file are {others}"
            )
        }),
        unlisted.as_ref().filter(|_| others.is_none()).map(|unlisted| {
            format!(
                "--require gives no requirement for {unlisted} in {name}, so the requirement of \
                 those nodes is k"
            )
        }),
    ];
    draft.warnings.extend(warnings.into_iter().flatten());
    Ok(levels)
}
