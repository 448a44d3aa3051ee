//! The results of a batch, and the files that sum them up.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use super::access::Access;
use super::atomic::{Durability, Writer};
use super::error::{BatchError, FileError};
use super::layout::{Outputs, SUMMARY_CSV, SUMMARY_JSON};
use super::shard::Shard;
use super::stored;
use crate::report::record::{Record, Status, Totals};
use crate::report::summary::{CsvWriter, JsonWriter};
use crate::report::{html, metrics};

/// The results of a batch.
///
/// Only the counts are held in memory. The records are read from the output folder when they are
/// asked for, so a batch of any size fits.
#[derive(Debug)]
pub struct Summary {
    out: PathBuf,
    entries: Vec<Entry>,
    totals: Totals,
    shard: Option<Shard>,
    took: Duration,
}

/// A network that has a result.
#[derive(Debug, Clone)]
pub(super) struct Entry {
    pub relative: Box<Path>,
    pub status: Status,
    /// The record, if it could not be written.
    pub unwritten: Option<Box<Record>>,
}

impl Summary {
    /// `entries` are sorted by name, and not yet counted in `totals`.
    pub(super) fn new(
        out: &Path,
        entries: Vec<Entry>,
        mut totals: Totals,
        shard: Option<Shard>,
        start: Instant,
    ) -> Self {
        entries.iter().for_each(|entry| totals.count(entry.status));
        Self { out: out.to_owned(), entries, totals, shard, took: start.elapsed() }
    }

    /// The counts.
    pub fn totals(&self) -> Totals {
        self.totals
    }

    /// The record of each network, sorted by `input`. One that can no longer be read is an error.
    pub fn records(&self) -> impl Iterator<Item = Record> {
        self.entries.iter().map(|entry| self.record(entry))
    }

    /// Writes what `kecss-summary.json` holds.
    pub fn write_json(&self, out: impl Write) -> io::Result<()> {
        let mut json = JsonWriter::new(out, &self.totals)?;
        self.records().try_for_each(|record| json.add(&record))?;
        json.finish()
    }

    /// Writes the counts as a Prometheus textfile, which appears whole or not at all.
    pub fn save_metrics(&self, path: &Path) -> Result<(), BatchError> {
        let owner = self.shard.map_or(0, |shard| shard.index.into());
        let writer = Writer { owner, durability: Durability::Lazy, access: Access::Everyone };
        let (totals, now) = (&self.totals, SystemTime::now());
        Ok(writer.write(path, |out| metrics::write(out, totals, self.shard, self.took, now))?)
    }

    /// Writes the summaries. An index of pages that is already there is kept up to date.
    pub(super) fn save(&self, html: bool, durability: Durability) -> Result<(), FileError> {
        let results = self.entries.iter().map(|it| Outputs::new(&self.out, &it.relative).result());
        let writer = Writer { owner: 0, durability, access: Access::to_all(results) };
        let mut staged_csv = None;
        // One inside the other, so that each result is read once.
        let staged_json = writer.stage(&self.out.join(SUMMARY_JSON), |json| {
            let mut json = JsonWriter::new(json, &self.totals)?;
            let csv = writer.stage(&self.out.join(SUMMARY_CSV), |csv| {
                let mut csv = CsvWriter::new(csv)?;
                self.records().try_for_each(|record| json.add(&record).and(csv.add(&record)))?;
                csv.finish()
            });
            staged_csv = Some(csv.map_err(FileError::into_cause)?);
            json.finish()
        })?;
        staged_csv.map(|staged| staged.commit()).transpose()?;
        staged_json.commit()?;

        let index = self.out.join(html::INDEX);
        if html || is_our_page(&index) {
            writer.write(&index, |out| html::index(out, &self.totals, self.index_rows()))?;
        }
        Ok(())
    }

    /// Failures first, each with whether it has a page.
    fn index_rows(&self) -> impl Iterator<Item = (Record, bool)> {
        let with = |status| self.entries.iter().filter(move |entry| entry.status == status);
        html::ORDER.into_iter().flat_map(with).map(|entry| {
            let page = Outputs::new(&self.out, &entry.relative).page();
            (self.record(entry), entry.unwritten.is_none() && page.is_file())
        })
    }

    fn record(&self, entry: &Entry) -> Record {
        let unwritten = entry.unwritten.as_deref().cloned();
        unwritten.unwrap_or_else(|| stored::read_record(&self.out, &entry.relative))
    }
}

fn is_our_page(path: &Path) -> bool {
    let mut head = Vec::new();
    let read = File::open(path).and_then(|file| file.take(256).read_to_end(&mut head));
    read.is_ok() && String::from_utf8_lossy(&head).contains(html::SIGNATURE)
}
