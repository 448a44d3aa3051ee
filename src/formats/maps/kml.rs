//! KML, as Google Earth and GIS programs write it, and KMZ, which is KML in a zip archive.

use indexmap::{IndexMap, IndexSet};
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::archive::{self, Archive};
use crate::formats::core::bytes::source::Document;
use crate::formats::core::error::{list, quote};
use crate::formats::core::import::Role;
use crate::formats::core::map::features::Features;
use crate::formats::core::map::geometry::{Geometry, Position};
use crate::formats::core::map::json::Properties;
use crate::formats::core::read::table::ValueKind;
use crate::formats::{Confidence, Format, Import, Input, Original, ReadError};

#[derive(Debug)]
pub(crate) struct Kml;

impl Format for Kml {
    fn name(&self) -> &str {
        "kml"
    }

    fn extensions(&self) -> &[&str] {
        &["kml"]
    }

    fn recognize(&self, head: &Input<'_>) -> Confidence {
        let is_kml = head.text.trim_start().starts_with('<')
            && head.text.contains("<kml")
            && !head.text.contains("<graphml");
        if is_kml { Confidence::Certain } else { Confidence::No }
    }

    fn is_imported(&self) -> bool {
        true
    }

    fn import(&self, original: &Original<'_>) -> Result<Import, ReadError> {
        let mut walk = Walk::new(original);
        walk.document(&original.input)?;
        walk.finish()
    }
}

#[derive(Debug)]
pub(crate) struct Kmz;

impl Format for Kmz {
    fn name(&self) -> &str {
        "kmz"
    }

    fn extensions(&self) -> &[&str] {
        &["kmz"]
    }

    fn recognize_bytes(&self, bytes: &[u8]) -> Option<Confidence> {
        Some(archive::recognize(bytes, "kml"))
    }

    fn is_imported(&self) -> bool {
        true
    }

    /// GDAL writes each layer as a file of its own, so all files are read.
    fn import(&self, original: &Original<'_>) -> Result<Import, ReadError> {
        let (options, mut walk) = (original.input.options, Walk::new(original));
        let mut archive = Archive::open(original.bytes, options.limits)?;
        let files = archive.names("kml");
        for (index, _) in &files {
            let document = Document::new(
                original.input.name,
                archive.read(*index)?,
                options.encoding.as_deref(),
            )?;
            walk.map.warnings.extend(document.warning());
            walk.document(&document.input(options))?;
        }
        walk.links = walk.links.saturating_sub(files.len().saturating_sub(1));
        walk.finish()
    }
}

/// The attributes of a placemark, and how often each name has occurred.
#[derive(Default)]
struct Attributes(Properties, IndexMap<String, usize>);

impl Attributes {
    /// A name that is taken gets a number. KML has no types, so with `may_be_number` a value is a
    /// number where that keeps its spelling: `007` and `7` may be two sites.
    fn add(&mut self, name: &str, value: &str, may_be_number: bool) {
        let name = match *self.1.entry(name.to_owned()).and_modify(|it| *it += 1).or_default() {
            0 => name.to_owned(),
            count => format!("{name}_{count}"),
        };
        match ValueKind::of(value) {
            ValueKind::Integer | ValueKind::Number if may_be_number => self.0.number(&name, value),
            _ => self.0.text(&name, value),
        }
    }
}

struct Walk<'a> {
    map: Features<'a>,
    /// The folder whose lines are wanted, and whether it was met.
    layer: Option<(&'a str, bool)>,
    /// The open elements, each with its attribute `name`, or the name of a folder.
    open: Vec<(String, String)>,
    text: String,
    placemark: Option<(Attributes, Vec<Geometry>)>,
    folders_of_lines: IndexSet<String>,
    links: usize,
}

impl<'a> Walk<'a> {
    fn new(original: &'a Original<'a>) -> Self {
        let mut map = Features::new(original, &Properties::default());
        map.layer("placemark", None);
        let layer =
            original.input.options.layer.as_deref().filter(|_| original.role != Role::Nodes);
        let (open, text, placemark, folders_of_lines, links) = Default::default();
        Self {
            map,
            layer: layer.map(|name| (name, false)),
            open,
            text,
            placemark,
            folders_of_lines,
            links,
        }
    }

    fn document(&mut self, input: &Input<'_>) -> Result<(), ReadError> {
        let mut reader = Reader::from_str(input.text);
        reader.config_mut().expand_empty_elements = true;
        loop {
            let at = reader.buffer_position() as usize;
            let malformed = |cause: &str| {
                format!("the XML is damaged on line {}: {}", input.line(at), quote(cause))
            };
            match reader
                .read_event()
                .map_err(|error| self.map.error(malformed(&error.to_string())))?
            {
                Event::Start(_) if self.open.len() >= input.options.limits.depth => {
                    let error = self.map.error("elements are nested more deeply than the limit");
                    return Err(error.remedy("if the file is correct, raise --max-depth"));
                }
                Event::Start(tag) => self.start(&tag),
                Event::End(_) => self.end()?,
                Event::Text(text) => self.text += &text.into_inner(),
                Event::CData(text) => self.text += &text.into_inner(),
                Event::GeneralRef(_) => {
                    let reference =
                        input.text.get(at..reader.buffer_position() as usize).unwrap_or_default();
                    self.text +=
                        &quick_xml::escape::unescape(reference).unwrap_or(reference.into());
                }
                Event::Eof if self.open.is_empty() => return Ok(()),
                Event::Eof => return Err(self.map.error(malformed("the file is incomplete"))),
                _ => {}
            }
        }
    }

