//! The options, as the types that hold them declare them.
//!
//! A serde field is an option if its comment starts with its flag, as in "`--rate X`: the price".
//! The rest of the comment is its help, its type says what it takes, and a schema `title` on it or
//! above it is its heading. Flags, config keys and Python's keywords all come from here.

use std::fmt::Debug;

use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde_json::Value;

/// The options of one type, in the order of their fields.
#[derive(Debug)]
pub struct Table {
    pub options: Vec<Declared>,
    schema: Value,
}

/// One option.
#[derive(Debug, Clone, PartialEq)]
pub struct Declared {
    /// The long flag without its dashes, or else the letter of the short one.
    pub name: String,
    pub short: Option<char>,
    pub value_name: String,
    pub heading: String,
    pub help: String,
    pub takes: Takes,
    /// The field, as a JSON pointer.
    field: String,
}

/// The values of an option.
#[derive(Debug, Clone, PartialEq)]
pub enum Takes {
    Switch,
    Whole(std::ops::RangeInclusive<u64>),
    Number,
    /// Words, each with its help.
    Choice(Vec<(String, String)>),
    Text,
}

impl Table {
    pub fn of<T: JsonSchema + Default + Debug>() -> Self {
        let settings = SchemaSettings::default().with(|it| it.inline_subschemas = true);
        let schema = settings.into_generator().into_root_schema_for::<T>().to_value();
        let mut options = Vec::new();
        collect(&schema, "", "", &format!("{:?}", T::default()), &mut options);
        Self { options, schema }
    }

    /// The option with this name, in which `_` may stand for `-`.
    pub fn find(&self, name: &str) -> Option<&Declared> {
        let name = name.replace('_', "-");
        self.options.iter().find(|option| option.name == name)
    }

    /// Takes the fields that the type does not have out of its JSON, and gives their names.
    pub fn remove_unknown(&self, json: &mut Value) -> Vec<String> {
        fn remove(schema: &Value, json: &mut Value, above: &str, unknown: &mut Vec<String>) {
            let (Some(known), Some(fields)) = (schema.get("properties"), json.as_object_mut())
            else {
                return;
            };
            fields.retain(|name, value| {
                match known.get(name) {
                    Some(schema) if value.is_object() => {
                        remove(schema, value, &format!("{above}{name}."), unknown);
                    }
                    Some(_) => {}
                    None => unknown.push(format!("{above}{name}")),
                }
                known.get(name).is_some()
            });
        }
        let mut unknown = Vec::new();
        remove(&self.schema, json, "", &mut unknown);
        unknown
    }
}

/// A schema sorts its fields by name, so their order is taken from `shown`, the type's `Debug`.
fn collect(schema: &Value, path: &str, heading: &str, shown: &str, options: &mut Vec<Declared>) {
    let fields = schema["properties"].as_object().into_iter().flatten();
    let place = |name| shown.find(&format!(" {name}: ")).unwrap_or(0);
    let mut fields: Vec<_> = fields.map(|(name, field)| (place(name), name, field)).collect();
    fields.sort_by_key(|&(place, ..)| place);
    let heading = if path.is_empty() { text(&schema["title"]) } else { heading.to_owned() };
    for (place, name, field) in fields {
        let (path, comment) = (format!("{path}/{name}"), text(&field["description"]));
        let heading = field["title"].as_str().unwrap_or(&heading);
        let declaration = comment.strip_prefix("`-").and_then(|rest| rest.split_once("`: "));
        let Some((usage, help)) = declaration else {
            collect(field, &path, heading, &shown[place..], options);
            continue;
        };
        let short = usage.chars().next().filter(|&letter| letter != '-');
        let flag = usage.split_once(", ").map_or(usage, |(_, long)| long).trim_start_matches('-');
        let (name, value_name) = flag.split_once(' ').unwrap_or((flag, "VALUE"));
        let mut letters = help.chars();
        options.push(Declared {
            name: name.to_owned(),
            short,
            value_name: value_name.to_owned(),
            heading: heading.to_owned(),
            help: letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect(),
            takes: takes(field),
            field: path,
        });
    }
}

