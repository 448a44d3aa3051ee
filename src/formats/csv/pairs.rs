//! Reads the table of `--pairs`.

use std::collections::HashMap;

use super::rows::{Row, Rows};
use super::sample::{Sample, is_number, is_numeric};
use super::{ends, header};
use crate::formats::core::bytes::text::is_one_of;
use crate::formats::core::error::quote;
use crate::formats::core::read::nodes::Standing;
use crate::formats::core::read::requirements::{bad_level, level};
use crate::formats::{Draft, Input, ReadError};
use crate::network::NodeId;

const SHAPE: &str = "write each row as source,target,k";

/// The columns of the two nodes and of k, if `row` names them.
fn columns(row: &Row<'_>) -> Option<[usize; 3]> {
    let by_pattern = || ends::matches(row).first().map(|it| it.ends);
    let named =
        row.values().position(|it| is_one_of(it, &["k", "r", "requirement", "connectivity"]));
    let [source, target] = header::known_ends(row)
        .next()
        .or_else(by_pattern)
        .or_else(|| (named == Some(2) && row.extent() == 3).then_some([0, 1]))?;
    let third = (0..3).find(|it| ![source, target].contains(it)).filter(|_| row.extent() == 3);
    named.or(third).filter(|_| !row.values().any(is_number)).map(|k| [source, target, k])
}

/// Call this once all nodes are known.
pub(crate) fn read_pairs(input: &Input<'_>, draft: &mut Draft<'_>) -> Result<(), ReadError> {
    let layout = |sample: Sample<'_>| {
        let first = sample.body().first().filter(|row| row.extent() > 2)?;
        match columns(first) {
            Some(columns) => Some((sample.dialect, first.span.end, columns)),
            None if first.extent() == 3 && is_numeric(sample.body(), 2) => {
                Some((sample.dialect, sample.rows[0].span.start, [0, 1, 2]))
            }
            None => None,
        }
    };
    let Some((dialect, start, [source, target, k])) = Sample::of_companion(input).find_map(layout)
    else {
        return Err(input
            .error(0, "this is not a table of pairs and their requirements")
            .remedy(SHAPE));
    };
    let mut labels = HashMap::new();
    for node in draft.nodes.ids.nodes() {
        if let Some(label) = draft.nodes.label(node) {
            labels.entry(label.to_owned()).and_modify(|it| *it = None).or_insert(Some(node));
        }
    }
    let (mut rows, mut row, mut pairs) =
        (Rows::new(input.text(), dialect, start), Row::default(), vec![]);
    while rows.read(&mut row).map_err(|fault| fault.explain(input))? {
        let at = row.span.start;
        if row.is_comment {
            continue;
        }
        let [source, target] = [source, target].map(|end| node(draft, &labels, row.get(end), at));
        let ends = [source?, target?];
        if ends[0] == ends[1] {
            return Err(input
                .error(at, "the pair names the same node twice")
                .remedy("name two different nodes"));
        }
        let level = level(row.get(k))
            .ok_or_else(|| input.error(at, bad_level(row.get(k))).remedy(SHAPE))?;
        pairs.push((ends.map(|end| draft.nodes.ids.get(end).into_owned()), level));
    }
    draft.requirements.pairs = Some(pairs);
    Ok(())
}

/// The node with this id, or else the only one with this label.
fn node(
    draft: &mut Draft<'_>,
    labels: &HashMap<String, Option<NodeId>>,
    name: &str,
    at: usize,
) -> Result<NodeId, ReadError> {
    let (cause, remedy) = match (draft.nodes.ids.find(name), labels.get(name)) {
        (Some(node), _) | (None, Some(&Some(node))) => {
            // A node that holds others would be dropped if it has no link, and its pair with it.
            if let Some(standing @ Standing::Holder) = draft.nodes.standings.get_mut(node.index()) {
                *standing = Standing::Declared;
            }
            return Ok(node);
        }
        (None, Some(None)) => ("several nodes have the label", "use the node's id instead"),
        // A file of selected links has lost the nodes that have none.
        (None, None) if draft.stated.is_some() && !name.is_empty() => return draft.node(name, at),
        (None, None) => ("the network has no node", "correct the name, or remove the row"),
    };
    Err(draft.input.error(at, format!("{cause} {}", quote(name))).remedy(remedy))
}
