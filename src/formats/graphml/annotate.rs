//! Splices annotations into GraphML.
//!
//! Each added element goes, with its indentation, directly after what precedes it. Removing an
//! element with the white space before it therefore restores the input.
//!
//! `<edge/>` and `<edge></edge>` would look alike once they hold annotations. To tell them apart,
//! an element that had an end tag but no content gets its annotations in reverse order.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::element::{Element, Kind};
use super::hints;
use super::keys::{Key, Keys};
use super::scan::scan;
use crate::formats::core::bytes::text;
use crate::formats::core::read::number::{self, Shortest};
use crate::formats::core::write::marks;
use crate::formats::core::write::pass::{Fate, Pass};
use crate::formats::{Existing, Input, Marks, NewLink, Output, ReadError};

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
    // With nothing to add and nothing to take out, as in an audit, the file is only copied.
    let may_be_marked = |mark: &str| input.text().contains(mark);
    if marks.is_none() && !may_be_marked("kecss") && !may_be_marked("&#") {
        return Ok(());
    }
    let mut survey = Survey {
        input,
        pass: Pass::new(marks),
        keys: Keys::of(input)?,
        found: Vec::new(),
        edits: Vec::new(),
        removed: Vec::new(),
        thinned: false,
        graph: Graph::default(),
        spellings: (!output.is_unicode()).then(HashMap::new),
    };
    scan(input, |element| survey.element(element))?;
    let has_changed = !survey.removed.is_empty() || marks.is_some_and(Marks::has_proposals);
    if has_changed && input.text().contains("parse.") {
        let added: Vec<_> =
            marks.iter().flat_map(|marks| marks.proposals(survey.graph.directed)).collect();
        let hints = hints::changes(input, &survey.removed, survey.thinned, &added)?;
        survey.edits.extend(hints.into_iter().map(|(span, text)| (span, Edit::Text(text))));
    }
    survey.edits.sort_by_key(|(span, _)| (span.start, span.end));

    let writer = marks.map(|marks| Writer::new(marks, &survey));
    for (span, edit) in &survey.edits {
        output.remove(span.clone());
        match (edit, &writer) {
            (Edit::Text(text), _) => output.push(text),
            (Edit::Values { prefix }, Some(writer)) => writer.values(false, prefix, output),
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
    Text(String),
    Keys { prefix: &'a str },
    Values { prefix: &'a str },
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
    pass: Pass<'s>,
    keys: Keys<'a>,
    found: Vec<usize>,
    edits: Vec<(Range<usize>, Edit<'a>)>,
    /// Where the edges that are left out start, and whether any of them is the file's own.
    removed: Vec<usize>,
    thinned: bool,
    graph: Graph,
    /// How a file in a legacy encoding spells its ids. Parsers differ on some bytes of such
    /// encodings, so only the same spelling is sure to name the same node.
    spellings: Option<HashMap<Cow<'a, str>, &'a str>>,
}

/// The graph that closed last, which in the end is the top-level one.
#[derive(Default)]
struct Graph {
    start: usize,
    directed: bool,
    /// Whether its edges promise to be named `e0`, `e1` and so on.
    numbers_edges: bool,
    /// Where the document's first node or edge starts.
    first_member: Option<usize>,
}

impl<'a> Survey<'_, 'a> {
    fn element(&mut self, element: &Element<'a>) -> Result<(), ReadError> {
        self.note_spellings(element);
        if element.kind == Kind::Key {
            if Key::of(element, self.input)?.is_some_and(|key| key.annotation.is_some()) {
                self.remove(element.span.clone());
            }
            return self.keys.declare(element, self.input);
        }
        self.keys.find_all(element, &mut self.found);
        let start = element.span.start;
        if matches!(element.kind, Kind::Node | Kind::Edge | Kind::Subgraph) {
            self.graph.first_member = Some(self.graph.first_member.unwrap_or(start).min(start));
        }
        match element.kind {
            Kind::Edge => {
                let is_proposed = self.keys.is_proposed(element, &self.found);
                match self.pass.record(is_proposed) {
                    Fate::Kept(copies) => self.fill(element, Some(copies.unwrap_or(0))),
                    // An edge that holds a graph stays, for the sake of that graph's nodes.
                    Fate::Removed if element.holds_graph => self.fill(element, Some(0)),
                    Fate::Removed => {
                        self.removed.push(start);
                        self.thinned |= !is_proposed;
                        self.remove(element.span.clone());
                    }
                }
            }
            Kind::Subgraph => {
                self.graph.start = start;
                self.strip(element);
            }
            Kind::Graph => {
                let ids = element.value_span("parse.edgeids", self.input);
                self.graph.numbers_edges =
                    ids.is_some_and(|it| &self.input.text()[it] == "canonical");
                (self.graph.start, self.graph.directed) = (start, element.directed);
                // graph-tool and Cytoscape give a datum to the last node or edge that they met.
                if let Some(at) = self.graph.first_member.map(|at| self.before_space(at)) {
                    self.edits.push((at..at, Edit::Values { prefix: element.prefix() }));
                }
                self.fill(element, None);
            }
            Kind::Root => {
                let own = (0..element.data.len()).find(|&datum| self.annotation(datum).is_none());
                let first = own.map_or(self.graph.start, |datum| element.data[datum].span.start);
                let at = self.before_space(first.min(self.graph.start));
                self.edits.push((at..at, Edit::Keys { prefix: element.prefix() }));
                self.strip(element);
            }
            _ => self.strip(element),
        }
        Ok(())
    }

    fn note_spellings(&mut self, element: &Element<'a>) {
        let Some(spellings) = &mut self.spellings else { return };
        for name in ["id", "source", "target"] {
            if let Ok(Some(id)) = element.attribute(name, self.input)
                && let Some(span) = element.value_span(name, self.input).filter(|_| !id.is_ascii())
            {
                spellings.entry(id).or_insert(&self.input.text()[span]);
            }
        }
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
            // The schema wants an edge's data before the graph that it holds.
            let is_nest = element.kind == Kind::Edge && element.holds_graph;
            let end =
                self.before_space(if is_nest { self.graph.start } else { element.content.end });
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
    graph: &'w Graph,
    spellings: Option<&'w HashMap<Cow<'w, str>, &'w str>>,
    /// The number in the id of the first proposed edge, if edges are numbered.
    first_id: Option<usize>,
    marks: &'w Marks<'w>,
    /// The margin of the top-level graph. Its indentation is the file's step.
    margin: Margin<'w>,
    /// Added to the keys' ids where the file uses those for something else.
    suffix: String,
    /// The id of the file's own cost key, if it can hold the price of a proposed link.
    cost_key: Option<&'w str>,
    /// The keys whose default would call a proposed link built, each with a value that does not.
    unbuilt: Vec<(&'w str, &'static str)>,
}

impl<'w> Writer<'w> {
    fn new(marks: &'w Marks<'w>, survey: &'w Survey<'_, '_>) -> Self {
        let text = survey.input.text();
        let mut margin = Margin::of(text, survey.graph.start, "");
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
            marks.cost_attribute() == Some(&key.name)
                && key.is_for(Kind::Edge)
                && matches!(key.value_type.as_deref(), Some("double" | "float" | "string" | ""))
        };
        Self {
            text,
            graph: &survey.graph,
            spellings: survey.spellings.as_ref(),
            first_id: survey.graph.numbers_edges.then_some(survey.pass.records),
            marks,
            margin,
            suffix,
            cost_key: own().find(holds_price).map(|key| &*key.id),
            unbuilt: own()
                .filter_map(|key| Some((&*key.id, unbuilt(key, survey.input)?)))
                .collect(),
        }
    }

    fn keys(&self, prefix: &str, output: &mut Output<'_>) {
        let count = KEYS.len() - if self.marks.has_proposals() { 0 } else { 2 };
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
            for (index, link) in self.marks.proposals(self.graph.directed).enumerate() {
                self.new_link(&link, index, inner, prefix, output);
            }
            if self.graph.first_member.is_none() {
                self.values(reverse, prefix, output);
            }
        }
        if parent.shape == Shape::SelfClosed {
            margin.write(output);
            write!(output, "</{}>", parent.name);
        }
    }

    fn values(&self, reverse: bool, prefix: &str, output: &mut Output<'_>) {
        let mut values: Vec<_> = self.marks.values().collect();
        if reverse {
            values.reverse();
        }
        for (name, value) in values {
            self.datum(name, value, self.margin.deeper(), prefix, output);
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
        index: usize,
        margin: Margin<'_>,
        prefix: &str,
        output: &mut Output<'_>,
    ) {
        let (inner, price) = (margin.deeper(), Shortest(link.price));
        margin.write(output);
        write!(output, "<{prefix}edge");
        if let Some(first) = self.first_id {
            write!(output, r#" id="e{}""#, first + index);
        }
        self.attribute("source", &link.source, output);
        self.attribute("target", &link.target, output);
        output.push(">");
        let cost = price.to_string();
        for (key, value) in self.unbuilt.iter().copied().chain(self.cost_key.zip(Some(&*cost))) {
            inner.write(output);
            write!(output, "<{prefix}data");
            self.attribute("key", key, output);
            write!(output, ">{value}</{prefix}data>");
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

    /// Writes ` name="id"`, so that any parser reads the id as it does elsewhere in the file.
    fn attribute(&self, name: &str, id: &str, output: &mut Output<'_>) {
        if let Some(spelling) = self.spellings.and_then(|spellings| spellings.get(id)) {
            return write!(output, " {name}=\"{}\"", spelling.replace('"', "&quot;"));
        }
        write!(output, " {name}=\"");
        for character in quick_xml::escape::escape(id).chars() {
            if character.is_control() || !(character.is_ascii() || output.is_unicode()) {
                write!(output, "&#{};", u32::from(character));
            } else {
                output.push(character.encode_utf8(&mut [0; 4]));
            }
        }
        output.push("\"");
    }
}

/// If the default of `key` calls an edge built, a value of its type that does not.
fn unbuilt(key: &Key<'_>, input: &Input<'_>) -> Option<&'static str> {
    let default = key.default.as_ref().filter(|_| key.is_for(Kind::Edge))?.0.trim();
    let is_named = |name: &str| key.name.trim().to_lowercase() == name.to_lowercase();
    let is_built = match &input.options().existing {
        Some(Existing::Attribute(name)) if is_named(name) => number::boolean(default)?,
        _ => is_named("existing") && number::boolean(default)?,
    };
    let is_number = matches!(key.value_type.as_deref(), Some("int" | "long" | "float" | "double"));
    is_built.then_some(if is_number { "0" } else { "false" })
}
