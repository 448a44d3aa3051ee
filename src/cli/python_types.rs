//! Keeps `python/kecss/_declared.py` equal to the options and the result fields.
//!
//! After a change to those, run the tests with `KECSS_UPDATE_SCHEMAS=1`.

use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde_json::Value;

use super::embedded;
use super::options::{RUN, Task, is_path};
use crate::report::result::ResultFile;
use crate::report::schema::assert_is_current;
use crate::report::summary::SummaryFile;
use crate::settings::declared::{Declared, Takes};

const HEAD: &str = r#""""The options and the result fields. `KECSS_UPDATE_SCHEMAS=1 cargo test --lib schema` writes this file."""

# fmt: off
from __future__ import annotations

from collections.abc import Iterable
from os import PathLike
from typing import Any, Literal, TypedDict
"#;

fn class(head: &str, fields: impl Iterator<Item = (String, String, String)>) -> String {
    let field = |(name, kind, help): (String, String, String)| {
        let help = crate::spelling::spelled(help.replace('\n', " ")).replace('\\', "\\\\");
        let help = if help.is_empty() { help } else { format!("    \"\"\"{help}\"\"\"\n") };
        format!("    {}: {kind}\n{help}", name.replace('-', "_"))
    };
    format!("\n\nclass {head}:\n{}", fields.map(field).collect::<String>())
}

fn keyword(option: &Declared) -> (String, String, String) {
    let kind = match (&option.takes, &*option.name) {
        (_, "nodes" | "pairs") => "Any".into(),
        _ if is_path(option) => "str | PathLike[str]".into(),
        _ if option.value_name == "SIZE" => "int | str".into(),
        (Takes::Switch, _) => "bool".into(),
        (Takes::Whole(_), _) => "int".into(),
        (Takes::Number, _) => "float".into(),
        (Takes::Choice(all), _) => {
            format!("Literal{:?}", Vec::from_iter(all.iter().map(|it| &it.0)))
        }
        (Takes::Text, _) => "str | float | Iterable[str]".into(),
    };
    (option.name.clone(), format!("{kind} | None"), option.help.clone())
}

/// The Python type of a schema. Each object that it refers to becomes a class.
fn kind(schema: &Value, root: &Value, classes: &mut Vec<String>) -> String {
    if let Some(path) = schema["$ref"].as_str() {
        let (name, target) = (path.rsplit('/').next().unwrap(), root.pointer(&path[1..]).unwrap());
        if name == "Provenance" || target.get("properties").is_none() {
            return kind(target, root, classes);
        }
        let class = class(&format!("{name}(TypedDict)"), fields(target, root, classes));
        if !classes.contains(&class) {
            classes.push(class);
        }
        return name.to_owned();
    }
    let words = schema["oneOf"].as_array().into_iter().flatten().map(|it| it["const"].as_str());
    if let Some(words) = words.collect::<Option<Vec<_>>>().filter(|it| !it.is_empty()) {
        return format!("Literal{words:?}");
    }
    if let Some(alternatives) = schema["anyOf"].as_array() {
        return Vec::from_iter(alternatives.iter().map(|it| kind(it, root, classes))).join(" | ");
    }
    let types = schema["type"].as_array().map_or(std::slice::from_ref(&schema["type"]), |it| it);
    let names = types.iter().map(|name| match name.as_str() {
        Some("null") => "None".into(),
        Some("boolean") => "bool".into(),
        Some("integer") => "int".into(),
        Some("number") => "float".into(),
        Some("string") => "str".into(),
        Some("array") => format!("list[{}]", kind(&schema["items"], root, classes)),
        _ => "dict[str, Any]".to_owned(),
    });
    Vec::from_iter(names).join(" | ")
}

fn fields(
    object: &Value,
    root: &Value,
    classes: &mut Vec<String>,
) -> std::vec::IntoIter<(String, String, String)> {
    let fields = object["properties"].as_object().unwrap().iter().map(|(name, field)| {
        let help = field["description"].as_str().unwrap_or_default();
        (name.clone(), kind(field, root, classes), help.to_owned())
    });
    Vec::from_iter(fields).into_iter()
}

fn add<T: JsonSchema>(head: &str, classes: &mut Vec<String>) {
    let generator = SchemaSettings::default().for_serialize().into_generator();
    let root = generator.into_root_schema_for::<T>().to_value();
    let class = class(head, fields(&root, &root, classes));
    classes.push(class);
}

#[test]
fn the_python_types_follow_the_schemas() {
    let (of_run, of_file): (Vec<_>, Vec<_>) =
        embedded::options(Task::Solve).partition(|option| RUN.options.contains(option));
    let mut classes = vec![
        class("Options(TypedDict, total=False)", of_file.into_iter().map(keyword)),
        class("BatchOptions(Options, total=False)", of_run.into_iter().map(keyword)),
    ];
    add::<ResultFile>("Fields", &mut classes);
    add::<SummaryFile>("Summary(TypedDict)", &mut classes);
    assert_is_current("python/kecss/_declared.py", &(HEAD.to_owned() + &classes.concat()));
}
