//! `kecss-summary.json` and `kecss-summary.csv`, written a record at a time.

use std::io::{self, Write};
use std::sync::LazyLock;

use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde::Deserialize;
use serde_json::Value;

use super::record::{FORMAT_VERSION, Record, Totals};

/// The results of a batch.
#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(title = "kecss-batch summary")]
pub struct SummaryFile {
    /// The version of this format.
    #[schemars(extend("const" = FORMAT_VERSION))]
    pub format_version: u32,
    /// The totals.
    pub totals: Totals,
    /// The result for each network, sorted by `input`.
    pub results: Vec<Record>,
}

/// Writes a [`SummaryFile`], one record a line.
pub struct JsonWriter<W> {
    out: W,
    separator: &'static str,
}

impl<W: Write> JsonWriter<W> {
    pub fn new(mut out: W, totals: &Totals) -> io::Result<Self> {
        write!(out, "{{\n  \"format_version\": {FORMAT_VERSION},\n  \"totals\": ")?;
        serde_json::to_writer(&mut out, totals)?;
        out.write_all(b",\n  \"results\": [")?;
        Ok(Self { out, separator: "\n    " })
    }

    pub fn add(&mut self, record: &Record) -> io::Result<()> {
        self.out.write_all(std::mem::replace(&mut self.separator, ",\n    ").as_bytes())?;
        Ok(serde_json::to_writer(&mut self.out, record)?)
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.out.write_all(b"\n  ]\n}\n")
    }
}

/// The fields of a [`Record`] that are columns, in order, as JSON pointers. A field with parts has a
/// column for each, and a list of more than text has none.
static COLUMNS: LazyLock<Vec<String>> = LazyLock::new(|| {
    fn collect(schema: &Value, path: &str, columns: &mut Vec<String>) {
        let schema = schema["anyOf"].get(0).unwrap_or(schema);
        match schema["required"].as_array() {
            Some(names) => names.iter().filter_map(Value::as_str).for_each(|name| {
                collect(&schema["properties"][name], &format!("{path}/{name}"), columns);
            }),
            None if schema.get("items").is_some_and(|items| items["type"] != "string") => {}
            None => columns.push(path.to_owned()),
        }
    }
    let settings = SchemaSettings::default().for_serialize().with(|it| it.inline_subschemas = true);
    let mut columns = Vec::new();
    collect(settings.into_generator().root_schema_for::<Record>().as_value(), "", &mut columns);
    // Release 0.1.0 has the long texts after the figures, and scripts may count columns.
    let texts = ["/message", "/warnings"].map(String::from);
    columns.retain(|column| column != "/format_version" && !texts.contains(column));
    let end = columns.iter().take_while(|&column| column != "/seconds").count() + 1;
    columns.splice(end..end, texts);
    columns
});

/// Writes a header, and a row for each record.
pub struct CsvWriter<W: Write>(csv::Writer<W>);

impl<W: Write> CsvWriter<W> {
    pub fn new(out: W) -> io::Result<Self> {
        let mut out = csv::Writer::from_writer(out);
        out.write_record(COLUMNS.iter().map(|column| column[1..].replace('/', "_")))?;
        Ok(Self(out))
    }

    pub fn add(&mut self, record: &Record) -> io::Result<()> {
        let record = serde_json::to_value(record)?;
        let field = |column: &String| column.split('/').skip(1).fold(&record, |it, name| &it[name]);
        Ok(self.0.write_record(COLUMNS.iter().map(field).map(cell))?)
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.0.flush()
    }
}

fn cell(value: &Value) -> String {
    match (value, value.as_f64()) {
        (Value::Null, _) => String::new(),
        (Value::String(it), _) => text(it),
        (Value::Array(items), _) => {
            text(&items.iter().filter_map(Value::as_str).collect::<Vec<_>>().join(" | "))
        }
        (_, Some(number)) => number.to_string(),
        (other, None) => other.to_string(),
    }
}

/// A cell that no spreadsheet takes for a formula.
pub(super) fn text(value: &str) -> String {
    crate::formats::no_formula(&super::text::printable(value))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_text_starts_a_formula() {
        let cases = [
            ("=1+1.csv", "'=1+1.csv"),
            ("  @SUM(A1)", "  '@SUM(A1)"),
            ("-2+3", "'-2+3"),
            ("a;=1+1;\"+b", "a;'=1+1;\"'+b"),
            ("\t=1", "\\t=1"),
            ("a\n=1", "a\\n=1"),
            ("north-south k=2", "north-south k=2"),
        ];
        for (value, cell) in cases {
            assert_eq!(text(value), cell);
        }
    }

    #[test]
    fn the_json_reads_back() {
        for count in 0..3 {
            let records = vec![Record::error("a\"b", "line 1".into()); count];
            let mut json = Vec::new();
            let mut writer = JsonWriter::new(&mut json, &Totals::default()).unwrap();
            records.iter().for_each(|record| writer.add(record).unwrap());
            writer.finish().unwrap();
            assert_eq!(serde_json::from_slice::<SummaryFile>(&json).unwrap().results, records);
        }
    }
}
