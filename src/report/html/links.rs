//! The links to build, as a table and as a CSV file.

use super::MOST_ROWS;
use super::data::json;
use crate::network::{Link, LinkId, tidy};
use crate::report::Answer;
use crate::report::summary::text as cell;

/// The links that must be paid for, the most expensive first.
pub struct LinkTable {
    pub rows: Vec<LinkRow>,
    pub left_out: u64,
    /// The text of a CSV file with every row, as JSON.
    pub csv: String,
}

pub struct LinkRow {
    pub ends: [String; 2],
    pub kind: &'static str,
    pub price: f64,
    /// The copies to build.
    pub copies: u32,
    pub cost: f64,
}

impl LinkTable {
    pub fn of(answer: &Answer) -> Option<Self> {
        let design = &answer.design;
        let bought = |(id, copies): (LinkId, u32)| {
            let link: &Link = &design.network().links()[id.index()];
            let copies = copies - u32::from(link.existing);
            let kind = match (link.existing, design.is_new(id)) {
                (true, _) => "Next to a built link",
                (_, true) => "New route",
                _ => "Listed in the file",
            };
            let ends = [link.source, link.target];
            let (price, cost) = (link.cost, tidy(link.cost * f64::from(copies), 15));
            (copies > 0).then(|| {
                (ends, LinkRow { ends: ends.map(|it| answer.name(it)), kind, price, copies, cost })
            })
        };
        let mut rows: Vec<_> = answer.selection()?.iter().filter_map(bought).collect();
        rows.sort_by(|a, b| b.1.cost.total_cmp(&a.1.cost));

        let mut csv = csv::Writer::from_writer(Vec::new());
        let names = "source,target,source_label,target_label,kind,price,copies,cost";
        csv.write_record(names.split(',')).ok()?;
        for (ends, row) in &rows {
            let ids = ends.map(|end| cell(&design.node_id(end)));
            let labels = ends.map(|end| cell(design.label(end).unwrap_or_default()));
            let numbers = [row.price, row.copies.into(), row.cost].map(|it| it.to_string());
            let cells = ids.iter().chain(&labels).map(String::as_str).chain([row.kind]);
            csv.write_record(cells.chain(numbers.iter().map(String::as_str))).ok()?;
        }
        let csv = json(&String::from_utf8(csv.into_inner().ok()?).ok()?);
        let left_out = rows.len().saturating_sub(MOST_ROWS) as u64;
        let rows: Vec<_> = rows.into_iter().take(MOST_ROWS).map(|it| it.1).collect();
        (!rows.is_empty()).then_some(Self { rows, left_out, csv })
    }
}
