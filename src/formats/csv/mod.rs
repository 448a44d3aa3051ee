//! Tables: lists of links, cost matrices and lists of nodes.

mod annotate;
mod detect;
mod ends;
mod header;
mod layout;
mod matrix;
mod pairs;
mod read;
mod regularity;
mod rows;
mod sample;
mod wkt;
mod write;

use super::{Confidence, Draft, Format, Input, Marks, Output, ReadError};
use crate::formats::core::foreign;
use crate::formats::core::read::nodes::Standing;
use layout::{Layout, Shape};
pub(super) use pairs::read_pairs;
pub(super) use wkt::WktTable;
pub(crate) use write::{no_formula, write};

/// What a table seems to hold, for the choice among the sheets of a workbook.
#[cfg(feature = "workbooks")]
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Holds {
    /// It can be read as a network: of links, or with `--candidates` of nodes alone.
    pub network: bool,
    pub links: bool,
    pub named_ends: bool,
    pub annotations: bool,
    pub coordinates: bool,
}

#[cfg(feature = "workbooks")]
pub(super) fn holds(input: &Input<'_>) -> Holds {
    use layout::{Head, Subject, is_annotation};
    let mut samples = sample::Sample::of_companion(input);
    let coordinates = samples.any(|sample| sample.rows.iter().any(header::has_coordinates));
    let found = Holds { coordinates, ..Holds::default() };
    match detect::layout(input) {
        Ok(Layout { shape: Shape::Matrix(_), .. }) => Holds { network: true, links: true, ..found },
        Ok(Layout { shape: Shape::Table(table), is_convincing, .. }) => {
            let links = matches!(table.subject, Subject::Link { .. });
            let has_header = matches!(table.head, Head::Row(_));
            Holds {
                network: is_convincing || has_header,
                links: links && (is_convincing || has_header),
                named_ends: links && has_header,
                annotations: table.names.iter().any(|name| is_annotation(name)),
                coordinates,
            }
        }
        Err(_) => found,
    }
}

#[derive(Debug)]
pub(super) struct Csv;

impl Format for Csv {
    fn name(&self) -> &str {
        "csv"
    }

    fn extensions(&self) -> &[&str] {
        &["csv", "tsv", "edges", "edgelist"]
    }

    fn shared_extensions(&self) -> &[&str] {
        &["txt", "net"]
    }

    fn recognize(&self, head: &Input<'_>) -> Confidence {
        // Markup and settings files have lines that could pass for rows.
        let is_foreign = head.text().trim_start().starts_with(['<', '{', '[', '*'])
            || foreign::name(head).is_some();
        let is_table = || detect::layout(head).is_ok_and(|layout| layout.is_convincing);
        if !is_foreign && is_table() { Confidence::Likely } else { Confidence::No }
    }

    fn companion_extension(&self) -> Option<&str> {
        Some("nodes.csv")
    }

    fn read(&self, input: &Input<'_>, draft: &mut Draft<'_>) -> Result<(), ReadError> {
        let layout = detect::layout(input)?;
        draft.expect_table(layout.dialect.decimal_hint());
        draft.prefers_measures |= layout.is_by_pattern;
        draft.warnings.extend(layout.warnings.iter().cloned());
        match &layout.shape {
            Shape::Table(table) => read::read(input, layout.dialect, table, draft)
                .map(|()| wkt::add_routes(input, layout.dialect, table, draft)),
            Shape::Matrix(matrix) => matrix.read(input, layout.dialect, draft),
        }
    }

    fn read_companion(&self, input: &Input<'_>, draft: &mut Draft<'_>) -> Result<(), ReadError> {
        let (dialect, table) = detect::node_table(input, &draft.nodes.ids)?;
        draft.declaring = Standing::Listed;
        read::read(input, dialect, &table, draft)
    }

    fn annotate(
        &self,
        input: &Input<'_>,
        marks: Option<&Marks<'_>>,
        output: &mut Output<'_>,
    ) -> Result<(), ReadError> {
        let Layout { dialect, shape, .. } = detect::layout(input)?;
        match (shape, marks) {
            (Shape::Table(table), _) => annotate::table(input, dialect, &table, marks, output)?,
            (Shape::Matrix(matrix), Some(marks)) => {
                annotate::edge_list(input, dialect, matrix.start, marks, output);
            }
            (Shape::Matrix(_), None) => {}
        }
        Ok(())
    }
}
