//! Chooses the dialect of a file that has no header to show it.

use super::rows::Row;
use super::sample::{Sample, is_numeric};

/// How well a dialect splits a file. More is better, and earlier fields count first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Regularity {
    /// Whether most rows have two ends.
    splits: bool,
    /// Whether the third of three cells is a number, which `a b 1,5` has only if spaces part it.
    has_costs: bool,
    /// The share of the rows that have the commonest width, in fifths.
    fifths: usize,
}

impl Regularity {
    pub fn of(sample: &Sample<'_>) -> Self {
        let rows = sample.body();
        // Under the wrong dialect, the right delimiter stays inside the ends.
        let foreign: &[char] = match sample.dialect.delimiter {
            b' ' => &[',', ';', '|'],
            b',' => &['\t', ';', '|'],
            _ => &[],
        };
        let is_clean = |row: &Row<'_>, end| !(row.is_bare(end) && row.get(end).contains(foreign));
        let is_split = |row: &&Row<'_>| row.filled() > 1 && is_clean(row, 0) && is_clean(row, 1);
        let widths: Vec<usize> = rows.iter().filter(is_split).map(Row::extent).collect();
        let count = |width| widths.iter().filter(|&&it| it == width).count();
        let width = widths.iter().copied().max_by_key(|&width| count(width)).unwrap_or(0);
        // Two titles are free; more count against the dialect.
        let splits = 2 * widths.len() > rows.len().max(sample.rows.len().saturating_sub(2));
        let has_costs = splits && width == 3 && is_numeric(rows, 2);
        Self { splits, has_costs, fifths: 5 * count(width) / rows.len().max(1) }
    }

    /// Whether the rows are links, and not prose.
    pub fn is_convincing(&self, sample: &Sample<'_>) -> bool {
        let rows = sample.body();
        let pairs = rows.iter().filter(|row| row.extent() == 2).count();
        let are_pairs = pairs > 1 && 2 * pairs > rows.len();
        self.splits && self.fifths >= 3 && (are_pairs || is_numeric(rows, 2))
    }
}
