//! Reads GraphML.

use std::borrow::Cow;

use super::element::{Element, Kind, malformed};
use super::keys::Keys;
use super::scan::scan;
use crate::formats::core::bytes::text::is_one_of;
use crate::formats::core::error::{list, quote};
use crate::formats::core::read::nodes::Standing;
use crate::formats::core::read::number;
use crate::formats::core::read::table::ValueKind;
use crate::formats::core::write::marks;
use crate::formats::{Direction, Draft, Input, LinkAttribute, NodeAttribute, ReadError};

pub(super) fn read(input: &Input<'_>, draft: &mut Draft<'_>) -> Result<(), ReadError> {
    check_characters(input)?;
    let keys = Keys::of(input)?;
    let (found, meanings, node_defaults) = (Vec::new(), Vec::new(), Vec::new());
    let mut reader = Reader { input, draft, keys, found, meanings, node_defaults };
    scan(input, |element| reader.element(element))?;
    reader.finish();
    Ok(())
}

/// XML forbids control characters, which the parser lets pass.
fn check_characters(input: &Input<'_>) -> Result<(), ReadError> {
    const BLOCK: usize = 4096;
    let forbidden = |byte: u8| (byte < 0x20) & (byte != b'\t') & (byte != b'\n') & (byte != b'\r');
    let bytes = input.text().as_bytes();
    // Without an early exit inside a block, this compiles to vector instructions.
    let is_bad = |block: &[u8]| block.iter().fold(false, |bad, &byte| bad | forbidden(byte));
    let Some(block) = bytes.chunks(BLOCK).position(is_bad) else { return Ok(()) };
    let at = (block * BLOCK..bytes.len()).find(|&at| forbidden(bytes[at])).unwrap_or(0);
    let cause = format!("the file contains the control character U+{:04X}", bytes[at]);
    Err(malformed(input, at, cause).remedy("remove it"))
}

/// What a key is to the draft.
struct Use {
    /// Set once the key is declared for nodes, or used on one.
    node: Option<NodeAttribute>,
    /// Set once the key is declared for edges, or used on one.
    link: Option<LinkAttribute>,
}

struct Reader<'r, 'a, 'd> {
    input: &'r Input<'a>,
    draft: &'r mut Draft<'d>,
    keys: Keys<'a>,
    /// The key of each datum of the current element.
    found: Vec<usize>,
    /// One for each key.
    meanings: Vec<Use>,
    node_defaults: Vec<(NodeAttribute, Cow<'a, str>, usize)>,
}

impl<'a> Reader<'_, 'a, '_> {
    fn element(&mut self, element: &Element<'a>) -> Result<(), ReadError> {
        if element.kind == Kind::Key {
            return self.keys.declare(element, self.input);
        }
        self.keys.find_all(element, &mut self.found);
        self.learn_keys();
        match element.kind {
            Kind::Node => self.node(element),
            Kind::Edge => self.edge(element),
            Kind::Graph | Kind::Root => self.graph(element),
            _ => Ok(()),
        }
    }

    fn learn_keys(&mut self) {
        for key in &self.keys.all[self.meanings.len()..] {
            let node = key.is_for(Kind::Node).then(|| self.draft.node_attribute(&key.name));
            let link = key.is_for(Kind::Edge).then(|| self.draft.attribute(&key.name));
            // Each node parses a default again, so only one of a coordinate's length is taken.
            if let Some(attribute) = node.filter(|it| it.is_coordinate())
                && let Some((text, at)) = key.default.as_ref().filter(|(text, _)| text.len() < 256)
            {
                self.node_defaults.retain(|(other, ..)| other.meaning != attribute.meaning);
                self.node_defaults.push((attribute, text.clone(), *at));
            }
            self.meanings.push(Use { node, link });
        }
    }

    fn node(&mut self, element: &Element<'a>) -> Result<(), ReadError> {
        let node = self.draft.declare_node(&element.id("id", self.input)?, element.span.start)?;
        if element.holds_graph {
            self.draft.nodes.standings[node.index()] = Standing::Holder;
        }
        let mut stated = [false; 4];
        for (datum, &key) in element.data.iter().zip(&self.found) {
            if datum.has_children {
                self.draft.set_node(node, NodeAttribute::NAME, &datum.label, datum.span.start);
                continue;
            }
            let (name, known) = (&self.keys.all[key].name, &mut self.meanings[key].node);
            let attribute = *known.get_or_insert_with(|| self.draft.node_attribute(name));
            self.draft.set_node(node, attribute, &datum.text, datum.span.start);
            for (stated, (other, ..)) in stated.iter_mut().zip(&self.node_defaults) {
                *stated |= other.meaning == attribute.meaning && !datum.text.trim().is_empty();
            }
        }
        for ((attribute, text, at), _) in self.node_defaults.iter().zip(stated).filter(|it| !it.1) {
            self.draft.set_node(node, *attribute, text, *at);
        }
        // Some writers put values into the tag itself: `<node … tier="2"/>`.
        for (name, value) in inline_values(element) {
            let attribute = NodeAttribute { meaning: None, ..self.draft.node_attribute(name) };
            self.draft.set_node(node, attribute, value, element.span.start);
        }
        Ok(())
    }

