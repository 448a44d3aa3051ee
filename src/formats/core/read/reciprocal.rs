//! Pairs a→b with b→a. Read as two links, they would promise protection that is not there.

use super::names;
use crate::formats::core::error::{counted, quote};
use crate::formats::{Direction, Draft, Reciprocal};

/// Two opposite records that are one link, the earlier first.
pub(crate) type Pair = [u32; 2];

/// The records that merge, and the rule that pairs off any part of the records in the same way.
#[derive(Debug, Default)]
pub(crate) struct Pairing {
    pub pairs: Vec<Pair>,
    pub rule: Reciprocal,
    /// Whether the file showed that its plain rows are arcs.
    pub rows_are_arcs: bool,
}

pub(crate) fn pair_off(draft: &mut Draft<'_>, costs: &[f64], existing: &[bool]) -> Pairing {
    let (given, mut rows_are_arcs) = (draft.input.options.reciprocal, false);
    // Many large files list the lower end first, and need no sorting.
    if given == Reciprocal::Keep || draft.ends.iter().all(|[source, target]| source <= target) {
        return Pairing { rule: Reciprocal::Keep, ..Pairing::default() };
    }
    let matched = |draft: &Draft<'_>, direction| matching(draft, direction, costs, existing);
    let mut pairs = Vec::new();
    if given == Reciprocal::Auto {
        let (rows, left) = matched(draft, Some(Direction::Unstated));
        let is_even = |&&[a, b]: &&Pair| costs[a as usize] == costs[b as usize];
        let is_mostly_even = 4 * rows.iter().filter(is_even).count() > 2 * rows.len() + left;
        let column = draft.attributes.names().find(|name| names::is_of_direction(name));
        let sign = match column.filter(|_| draft.directions.contains(&Direction::Unstated)) {
            _ if left == 0 && !rows.is_empty() => {
                draft.warn(
                    "every link is listed in both directions, so each pair was read as one link; \
                     if they are separate cables, give --reciprocal keep",
                );
                pairs = rows;
                None
            }
            Some(name) => {
                Some(format!("the attribute {} shows that the file lists directions", quote(name)))
            }
            None if is_mostly_even => Some("most links are listed in both directions".to_owned()),
            None => {
                draft.warnings.extend(kept_apart(draft, &rows));
                None
            }
        };
        if let (edges, 0) = matched(draft, Some(Direction::Undirected)) {
            draft.warnings.extend(kept_apart(draft, &edges));
        }
        rows_are_arcs = sign.is_some();
        pairs.extend(arcs(draft, sign, costs, existing));
    } else if given == Reciprocal::Arcs {
        pairs = arcs(draft, None, costs, existing);
    } else {
        pairs = matched(draft, None).0;
    }
    pairs.sort_unstable();
    warn_of_differences(draft, &pairs, costs, "in cost; the larger cost was used");
    warn_of_differences(
        draft,
        &pairs,
        existing,
        "in whether they are built; such a link counts as built",
    );

    // Under `auto`, rows that were kept apart would merge once those without an opposite are gone.
    let is_of_arcs = |&[first, _]: &Pair| draft.directions[first as usize] == Direction::Arc;
    let rule = match given {
        _ if pairs.is_empty() => Reciprocal::Keep,
        Reciprocal::Auto if pairs.iter().all(is_of_arcs) => Reciprocal::Arcs,
        given => given,
    };
    Pairing { rows_are_arcs: rows_are_arcs && !pairs.is_empty(), pairs, rule }
}

/// Pairs off the arcs. Plain rows are among them if there is a `sign` of that, which is reported.
fn arcs(
    draft: &mut Draft<'_>,
    sign: Option<String>,
    costs: &[f64],
    existing: &[bool],
) -> Vec<Pair> {
    if sign.is_some() || draft.input.options.settled.rows_are_arcs {
        let rows = draft.directions.iter_mut().filter(|it| **it == Direction::Unstated);
        rows.for_each(|direction| *direction = Direction::Arc);
    }
    let (pairs, _) = matching(draft, Some(Direction::Arc), costs, existing);
    if let Some(sign) = sign.filter(|_| !pairs.is_empty()) {
        draft.warn(format!(
            "{sign}, so opposite rows were read as one link ({}); if they are separate cables, \
             give --reciprocal keep",
            examples(draft, &pairs),
        ));
    }
    pairs
}

/// Matches opposite records of one direction, or of any, cheapest with cheapest. If any match, also
/// returns the number of records left over.
fn matching(
    draft: &Draft<'_>,
    direction: Option<Direction>,
    costs: &[f64],
    existing: &[bool],
) -> (Vec<Pair>, usize) {
    let records = || {
        (0..draft.ends.len()).filter(|&record| {
            direction.is_none_or(|it| it == draft.directions[record]) && draft.is_own_link(record)
        })
    };
    let descends = |record: usize| draft.ends[record][0] > draft.ends[record][1];
    if !records().any(descends) {
        return (Vec::new(), 0);
    }
    let low = |record: usize| draft.ends[record][0].min(draft.ends[record][1]).index();
    let high = |record: u32| draft.ends[record as usize][0].max(draft.ends[record as usize][1]);

    // A counting sort by the lower end leaves only each node's own records to compare.
    let mut starts = vec![0_u32; records().map(low).max().unwrap_or(0) + 2];
    records().for_each(|record| starts[low(record)] += 1);
    let mut total = 0;
    for start in &mut starts {
        total += *start;
        *start = total;
    }
    let mut sorted = vec![0_u32; total as usize];
    for record in records() {
        starts[low(record)] -= 1;
        sorted[starts[low(record)] as usize] = record as u32;
    }

    let mut pairs = Vec::new();
    for bounds in starts.windows(2) {
        let bucket = &mut sorted[bounds[0] as usize..bounds[1] as usize];
        bucket.sort_unstable_by_key(|&record| high(record));
        for parallel in bucket.chunk_by_mut(|&a, &b| high(a) == high(b)) {
            // Costs are not negative, so their bits sort as they do.
            parallel.sort_unstable_by_key(|&record| {
                let index = record as usize;
                (descends(index), costs[index].abs().to_bits(), existing.get(index), record)
            });
            let (up, down) =
                parallel.split_at(parallel.partition_point(|&it| !descends(it as usize)));
            pairs.extend(up.iter().zip(down).map(|(&a, &b)| [a.min(b), a.max(b)]));
        }
    }
    let left = sorted.len() - 2 * pairs.len();
    (pairs, left)
}

fn examples(draft: &Draft<'_>, pairs: &[Pair]) -> String {
    format!("{}, such as {}", counted(pairs.len(), "pair"), draft.describe(pairs[0][0] as usize))
}

fn kept_apart(draft: &Draft<'_>, pairs: &[Pair]) -> Option<String> {
    (!pairs.is_empty()).then(|| {
        format!(
            "links that are listed in both directions were read as two parallel links ({}); if \
             each pair is one cable, give --reciprocal merge",
            examples(draft, pairs),
        )
    })
}

fn warn_of_differences<T: PartialEq>(
    draft: &mut Draft<'_>,
    pairs: &[Pair],
    values: &[T],
    how: &str,
) {
    let differs = |[a, b]: &&Pair| values.get(*a as usize) != values.get(*b as usize);
    let mut differing = pairs.iter().filter(differs);
    if let Some(&[first, _]) = differing.next() {
        let (count, example) =
            (counted(1 + differing.count(), "link"), draft.describe(first as usize));
        draft.warn(format!("the two directions of {count}, such as {example}, differ {how}"));
    }
}
