//! The networks of SNDlib, in its own text format and in XML. Demands and paths are not read.

mod native;
mod xml;

use std::collections::HashMap;

use super::core::bytes::text::LineCounter;
use super::core::error::quote;
use super::core::read::number::{self, Shortest};
use super::core::read::table::ValueKind;
use super::core::write::plain::Plain;
use super::{Confidence, Format, Import, Input, Original, ReadError};

const SETUP_COST: &str = "setup_cost";

#[derive(Debug)]
pub(super) struct Sndlib;

/// What both spellings of the format hold.
#[derive(Debug, Default)]
struct Structure {
    nodes: Vec<Node>,
    links: Vec<Link>,
    /// Whether x and y are degrees, if the file says.
    is_geographic: Option<bool>,
}

#[derive(Debug, Default)]
struct Node {
    at: usize,
    id: String,
    position: [String; 2],
}

#[derive(Debug, Default)]
struct Link {
    at: usize,
    id: String,
    ends: [String; 2],
    numbers: Vec<(&'static str, String)>,
    /// The capacity and the cost of each module that can be added.
    modules: Vec<String>,
}

impl Format for Sndlib {
    fn name(&self) -> &str {
        "sndlib"
    }

    fn extensions(&self) -> &[&str] {
        &[]
    }

    fn shared_extensions(&self) -> &[&str] {
        &["txt", "xml"]
    }

    fn is_imported(&self) -> bool {
        true
    }

    fn recognize(&self, head: &Input<'_>) -> Confidence {
        let text = head.text().trim_start();
        let is_native = text.starts_with("?SNDlib native format; type: network");
        let is_xml = text.starts_with('<') && text.contains("<networkStructure");
        if is_native || is_xml { Confidence::Certain } else { Confidence::No }
    }

    fn import(&self, original: &Original<'_>) -> Result<Import, ReadError> {
        let input = original.input();
        let read =
            if input.text().trim_start().starts_with('<') { xml::read } else { native::read };
        let structure = read(input)?;
        input.options().limits.check_nodes(structure.nodes.len() as u64)?;
        input.options().limits.check_links(structure.links.len() as u64)?;
        Ok(structure.plain(input)?.into_import())
    }
}

fn number(input: &Input<'_>, text: &str, at: usize) -> Result<f64, ReadError> {
    let bad =
        || input.error(at, format!("{} is not a number", quote(text))).remedy("correct the value");
    number::plain(text).ok_or_else(bad)
}

impl Structure {
    /// A link costs its setup cost if every link has one, and otherwise its length.
    fn plain(&self, input: &Input<'_>) -> Result<Plain, ReadError> {
        let mut points = HashMap::new();
        for Node { at, id, position: [x, y] } in
            self.nodes.iter().filter(|it| it.position != ["", ""])
        {
            points.insert(id, [number(input, x, *at)?, number(input, y, *at)?]);
        }
        let could_be = || points.values().all(|[x, y]| x.abs() <= 180.0 && y.abs() <= 90.0);
        let stated = input.options().coordinates.map(|it| it == super::Axes::Degrees);
        let is_geographic = stated.or(self.is_geographic).unwrap_or_else(could_be);
        let (mut plain, mut lines) = (Plain::default(), LineCounter::new(input.text()));
        for node in &self.nodes {
            plain.add_node(&node.id, lines.at(node.at));
            let axes = if is_geographic { ["lon", "lat"] } else { ["x", "y"] };
            axes.iter()
                .zip(&node.position)
                .for_each(|(axis, it)| plain.set_node(axis, it, Some(ValueKind::Number)));
        }

        // The text format writes 0 where a link has no setup cost.
        let has_setup = |link: &Link| {
            link.numbers
                .iter()
                .any(|(name, it)| *name == SETUP_COST && number::plain(it) != Some(0.0))
        };
        let by_setup = self.links.iter().all(has_setup);
        for link in &self.links {
            if link.ends.iter().any(String::is_empty) {
                return Err(input
                    .error(link.at, "the link does not have two ends")
                    .remedy("add the missing end"));
            }
            plain.add_link([&link.ends[0], &link.ends[1]], lines.at(link.at));
            plain.set_link("link_id", &link.id, Some(ValueKind::Text));
            for (name, text) in &link.numbers {
                number(input, text, link.at)?;
                let name = if by_setup && *name == SETUP_COST { "cost" } else { name };
                plain.set_link(name, text, Some(ValueKind::Number));
            }
            plain.set_link("modules", &link.modules.join(" "), Some(ValueKind::Text));
            if let ([Some(&a), Some(&b)], false) =
                (link.ends.each_ref().map(|it| points.get(it)), by_setup)
            {
                let length = crate::coordinates::distance(is_geographic, a, b);
                plain.set_link("distance", &Shortest(length).to_string(), Some(ValueKind::Number));
            }
        }
        Ok(plain)
    }
}
