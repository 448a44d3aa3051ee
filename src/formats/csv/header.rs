//! Tells a header from titles and from data.

use super::ends::{self, Match};
use super::rows::Row;
use super::sample::{Sample, is_number, is_numeric};
use crate::formats::NodeAttribute;
use crate::formats::core::bytes::text::is_one_of;
use crate::formats::core::read::names::{COST_NAMES, is_bookkeeping, measure, squashed};
use crate::formats::core::read::{number, positions};
use crate::formats::core::write::marks;

/// The names of endpoint columns, in order of preference, as `is_named` compares them.
const ENDS: [[&str; 2]; 8] = [
    ["source", "target"],
    ["from", "to"],
    ["src", "dst"],
    ["node1", "node2"],
    ["bus0", "bus1"],
    ["fromnodeid", "tonodeid"],
    ["u", "v"],
    ["a", "b"],
];

/// The names of a node table's id column, in order of preference.
const IDS: [&str; 6] = ["id", "nodeid", "node", "name", "site", "label"];

/// Words that betray a header with other names than `ENDS`.
const HEADER_WORDS: &str = "origin destination dest source target from to start end tail head von \
                            nach nodea nodeb fromnode tonode sourceid targetid";

/// Compares without letter case, spaces, hyphens and underscores.
fn is_named(cell: &str, name: &str) -> bool {
    let letters = cell.bytes().filter(|byte| !b" _-".contains(byte));
    letters.map(|byte| byte.to_ascii_lowercase()).eq(name.bytes())
}

fn column(row: &Row<'_>, name: &str) -> Option<usize> {
    row.values().position(|cell| is_named(cell, name))
}

/// Every pair of endpoint columns that `row` names.
pub(super) fn known_ends(row: &Row<'_>) -> impl Iterator<Item = [usize; 2]> {
    ENDS.iter().filter_map(|[source, target]| Some([column(row, source)?, column(row, target)?]))
}

/// The column that `--source` or `--target` names: as spelled, or else in another letter case.
pub(super) fn given_column(row: &Row<'_>, name: &str) -> Option<usize> {
    let folded = || row.values().position(|cell| cell.to_lowercase() == name.to_lowercase());
    row.values().position(|cell| cell == name).or_else(folded)
}

pub(super) fn id_column(row: &Row<'_>) -> Option<usize> {
    IDS.iter().find_map(|name| column(row, name))
}

/// Whether `row` names both coordinates of some kind, and a column besides.
pub(super) fn has_coordinates(row: &Row<'_>) -> bool {
    let has = |attribute| row.values().any(|cell| NodeAttribute::named(cell) == Some(attribute));
    row.filled() > 2
        && (has(NodeAttribute::LATITUDE) && has(NodeAttribute::LONGITUDE)
            || has(NodeAttribute::X) && has(NodeAttribute::Y))
}

/// The header of a table of nodes with coordinates.
pub(super) fn of_nodes<'r, 'a>(rows: &'r [Row<'a>]) -> Option<&'r Row<'a>> {
    let (above, rest) = rows.split_at(rows.iter().position(has_coordinates)?);
    let (row, below) = rest.split_first()?;
    let heads_numbers = below.is_empty()
        || id_column(row).is_some_and(|_| below[0].values().any(positions::is_angle))
        || (0..row.len()).any(|it| !is_number(row.get(it)) && is_numeric(below, it));
    (heads_numbers && above.iter().all(|title| title.filled() < row.filled())).then_some(row)
}

