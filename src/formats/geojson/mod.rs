//! GeoJSON, also as the Open Fibre Data Standard writes it. Every map is read and written here.

mod annotate;
mod import;
mod names;
mod read;
mod write;

use super::{Confidence, Draft, Format, Import, Input, Marks, Original, Output, ReadError};
pub(super) use write::write;

/// The member of a collection which says that its links name their ends, whatever their geometry.
pub(crate) const NAMED_ENDS: &str = "kecss_named_ends";
/// The member of a collection which says that its positions are in a plane.
pub(crate) const PLANE: &str = "kecss_plane";
pub(crate) const ENDS: [&str; 2] = ["kecss_source", "kecss_target"];
pub(crate) const NODE: &str = "kecss_node";
/// The part of its feature's cost that a piece of a line bears.
pub(crate) const SHARE: &str = "kecss_share";
/// Marks a piece of a line that starts where `--split` cut it.
const SPLIT: &str = "kecss_split";
/// What starts each feature of a sequence, as in RFC 8142.
const RECORD_SEPARATOR: char = '\u{1e}';

#[derive(Debug)]
pub(super) struct GeoJson;

impl Format for GeoJson {
    fn name(&self) -> &str {
        "geojson"
    }

    fn extensions(&self) -> &[&str] {
        &["geojson", "geojsonl", "geojsons"]
    }

    fn shared_extensions(&self) -> &[&str] {
        &["json"]
    }

    fn recognize(&self, head: &Input<'_>) -> Confidence {
        let has = |word| head.text().contains(word);
        let is_map = head.text().trim_start().starts_with(['{', RECORD_SEPARATOR])
            && (has("\"FeatureCollection\"") || has("\"Feature\"") && has("\"geometry\""));
        if is_map { Confidence::Certain } else { Confidence::No }
    }

    fn is_imported(&self) -> bool {
        true
    }

    fn import(&self, original: &Original<'_>) -> Result<Import, ReadError> {
        Ok(Import { ending: None, ..import::import(original)? })
    }

    fn read(&self, input: &Input<'_>, draft: &mut Draft<'_>) -> Result<(), ReadError> {
        read::read(input, draft)
    }

    fn read_companion(&self, input: &Input<'_>, draft: &mut Draft<'_>) -> Result<(), ReadError> {
        read::read_nodes(input, draft)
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
