//! Splices annotations into GraphML.
//!
//! Each added element goes, with its indentation, directly after what precedes it. Removing an
//! element with the white space before it therefore restores the input.
//!
//! `<edge/>` and `<edge></edge>` would look alike once they hold annotations. To tell them apart,
//! an element that had an end tag but no content gets its annotations in reverse order.

use std::collections::HashSet;
use std::ops::Range;

use super::element::{Element, Kind};
use super::keys::{Key, Keys};
use super::scan::scan;
use crate::formats::core::bytes::text;
use crate::formats::core::read::cost::Origin;
use crate::formats::core::read::number::Shortest;
use crate::formats::core::write::marks;
use crate::formats::{Input, Marks, NewLink, Output, ReadError};

const WHITE_SPACE: [char; 4] = [' ', '\t', '\r', '\n'];

/// The name, scope and type of each key. The last two are for proposed links.
const KEYS: [(&str, &str, &str); 9] = [
    (marks::SELECTED, "edge", "boolean"),
    (marks::COPIES, "edge", "int"),
    (marks::CONNECTIVITY, "graph", "int"),
    (marks::COST, "graph", "double"),
    (marks::LOWER_BOUND, "graph", "double"),
    (marks::MODE, "graph", "string"),
    (marks::K, "graph", "int"),
    (marks::NEW, "edge", "boolean"),
    (marks::PRICE, "edge", "double"),
];

pub(super) fn annotate(
    input: &Input<'_>,
    marks: Option<&Marks<'_>>,
    output: &mut Output<'_>,
) -> Result<(), ReadError> {
    let keys = Keys::of(input)?;
    let (found, edits) = (Vec::new(), Vec::new());
    let mut survey = Survey { input, marks, keys, found, edits, records: 0, graph: 0 };
    scan(input, |element| survey.element(element))?;
    survey.edits.sort_by_key(|(span, _)| (span.start, span.end));

    let writer = marks.map(|marks| Writer::new(marks, &survey));
    for (span, edit) in &survey.edits {
        output.remove(span.clone());
        match (edit, &writer) {
            (Edit::Keys { prefix }, Some(writer)) => writer.keys(prefix, output),
            (Edit::Fill(parent), Some(writer)) => writer.fill(parent, output),
            (Edit::Fill(parent), None) if parent.shape == Shape::SelfClosed => output.push("/>"),
            _ => {}
        }
    }
    Ok(())
}

/// What replaces a span of the input.
enum Edit<'a> {
    Nothing,
    Keys { prefix: &'a str },
    Fill(Parent<'a>),
}

/// An element that gets annotations.
struct Parent<'a> {
    name: &'a str,
    prefix: &'a str,
    start: usize,
    shape: Shape,
    /// The copies of an edge; `None` for the graph.
    copies: Option<u32>,
}

/// An element as it was before any annotation.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    SelfClosed,
    Hollow,
    Filled,
}

struct Survey<'s, 'a> {
    input: &'s Input<'a>,
    marks: Option<&'s Marks<'s>>,
    keys: Keys<'a>,
    found: Vec<usize>,
    edits: Vec<(Range<usize>, Edit<'a>)>,
    records: usize,
    /// Where the top-level graph starts.
    graph: usize,
}

impl<'a> Survey<'_, 'a> {
    fn element(&mut self, element: &Element<'a>) -> Result<(), ReadError> {
        if element.kind == Kind::Key {
            if Key::of(element, self.input)?.is_some_and(|key| key.annotation.is_some()) {
                self.remove(element.span.clone());
            }
            return self.keys.declare(element, self.input);
        }
        self.keys.find_all(element, &mut self.found);
        match element.kind {
            Kind::Edge if self.keys.is_proposed(element, &self.found) => {
                self.remove(element.span.clone());
            }
            Kind::Edge => {
                let copies = self.marks.map_or(0, |marks| marks.copies(self.records));
                self.records += 1;
                // An edge that holds a graph stays, for the sake of that graph's nodes.
                if self.marks.is_none_or(|marks| marks.keeps(copies)) || element.holds_graph {
                    self.fill(element, Some(copies));
                } else {
                    self.remove(element.span.clone());
                }
            }
            Kind::Graph => {
                self.graph = element.span.start;
                self.fill(element, None);
            }
            Kind::Root => {
                let own = (0..element.data.len()).find(|&datum| self.annotation(datum).is_none());
                let first = own.map_or(self.graph, |datum| element.data[datum].span.start);
                let at = self.before_space(first.min(self.graph));
                self.edits.push((at..at, Edit::Keys { prefix: element.prefix() }));
                self.strip(element);
            }
            _ => self.strip(element),
        }
        Ok(())
    }

