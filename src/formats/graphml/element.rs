//! An element of GraphML's own structure, with its data.

use std::borrow::Cow;
use std::ops::Range;

use quick_xml::XmlVersion;
use quick_xml::events::attributes::Attribute;

use crate::formats::core::error::quote;
use crate::formats::{Input, ReadError};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Kind {
    Root,
    Key,
    /// The top-level graph.
    Graph,
    Subgraph,
    Node,
    Edge,
    /// A port, a description, or an extension.
    #[default]
    Other,
}

/// A `<data>` element, or the `<default>` of a key.
#[derive(Debug, Default)]
pub(super) struct Datum<'a> {
    pub key: Cow<'a, str>,
    /// The text with references resolved; the markup itself if there are child elements.
    pub text: Cow<'a, str>,
    pub has_children: bool,
    /// The text of the first yEd node label inside.
    pub label: Cow<'a, str>,
    pub span: Range<usize>,
}

#[derive(Debug, Default)]
pub(super) struct Element<'a> {
    pub kind: Kind,
    /// The name with its namespace prefix.
    pub name: &'a str,
    pub attributes: Vec<Attribute<'a>>,
    pub data: Vec<Datum<'a>>,
    pub span: Range<usize>,
    /// What lies between the tags. Empty at the end of `span` for `<edge/>`.
    pub content: Range<usize>,
    pub holds_graph: bool,
    /// The `edgedefault` in force here.
    pub directed: bool,
}

impl<'a> Element<'a> {
    /// The namespace prefix with its colon, if there is one.
    pub fn prefix(&self) -> &'a str {
        &self.name[..self.name.find(':').map_or(0, |colon| colon + 1)]
    }

    pub fn attribute(
        &self,
        name: &str,
        input: &Input<'_>,
    ) -> Result<Option<Cow<'a, str>>, ReadError> {
        let mut found = self.attributes.iter().filter(|it| it.key.into_inner() == name);
        let Some(attribute) = found.next() else { return Ok(None) };
        if found.next().is_some() {
            return Err(malformed(
                input,
                self.span.start,
                format!("an element has two attributes {}", quote(name)),
            ));
        }
        value(attribute, input, self.span.start).map(Some)
    }

    /// Where the value of an attribute stands, between its quotes.
    pub fn value_span(&self, name: &str, input: &Input<'_>) -> Option<Range<usize>> {
        let value = &self.attributes.iter().find(|it| it.key.into_inner() == name)?.value;
        let start = value.as_ptr().addr().checked_sub(input.text().as_ptr().addr())?;
        Some(start..start + value.len())
    }

    /// An id, which must be there.
    pub fn id(&self, name: &str, input: &Input<'_>) -> Result<Cow<'a, str>, ReadError> {
        let missing = || {
            input
                .error(self.span.start, format!("the {} has no `{name}`", quote(self.name)))
                .remedy("add it")
        };
        self.attribute(name, input)?.ok_or_else(missing)
    }
}

pub(super) fn value<'a>(
    attribute: &Attribute<'a>,
    input: &Input<'_>,
    at: usize,
) -> Result<Cow<'a, str>, ReadError> {
    attribute
        .normalized_value(XmlVersion::Implicit1_0)
        .map_err(|_| unexpanded(input, at, &attribute.value))
}

pub(super) fn unexpanded(input: &Input<'_>, at: usize, text: &str) -> ReadError {
    let cause = format!(
        "{} contains an entity or a bare `&`, and entities are never expanded",
        quote(text)
    );
    input.error(at, cause).remedy("write the text in full, and write `&amp;` for `&`")
}

pub(crate) fn malformed(input: &Input<'_>, at: usize, cause: impl ToString) -> ReadError {
    let cause: String = cause.to_string().chars().filter(|it| !it.is_control()).take(200).collect();
    input
        .error(at, format!("this is not well-formed XML: {cause}"))
        .remedy("correct the file, or export it again")
}
