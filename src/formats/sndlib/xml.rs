//! SNDlib's XML.

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::{Link, Node, SETUP_COST, Structure};
use crate::formats::graphml::malformed;
use crate::formats::{Input, ReadError};

pub(super) fn read(input: &Input<'_>) -> Result<Structure, ReadError> {
    let mut reader = Reader::from_str(input.text());
    reader.config_mut().expand_empty_elements = true;
    let (mut structure, mut path, mut text) = (Structure::default(), Vec::new(), String::new());
    loop {
        let at = reader.buffer_position() as usize;
        let attribute = |tag: &BytesStart<'_>, name: &str| {
            let found = tag.try_get_attribute(name).ok().flatten();
            let value =
                found.map(|it| it.normalized_value(XmlVersion::Implicit1_0).map(Into::into));
            value.transpose().map_err(|error| malformed(input, at, error))
        };
        let id = |tag| {
            attribute(tag, "id")?
                .ok_or_else(|| input.error(at, "the element has no `id`").remedy("add it"))
        };
        match reader.read_event().map_err(|error| malformed(input, at, error))? {
            Event::Start(tag) => {
                let name = tag.local_name().into_inner();
                match (path.last().map(String::as_str), name) {
                    (Some("networkStructure"), "nodes") => {
                        let kind: Option<String> = attribute(&tag, "coordinatesType")?;
                        structure.is_geographic = kind.map(|it| it == "geographical");
                    }
                    (Some("nodes"), "node") => {
                        structure.nodes.push(Node { at, id: id(&tag)?, ..Node::default() })
                    }
                    (Some("links"), "link") => {
                        structure.links.push(Link { at, id: id(&tag)?, ..Link::default() })
                    }
                    _ => {}
                }
                path.push(name.to_owned());
                input.check_depth(path.len(), at)?;
                text.clear();
            }
            Event::Text(piece) => text += &piece,
            Event::CData(piece) => text += &piece,
            Event::GeneralRef(name) => {
                let reference = format!("&{};", &*name);
                text += &quick_xml::escape::unescape(&reference)
                    .map_err(|it| malformed(input, at, it))?;
            }
            Event::End(_) => match (path.pop(), path.last()) {
                (Some(name), _) if name == "networkStructure" => return Ok(structure),
                (Some(name), Some(parent)) => {
                    structure.set(parent, &name, std::mem::take(&mut text).trim())
                }
                _ => {}
            },
            Event::Eof => {
                let cause = "the `networkStructure` is missing or not closed, so the file seems \
                             to be incomplete";
                return Err(input.error(at, cause).remedy("get a complete copy of the file"));
            }
            _ => {}
        }
    }
}

impl Structure {
    /// Takes the text of the element `name` for the last node or link.
    fn set(&mut self, parent: &str, name: &str, text: &str) {
        if let ("coordinates", "x" | "y", Some(node)) = (parent, name, self.nodes.last_mut()) {
            node.position[usize::from(name == "y")] = text.to_owned();
        }
        let Some(link) = self.links.last_mut() else { return };
        let number = match (parent, name) {
            ("link", "source" | "target") => {
                return link.ends[usize::from(name == "target")] = text.to_owned();
            }
            ("addModule", _) => return link.modules.push(text.to_owned()),
            ("link", "setupCost") => SETUP_COST,
            ("link", "routingCost") => "routing_cost",
            ("preInstalledModule", "capacity") => "preinstalled_capacity",
            ("preInstalledModule", "cost") => "preinstalled_cost",
            _ => return,
        };
        link.numbers.push((number, text.to_owned()));
    }
}
