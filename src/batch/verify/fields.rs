//! Records compared field by field. Going through JSON means that no new field can be forgotten.

use std::collections::BTreeMap;

use serde::Serialize;
use serde::de::IgnoredAny;
use serde_json::{Map, Value};

use crate::batch::stored::{Stored, load};
use crate::report::result::Lists;
use crate::tolerance::SAME_LIMIT;

/// The names at the top of a result file.
pub struct Present(BTreeMap<String, IgnoredAny>);

impl Present {
    pub fn of(stored: &Stored) -> Result<Self, String> {
        let json = load(&stored.outputs.result())?;
        serde_json::from_slice(json.bytes()).map(Self).map_err(|error| error.to_string())
    }

    /// A result of an earlier version lacks the fields that were added since, and so claims nothing
    /// about them.
    pub fn has(&self, field: &str) -> bool {
        self.0.contains_key(field)
    }

    /// The fields that this version does not know.
    pub fn unknown(&self, stored: &Stored) -> Vec<&String> {
        let (record, lists) = (fields(&stored.record), schemars::schema_for!(Lists<'_>));
        let is_list = |name: &str| lists.pointer(&format!("/properties/{name}")).is_some();
        let is_known = |name: &str| name == "provenance" || record.contains_key(name);
        self.0.keys().filter(|name| !is_known(name) && !is_list(name)).collect()
    }
}

pub fn fields(value: &impl Serialize) -> Map<String, Value> {
    match serde_json::to_value(value) {
        Ok(Value::Object(fields)) => fields,
        _ => Map::new(),
    }
}

/// Each field in which two values differ, with what each holds there.
pub fn differences<T: Serialize>(a: &T, b: &T) -> Vec<(String, Value, Value)> {
    let mut others = fields(b);
    let pairs = fields(a).into_iter().map(|(field, a)| {
        let b = others.remove(&field).unwrap_or_default();
        (field, a, b)
    });
    pairs.filter(|(_, a, b)| !agree(a, b)).collect()
}

fn agree(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Number(x), Value::Number(y)) if x.is_f64() || y.is_f64() => {
            x.as_f64().zip(y.as_f64()).is_some_and(|(x, y)| is_close(x, y))
        }
        (Value::Array(a), Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| agree(a, b))
        }
        (Value::Object(a), Value::Object(b)) => {
            a.len() == b.len() && a.iter().all(|(key, a)| b.get(key).is_some_and(|b| agree(a, b)))
        }
        _ => a == b,
    }
}

/// Sums may differ in their last digits with the order of their terms.
pub fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= SAME_LIMIT * b.abs()
}