    /// The annotation that a datum of the current element holds.
    fn annotation(&self, datum: usize) -> Option<&'static str> {
        self.keys.all[self.found[datum]].annotation
    }

    fn before_space(&self, at: usize) -> usize {
        self.input.text()[..at].trim_end_matches(WHITE_SPACE).len()
    }

    fn remove(&mut self, span: Range<usize>) {
        self.edits.push((self.before_space(span.start)..span.end, Edit::Nothing));
    }

    fn strip(&mut self, element: &Element<'_>) {
        for (index, datum) in element.data.iter().enumerate() {
            if self.annotation(index).is_some() {
                self.remove(datum.span.clone());
            }
        }
    }

    fn shape(&self, element: &Element<'_>) -> Shape {
        if element.content.start == element.span.end {
            return Shape::SelfClosed;
        }
        let mut at = element.content.start;
        for (index, datum) in element.data.iter().enumerate() {
            if self.annotation(index).is_none() || self.before_space(datum.span.start) != at {
                return Shape::Filled;
            }
            at = datum.span.end;
        }
        match (!element.data.is_empty()).then(|| self.annotation(0)).flatten() {
            _ if self.before_space(element.content.end) != at => Shape::Filled,
            Some(marks::SELECTED | marks::CONNECTIVITY) => Shape::SelfClosed,
            _ => Shape::Hollow,
        }
    }

    fn fill(&mut self, element: &Element<'a>, copies: Option<u32>) {
        let shape = self.shape(element);
        let span = if shape == Shape::SelfClosed {
            let bracket = if element.content.start == element.span.end { "/>" } else { ">" };
            element.content.start - bracket.len()..element.span.end
        } else {
            self.strip(element);
            let end = self.before_space(element.content.end);
            end..end
        };
        let (name, prefix, start) = (element.name, element.prefix(), element.span.start);
        self.edits.push((span, Edit::Fill(Parent { name, prefix, start, shape, copies })));
    }
}

/// The white space before an element, to be written again before others.
#[derive(Clone, Copy)]
struct Margin<'a> {
    /// The line terminator and the indentation; empty if the element does not start a line.
    line: &'a str,
    step: &'a str,
    steps: usize,
}

impl<'a> Margin<'a> {
    fn of(text: &'a str, start: usize, step: &'a str) -> Self {
        const WIDEST: usize = 200;
        let indent = text[..start].trim_end_matches([' ', '\t']).len();
        let line = text::before_terminator(text, indent);
        match line < indent && start - indent <= WIDEST {
            true => Self { line: &text[line..start], step, steps: 0 },
            false => Self { line: "", step: "", steps: 0 },
        }
    }

    fn deeper(self) -> Self {
        Self { steps: self.steps + 1, ..self }
    }

    fn write(self, output: &mut Output<'_>) {
        output.push(self.line);
        (0..self.steps).for_each(|_| output.push(self.step));
    }
}

struct Writer<'w> {
    text: &'w str,
    marks: &'w Marks<'w>,
    /// The margin of the top-level graph. Its indentation is the file's step.
    margin: Margin<'w>,
    /// Added to the keys' ids where the file uses those for something else.
    suffix: String,
    /// The id of the file's own cost key, if it can hold the price of a proposed link.
    cost_key: Option<&'w str>,
}

