//! GML, the Graph Modelling Language, as NetworkX, igraph, yEd and the Topology Zoo write it.

use std::borrow::Cow;

use indexmap::IndexMap;

use super::core::bytes::text::{self, LineCounter};
use super::core::error::quote;
use super::core::read::table::ValueKind;
use super::core::write::plain::Plain;
use super::{Confidence, Format, Import, Input, Original, ReadError};

#[derive(Debug)]
pub(super) struct Gml;

impl Format for Gml {
    fn name(&self) -> &str {
        "gml"
    }

    /// The Geography Markup Language has the same extension, and so have some GraphML files.
    fn extensions(&self) -> &[&str] {
        &[]
    }

    fn shared_extensions(&self) -> &[&str] {
        &["gml", "txt"]
    }

    fn is_imported(&self) -> bool {
        true
    }

    fn recognize(&self, head: &Input<'_>) -> Confidence {
        let mut parser = Parser { input: head, at: 0 };
        let mut entries = std::iter::from_fn(|| parser.entry(false).ok()?).take(16);
        match entries.find(|entry| entry.value.is_none()) {
            Some(entry) if entry.key == "graph" => Confidence::Certain,
            _ => Confidence::No,
        }
    }

    fn import(&self, original: &Original<'_>) -> Result<Import, ReadError> {
        let (input, mut plain) = (original.input(), None);
        let mut parser = Parser { input, at: 0 };
        while let Some(entry) = parser.entry(false)? {
            match (entry.key, entry.value) {
                ("graph", None) if plain.is_some() => {
                    let error = input.error(entry.at, "the file has several graphs");
                    return Err(error.remedy("put each graph in its own file"));
                }
                ("graph", None) => plain = Some(parser.graph()?),
                (_, None) => drop(parser.list()?),
                _ => {}
            }
        }
        let missing =
            || ReadError::new("the file has no `graph`").remedy("export the network again");
        Ok(plain.ok_or_else(missing)?.into_import())
    }
}

struct Entry<'a> {
    key: &'a str,
    /// With its quotes. `None` if a list opens.
    value: Option<&'a str>,
    at: usize,
}

/// The values of a list by their keys, with those of inner lists under keys such as `graphics.x`.
type Values<'a> = IndexMap<String, (Cow<'a, str>, Option<ValueKind>)>;

struct Parser<'p, 'a> {
    input: &'p Input<'a>,
    at: usize,
}

impl<'a> Parser<'_, 'a> {
    /// The next bracket, word or string, with its offset. It is empty at the end of the text.
    fn token(&mut self) -> Result<(usize, &'a str), ReadError> {
        let text = self.input.text();
        loop {
            let rest = text[self.at..].trim_start();
            let start = text.len() - rest.len();
            let length = match rest.as_bytes() {
                [b'#', ..] => {
                    self.at = text::line_end(text, start);
                    continue;
                }
                [b'[' | b']', ..] => 1,
                [b'"', inside @ ..] => {
                    let open = || {
                        self.input
                            .error(start, "a quote is not closed")
                            .remedy("add the closing quote")
                    };
                    memchr::memchr(b'"', inside).ok_or_else(open)? + 2
                }
                _ => rest
                    .find(|it: char| it.is_whitespace() || "[]\"".contains(it))
                    .unwrap_or(rest.len()),
            };
            self.at = start + length;
            return Ok((start, &rest[..length]));
        }
    }

    /// The next key and its value. `None` at the end of the list, or at the top level of the text.
    fn entry(&mut self, in_list: bool) -> Result<Option<Entry<'a>>, ReadError> {
        let (at, key) = self.token()?;
        let cause = match key {
            "]" if in_list => return Ok(None),
            "" if !in_list => return Ok(None),
            "" => "a list is never closed, so the file seems to be incomplete".to_owned(),
            _ if !key.starts_with(|first: char| first.is_alphabetic() || first == '_') => {
                format!("expected a key, but found {}", quote(key))
            }
            _ => match self.token()?.1 {
                "" | "]" => format!("{} has no value", quote(key)),
                value => {
                    return Ok(Some(Entry { key, value: Some(value).filter(|&it| it != "["), at }));
                }
            },
        };
        Err(self.input.error(at, cause).remedy("correct the file, or export the network again"))
    }

    /// Reads the list that has just opened. NetworkX writes a Python list as a key that repeats.
    fn list(&mut self) -> Result<Values<'a>, ReadError> {
        /// Deeper keys are left out of a name, which would otherwise grow with the file.
        const LONGEST_PATH: usize = 200;
        let (mut values, mut path, mut lengths) = (Values::new(), String::new(), Vec::new());
        loop {
            match self.entry(true)? {
                None => match lengths.pop() {
                    Some(length) => path.truncate(length),
                    None => return Ok(values),
                },
                Some(Entry { key, value: None, at }) => {
                    lengths.push(path.len());
                    self.input.check_depth(lengths.len(), at)?;
                    if path.len() + key.len() < LONGEST_PATH {
                        path.extend([key, "."]);
                    }
                }
                Some(Entry { value: Some("\"_networkx_list_start\""), .. }) => {}
                Some(Entry { key, value: Some(token), .. }) => {
                    let (text, kind) = value(token);
                    let extend = |(all, kind): &mut (Cow<'a, str>, _)| {
                        all.to_mut().extend([";", &text]);
                        *kind = Some(ValueKind::Text);
                    };
                    values.entry([&path, key].concat()).and_modify(extend).or_insert((text, kind));
                }
            }
        }
    }

    fn graph(&mut self) -> Result<Plain, ReadError> {
        let (input, mut plain) = (self.input, Plain::default());
        let (limits, mut lines) = (&input.options().limits, LineCounter::new(input.text()));
        while let Some(Entry { key, value: token, at }) = self.entry(true)? {
            if let Some((text, kind)) = token.map(value) {
                match key {
                    "directed" => plain.directed = text != "0",
                    "multigraph" => {}
                    _ => plain.set_value(key, &text, kind),
                }
                continue;
            }
            let mut values = self.list()?;
            let mut take = |name: &str| match values.shift_remove(name) {
                Some((id, _)) => Ok(id),
                None => Err(input.error(at, format!("the {key} has no `{name}`")).remedy("add it")),
            };
            if key == "node" {
                plain.add_node(&take("id")?, lines.at(at));
                limits.check_nodes(plain.ids.len() as u64).map_err(|it| input.locate(at, it))?;
                for (name, (text, kind)) in &values {
                    let axis = name.strip_prefix("graphics.").filter(|it| ["x", "y"].contains(it));
                    plain.set_node(
                        axis.filter(|&it| !values.contains_key(it)).unwrap_or(name),
                        text,
                        *kind,
                    );
                }
            } else if key == "edge" {
                plain.add_link([&take("source")?, &take("target")?], lines.at(at));
                limits.check_links(plain.ends.len() as u64).map_err(|it| input.locate(at, it))?;
                values.iter().for_each(|(name, (text, kind))| plain.set_link(name, text, *kind));
            }
        }
        Ok(plain)
    }
}

/// The text of a value. A string has XML's references, and is text even if it looks like a number.
fn value(token: &str) -> (Cow<'_, str>, Option<ValueKind>) {
    let Some(text) = token.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) else {
        return (if token.eq_ignore_ascii_case("nan") { "" } else { token }.into(), None);
    };
    (quick_xml::escape::unescape(text).unwrap_or(text.into()), Some(ValueKind::Text))
}
