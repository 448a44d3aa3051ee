//! Warnings about node ids and categories that are probably not what the user meant.

use std::borrow::Cow;
use std::collections::HashMap;

use indexmap::IndexSet;
use unicode_normalization::UnicodeNormalization;

use super::nodes::{Ids, Standing};
use crate::formats::Draft;
use crate::formats::core::error::{list, quote};

pub(crate) fn about_ids(draft: &Draft<'_>) -> Vec<String> {
    let Ids::Named(ids) = &draft.nodes.ids else { return Vec::new() };
    let mut warnings = mistyped(ids, &draft.nodes.standings);
    warnings.extend(rounded(draft, ids));
    warnings
}

fn mistyped(ids: &IndexSet<Box<str>>, standings: &[Standing]) -> Vec<String> {
    let standings = ids.iter().zip(standings);
    let undeclared = standings.filter(|(_, it)| **it == Standing::Mentioned).map(|(id, _)| id);
    if undeclared.clone().count() < ids.len() {
        let warning = |ids| {
            format!(
                "some links refer to nodes that are not declared, so these nodes were added: {ids}"
            )
        };
        return list(undeclared).map(warning).into_iter().collect();
    }
    // With no list of nodes to hold them against, the ids are held against each other.
    let alike = alike(ids.iter().map(|id| &**id));
    let warning = |[a, b]: [&str; 2]| {
        format!("{} and {} look alike, but were read as two different nodes", quote(a), quote(b))
    };
    // Read as a node, such a gap joins links that have nothing in common.
    let gaps = list(GAPS.into_iter().filter(|&gap| ids.contains(gap))).map(|gaps| {
        format!("these look like missing values, but were read as the names of nodes: {gaps}")
    });
    alike.map(warning).into_iter().chain(gaps).collect()
}

/// A spreadsheet shows long ids as `1.23457E+10`, and saves them so. Different nodes then become
/// one, which joins links that have nothing in common.
fn rounded(draft: &Draft<'_>, ids: &IndexSet<Box<str>>) -> Option<String> {
    let node = ids.iter().position(|id| is_rounded(id))?;
    let mut ends = draft.ends.iter().flatten();
    let place = ends.position(|end| end.index() == node).map(|end| {
        let line = draft.input.position(draft.offsets[end / 2] as usize);
        match &draft.end_names {
            Some(names) => format!(" ({line}, column {})", quote(&names[end % 2])),
            None => format!(" ({line})"),
        }
    });
    Some(format!(
        "a spreadsheet seems to have rounded the ids {}{}, so different nodes may have been read \
         as one; export the ids as text",
        list(ids.iter().filter(|id| is_rounded(id)))?,
        place.unwrap_or_default(),
    ))
}

fn is_rounded(id: &str) -> bool {
    let are_digits = |text: &[u8]| text.iter().all(u8::is_ascii_digit);
    match id.as_bytes() {
        [b'1'..=b'9', middle @ .., b'E' | b'e', b'+', b'0'..=b'9', b'0'..=b'9'] => {
            matches!(middle, [] | [b'.' | b',', ..]) && are_digits(middle.get(1..).unwrap_or(&[]))
        }
        // A spreadsheet keeps 15 digits. One zero after them is too common to mean anything.
        id => id.len() > 16 && are_digits(id) && id[15..].iter().all(|&it| it == b'0'),
    }
}

/// What spreadsheets, databases and data frames write where a value is missing.
pub(crate) const GAPS: [&str; 13] = [
    "#N/A", "#NV", "#REF!", "#NAME?", "#VALUE!", "N/A", "NA", "<NA>", "NaN", "nan", "NULL", "null",
    "None",
];

/// The first two of `names` that look alike.
pub(crate) fn alike<'n>(mut names: impl ExactSizeIterator<Item = &'n str>) -> Option<[&'n str; 2]> {
    let mut seen = HashMap::with_capacity(names.len());
    names.find_map(|name| Some([seen.insert(likeness(name), name)?, name]))
}

/// A warning if one of the `others` in the attribute `name` looks like a value that `option` wants.
pub(crate) fn about_categories<'w>(
    (option, wanted): (&str, impl Iterator<Item = &'w str>),
    name: &str,
    others: &IndexSet<&str>,
) -> Option<String> {
    let wanted: HashMap<_, _> = wanted.map(|it| (likeness(it.trim()), it.trim())).collect();
    let alike = |other: &&str| Some([*other, *wanted.get(&likeness(other))?].map(quote));
    let [other, meant] = others.iter().find_map(alike)?;
    Some(format!(
        "the value {other} in {} looks like {meant}, but {option} does not match it; correct it if \
         they are the same",
        quote(name)
    ))
}

/// What is left of an id without letter case, Unicode's variants, spacing, leading zeros, and a
/// final point or zero fraction.
fn likeness(id: &str) -> Cow<'_, str> {
    let id = id.strip_suffix(".0").unwrap_or(id).trim_end_matches('.').trim_start_matches('0');
    if id.bytes().all(|byte| byte.is_ascii_digit() || byte.is_ascii_lowercase()) {
        return id.into();
    }
    let is_visible =
        |it: &char| !it.is_whitespace() && !matches!(it, '\u{200b}'..='\u{200f}' | '\u{feff}');
    id.nfkc().filter(is_visible).flat_map(char::to_lowercase).collect()
}
