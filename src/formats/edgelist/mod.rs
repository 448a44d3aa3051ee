//! NetworkX's edge lists, in which a link's attributes are a Python dictionary.

mod annotate;
mod dictionary;
mod read;
mod scan;

use super::csv::Csv;
use super::{Confidence, Draft, Format, Input, Marks, Output, ReadError};
use scan::Line;

#[derive(Debug)]
pub(super) struct EdgeList;

impl Format for EdgeList {
    fn name(&self) -> &str {
        "networkx"
    }

    /// Its usual extensions are those of plain lists too, and belong to CSV.
    fn extensions(&self) -> &[&str] {
        &[]
    }

    fn shared_extensions(&self) -> &[&str] {
        &["txt", "net"]
    }

    fn recognize(&self, head: &Input<'_>) -> Confidence {
        match head
            .lines()
            .map(|(at, line)| Line::of(line, at))
            .find(|it| !matches!(it, Line::Comment))
        {
            Some(Line::Link(_)) => Confidence::Certain,
            // Annotations alone remain where no link was selected.
            Some(Line::Note(..)) => Confidence::Likely,
            _ => Confidence::No,
        }
    }

    fn companion_extension(&self) -> Option<&str> {
        Csv.companion_extension()
    }

    fn read(&self, input: &Input<'_>, draft: &mut Draft<'_>) -> Result<(), ReadError> {
        read::read(input, draft)
    }

    fn read_companion(&self, input: &Input<'_>, draft: &mut Draft<'_>) -> Result<(), ReadError> {
        Csv.read_companion(input, draft)
    }

    fn annotate(
        &self,
        input: &Input<'_>,
        marks: Option<&Marks<'_>>,
        output: &mut Output<'_>,
    ) -> Result<(), ReadError> {
        annotate::annotate(input, marks, output)
    }
}
