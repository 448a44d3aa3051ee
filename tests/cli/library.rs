//! The batch as a library.

use kecss_batch::Mode;
use kecss_batch::batch::{Batch, Settings, Status};
use kecss_batch::formats::{Confidence, Draft, Format, Formats, Input, Marks, Output, ReadError};

use crate::support::*;

/// A plugged-in format with a bug.
struct Panics;

impl Format for Panics {
    fn name(&self) -> &str {
        "panics"
    }

    fn extensions(&self) -> &[&str] {
        &["boom"]
    }

    fn recognize(&self, head: &Input<'_>) -> Confidence {
        if head.text().starts_with("boom") { Confidence::Certain } else { Confidence::No }
    }

    fn read(&self, _: &Input<'_>, _: &mut Draft<'_>) -> Result<(), ReadError> {
        panic!("the reader broke")
    }

    fn annotate(
        &self,
        _: &Input<'_>,
        _: Option<&Marks<'_>>,
        _: &mut Output<'_>,
    ) -> Result<(), ReadError> {
        Ok(())
    }
}

#[test]
fn a_panic_in_a_plugged_in_format_costs_one_file() {
    let folder = Folder::with(&[("in/a.boom", "boom"), ("in/b.csv", SQUARE)]);
    let batch = Batch::new(folder.path("out"))
        .input(folder.path("in"))
        .formats(Formats::default().with(Panics))
        .settings(Settings::default().mode(Mode::EcssFull));
    let records: Vec<_> = batch.run().unwrap().records().collect();
    assert_eq!([records[0].status, records[1].status], [Status::Error, Status::Solved]);
    assert_has(records[0].message.as_deref().unwrap(), "the reader broke");
    assert_eq!(records[1].cost, Some(10.0));
}

#[test]
fn the_library_names_no_flags() {
    let doubtful = "from,to,cost,length\na,b,1,2\nb,c,,2\n";
    let folder = Folder::with(&[("in/spur.csv", SPUR), ("in/doubtful.csv", doubtful)]);
    let batch = kecss_batch::batch::Batch::new(folder.path("out")).input(folder.path("in"));
    let with = |name, value| kecss_batch::batch::Settings::default().set(name, value);
    let summary = batch.clone().settings(with("mode", "ecss-full").unwrap()).run().unwrap();
    let mut messages: Vec<_> = summary.records().filter_map(|record| record.message).collect();
    messages.push(batch.settings(with("budget", "5").unwrap()).run().unwrap_err().to_string());
    messages.push(with("time_limit", "0").unwrap_err().to_string());
    let keywords = ["`missing_cost`", "`k=1`", "`mode=\"budget\"`", "`time_limit`"];
    assert_eq!(messages.len(), keywords.len());
    for (message, keyword) in messages.iter().zip(keywords) {
        assert_has(message, keyword);
        assert!(!message.contains("--"), "{message}");
    }
}
