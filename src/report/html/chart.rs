//! The cost of each connectivity, as a chart and a table.

use super::numbers::sum;
use crate::outcome::CurvePoint;
use crate::report::record::{Record, Status};

/// The edges of the plot, in a picture of 560 by 260.
const LEFT: f64 = 10.0;
const RIGHT: f64 = 550.0;
const TOP: f64 = 26.0;
pub const BOTTOM: f64 = 216.0;
/// Of more bars than this, only some are labelled.
const MOST_LABELS: usize = 8;

pub struct Chart {
    pub bars: Vec<Bar>,
    pub bar_width: f64,
}

pub struct Bar {
    pub k: u32,
    /// Whether this is the k of the design on the page.
    pub is_current: bool,
    pub is_labelled: bool,
    /// The middle of the bar.
    pub x: f64,
    /// The top of the bar, and of the part that no design can save.
    pub top: f64,
    pub bound_top: f64,
    /// The cost, or why there is none.
    pub label: String,
    /// What it costs more than the k before.
    pub step: String,
    pub bound: String,
}

impl Chart {
    pub fn of(record: &Record) -> Option<Self> {
        let points = record.curve.as_deref().filter(|points| !points.is_empty())?;
        let most = points.iter().filter_map(|it| it.cost).fold(f64::MIN_POSITIVE, f64::max);
        let top = |cost: Option<f64>| rounded(BOTTOM - cost.unwrap_or(0.0) / most * (BOTTOM - TOP));
        let pitch = (RIGHT - LEFT) / points.len() as f64;
        let every = points.len().div_ceil(MOST_LABELS);
        let bar = |(place, point): (usize, &CurvePoint)| {
            let before = place.checked_sub(1).and_then(|before| points[before].cost);
            let reason = if point.status == Status::Timeout { "timed out" } else { "infeasible" };
            Bar {
                k: point.k,
                is_current: record.k == Some(point.k),
                is_labelled: place % every == every / 2,
                x: rounded(LEFT + pitch * (place as f64 + 0.5)),
                top: top(point.cost),
                bound_top: top(point.lower_bound),
                label: point.cost.map_or(reason.to_owned(), sum),
                step: point.cost.zip(before).map(|(now, then)| sum(now - then)).unwrap_or_default(),
                bound: point.lower_bound.map(sum).unwrap_or_default(),
            }
        };
        let bars = points.iter().enumerate().map(bar).collect();
        Some(Self { bars, bar_width: rounded((0.7 * pitch).min(64.0)) })
    }
}

fn rounded(length: f64) -> f64 {
    (length * 100.0).round() / 100.0
}