fn text(value: &Value) -> String {
    value.as_str().unwrap_or_default().replace('\n', " ")
}

fn takes(field: &Value) -> Takes {
    let field = field["anyOf"].get(0).unwrap_or(field);
    if let Some(choices) = field["oneOf"].as_array() {
        let choice = |it: &Value| (text(&it["const"]), text(&it["description"]));
        return Takes::Choice(choices.iter().map(choice).collect());
    }
    let bound = |name: &str, otherwise| field[name].as_u64().unwrap_or(otherwise);
    match field["type"].get(0).unwrap_or(&field["type"]).as_str() {
        Some("boolean") => Takes::Switch,
        Some("integer") => Takes::Whole(bound("minimum", 0)..=bound("maximum", u64::MAX)),
        Some("number") => Takes::Number,
        _ => Takes::Text,
    }
}

impl Declared {
    /// The option as it is typed.
    pub fn flag(&self) -> String {
        format!("{}{}", if self.name.len() == 1 { "-" } else { "--" }, self.name)
    }

    /// The JSON of a value as it is typed, or else what was expected.
    pub fn parse(&self, text: &str) -> Result<Value, String> {
        let number = text.parse().ok().filter(|number: &f64| number.is_finite());
        let (value, expected): (Option<Value>, String) = match (&self.takes, &*self.value_name) {
            (_, "SECONDS") => (
                number.filter(|seconds| *seconds > 0.0 && *seconds <= 1e9).map(Into::into),
                "a number of seconds above 0 and at most 1e9".into(),
            ),
            (_, "SIZE") => (
                size(text).map(Into::into),
                "a whole number of bytes, which may end in K, M or G for powers of 1024".into(),
            ),
            (Takes::Switch, _) => {
                (text.parse::<bool>().ok().map(Into::into), "true or false".into())
            }
            (Takes::Whole(range), _) => (
                text.parse().ok().filter(|whole| range.contains(whole)).map(Into::into),
                match range.end() {
                    &u64::MAX => format!("a whole number of {} or more", range.start()),
                    most => format!("a whole number from {} to {most}", range.start()),
                },
            ),
            (Takes::Number, _) => (number.map(Into::into), "a finite number".into()),
            (Takes::Choice(choices), _) => {
                let words: Vec<&str> = choices.iter().map(|(word, _)| &**word).collect();
                (words.contains(&text).then(|| text.into()), format!("one of {}", words.join(", ")))
            }
            (Takes::Text, _) => return Ok(text.into()),
        };
        value.ok_or_else(|| format!("expected {expected}"))
    }

    /// Sets the option's field in the JSON of its type.
    pub fn put(&self, value: Value, json: &mut Value) {
        *self.field.split('/').skip(1).fold(json, |json, name| &mut json[name]) = value;
    }

    /// The message for a value that the option does not take.
    pub fn refusal(&self, text: &str, cause: impl std::fmt::Display) -> String {
        format!("`{text}` is not a valid value for {}: {cause}", self.flag())
    }
}

fn size(text: &str) -> Option<u64> {
    let units = [(['K', 'k'], 1 << 10), (['M', 'm'], 1 << 20), (['G', 'g'], 1 << 30)];
    let scaled =
        units.into_iter().find_map(|(unit, bytes)| Some((text.strip_suffix(unit)?, bytes)));
    let (number, bytes) = scaled.unwrap_or((text, 1));
    number.parse::<u64>().ok()?.checked_mul(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_take_units() {
        assert_eq!(["12", "2k", "3G"].map(size), [Some(12), Some(2048), Some(3 << 30)]);
        assert_eq!(["", "G", "1.5G", "-1", "99999999999G"].map(size), [None; 5]);
    }
}
