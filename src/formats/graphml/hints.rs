//! Keeps the `parse.*` attributes true where edges are added or left out.
//!
//! A count moves by the change, and is not counted afresh. Taking the proposed links out again
//! therefore restores the input, even if its counts were wrong.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Range;

use super::element::{Element, Kind};
use super::scan::scan;
use crate::formats::{Input, NewLink, ReadError};

/// The hints on a node and on the graph, for the sources and for the targets of edges.
const DEGREES: [[&str; 2]; 2] =
    [["parse.outdegree", "parse.maxoutdegree"], ["parse.indegree", "parse.maxindegree"]];

/// The new text for each hint that changes. `removed` holds the starts of the edges that are left
/// out, in order, and `thinned` says that some of them are the file's own.
pub(super) fn changes<'a>(
    input: &Input<'a>,
    removed: &[usize],
    thinned: bool,
    added: &[NewLink<'a>],
) -> Result<Vec<(Range<usize>, String)>, ReadError> {
    let is_removed = |edge: &Element<'_>| removed.binary_search(&edge.span.start).is_ok();
    // For each end of an edge and each node, its degree before and after.
    let mut degrees: [HashMap<Cow<'a, str>, [i64; 2]>; 2] = Default::default();
    let mut count = |ends: [Cow<'a, str>; 2], [before, after]: [bool; 2]| {
        for (degrees, end) in degrees.iter_mut().zip(ends) {
            let degree = degrees.entry(end).or_default();
            *degree = [degree[0] + i64::from(before), degree[1] + i64::from(after)];
        }
    };
    added.iter().for_each(|link| count([link.source.clone(), link.target.clone()], [false, true]));
    scan(input, |edge| {
        if edge.kind == Kind::Edge {
            count(
                [edge.id("source", input)?, edge.id("target", input)?],
                [true, !is_removed(edge)],
            );
        }
        Ok(())
    })?;

    let (mut changes, mut lost) = (Vec::new(), Vec::new());
    scan(input, |element| {
        let mut change = |name: &str, new: &dyn Fn(&str) -> Option<String>| {
            let span = element.value_span(name, input);
            changes.extend(span.and_then(|span| Some((span.clone(), new(&input.text()[span])?))));
        };
        match element.kind {
            Kind::Edge if is_removed(element) => lost.push(element.span.start),
            Kind::Node => {
                let id = element.id("id", input)?;
                for (degrees, [name, _]) in degrees.iter().zip(DEGREES) {
                    let [before, after] = degrees.get(&id).copied().unwrap_or_default();
                    change(name, &moved(after - before));
                }
            }
            Kind::Graph | Kind::Subgraph => {
                let outside = lost.partition_point(|&start| start < element.span.start);
                let gained = if element.kind == Kind::Graph { added.len() } else { 0 };
                change("parse.edges", &moved(gained as i64 - lost.drain(outside..).len() as i64));
                change("parse.edgeids", &freed("canonical", thinned));
                change("parse.order", &freed("adjacencylist", gained > 0));
            }
            _ => {}
        }
        if element.kind == Kind::Graph {
            for (degrees, [_, name]) in degrees.iter().zip(DEGREES) {
                let most = |when: usize| degrees.values().map(|it| it[when]).max().unwrap_or(0);
                change(name, &moved(most(1) - most(0)));
            }
        }
        Ok(())
    })?;
    Ok(changes)
}

fn moved(by: i64) -> impl Fn(&str) -> Option<String> {
    move |text| {
        let count = text.parse::<u64>().ok().filter(|count| count.to_string() == text)?;
        Some(count.checked_add_signed(by)?.to_string())
    }
}

fn freed(promise: &str, is_broken: bool) -> impl Fn(&str) -> Option<String> {
    move |text| (is_broken && text == promise).then(|| "free".to_owned())
}
