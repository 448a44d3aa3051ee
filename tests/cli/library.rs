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
