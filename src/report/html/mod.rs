//! The pages: an index of the batch, and a page for each network with its drawing.
//!
//! Each is one file that loads nothing. The templates escape all that they are given.

mod chart;
mod data;
mod drawing;
mod frame;
mod joins;
mod land;
mod layout;
mod links;
mod map;
mod numbers;
mod risks;
mod scene;
pub mod seal;
mod words;

use std::cell::RefCell;
use std::io::{self, Write};

use askama::Template;

use super::Answer;
use super::record::{Record, Status, Totals};
use super::text::{percent, printable};
use super::{downtime, risk};
use chart::Chart;
use drawing::Drawing;
use joins::JoinRow;
use links::LinkTable;
use numbers::{count, count_of, grouped, sum};
use risks::{FailureRow, Finding};
use words::{Figure, sentence};

/// Longer lists are cut short. The result file has them whole.
const MOST_ROWS: usize = 1000;

pub const INDEX: &str = "index.html";
/// What follows the name of a network to name its page.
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
    proof: Option<Finding>,
    advice: Option<String>,
    detour: Option<Finding>,
    failures: Vec<FailureRow>,
    weak_spots: Vec<String>,
    joins: Vec<JoinRow>,
    chart: Option<Chart>,
    links: Option<LinkTable>,
}

/// Writes the page of one network. Without an answer it has no drawing.
pub fn page(out: &mut impl Write, record: &Record, answer: Option<&Answer>) -> io::Result<()> {
    let links = answer.and_then(LinkTable::of);
    let bought = links.as_ref().map(|table| table.rows.len() as u64 + table.left_out);
    let page = Page {
        record,
        up: "../".repeat(record.input.matches('/').count()),
        figures: words::figures(record, bought),
        paragraphs: words::paragraphs(record, answer),
        drawing: answer.and_then(|answer| Drawing::of(answer, record.k.unwrap_or(1))),
        proof: answer.and_then(risks::proof),
        advice: risk::advice(record),
        detour: answer.and_then(risks::longest_detour),
        failures: answer.map(risks::single_failures).unwrap_or_default(),
        weak_spots: answer.map(risks::weak_spots).unwrap_or_default(),
        joins: answer.map(joins::rows).unwrap_or_default(),
        chart: Chart::of(record),
        links,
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

/// Writes the index, from each network's record and whether it has a page.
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

    fn columns(&self) -> impl Iterator<Item = &'static Column> {
        let has_costs = !self.totals.is_audit();
        let costs = COSTS.iter().filter(move |_| has_costs);
        SIZES.iter().chain(costs).chain([&SECONDS])
    }
}

/// A column of numbers in the index.
struct Column(&'static str, fn(&Record) -> Option<f64>, fn(f64) -> String);

static SIZES: [Column; 5] = [
    Column("Nodes", |it| Some(it.nodes? as f64), sum),
    Column("Links", |it| Some(it.links? as f64), sum),
    Column("k", |it| it.k.map(f64::from), sum),
    Column("Connectivity", |it| Some(it.connectivity? as f64), sum),
    Column("Single failures", |it| Some(words::single_failures(it)? as f64), sum),
];
static COSTS: [Column; 3] = [
    Column("Cost", |it| it.cost, sum),
    Column("Lower bound", |it| it.lower_bound, sum),
    Column("Gap", |it| it.gap, percent),
];
static SECONDS: Column = Column("Seconds", |it| Some(it.seconds), |it| format!("{it:.3}"));

impl Column {
    /// What the cell sorts by.
    fn key(&self, record: &Record) -> String {
        self.1(record).map(|value| format!("{value:e}")).unwrap_or_default()
    }

    fn shown(&self, record: &Record) -> String {
        self.1(record).map(self.2).unwrap_or_default()
    }
}

/// What the index says below a network's name.
fn note(record: &Record) -> String {
    let some = |count: u64, noun| (count > 0).then(|| count_of(count, noun));
    let worst =
        record.worst_failure.as_ref().map(|worst| format!("in the worst case, losing {worst}"));
    let minutes = record.probability_disconnected.map(|it| grouped(&downtime::minutes(it)));
    let notes = [
        worst.or_else(|| record.message.clone()),
        minutes.map(|minutes| format!("disconnected for {minutes} minutes a year")),
        some(record.weak_spot_count.unwrap_or(0), "weak spot"),
        some(record.warnings.len() as u64, "warning"),
    ];
    printable(&notes.into_iter().flatten().collect::<Vec<_>>().join("; ")).into_owned()
}
