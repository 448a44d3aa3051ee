//! What the keys of `<data>` elements mean.

use std::borrow::Cow;
use std::collections::HashMap;

use memchr::memmem;

use super::element::{Datum, Element, Kind};
use super::scan::scan;
use crate::formats::core::read::number;
use crate::formats::core::write::marks;
use crate::formats::{Input, ReadError};

/// The kinds of element whose data is read.
const SCOPES: [Kind; 3] = [Kind::Graph, Kind::Node, Kind::Edge];

#[derive(Debug)]
pub(super) struct Key<'a> {
    pub id: Cow<'a, str>,
    /// `attr.name`, else the id.
    pub name: Cow<'a, str>,
    /// `attr.type`. An undeclared key has none.
    pub value_type: Option<Cow<'a, str>>,
    /// The default value, and where it stands.
    pub default: Option<(Cow<'a, str>, usize)>,
    /// The annotation that this key holds, if it holds one.
    pub annotation: Option<&'static str>,
    scopes: [bool; 3],
}

impl<'a> Key<'a> {
    /// The key that `element` declares. One without an id declares nothing.
    pub fn of(element: &Element<'a>, input: &Input<'_>) -> Result<Option<Self>, ReadError> {
        let Some(id) = element.attribute("id", input)? else { return Ok(None) };
        let name = element.attribute("attr.name", input)?.filter(|name| !name.is_empty());
        let name = name.unwrap_or_else(|| id.clone());
        let scope = element.attribute("for", input)?.unwrap_or(Cow::Borrowed("all"));
        let scopes = ["graph", "node", "edge"].map(|it| scope == it || scope == "all");
        let default = element.data.first().map(|datum| (datum.text.clone(), datum.span.start));
        let value_type = Some(element.attribute("attr.type", input)?.unwrap_or_default());
        let annotation = annotation(&name);
        Ok(Some(Self { id, name, value_type, default, annotation, scopes }))
    }

    /// Whether the key is declared for this kind of element.
    pub fn is_for(&self, kind: Kind) -> bool {
        SCOPES.iter().zip(self.scopes).any(|(&scope, declared)| declared && scope == kind)
    }
}

#[derive(Debug, Default)]
pub(super) struct Keys<'a> {
    pub all: Vec<Key<'a>>,
    /// For each id, the key that it means in each scope, and anywhere else.
    by_id: HashMap<Cow<'a, str>, [usize; 4]>,
    /// Ids that one scope declares under two names.
    pub contested: Vec<Cow<'a, str>>,
    /// Where the first key without an id stands.
    pub without_id: Option<usize>,
    complete: bool,
}

impl<'a> Keys<'a> {
    /// Keys are declared as the document is walked. If one may come after its use, all are
    /// gathered beforehand.
    pub fn of(input: &Input<'a>) -> Result<Self, ReadError> {
        let mut keys = Self::default();
        let text = input.text().as_bytes();
        let first_tag = |name: &str, from: usize| {
            let mut found = memmem::find_iter(&text[from..], name).map(|at| from + at);
            found.find(|&at| at > 0 && matches!(text[at - 1], b'<' | b':'))
        };
        let body = ["node", "edge", "data"].iter().filter_map(|name| first_tag(name, 0)).min();
        if body.is_some_and(|body| first_tag("key", body).is_some()) {
            scan(input, |element| keys.declare(element, input))?;
            keys.complete = true;
        }
        Ok(keys)
    }

    /// Takes note of `element` if it is a key.
    pub fn declare(&mut self, element: &Element<'a>, input: &Input<'_>) -> Result<(), ReadError> {
        if element.kind != Kind::Key || self.complete {
            return Ok(());
        }
        match Key::of(element, input)? {
            Some(key) => _ = self.add(key),
            None => _ = self.without_id.get_or_insert(element.span.start),
        }
        Ok(())
    }

    fn add(&mut self, key: Key<'a>) -> usize {
        let index = self.all.len();
        let meanings = self.by_id.entry(key.id.clone()).or_insert([index; 4]);
        for (scope, meaning) in meanings.iter_mut().take(3).enumerate() {
            if key.scopes[scope] {
                if self
                    .all
                    .get(*meaning)
                    .is_some_and(|old| old.scopes[scope] && old.name != key.name)
                {
                    self.contested.push(key.id.clone());
                }
                *meaning = index;
            }
        }
        self.all.push(key);
        index
    }

    /// The index of the key of a datum in an element of this kind. A key that is declared only for
    /// another kind serves too, and one that is not declared is named by its id.
    pub fn find(&mut self, datum: &Datum<'a>, kind: Kind) -> usize {
        if let Some(meanings) = self.by_id.get(&*datum.key) {
            return meanings[SCOPES.iter().position(|&scope| scope == kind).unwrap_or(3)];
        }
        let (id, annotation) = (datum.key.clone(), annotation(&datum.key));
        let scopes = [false; 3];
        self.add(Key { name: id.clone(), id, value_type: None, default: None, annotation, scopes })
    }

    /// Fills `found` with the key of each datum of `element`.
    pub fn find_all(&mut self, element: &Element<'a>, found: &mut Vec<usize>) {
        found.clear();
        found.extend(element.data.iter().map(|datum| self.find(datum, element.kind)));
    }

    /// Whether an earlier run proposed `edge`, whose keys are `found`.
    pub fn is_proposed(&self, edge: &Element<'_>, found: &[usize]) -> bool {
        let says_so = |(datum, &key): (&Datum<'_>, &usize)| {
            self.all[key].annotation == Some(marks::NEW)
                && number::boolean(datum.text.trim()) == Some(true)
        };
        !edge.holds_graph && edge.data.iter().zip(found).any(says_so)
    }
}

fn annotation(name: &str) -> Option<&'static str> {
    marks::NAMES.into_iter().find(|&known| known == name)
}
