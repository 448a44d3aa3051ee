//! JSON objects whose values stay text, so that they are written again exactly as they came.

use std::borrow::Cow;
use std::fmt::{self, Display, Write};

use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use crate::formats::core::read::table::ValueKind;

/// A string that is copied only if it has escapes.
#[derive(Deserialize)]
pub(crate) struct Text<'a>(#[serde(borrow)] pub Cow<'a, str>);

/// The names and values of an object, in order.
#[derive(Debug, Default)]
pub(crate) struct Members<'a>(pub Vec<(Cow<'a, str>, &'a str)>);

impl<'a> Members<'a> {
    /// The members of an object. `null` has none.
    pub fn of(json: &'a str) -> Result<Self, String> {
        let members: Result<Option<Self>, _> = serde_json::from_str(json);
        members.map(Option::unwrap_or_default).map_err(|error| without_place(&error))
    }

    pub fn get(&self, name: &str) -> Option<&'a str> {
        self.0.iter().rfind(|(other, _)| other == name).map(|(_, value)| *value)
    }

    /// The member as spelled or else in another letter case, as the value of an attribute.
    pub fn text(&self, name: &str) -> Option<Cow<'a, str>> {
        let folded = || Some(self.0.iter().find(|(it, _)| it.eq_ignore_ascii_case(name))?.1);
        Some(value(self.get(name).or_else(folded)?)?.0).filter(|text| !text.trim().is_empty())
    }
}

impl<'de> Deserialize<'de> for Members<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Members::default())
    }
}

impl<'de> Visitor<'de> for Members<'de> {
    type Value = Self;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some((Text(name), value)) = map.next_entry::<_, &RawValue>()? {
            self.0.push((name, value.get()));
        }
        Ok(self)
    }
}

/// A JSON value as that of an attribute, unless it is `null`. The items of a plain list are
/// separated by semicolons, as in a table; anything more nested stays JSON.
pub(crate) fn value(json: &str) -> Option<(Cow<'_, str>, ValueKind)> {
    let text = |json| serde_json::from_str(json).map_or(Cow::Borrowed(json), |Text(text)| text);
    Some(match json.as_bytes().first()? {
        b'n' => return None,
        b't' | b'f' => (json.into(), ValueKind::Truth),
        b'"' => (text(json), ValueKind::Text),
        b'[' if !json[1..].contains(['[', '{']) => {
            let items: Vec<&RawValue> = serde_json::from_str(json).ok()?;
            let items = items.iter().filter_map(|item| Some(value(item.get())?.0));
            (Vec::from_iter(items).join(";").into(), ValueKind::Text)
        }
        b'[' | b'{' => (json.into(), ValueKind::Text),
        _ if json.contains(['.', 'e', 'E']) => (json.into(), ValueKind::Number),
        _ => (json.into(), ValueKind::Integer),
    })
}

/// The message of an error in a piece of a file, where its line and column would mislead.
pub(crate) fn without_place(error: &serde_json::Error) -> String {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    cause.chars().filter(|it| !it.is_control()).take(200).collect()
}

/// Each string with its quotes, and each character outside strings, with its offset.
pub(crate) fn pieces(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut characters = text.char_indices();
    std::iter::from_fn(move || {
        let (start, first) = characters.next()?;
        if first == '"' {
            while let Some((_, character)) = characters.next().filter(|(_, it)| *it != '"') {
                if character == '\\' {
                    characters.next();
                }
            }
        }
        Some((start, &text[start..characters.offset()]))
    })
}

/// Python writes a missing number as `NaN`, which JSON does not have.
pub(crate) fn without_nan(text: &str) -> Cow<'_, str> {
    if !text.contains("NaN") {
        return text.into();
    }
    let (mut valid, mut copied) = (String::new(), 0);
    for (at, _) in pieces(text).filter(|&(at, piece)| piece == "N" && text[at..].starts_with("NaN"))
    {
        if let Some(before) = text.get(copied..at) {
            valid.extend([before, "null"]);
            copied = at + 3;
        }
    }
    (valid + &text[copied..]).into()
}

/// `text` as a JSON string.
pub(crate) fn json(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// The members of a JSON object, without the braces.
#[derive(Debug, Default)]
pub(crate) struct Properties(pub String);

impl Properties {
    /// Adds a member whose value is JSON already.
    pub fn raw(&mut self, name: &str, value: impl Display) {
        let comma = if self.0.is_empty() { "" } else { "," };
        _ = write!(self.0, "{comma}{}:{value}", json(name));
    }

    pub fn text(&mut self, name: &str, value: &str) {
        self.raw(name, json(value));
    }

    /// Adds `value` as a number if it is one, and else as text.
    pub fn number(&mut self, name: &str, value: &str) {
        match (serde_json::from_str::<serde_json::Number>(value), value.parse::<f64>()) {
            (Ok(_), _) => self.raw(name, value.trim()),
            (_, Ok(number)) if number.is_finite() => self.raw(name, number),
            _ => self.text(name, value),
        }
    }

    /// The feature with these properties.
    pub fn feature(&self, geometry: impl Display) -> String {
        format!(r#"{{"type":"Feature","properties":{{{}}},"geometry":{geometry}}}"#, self.0)
    }
}
