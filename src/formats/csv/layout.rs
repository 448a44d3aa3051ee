//! What a file's rows and columns are.

use std::ops::Range;

use super::matrix::Matrix;
use super::rows::{Dialect, Row};
use crate::formats::core::write::marks;

/// Starts the comment that names the annotations' columns in a file without a header. The number
/// of the first such column follows, then a colon and the names.
pub(super) const LEGEND: &str = "# kecss columns from ";
/// The ends of a proposed link in a table of nodes.
pub(super) const NEW_ENDS: [&str; 2] = ["kecss_source", "kecss_target"];

pub(super) struct Layout {
    pub dialect: Dialect,
    pub shape: Shape,
    /// Whether the file is regular enough to be taken for a graph without its extension.
    pub is_convincing: bool,
    /// Whether the ends were found by the pattern of their names.
    pub is_by_pattern: bool,
    pub warnings: Vec<String>,
}

pub(super) enum Shape {
    Table(Table),
    Matrix(Matrix),
}

pub(super) struct Table {
    pub head: Head,
    /// The name of each column. One without a name goes by its number.
    pub names: Vec<String>,
    pub subject: Subject,
    /// Whether each row starts with a name for which the header has no cell, as R writes it.
    pub has_row_names: bool,
}

/// What names the columns, and where it is.
pub(super) enum Head {
    /// A row or a comment.
    Row(Range<usize>),
    /// The legend of an earlier run.
    Legend(Range<usize>),
    /// Nothing; the first row starts here.
    None(usize),
}

/// What a row is.
#[derive(Clone, Copy)]
pub(super) enum Subject {
    /// A link. `third` is the column that gives its cost for being the third of three. A row
    /// without ends is a node instead, if it has a value in the column `id`.
    Link { ends: [usize; 2], third: Option<usize>, id: Option<usize> },
    /// A node.
    Node { id: usize },
}

impl Head {
    /// Where the rows after the head start.
    pub fn end(&self) -> usize {
        match self {
            Self::Row(span) | Self::Legend(span) => span.end,
            Self::None(start) => *start,
        }
    }
}

impl Table {
    pub fn column(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|it| it == name)
    }

    /// The column that holds the id of `row`, if that row is a node.
    #[inline]
    pub fn node_column(&self, row: &Row<'_>) -> Option<usize> {
        match self.subject {
            Subject::Node { id } => Some(id),
            Subject::Link { ends, id, .. } => id.filter(|&id| {
                ends.iter().all(|&end| row.get(end).is_empty()) && !row.get(id).is_empty()
            }),
        }
    }

    /// Gives the header `row` a cell for each column.
    pub fn align(&self, row: &mut Row<'_>) {
        if self.has_row_names {
            row.prepend_empty_cell();
        }
    }

    /// The columns of a link's ends. A table of nodes has them only for proposed links.
    pub fn ends(&self) -> Option<[usize; 2]> {
        match self.subject {
            Subject::Link { ends, .. } => Some(ends),
            Subject::Node { .. } => Some([self.column(NEW_ENDS[0])?, self.column(NEW_ENDS[1])?]),
        }
    }
}

pub(super) fn is_annotation(name: &str) -> bool {
    marks::NAMES.contains(&name) || NEW_ENDS.contains(&name)
}
