//! The pages: an index of the batch, and a page for each design with its drawing.
//!
//! Each is one file that loads nothing. The templates escape all that they are given.

mod drawing;
mod layout;
mod map;
pub mod seal;
mod words;

use std::cell::RefCell;
use std::io::{self, Write};

use askama::Template;

use super::Answer;
use super::record::{Record, Status, Totals};
use super::text::{amount, counted, percent, printable};
use drawing::Drawing;
use words::{Figure, LinkTable};

pub const INDEX: &str = "index.html";
/// What follows the name of a design to name its page.
pub const PAGE_ENDING: &str = ".kecss.html";
/// Tells these pages from anyone else's.
pub const SIGNATURE: &str = r#"<meta name="generator" content="kecss-batch">"#;
/// The order of the index: failures first.
pub const ORDER: [Status; 6] = [
    Status::Error,
    Status::Timeout,
    Status::Infeasible,
    Status::Exposed,
    Status::Solved,
    Status::Protected,
];

#[derive(Template)]
#[template(path = "design.html")]
struct Page<'a> {
    record: &'a Record,
    /// The way up to the index.
    up: String,
    figures: Vec<Figure>,
    paragraphs: Vec<String>,
    drawing: Option<Drawing>,
    weak_spots: Vec<String>,
    links: Option<LinkTable>,
}

/// Writes the page of one design. Without an answer it has no drawing.
pub fn page(out: &mut impl Write, record: &Record, answer: Option<&Answer>) -> io::Result<()> {
    let page = Page {
        record,
        up: "../".repeat(record.input.matches('/').count()),
        figures: words::figures(record),
        paragraphs: words::paragraphs(record, answer),
        drawing: answer.and_then(Drawing::of),
        weak_spots: answer.map(words::weak_spots).unwrap_or_default(),
        links: answer.and_then(LinkTable::of),
    };
    seal::write(out, Some(record), |mut out| page.write_into(&mut out))
}

#[derive(Template)]
#[template(path = "index.html")]
struct Index<'a> {
    totals: &'a Totals,
    /// Taken while rendering, so that the rows are never all in memory.
    rows: RefCell<&'a mut dyn Iterator<Item = (Record, bool)>>,
}

/// Writes the index, from each design's record and whether it has a page.
pub fn index(
    out: &mut impl Write,
    totals: &Totals,
    mut rows: impl Iterator<Item = (Record, bool)>,
) -> io::Result<()> {
    let index = Index { totals, rows: RefCell::new(&mut rows) };
    seal::write(out, None, |mut out| index.write_into(&mut out))
}

impl Index<'_> {
    fn rows(&self) -> impl Iterator<Item = (Record, bool)> {
        std::iter::from_fn(|| self.rows.borrow_mut().next())
    }
}

/// A number in a table: what it sorts by, and how it is shown.
struct Cell {
    key: String,
    shown: String,
}

/// The numbers in a design's row of the index.
fn cells(record: &Record) -> [Cell; 8] {
    let cell = |value: Option<f64>, show: fn(f64) -> String| Cell {
        key: value.map(|value| format!("{value:e}")).unwrap_or_default(),
        shown: value.map(show).unwrap_or_default(),
    };
    let count = |value: Option<u64>| cell(value.map(|value| value as f64), amount);
    [
        count(record.nodes),
        count(record.links),
        count(record.k.map(u64::from)),
        count(record.connectivity),
        cell(record.cost, amount),
        cell(record.lower_bound, amount),
        cell(record.gap, percent),
        cell(Some(record.seconds), |seconds| format!("{seconds:.3}")),
    ]
}

/// What the index says below a design's name.
fn note(record: &Record) -> String {
    let counts = [
        (record.weak_spot_count.unwrap_or(0), "weak spot"),
        (record.warnings.len() as u64, "warning"),
    ];
    let counts =
        counts.into_iter().filter(|(count, _)| *count > 0).map(|(n, noun)| counted(n, noun));
    match &record.message {
        Some(message) => printable(message).into_owned(),
        None => counts.collect::<Vec<_>>().join(", "),
    }
}