    /// Whether the text of an open element is a value, in which any markup is only decoration.
    fn is_in_value(&self) -> bool {
        self.open.iter().any(|(tag, _)| matches!(&**tag, "description" | "value" | "SimpleData"))
    }

    fn start(&mut self, tag: &BytesStart<'_>) {
        if !self.is_in_value() {
            self.text.clear();
        }
        let attribute = |name: &str| {
            let found = tag.try_get_attribute(name).ok().flatten()?;
            Some(found.normalized_value(quick_xml::XmlVersion::Implicit1_0).ok()?.into_owned())
        };
        let local = tag.local_name().into_inner();
        match local {
            "Placemark" => {
                let (attributes, _) = self.placemark.insert(Default::default());
                attribute("id").into_iter().for_each(|id| attributes.add("kml_id", &id, false));
            }
            "Polygon" => {
                self.placemark.iter_mut().for_each(|it| it.1.push(Geometry::Polygon(Vec::new())))
            }
            "NetworkLink" => self.links += 1,
            _ => {}
        }
        self.open.push((local.to_owned(), attribute("name").unwrap_or_default()));
    }

    fn end(&mut self) -> Result<(), ReadError> {
        let Some((tag, name)) = self.open.pop() else { return Ok(()) };
        let (Some((parent, parent_name)), text) = (self.open.last_mut(), self.text.trim()) else {
            return Ok(());
        };
        let Some((attributes, shapes)) = &mut self.placemark else {
            if tag == "name" && matches!(&**parent, "Folder" | "Document") {
                text.clone_into(parent_name);
            }
            return Ok(());
        };
        match (&*tag, &**parent) {
            ("name" | "description" | "address", "Placemark") if !text.is_empty() => {
                attributes.add(&tag, text, false);
            }
            ("styleUrl" | "Snippet" | "snippet" | "phoneNumber", "Placemark")
            | (_, "TimeStamp" | "TimeSpan")
                if !text.is_empty() =>
            {
                attributes.add(&format!("kml_{}", tag.to_lowercase()), text, false);
            }
            ("visibility", "Placemark") => {
                attributes.0.raw("kml_visible", !matches!(text, "0" | "false"))
            }
            ("value", "Data") => attributes.add(parent_name, text, true),
            ("SimpleData", _) => attributes.add(&name, text, true),
            ("coordinates", parent) => {
                let positions = positions(text).ok_or_else(|| {
                    self.map.error(format!("{} is not a list of coordinates", quote(text)))
                })?;
                match (parent, shapes.last_mut()) {
                    ("Point", _) => shapes.extend(positions.first().copied().map(Geometry::Point)),
                    ("LineString", _) => shapes.push(Geometry::Line(positions)),
                    ("LinearRing", Some(Geometry::Polygon(rings))) => rings.push(positions),
                    _ => {}
                }
            }
            ("Placemark", _) => return self.push(),
            _ => {}
        }
        Ok(())
    }

    fn push(&mut self) -> Result<(), ReadError> {
        let (mut attributes, shapes) = self.placemark.take().unwrap_or_default();
        let geometry = <[_; 1]>::try_from(shapes).map_or_else(Geometry::Multi, |[single]| single);
        let mut folders = self.open.iter().map(|(_, name)| name).filter(|name| !name.is_empty());
        if let Some(folder) = folders.clone().next_back() {
            attributes.add("kml_folder", folder, false);
            self.folders_of_lines.extend(geometry.lines().next().map(|_| folder.clone()));
        }
        if let Some((layer, is_met)) =
            self.layer.as_mut().filter(|_| geometry.lines().next().is_some())
        {
            if !folders.any(|name| name.eq_ignore_ascii_case(layer)) {
                self.map.number += 1;
                return Ok(());
            }
            *is_met = true;
        }
        self.map.push(&attributes.0, geometry)
    }

    fn finish(mut self) -> Result<Import, ReadError> {
        let folders = list(&self.folders_of_lines).unwrap_or("none".to_owned());
        match self.layer {
            Some((layer, false)) => {
                let cause = format!(
                    "there is no folder of lines named {} (the folders are {folders})",
                    quote(layer)
                );
                return Err(ReadError::new(cause).remedy("give --layer with one of those"));
            }
            None if self.folders_of_lines.len() > 1 => {
                self.map.warnings.push(format!(
                    "the lines in the folders {folders} were read as one network; to read only \
                     one folder, give --layer"
                ));
            }
            _ => {}
        }
        if self.links > 0 {
            self.map.warnings.push(
                "the file refers to other files through KML network links, and those files were \
                 not fetched"
                    .to_owned(),
            );
        }
        self.map.finish()
    }
}

/// `lon,lat[,height]`, separated by white space. Some programs put a space after each comma.
fn positions(text: &str) -> Option<Vec<Position>> {
    let tight = text.split(',').map(str::trim).collect::<Vec<_>>().join(",");
    let position = |tuple: &str| {
        let mut numbers = tuple.split(',').map(|it| it.parse::<f64>().ok());
        let position =
            [numbers.next()??, numbers.next()??, numbers.next().unwrap_or(Some(f64::NAN))?];
        numbers.next().is_none().then_some(position)
    };
    tight.split_whitespace().map(position).collect()
}
