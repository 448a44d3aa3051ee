//! Keeps `formats/*.schema.json` equal to what the types say.
//!
//! After a change to the types, run the tests with `KECSS_UPDATE_SCHEMAS=1`.

use std::path::Path;
use std::{env, fs};

use schemars::generate::SchemaSettings;
use schemars::transform::RecursiveTransform;
use schemars::{JsonSchema, Schema};

use super::result::ResultFile;
use super::summary::SummaryFile;

/// Fields may be added later, so no object is closed, and a field with a default may be missing from
/// an older result. Defaults depend on the build's features.
fn tidy(schema: &mut Schema) {
    let fields = schema.get("properties").cloned().unwrap_or_default();
    if let Some(serde_json::Value::Array(required)) = schema.get_mut("required") {
        required.retain(|name| fields[name.as_str().unwrap()].get("default").is_none());
    }
    schema.remove("additionalProperties");
    schema.remove("default");
    if let Some(serde_json::Value::String(description)) = schema.get_mut("description") {
        *description = description.replace('\n', " ");
    }
}

fn check<T: JsonSchema>(name: &str) {
    let settings =
        SchemaSettings::draft2020_12().for_serialize().with_transform(RecursiveTransform(tidy));
    let schema = settings.into_generator().into_root_schema_for::<T>();
    let generated = serde_json::to_string_pretty(&schema).unwrap() + "\n";
    assert_is_current(&format!("formats/{name}"), &generated);
}

pub fn assert_is_current(name: &str, generated: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(name);
    if env::var_os("KECSS_UPDATE_SCHEMAS").is_some() {
        fs::write(&path, generated).unwrap();
    }
    let stored = fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    assert!(stored == generated, "{name} is out of date: run with KECSS_UPDATE_SCHEMAS=1");
}

#[test]
fn the_schema_of_the_result_is_current() {
    check::<ResultFile>("result.schema.json");
}

#[test]
fn the_schema_of_the_summary_is_current() {
    check::<SummaryFile>("summary.schema.json");
}
