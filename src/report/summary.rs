//! `kecss-summary.json` and `kecss-summary.csv`, written a record at a time.

use std::io::{self, Write};

use schemars::JsonSchema;
use serde::Deserialize;

use super::record::{FORMAT_VERSION, Record, Totals};

/// The results of a batch.
#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(title = "kecss-batch summary")]
pub struct SummaryFile {
    /// The version of this format.
    #[schemars(extend("const" = FORMAT_VERSION))]
    pub format_version: u32,
    /// The counts.
    pub totals: Totals,
    /// A record for each design, sorted by `input`.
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

type Column = (&'static str, fn(&Record) -> String);

/// New columns go at the end, since scripts may count them.
const COLUMNS: &[Column] = &[
    ("input", |r| text(&r.input)),
    ("status", |r| r.status.to_string()),
    ("mode", |r| r.mode.to_string()),
    ("k", |r| number(r.k)),
    ("effort", |r| r.effort.to_string()),
    ("partial", |r| r.partial.to_string()),
    ("budget", |r| number(r.budget)),
    ("format", |r| text(r.format.as_deref().unwrap_or_default())),
    ("nodes", |r| number(r.nodes)),
    ("links", |r| number(r.links)),
    ("existing_links", |r| number(r.existing_links)),
    ("candidate_links", |r| number(r.candidate_links)),
    ("total_cost", |r| number(r.total_cost)),
    ("cost_source", |r| text(r.cost_source.as_deref().unwrap_or_default())),
    ("input_connectivity", |r| number(r.input_connectivity)),
    ("selected_links", |r| number(r.selected_links)),
    ("added_links", |r| number(r.added_links)),
    ("connectivity", |r| number(r.connectivity)),
    ("cost", |r| number(r.cost)),
    ("guaranteed_connectivity", |r| number(r.guaranteed_connectivity)),
    ("cost_ceiling", |r| number(r.cost_ceiling)),
    ("lp_bound", |r| number(r.lp_bound)),
    ("lower_bound", |r| number(r.lower_bound)),
    ("gap", |r| number(r.gap)),
    ("optimal", |r| r.optimal.to_string()),
    ("cut_short", |r| r.cut_short.to_string()),
    ("paper_cost", |r| number(r.paper_cost)),
    ("paper_connectivity", |r| number(r.paper_connectivity)),
    ("weak_spot_count", |r| number(r.weak_spot_count)),
    ("seconds", |r| r.seconds.to_string()),
    ("message", |r| text(r.message.as_deref().unwrap_or_default())),
    ("warnings", |r| text(&r.warnings.join(" | "))),
];

/// Writes a header, and a row for each record.
pub struct CsvWriter<W: Write>(csv::Writer<W>);

impl<W: Write> CsvWriter<W> {
    pub fn new(out: W) -> io::Result<Self> {
        let mut out = csv::Writer::from_writer(out);
        out.write_record(COLUMNS.iter().map(|(name, _)| name))?;
        Ok(Self(out))
    }

    pub fn add(&mut self, record: &Record) -> io::Result<()> {
        Ok(self.0.write_record(COLUMNS.iter().map(|(_, cell)| cell(record)))?)
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.0.flush()
    }
}

fn number(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

/// A cell that no spreadsheet takes for a formula: an apostrophe goes before a sign that could
/// start one. That holds after a semicolon too, where many locales begin a new cell.
fn text(value: &str) -> String {
    let value = super::text::printable(value);
    let mut cell = String::with_capacity(value.len());
    let mut at_start = true;
    for c in value.chars() {
        if at_start && matches!(c, '=' | '+' | '-' | '@' | '＝' | '＋' | '－' | '＠') {
            cell.push('\'');
        }
        at_start = c == ';' || (at_start && (c.is_whitespace() || c == '"'));
        cell.push(c);
    }
    cell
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
    fn the_columns_are_the_fields_of_a_record() {
        let record = serde_json::to_value(Record::error("a", String::new())).unwrap();
        let mut columns: Vec<_> = COLUMNS.iter().map(|(name, _)| *name).collect();
        columns.push("format_version");
        columns.sort_unstable();
        let mut fields: Vec<_> = record.as_object().unwrap().keys().collect();
        fields.sort_unstable();
        assert_eq!(fields, columns);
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
