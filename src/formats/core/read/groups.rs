//! Shared-risk groups, from the attributes of links and nodes that list them.

use indexmap::{IndexMap, IndexSet};

use super::suspicions::{self, GAPS};
use super::table::{Attribute, Table};
use crate::formats::core::error::{list, quote};
use crate::formats::{Direction, Draft, ReadError, ReadOptions};

/// The groups of a file.
#[derive(Debug, Default)]
pub(crate) struct Groups {
    /// By name: the numbers of the records, and those of the nodes.
    pub members: IndexMap<Box<str>, [Vec<u32>; 2]>,
    pub source: GroupSource,
}

/// What matters about the attributes once it is known whether groups can fail.
#[derive(Debug, Clone, Default)]
pub(crate) struct GroupSource {
    attributes: IndexSet<String>,
    /// Two groups whose names differ in letter case or the like.
    alike: Option<[String; 2]>,
}

impl GroupSource {
    /// What the user must know about a file with `count` groups, which can or cannot fail.
    pub fn warning(&self, count: usize, can_fail: bool) -> Option<String> {
        let warning = match (count, can_fail) {
            (0, false) => return None,
            (0, true) => "no link or node is in a shared-risk group, so --failures groups adds no \
                          protection; if an attribute lists the groups, name it with --groups"
                .to_owned(),
            (_, false) => format!(
                "the shared-risk groups in {} were not used; to protect against them, give \
                 --failures groups",
                list(&self.attributes)?
            ),
            (_, true) => {
                let [a, b] = self.alike.as_ref()?;
                format!(
                    "the groups {a} and {b} look alike, but were read as two groups that fail \
                     separately"
                )
            }
        };
        Some(warning)
    }
}

fn listing<'t>(table: &'t Table, options: &ReadOptions) -> Vec<(&'t str, &'t Attribute)> {
    table.attributes().filter(|(name, _)| options.lists_groups(name)).collect()
}

pub(crate) fn read(draft: &Draft<'_>) -> Result<Groups, ReadError> {
    let (options, mut groups, mut listed) = (draft.input.options, Groups::default(), 0);
    let sides =
        [(&draft.attributes.table, draft.ends.len()), (&draft.nodes.table, draft.nodes.ids.len())];
    for (side, (table, rows)) in sides.into_iter().enumerate() {
        for (attribute, values) in listing(table, options) {
            groups.source.attributes.insert(attribute.to_owned());
            let is_own = |&row: &usize| side == 1 || draft.directions[row] != Direction::Proposed;
            for (row, text) in (0..rows).filter(is_own).filter_map(|it| Some((it, values.get(it)?)))
            {
                for name in text.split([';', ',', '|']).map(bare) {
                    // A default is repeated for every row, so the file's size is no limit.
                    listed += 1;
                    options.limits.check_members(listed)?;
                    if !(name.is_empty() || name == "-" || GAPS.contains(&name)) {
                        groups.members.entry(name.into()).or_default()[side].push(row as u32);
                    }
                }
            }
        }
    }
    let names = groups.members.keys().map(|name| &**name);
    groups.source.alike = suspicions::alike(names).map(|names| names.map(quote));
    match &options.groups {
        // A file of selected links may have lost every link that had the attribute.
        Some(name) if groups.source.attributes.is_empty() && draft.stated.is_none() => {
            let known = sides.iter().flat_map(|(table, _)| table.attributes().map(|it| it.0));
            let known = list(known).unwrap_or_else(|| "none".to_owned());
            let cause =
                format!("no link or node has an attribute {} (they have {known})", quote(name));
            Err(ReadError::new(cause).remedy("give --groups with one of those"))
        }
        _ => Ok(groups),
    }
}

/// A name without what Python and JSON write around the items of a list, or a data frame after a
/// whole number.
fn bare(name: &str) -> &str {
    let mut name = name.trim_matches(|it: char| it.is_whitespace() || "[]{}'\"".contains(it));
    // The brackets of a tuple, but not those of `duct (north)`.
    if name.contains('(') != name.contains(')') || name.starts_with('(') && name.ends_with(')') {
        name = name.trim_matches(['(', ')', '\'', '"']);
    }
    let is_whole = |it: &&str| it.bytes().all(|byte| byte.is_ascii_digit());
    name.strip_suffix(".0").filter(is_whole).unwrap_or(name)
}