impl<'w> Writer<'w> {
    fn new(marks: &'w Marks<'w>, survey: &'w Survey<'_, '_>) -> Self {
        let text = survey.input.text();
        let mut margin = Margin::of(text, survey.graph, "");
        margin.step = margin.line.trim_start_matches(['\r', '\n']);
        let own = || survey.keys.all.iter().filter(|key| key.annotation.is_none());
        let taken: HashSet<&str> =
            own().map(|key| &*key.id).filter(|id| id.starts_with("kecss")).collect();
        let suffix = (0..)
            .map(|count| if count == 0 { String::new() } else { format!("_{count}") })
            .find(|suffix| {
                KEYS.iter().all(|(name, ..)| !taken.contains(&*format!("{name}{suffix}")))
            })
            .unwrap_or_default();
        let holds_price = |key: &&Key<'_>| {
            matches!(&marks.design.content.origin, Origin::Attribute(name) if *name == key.name)
                && key.is_for(Kind::Edge)
                && matches!(key.value_type.as_deref(), Some("double" | "float" | "string" | ""))
        };
        Self { text, marks, margin, suffix, cost_key: own().find(holds_price).map(|key| &*key.id) }
    }

    fn keys(&self, prefix: &str, output: &mut Output<'_>) {
        let count = KEYS.len() - if self.marks.new_links().next().is_some() { 0 } else { 2 };
        for (name, scope, value_type) in &KEYS[..count] {
            self.margin.write(output);
            write!(output, r#"<{prefix}key id="{name}{}" for="{scope}" "#, self.suffix);
            write!(output, r#"attr.name="{name}" attr.type="{value_type}"/>"#);
        }
    }

    fn fill(&self, parent: &Parent<'_>, output: &mut Output<'_>) {
        let margin = Margin::of(self.text, parent.start, self.margin.step);
        let (inner, prefix, reverse) =
            (margin.deeper(), parent.prefix, parent.shape == Shape::Hollow);
        if parent.shape == Shape::SelfClosed {
            output.push(">");
        }
        if let Some(copies) = parent.copies {
            self.selection(copies, reverse, inner, prefix, output);
        } else {
            self.marks.new_links().for_each(|link| self.new_link(&link, inner, prefix, output));
            let mut values: Vec<_> = self.marks.values().collect();
            if reverse {
                values.reverse();
            }
            values.iter().for_each(|(name, value)| self.datum(name, value, inner, prefix, output));
        }
        if parent.shape == Shape::SelfClosed {
            margin.write(output);
            write!(output, "</{}>", parent.name);
        }
    }

    fn selection(
        &self,
        copies: u32,
        reverse: bool,
        margin: Margin<'_>,
        prefix: &str,
        output: &mut Output<'_>,
    ) {
        for selected in [!reverse, reverse] {
            match selected {
                true => self.datum(marks::SELECTED, copies > 0, margin, prefix, output),
                false => self.datum(marks::COPIES, copies, margin, prefix, output),
            }
        }
    }

    fn new_link(
        &self,
        link: &NewLink<'_>,
        margin: Margin<'_>,
        prefix: &str,
        output: &mut Output<'_>,
    ) {
        let (inner, price) = (margin.deeper(), Shortest(link.price));
        margin.write(output);
        write!(output, "<{prefix}edge");
        attribute("source", &link.source, output);
        attribute("target", &link.target, output);
        output.push(">");
        if let Some(key) = self.cost_key {
            inner.write(output);
            write!(output, "<{prefix}data");
            attribute("key", key, output);
            write!(output, ">{price}</{prefix}data>");
        }
        self.selection(link.copies, false, inner, prefix, output);
        self.datum(marks::NEW, true, inner, prefix, output);
        self.datum(marks::PRICE, price, inner, prefix, output);
        margin.write(output);
        write!(output, "</{prefix}edge>");
    }

    fn datum(
        &self,
        name: &str,
        value: impl std::fmt::Display,
        margin: Margin<'_>,
        prefix: &str,
        output: &mut Output<'_>,
    ) {
        margin.write(output);
        write!(output, r#"<{prefix}data key="{name}{}">{value}</{prefix}data>"#, self.suffix);
    }
}

/// Writes ` name="value"`, escaped so that any parser reads `value` again in the file's encoding.
fn attribute(name: &str, value: &str, output: &mut Output<'_>) {
    write!(output, " {name}=\"");
    for character in quick_xml::escape::escape(value).chars() {
        if character.is_control() || !(character.is_ascii() || output.is_unicode()) {
            write!(output, "&#{};", u32::from(character));
        } else {
            output.push(character.encode_utf8(&mut [0; 4]));
        }
    }
    output.push("\"");
}
