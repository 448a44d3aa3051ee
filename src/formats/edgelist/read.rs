//! Reads an edge list.

use super::scan::{Line, Link};
use crate::formats::{Direction, Draft, Input, ReadError};

pub(super) fn read(input: &Input<'_>, draft: &mut Draft<'_>) -> Result<(), ReadError> {
    let mut disguised = None;
    for (at, line) in input.lines() {
        match Line::of(line, at) {
            Line::Link(link) => read_link(&link, at, draft)?,
            Line::Note(name, value) => draft.state(name, value, at)?,
            Line::Comment if !line.starts_with("# ") && Link::parse(line, at).is_some() => {
                disguised.get_or_insert(at);
            }
            Line::Comment => {}
            Line::Broken => {
                let cause =
                    "the line must have two nodes and a dictionary, such as a b {'weight': 3}";
                let remedy =
                    "correct the line; if names contain spaces, write the file with delimiter=';'";
                return Err(input.error(at, cause).remedy(remedy));
            }
        }
    }
    if let Some(at) = disguised {
        let line = input.line(at);
        draft.warn(format!("line {line} looks like a link, but was skipped as a comment"));
    }
    Ok(())
}

fn read_link(link: &Link<'_>, at: usize, draft: &mut Draft<'_>) -> Result<(), ReadError> {
    let direction = if !link.attributes.is_proposed() {
        Direction::Unstated
    } else if draft.wants_proposed_link() {
        Direction::Proposed
    } else {
        return Ok(());
    };
    let ends = [draft.node(link.ends[0], at)?, draft.node(link.ends[1], at)?];
    let record = draft.link(ends, direction, at)?;
    for entry in &link.attributes.entries {
        let attribute = draft.attribute(entry.name);
        draft.set(record, attribute, entry.value, at);
    }
    Ok(())
}
