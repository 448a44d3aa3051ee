//! Checks an output folder from its files alone.
//!
//! The annotated file gives the network and the selection. The result makes claims about them,
//! which [`crate::verify`] tests, and the pages and summaries must repeat the results. Each field
//! is either confirmed, or named as not checked.

mod annotations;
mod fields;
mod pages;
mod result;
mod risks;
mod summaries;

use std::path::Path;

use super::error::{BatchError, contain_panic};
use super::layout::{SUMMARY_JSON, input_name};
use super::lock::Lock;
use super::run::{in_parallel, results_in};
use super::stored::Stored;
use super::{Batch, Event};

/// What was found about one network, or about the summaries.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Check {
    /// The network's [`Record::input`](super::Record::input), or the summary's file name.
    pub name: String,
    /// What is wrong.
    pub faults: Vec<String>,
    /// What could be checked for other results, but not for this one.
    pub unchecked: Vec<String>,
    /// The fields and files that [`unchecked`](Self::unchecked) is about.
    pub unchecked_fields: Vec<String>,
}

impl Check {
    /// The fields that describe a run and not its answer. The output files cannot confirm them.
    pub const NEVER_CHECKED: &[&str] = &[
        "message",
        "warnings",
        "seconds",
        "cut_short",
        "cost_source",
        "paper_cost",
        "paper_connectivity",
        "provenance",
        "totals.skipped",
        "totals.passed_over",
        "totals.unfinished",
    ];

    fn named(name: impl Into<String>) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    fn require(&mut self, holds: bool, otherwise: &str) {
        if !holds {
            self.faults.push(otherwise.to_owned());
        }
    }

    /// Says that `fields` were not checked. `what` gives their claim and the reason.
    fn leave(&mut self, fields: &[impl AsRef<str>], what: &str) {
        let fields: Vec<String> = fields.iter().map(|field| field.as_ref().to_owned()).collect();
        if !fields.is_empty() {
            self.unchecked.push(format!("{what} [{}]", fields.join(", ")));
            self.unchecked_fields.extend(fields);
        }
    }
}

pub fn verify(batch: &Batch) -> Result<Vec<Check>, BatchError> {
    let _lock = Lock::for_reading(&batch.out)?;
    // A summary whose results are all gone is a fault, and not a wrong folder.
    let networks = match results_in(&batch.out) {
        Err(BatchError::Usage(_)) if batch.out.join(SUMMARY_JSON).is_file() => Vec::new(),
        networks => networks?,
    };
    (batch.observer)(Event::Planned(networks.len()));
    let order: Vec<usize> = (0..networks.len()).collect();
    let checks = in_parallel(batch, &order, |index| {
        let relative = &networks[index];
        let mut check = Check::named(input_name(relative));
        let ended = contain_panic(|| {
            let stored = Stored::read(&batch.out, relative)?;
            check.result(&stored, &batch.formats)
        });
        check.faults.extend(ended.flatten().err());
        (batch.observer)(Event::Checked(&check));
        Some(check)
    })?;

    let mut summaries = Check::named(SUMMARY_JSON);
    let ended = summaries.summaries(&batch.out, &networks);
    summaries.faults.extend(ended.err());
    let cancelled = |relative: &Path| Check {
        faults: vec!["this result was not checked, because the run was interrupted".into()],
        ..Check::named(input_name(relative))
    };
    let checks = checks.into_iter().zip(&networks);
    Ok(checks
        .map(|(check, it)| check.unwrap_or_else(|| cancelled(it)))
        .chain([summaries])
        .collect())
}