/// The first row that names endpoint columns and is no link between nodes of those names; or else
/// the comment above the rows, if that names them.
pub(super) fn find<'s, 'a>(sample: &'s Sample<'a>) -> Option<(&'s Row<'a>, [usize; 2])> {
    let in_row = sample.rows.iter().enumerate().find_map(|(index, row)| {
        let ends = known_ends(row).next()?;
        let (above, below) = (&sample.rows[..index], &sample.rows[index + 1..]);
        let is_first = above.iter().all(|title| title.filled() < row.filled());
        let is_words = !row.values().any(is_number);
        let names_more = is_words && names_other_columns(row, ends, below);
        let is_header = if row.get(ends[0]).len() == 1 {
            is_first && is_words && (names_more || !recurs(row, ends, &sample.rows))
        } else {
            names_more || (is_first && is_words) || !recurs(row, ends, &sample.rows)
        };
        let is_header = has_annotations(row) || (is_header && heads(sample, row, ends, below));
        is_header.then_some((row, ends))
    });
    in_row.or_else(|| {
        let comment = sample.comment.as_ref()?;
        let ends = known_ends(comment).next()?;
        (has_annotations(comment) || heads(sample, comment, ends, &sample.rows))
            .then_some((comment, ends))
    })
}

/// The header whose endpoint columns follow a pattern, for a file in which `find` finds none.
pub(super) fn by_pattern<'s, 'a>(sample: &'s Sample<'a>) -> Option<(&'s Row<'a>, Match)> {
    let is_header = |row: &Row<'_>, found: Match, below: &[Row<'_>]| {
        // Nodes may be called `site a` and `site b`, but then others start in the same way.
        let names = found.ends.map(|end| squashed(row.get(end)));
        let is_alike = |other: &Row<'_>| {
            let first = |name: &str| name.chars().next();
            found.ends.iter().any(|&end| first(&squashed(other.get(end))) == first(&names[0]))
        };
        let is_telling = found.is_worded
            || row.values().any(|name| measure(name).is_some())
            || names_other_columns(row, found.ends, below)
            || (names[0].len() > 3 && !below.is_empty() && !below.iter().all(is_alike))
            || found.ends.iter().all(|&end| is_numeric(below, end));
        is_telling && !recurs(row, found.ends, below) && heads(sample, row, found.ends, below)
    };
    let rows = sample.rows.iter().enumerate().map(|(at, row)| (row, &sample.rows[at + 1..], at));
    let comment = sample.comment.iter().map(|comment| (comment, &sample.rows[..], 0));
    rows.chain(comment).find_map(|(row, below, at)| {
        let is_first = sample.rows[..at].iter().all(|title| title.filled() < row.filled());
        let is_words = is_first && row.filled() > 1 && !row.values().any(is_number);
        let found = *(is_words || has_annotations(row)).then(|| ends::matches(row))?.first()?;
        (has_annotations(row) || is_header(row, found, below)).then_some((row, found))
    })
}

/// Whether each row `below` starts with a name that `header` has no cell for, as R writes tables.
/// A decimal comma or an unnamed last column also gives a cell too many, so that alone is not enough.
pub(super) fn lacks_row_names(header: &Row<'_>, below: &[Row<'_>]) -> bool {
    if let Some(marks) = header.values().position(|cell| cell == marks::SELECTED) {
        let is_marked = |row: &Row<'_>| matches!(row.get(marks + 1), "true" | "false");
        return below.iter().any(is_marked);
    }
    let numbers: Option<Vec<u64>> = below.iter().map(|row| number::whole(row.get(0))).collect();
    let Some(numbers) = numbers.filter(|it| !it.is_empty() && it.is_sorted_by(|a, b| a < b)) else {
        return false;
    };
    let is_named = |row: &Row<'_>| !is_number(row.get(1)) && !is_number(row.get(2));
    let is_quoted_alone =
        |row: &Row<'_>| !row.is_bare(0) && (1..row.len()).any(|it| row.is_bare(it));
    let counts = numbers[numbers.len() - 1] == numbers.len() as u64;
    below.iter().all(|row| row.len() == header.len() + 1)
        && below.iter().any(|row| row.extent() == row.len())
        && below
            .iter()
            .all(|row| is_quoted_alone(row) || (is_named(row) && (counts || !row.is_bare(0))))
}

