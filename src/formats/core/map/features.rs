//! Writes GeoJSON with one feature on each line. Every map is imported into this form.

use std::collections::HashSet;

use super::geometry::Geometry;
use super::json::{Members, Properties};
use super::projection::Projection;
use crate::formats::core::bytes::text;
use crate::formats::core::import::Places;
use crate::formats::{Import, Original, ReadError};

/// The start of the first line, which the collection's other members follow.
pub(crate) const START: &str = r#"{"type":"FeatureCollection""#;
/// The end of the first line.
pub(crate) const OPENING: &str = r#","features":["#;
pub(crate) const CLOSING: &str = "\n]}\n";

/// A map while it is being imported.
pub(crate) struct Features<'a> {
    original: &'a Original<'a>,
    text: String,
    places: Places,
    count: usize,
    /// The number of the current feature within its layer.
    pub number: u32,
    projection: Option<Projection>,
    pub warnings: Vec<String>,
}

impl<'a> Features<'a> {
    /// `members` are those of the collection, other than its type and features.
    pub fn new(original: &'a Original<'a>, members: &Properties) -> Self {
        let comma = if members.0.is_empty() { "" } else { "," };
        let text = format!("{START}{comma}{}{OPENING}", members.0);
        let places = Places { unit: "feature".to_owned(), numbers: vec![0], ..Places::default() };
        Self { original, text, places, count: 0, number: 1, projection: None, warnings: Vec::new() }
    }

    /// Starts a layer, whose features errors will call `unit` and a number from 1.
    pub fn layer(&mut self, unit: &str, projection: Option<Projection>) {
        self.places.layers.push((self.places.numbers.len(), unit.to_owned()));
        let warning = projection.as_ref().and_then(Projection::warning);
        self.warnings.extend(warning.filter(|it| !self.warnings.contains(it)));
        (self.number, self.projection) = (1, projection);
    }

    pub fn is_projected(&self) -> bool {
        self.projection.is_some()
    }

    /// An error about the current feature.
    pub fn error(&self, cause: impl Into<String>) -> ReadError {
        let place = format!("{} {}", self.places.unit_at(usize::MAX), self.number);
        ReadError::new(cause).at_place(place).remedy("correct the feature, or export the map again")
    }

    /// Converts a geometry of the current layer to longitude and latitude.
    pub fn convert(&self, mut geometry: Geometry) -> Result<Geometry, ReadError> {
        let converted = geometry.try_for_each(&mut |position| match &self.projection {
            _ if !(position[0].is_finite() && position[1].is_finite()) => {
                Err("a coordinate is not a number".to_owned())
            }
            Some(projection) => projection.convert(position),
            None => Ok(()),
        });
        converted.map(|()| geometry).map_err(|cause| self.error(cause))
    }

    pub fn push(&mut self, properties: &Properties, geometry: Geometry) -> Result<(), ReadError> {
        self.push_json(&properties.feature(self.convert(geometry)?))
    }

    /// Adds a feature that is GeoJSON already.
    pub fn push_json(&mut self, feature: &str) -> Result<(), ReadError> {
        /// GeoJSON repeats the names of attributes, and so can be larger than its original.
        const GROWTH: u64 = 4;
        let limits = &self.original.input.options.limits;
        limits.check_links(self.count.saturating_sub(limits.nodes) as u64)?;
        limits.check_bytes((self.text.len() as u64).saturating_sub(1 << 16) / GROWTH)?;
        self.text += if self.count > 0 { ",\n" } else { "\n" };
        one_line(feature).for_each(|piece| self.text += piece);
        self.places.numbers.push(self.number);
        (self.count, self.number) = (self.count + 1, self.number.saturating_add(1));
        Ok(())
    }

    /// The import. A map of nodes that was given with it becomes a part of it.
    pub fn finish(mut self) -> Result<Import, ReadError> {
        let companion = self.original.companion.filter(|it| it.is_imported_as("geojson"));
        if let Some(nodes) = companion {
            // The annotated file holds these points already, and may be given as an input again.
            let known: HashSet<String> =
                lines(&self.text).filter_map(|(_, it)| points(it)).collect();
            self.layer(&format!("{}, feature", nodes.document.name), None);
            self.warnings.extend(nodes.warnings());
            for (_, line) in lines(&nodes.document.text) {
                match points(line) {
                    Some(points) if !known.contains(&points) => self.push_json(line)?,
                    _ => self.number += 1,
                }
            }
        }
        self.text += CLOSING;
        let (places, warnings, absorbs_companion) =
            (self.places, self.warnings, companion.is_some());
        Ok(Import { places, warnings, absorbs_companion, ..Import::new("geojson", self.text) })
    }
}

/// The geometry of a feature in one spelling, if it has points and no lines.
fn points(feature: &str) -> Option<String> {
    let members = Members::of(Some(feature).filter(|it| it.contains("Point\""))?).ok()?;
    let geometry = Geometry::from_json(members.get("geometry")?).ok()?;
    geometry.lines().next().is_none().then(|| geometry.to_string())
}

/// JSON in pieces without line breaks, which no JSON string holds.
pub(crate) fn one_line(json: &str) -> impl Iterator<Item = &str> {
    text::lines(json).map(|(_, line)| line.trim_ascii_start())
}

/// Each feature of an imported map, with its offset.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = text::lines(text).skip(1);
    lines.map(|(at, line)| (at, line.trim_end_matches(','))).filter(|(_, line)| *line != "]}")
}

/// The first line of the text as an object, without the features.
pub(crate) fn head(text: &str) -> String {
    let line = &text[..text::line_end(text, 0)];
    format!("{}}}", line.strip_suffix(OPENING).unwrap_or(line))
}
