//! Writes a new map of any network.

use std::io::{self, Write};

use super::{ENDS, NAMED_ENDS, NODE, PLANE};
use crate::formats::core::map::features::{CLOSING, OPENING, START};
use crate::formats::core::map::geometry::Geometry;
use crate::formats::core::map::json::Properties;
use crate::formats::core::read::table::ValueKind;
use crate::formats::core::write::plain::{Plain, Rows};

/// `point` and `line` give the geometry of each node and each link, by number.
pub(crate) fn write(
    plain: &Plain,
    is_plane: bool,
    point: impl Fn(usize) -> Option<Geometry>,
    line: impl Fn(usize) -> Option<Geometry>,
    mut writer: impl Write,
) -> io::Result<()> {
    let mut members = properties(&Rows::of(&plain.values, 1), 0, []);
    // Two nodes may lie at one place, and some at none.
    members.raw(NAMED_ENDS, true);
    if is_plane {
        members.raw(PLANE, true);
    }
    write!(writer, "{START},{}{OPENING}", members.0)?;
    let (links, nodes) =
        (Rows::of(&plain.links, plain.ends.len()), Rows::of(&plain.nodes, plain.ids.len()));
    let lines = plain
        .ends
        .iter()
        .enumerate()
        .map(|(row, ends)| (properties(&links, row, ENDS.into_iter().zip(ends)), line(row)));
    let points = plain
        .ids
        .iter()
        .enumerate()
        .map(|(row, id)| (properties(&nodes, row, [(NODE, id)]), point(row)));
    for (index, (properties, geometry)) in lines.chain(points).enumerate() {
        let comma = if index > 0 { "," } else { "" };
        write!(writer, "{comma}\n{}", properties.feature(geometry.unwrap_or_default()))?;
    }
    writer.write_all(CLOSING.as_bytes())
}

fn properties<'a>(
    rows: &Rows<'_>,
    row: usize,
    ids: impl IntoIterator<Item = (&'a str, &'a String)>,
) -> Properties {
    let mut properties = Properties::default();
    ids.into_iter().for_each(|(name, id)| properties.text(name, id));
    for (column, text) in rows.get(row) {
        match rows.columns[column] {
            (name, ValueKind::Text) => properties.text(name, text),
            (name, ValueKind::Truth) => properties.raw(name, text),
            (name, _) => properties.number(name, text),
        }
    }
    properties
}
