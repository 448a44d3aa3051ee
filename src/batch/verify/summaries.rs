//! The summaries against the results that they repeat.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use super::Check;
use super::fields::differences;
use crate::batch::layout::{SUMMARY_CSV, SUMMARY_JSON, input_name};
use crate::batch::stored;
use crate::report::record::{FORMAT_VERSION, Record, Totals};
use crate::report::summary::{CsvWriter, SummaryFile};
use crate::report::text::counted;

const REMEDY: &str = "to rebuild the summaries, run `kecss-batch report`";
/// The columns of the first release. Later ones follow them.
const FIRST_COLUMNS: usize = 32;

impl Check {
    pub(super) fn summaries(&mut self, out: &Path, networks: &[Box<Path>]) -> Result<(), String> {
        if [SUMMARY_JSON, SUMMARY_CSV].iter().all(|name| !out.join(name).exists()) {
            self.leave(&["results", "index"], &format!("there is no summary; {REMEDY}"));
            return Ok(());
        }
        let read = |name: &str| {
            fs::read(out.join(name)).map_err(|error| format!("cannot read {name}: {error}"))
        };
        let summary: SummaryFile = serde_json::from_slice(&read(SUMMARY_JSON)?)
            .map_err(|error| format!("the summary is damaged: {error}; {REMEDY}"))?;
        self.require(
            summary.format_version == FORMAT_VERSION,
            "the summary has a format_version that this version does not know",
        );

        let mut totals = Totals {
            skipped: summary.totals.skipped,
            passed_over: summary.totals.passed_over,
            unfinished: summary.totals.unfinished,
            ..Totals::default()
        };
        let mut seen = HashSet::new();
        for listed in &summary.results {
            totals.count(listed.status);
            let input = &listed.input;
            let first = networks.partition_point(|network| *input_name(network) < **input);
            // Names that are not Unicode can be spelled alike.
            let mut alike =
                (first..networks.len()).take_while(|&it| input_name(&networks[it]) == *input);
            let Some(index) = alike.find(|&index| seen.insert(index)) else {
                self.faults.push(format!("the summary lists {input}, which has no result file"));
                continue;
            };
            if let Some((field, ..)) =
                differences(listed, &stored::read_record(out, &networks[index])).first()
            {
                self.faults.push(format!(
                    "the summary's {field} for {input} differs from the result file; {REMEDY}"
                ));
            }
        }
        self.require(
            totals == summary.totals,
            "the summary's totals do not match the results that it lists",
        );
        if seen.len() < networks.len() {
            let left_out = counted((networks.len() - seen.len()) as u64, "result");
            self.leave(
                &["results"],
                &format!("the summary leaves out {left_out} from other runs; {REMEDY}"),
            );
        }
        let agrees = self.table(&read(SUMMARY_CSV)?, &summary.results) == Some(true);
        self.require(agrees, &format!("{SUMMARY_CSV} differs from the JSON summary; {REMEDY}"));
        self.index(out, &summary)
    }

    /// Whether the CSV file has the `records`, in the columns that it and this version both have.
    fn table(&mut self, table: &[u8], records: &[Record]) -> Option<bool> {
        let mut expected = Vec::new();
        let mut writer = CsvWriter::new(&mut expected).ok()?;
        records.iter().try_for_each(|record| writer.add(record)).ok()?;
        writer.finish().ok()?;
        if table == expected {
            return Some(true);
        }
        let rows = |bytes: &[u8]| {
            let reader = csv::ReaderBuilder::new().has_headers(false).from_reader(bytes);
            reader.into_records().collect::<Result<Vec<_>, _>>().ok()
        };
        let (found, expected) = (rows(table)?, rows(&expected)?);
        let unknown: Vec<_> = found.first()?.iter().skip(expected[0].len()).collect();
        self.leave(&unknown, "columns that this version does not know");
        let cells_agree =
            found.iter().zip(&expected).all(|(a, b)| a.iter().zip(b).all(|(a, b)| a == b));
        Some(cells_agree && found.len() == expected.len() && found[0].len() >= FIRST_COLUMNS)
    }
}
