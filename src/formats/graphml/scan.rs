//! Walks a document's structure, in the same way for reading and for annotating.

use std::borrow::Cow;
use std::collections::HashSet;
use std::ops::Range;

use quick_xml::Reader;
use quick_xml::events::attributes::Attributes;
use quick_xml::events::{BytesRef, BytesStart, Event};

use super::element::{self, Datum, Element, Kind, malformed};
use crate::formats::core::error::quote;
use crate::formats::{Input, ReadError};

/// Gives `visit` each key, graph, node and edge, and last the root, as its end tag is reached.
pub(super) fn scan<'a>(
    input: &Input<'a>,
    mut visit: impl FnMut(&Element<'a>) -> Result<(), ReadError>,
) -> Result<(), ReadError> {
    let mut scanner = Scanner {
        input,
        reader: Reader::from_str(input.text()),
        stack: Vec::new(),
        depth: 0,
        foreign_prefixes: HashSet::new(),
    };
    loop {
        let (event, span) = scanner.next()?;
        let closed = match event {
            Event::Start(tag) => scanner.open(&tag, span, false)?,
            Event::Empty(tag) => scanner.open(&tag, span, true)?,
            Event::End(_) => scanner.close(span),
            Event::GeneralRef(reference)
                if scanner.is_in_structure() && resolve(&reference).is_none() =>
            {
                return Err(element::unexpanded(input, span.start, &input.text()[span]));
            }
            Event::Eof => return scanner.finish(),
            _ => None,
        };
        if let Some(element) = closed.filter(|element| element.kind != Kind::Other) {
            visit(element)?;
        }
    }
}

struct Scanner<'s, 'a> {
    input: &'s Input<'a>,
    reader: Reader<&'a [u8]>,
    /// The first `depth` are open. The others are kept for their memory.
    stack: Vec<Element<'a>>,
    depth: usize,
    /// The prefixes that the root binds to other namespaces than GraphML's.
    foreign_prefixes: HashSet<&'a str>,
}

