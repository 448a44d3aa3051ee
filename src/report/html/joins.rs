//! Where the lines of a map were joined across a gap, and where they nearly were.

use super::MOST_ROWS;
use super::data::{Scenario, json};
use super::numbers::sum;
use crate::network::{NodeId, tidy};
use crate::report::Answer;

pub struct JoinRow {
    pub node: String,
    /// What was done, or what lies nearby.
    pub text: String,
    pub distance: String,
    /// The options that would join a near miss.
    pub remedy: String,
    pub scenario: String,
}

/// The closest near misses, and then the widest joins.
pub fn rows(answer: &Answer) -> Vec<JoinRow> {
    let Some(joins) = answer.design.joins() else { return Vec::new() };
    let row = |node: NodeId, distance: f64, text: String, remedy: String| JoinRow {
        node: answer.name(node),
        text,
        distance: sum(tidy((distance * 1000.0).round() / 1000.0, 3)),
        remedy,
        scenario: json(&Scenario { look_at: Some(node.0), ..Scenario::default() }),
    };
    let misses = joins.near_misses.iter().take(MOST_ROWS / 2).map(|miss| {
        let other = match miss.other {
            (node, None) => answer.name(node),
            (from, Some(to)) => format!("the line {} – {}", answer.name(from), answer.name(to)),
        };
        let text = format!("Not joined to {other}");
        row(miss.gap.node, miss.gap.distance, text, miss.remedy(joins.snap))
    });
    let gaps = joins.gaps.iter().take(MOST_ROWS / 2);
    let gaps =
        gaps.map(|it| row(it.node, it.distance, "Joined across a gap".into(), String::new()));
    misses.chain(gaps).collect()
}