/// Whether the rows below have the columns of `header`. A sentence with "from" and "to" fails.
fn heads(sample: &Sample<'_>, header: &Row<'_>, ends: [usize; 2], below: &[Row<'_>]) -> bool {
    let is_loose = sample.dialect.is_spaced() || header.is_comment;
    let is_plain = !header.is_comment && ends == [0, 1];
    let width = header.len() + usize::from(lacks_row_names(header, below));
    let fits = |row: &&Row<'_>| if is_loose { row.len() == width } else { row.len() > 1 };
    match below.iter().filter(fits).count() {
        0 => below.is_empty() && (is_plain || !is_loose),
        fitting => is_plain || 2 * fitting > below.len(),
    }
}

/// The row that is a header although its names are unknown.
pub(super) fn unknown<'r, 'a>(rows: &'r [Row<'a>], ends: [usize; 2]) -> Option<&'r Row<'a>> {
    // A title may have several cells, but has fewer than the header below it.
    let full = rows.iter().take(10).map(Row::filled).max()?;
    let candidates = [0, rows.iter().position(|row| row.filled() == full)?];
    candidates.into_iter().find_map(|index| {
        let (row, below) = (&rows[index], &rows[index + 1..]);
        let words = || HEADER_WORDS.split(' ').chain(COST_NAMES);
        let is_header_word = |end| words().any(|word| is_named(row.get(end), word));
        let heads_numbers = |end| below.len() > 1 && below.iter().all(|it| is_number(it.get(end)));
        let is_telling = names_other_columns(row, ends, below)
            || known_ends(row).any(|known| known == ends && row.get(ends[0]).len() > 1)
            || ends.into_iter().all(is_header_word)
            || ends.into_iter().all(heads_numbers);
        let is_header = is_telling && !row.values().any(is_number) && !recurs(row, ends, below);
        (is_header || has_annotations(row)).then_some(row)
    })
}

/// Whether a column of this name could hold costs, though the name does not say so.
pub(super) fn may_be_cost(name: &str) -> bool {
    const OTHER_QUANTITIES: &str =
        "cap bandwidth bps speed rate load flow demand traffic volt count year date prob avail";
    let lower = name.to_lowercase();
    let is_other = OTHER_QUANTITIES.split(' ').any(|part| lower.contains(part));
    !is_one_of(name, &COST_NAMES) && !is_bookkeeping(name) && (!is_other || lower.contains("cost"))
}

pub(super) fn has_annotations(row: &Row<'_>) -> bool {
    row.values().any(|cell| cell == marks::SELECTED)
}

/// Whether a cell beside the ends is a known name, or a word above numbers.
fn names_other_columns(row: &Row<'_>, ends: [usize; 2], below: &[Row<'_>]) -> bool {
    let mut others = row.values().enumerate().filter(|(column, _)| !ends.contains(column));
    others.any(|(column, cell)| {
        is_one_of(cell, &COST_NAMES) || (!cell.is_empty() && is_numeric(below, column))
    })
}

/// Whether an end of `row` is also an end of a different link.
fn recurs(row: &Row<'_>, ends: [usize; 2], rows: &[Row<'_>]) -> bool {
    let own = ends.map(|column| row.get(column));
    (rows.iter().map(|other| ends.map(|column| other.get(column))))
        .any(|other| other != own && other.iter().any(|end| !end.is_empty() && own.contains(end)))
}

/// The ends under a header that the user vouches for: known names, or else the first two columns,
/// if the names are numbers or no other two could be meant.
pub(super) fn plain_ends(row: &Row<'_>) -> Option<[usize; 2]> {
    let first = usize::from(row.get(0).is_empty());
    let own = || row.values().skip(first).filter(|name| !super::layout::is_annotation(name));
    let is_plain = own().all(|name| name.is_empty() || is_number(name))
        || (own().count() <= 3 && !is_bookkeeping(row.get(first)));
    let by_pattern = || ends::matches(row).first().map(|it| it.ends);
    known_ends(row).next().or_else(by_pattern).or(is_plain.then_some([first, first + 1]))
}