impl<'a> Scanner<'_, 'a> {
    fn next(&mut self) -> Result<(Event<'a>, Range<usize>), ReadError> {
        let start = self.reader.buffer_position() as usize;
        match self.reader.read_event() {
            Ok(event) => Ok((event, start..self.reader.buffer_position() as usize)),
            Err(error) => {
                Err(malformed(self.input, start.max(self.reader.error_position() as usize), error))
            }
        }
    }

    fn parent(&self) -> Option<&Element<'a>> {
        self.stack[..self.depth].last()
    }

    /// Whether an entity here could stand for nodes, edges or data.
    fn is_in_structure(&self) -> bool {
        self.parent().is_some_and(|parent| parent.kind != Kind::Other)
    }

    /// Returns the element if it closes at once.
    fn open(
        &mut self,
        tag: &BytesStart<'_>,
        span: Range<usize>,
        empty: bool,
    ) -> Result<Option<&Element<'a>>, ReadError> {
        let (input, at) = (self.input, span.start);
        input.check_depth(self.depth + 1, at)?;
        // Taken from the text, not from `tag`, to outlive the event.
        let inside = input.text().get(at + 1..at + 1 + tag.len()).unwrap_or_default();
        let name = inside.get(..tag.name().into_inner().len()).unwrap_or_default();
        let mut attributes = Attributes::new(inside, name.len());
        // The check for repeated names allocates; `Element::attribute` checks those that matter.
        attributes.with_checks(false);
        let local = match name.split_once(':') {
            Some((prefix, _)) if self.foreign_prefixes.contains(prefix) => "",
            Some((_, local)) => local,
            None => name,
        };
        let parent = self.parent().map(|parent| parent.kind);
        if parent.is_some() && local == "data" || parent == Some(Kind::Key) && local == "default" {
            let datum = self.datum(attributes, span, empty)?;
            self.stack[self.depth - 1].data.push(datum);
            return Ok(None);
        }
        let kind = self.kind(local, name, at)?;
        let directed = self.parent().is_some_and(|parent| parent.directed);
        if matches!(kind, Kind::Graph | Kind::Subgraph) {
            self.stack[self.depth - 1].holds_graph = true;
        }
        if self.depth == self.stack.len() {
            self.stack.push(Element::default());
        }
        let element = &mut self.stack[self.depth];
        self.depth += 1;
        (element.kind, element.name, element.directed, element.holds_graph) =
            (kind, name, directed, false);
        (element.content, element.span) = (span.end..span.end, span.clone());
        element.data.clear();
        element.attributes.clear();
        for attribute in attributes {
            element.attributes.push(attribute.map_err(|error| malformed(input, at, error))?);
        }
        match kind {
            Kind::Root => self.foreign_prefixes = foreign_prefixes(element),
            Kind::Graph | Kind::Subgraph => element.directed = edge_default(element, input)?,
            _ => {}
        }
        Ok(if empty { self.close(span.end..span.end) } else { None })
    }

    fn kind(&self, local: &str, name: &str, at: usize) -> Result<Kind, ReadError> {
        let refuse = |cause: &str, remedy: &str| Err(self.input.error(at, cause).remedy(remedy));
        let Some(parent) = self.parent() else {
            return match local {
                _ if !self.stack.is_empty() => {
                    Err(malformed(self.input, at, "there is a second root element"))
                }
                "graphml" => Ok(Kind::Root),
                _ => refuse(
                    &format!("the root element is {}, but it must be `graphml`", quote(name)),
                    "export the network as GraphML",
                ),
            };
        };
        match (local, parent.kind) {
            ("key", Kind::Root | Kind::Graph | Kind::Subgraph) => Ok(Kind::Key),
            ("graph", Kind::Root) if parent.holds_graph => {
                refuse("the file has several top-level graphs", "put each graph in its own file")
            }
            ("graph", Kind::Root) => Ok(Kind::Graph),
            ("graph", Kind::Node | Kind::Edge | Kind::Graph | Kind::Subgraph) => Ok(Kind::Subgraph),
            ("node", Kind::Graph | Kind::Subgraph) => Ok(Kind::Node),
            ("edge", Kind::Graph | Kind::Subgraph) => Ok(Kind::Edge),
            ("hyperedge", _) => refuse(
                "hyperedges are not supported",
                "replace each hyperedge by links with two ends",
            ),
            ("locator", _) => refuse(
                "a `locator` points to another file, and other files are never fetched",
                "copy the content of that file into this one",
            ),
            ("graph" | "node" | "edge", _) => refuse(
                &format!("{} is not allowed inside {}", quote(name), quote(parent.name)),
                "move it to where GraphML allows it",
            ),
            _ => Ok(Kind::Other),
        }
    }

    fn close(&mut self, end_tag: Range<usize>) -> Option<&Element<'a>> {
        self.depth = self.depth.checked_sub(1)?;
        let element = &mut self.stack[self.depth];
        (element.content.end, element.span.end) = (end_tag.start, end_tag.end);
        Some(element)
    }

    /// Reads a `<data>` to its end tag.
    fn datum(
        &mut self,
        attributes: Attributes<'a>,
        start_tag: Range<usize>,
        empty: bool,
    ) -> Result<Datum<'a>, ReadError> {
        let (input, at) = (self.input, start_tag.start);
        let mut datum = Datum { span: start_tag.clone(), ..Datum::default() };
        let mut key = None;
        for attribute in attributes {
            let attribute = attribute.map_err(|error| malformed(input, at, error))?;
            if attribute.key.into_inner() == "key"
                && key.replace(element::value(&attribute, input, at)?).is_some()
            {
                return Err(malformed(input, at, "an element has two attributes `key`"));
            }
        }
        datum.key = key.unwrap_or_default();
        let (mut open, mut in_label) = (usize::from(!empty), false);
        while open > 0 {
            let (event, span) = self.next()?;
            let piece = match event {
                Event::Text(text) => text.into_inner(),
                Event::CData(text) => text.into_inner(),
                Event::GeneralRef(it) => resolve(&it).unwrap_or(Cow::Borrowed(&input.text()[span])),
                Event::Start(tag) => {
                    open += 1;
                    input.check_depth(self.depth + open, span.start)?;
                    datum.has_children = true;
                    in_label =
                        datum.label.is_empty() && tag.local_name().into_inner() == "NodeLabel";
                    continue;
                }
                Event::Empty(_) => {
                    datum.has_children = true;
                    continue;
                }
                Event::End(_) => {
                    (open, in_label, datum.span.end) = (open - 1, false, span.end);
                    if datum.has_children {
                        datum.text = Cow::Borrowed(&input.text()[start_tag.end..span.start]);
                    }
                    continue;
                }
                Event::Eof => return Err(cut_off(input, "data")),
                _ => continue,
            };
            if in_label {
                datum.label += piece;
            } else if !datum.has_children {
                datum.text += piece;
            }
        }
        Ok(datum)
    }

    fn finish(&self) -> Result<(), ReadError> {
        match (self.parent(), self.stack.first()) {
            (Some(open), _) => Err(cut_off(self.input, open.name)),
            (None, Some(root)) if root.holds_graph => Ok(()),
            (None, Some(root)) => {
                let error = self.input.error(root.span.start, "there is no `graph` element");
                Err(error.remedy("export the network again"))
            }
            (None, None) => {
                Err(ReadError::new("this is not GraphML, because it has no XML element")
                    .remedy("export the network as GraphML, or give --format"))
            }
        }
    }
}

fn cut_off(input: &Input<'_>, name: &str) -> ReadError {
    let cause = format!("{} is never closed, so the file seems to be incomplete", quote(name));
    malformed(input, input.text().trim_end().len(), cause).remedy("get a complete copy of the file")
}

/// The text of a character reference or a predefined entity.
fn resolve(reference: &BytesRef<'_>) -> Option<Cow<'static, str>> {
    match reference.resolve_char_ref() {
        Ok(Some(character)) => Some(character.to_string().into()),
        _ => quick_xml::escape::resolve_xml_entity(reference).map(Cow::Borrowed),
    }
}

fn foreign_prefixes<'a>(root: &Element<'a>) -> HashSet<&'a str> {
    (root.attributes.iter())
        .filter(|attribute| !attribute.value.contains("graphml.graphdrawing.org"))
        .filter_map(|attribute| attribute.key.into_inner().strip_prefix("xmlns:"))
        .filter(|&prefix| root.prefix().strip_suffix(':') != Some(prefix))
        .collect()
}

fn edge_default(graph: &Element<'_>, input: &Input<'_>) -> Result<bool, ReadError> {
    match graph.attribute("edgedefault", input)?.as_deref().map(str::trim) {
        None => Ok(graph.directed),
        Some(value) if value.eq_ignore_ascii_case("directed") => Ok(true),
        Some(value) if value.eq_ignore_ascii_case("undirected") => Ok(false),
        Some(value) => {
            let cause =
                format!("`edgedefault` is {}, but it must be directed or undirected", quote(value));
            Err(input.error(graph.span.start, cause).remedy("correct the value"))
        }
    }
}