    fn edge(&mut self, element: &Element<'a>) -> Result<(), ReadError> {
        let (input, at) = (self.input, element.span.start);
        let direction = if !self.keys.is_proposed(element, &self.found) {
            direction(element, input)?
        } else if self.draft.wants_proposed_link() {
            Direction::Proposed
        } else {
            return Ok(());
        };
        let source = self.draft.node(&element.id("source", input)?, at)?;
        let target = self.draft.node(&element.id("target", input)?, at)?;
        let record = self.draft.link([source, target], direction, at)?;
        for (datum, &index) in element.data.iter().zip(&self.found) {
            let (name, known) = (&self.keys.all[index].name, &mut self.meanings[index].link);
            let attribute = *known.get_or_insert_with(|| self.draft.attribute(name));
            self.draft.set(record, attribute, &datum.text, datum.span.start);
        }
        for (name, value) in inline_values(element) {
            let attribute = self.draft.attribute(name);
            self.draft.set(record, attribute, value, at);
        }
        Ok(())
    }

    fn graph(&mut self, element: &Element<'a>) -> Result<(), ReadError> {
        for (datum, &key) in element.data.iter().zip(&self.found) {
            let (name, at) = (&self.keys.all[key].name, datum.span.start);
            if name.eq_ignore_ascii_case("k") && !datum.text.trim().is_empty() {
                self.draft.set_k(&datum.text, at);
            }
            self.draft.state(name, &datum.text, at)?;
        }
        Ok(())
    }

    /// Applies the defaults of edges and of the graph.
    fn finish(mut self) {
        self.learn_keys();
        for (key, meaning) in self.keys.all.iter().zip(&self.meanings) {
            if let Some(kind) = key.value_type.as_deref().and_then(value_kind) {
                meaning.link.iter().for_each(|&it| self.draft.attributes.declare(it, kind));
                meaning.node.iter().for_each(|&it| self.draft.type_node_attribute(it, kind));
            }
            let Some((text, at)) = &key.default else { continue };
            meaning.node.iter().for_each(|&it| self.draft.set_node_default(it, text, *at));
            // A file of selected links may have lost every edge that used a key declared for nodes.
            let is_lost = meaning.link.is_none()
                && self.draft.stated.is_some()
                && self.draft.attributes.lacks(&key.name);
            let lost = is_lost.then(|| self.draft.attribute(&key.name));
            if let Some(attribute) = meaning.link.or(lost) {
                self.draft.attributes.set(attribute, None, text, *at);
            }
            let is_k = key.name.eq_ignore_ascii_case("k") && key.is_for(Kind::Graph);
            if is_k && self.draft.k == Ok(None) && !text.trim().is_empty() {
                self.draft.set_k(text, *at);
            }
        }
        if let Some(at) = self.keys.without_id {
            let line = self.input.line(at);
            self.draft.warn(format!("line {line}: a key has no `id`, so it was skipped"));
        }
        self.keys.contested.dedup();
        if let Some(ids) = list(&self.keys.contested) {
            self.draft.warn(format!(
                "these keys are declared with two different names, and the last name was \
                     used: {ids}"
            ));
        }
    }
}

/// The names and values in an element's tag that are not GraphML's own.
fn inline_values<'e>(element: &'e Element<'_>) -> impl Iterator<Item = (&'e str, &'e str)> {
    let all = element.attributes.iter().map(|it| (it.key.into_inner(), &*it.value));
    all.filter(|(name, _)| {
        !(matches!(*name, "source" | "target" | "id" | "directed")
            || is_one_of(name, &["sourceport", "targetport", "xmlns"])
            || name.contains(':')
            || marks::NAMES.contains(name))
    })
}

fn value_kind(name: &str) -> Option<ValueKind> {
    match name {
        "boolean" => Some(ValueKind::Truth),
        "int" | "long" => Some(ValueKind::Integer),
        "float" | "double" => Some(ValueKind::Number),
        "string" => Some(ValueKind::Text),
        _ => None,
    }
}

fn direction(edge: &Element<'_>, input: &Input<'_>) -> Result<Direction, ReadError> {
    let directed = match edge.attribute("directed", input)? {
        None => edge.directed,
        Some(value) => number::boolean(value.trim()).ok_or_else(|| {
            let cause = format!("`directed` is {}, but it must be true or false", quote(&value));
            input.error(edge.span.start, cause).remedy("correct the value")
        })?,
    };
    Ok(if directed { Direction::Arc } else { Direction::Undirected })
}
