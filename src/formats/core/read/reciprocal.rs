//! Pairs a→b with b→a. Read as two links, they would promise protection that is not there.

use crate::formats::core::error::counted;
use crate::formats::{Direction, Draft, Reciprocal};

/// Two opposite records that are one link, the earlier first.
pub(crate) type Pair = [u32; 2];

/// Finds the records that merge.
pub(crate) fn pair_off(draft: &mut Draft<'_>, costs: &[f64], existing: &[bool]) -> Vec<Pair> {
    // Many large files list the lower end first, and need no sorting.
    if draft.ends.iter().all(|[source, target]| source <= target) {
        return Vec::new();
    }
    let matched = |draft: &Draft<'_>, direction| matching(draft, direction, costs, existing);
    let mut pairs = match draft.input.options.reciprocal {
        Reciprocal::Keep => return Vec::new(),
        Reciprocal::Merge => matched(draft, None).0,
        Reciprocal::Arcs => matched(draft, Some(Direction::Arc)).0,
        Reciprocal::Auto => {
            let (mut pairs, _) = matched(draft, Some(Direction::Arc));
            match matched(draft, Some(Direction::Unstated)) {
                (rows, _) if rows.is_empty() => {}
                (rows, 0) => {
                    draft.warn(
                        "every link is listed in both directions, and each pair was read as one \
                         link; --reciprocal keep reads it as two",
                    );
                    pairs.extend(rows);
                }
                (rows, _) => draft.warn(kept_apart(draft, &rows)),
            }
            if let (edges, 0) = matched(draft, Some(Direction::Undirected))
                && !edges.is_empty()
            {
                draft.warn(kept_apart(draft, &edges));
            }
            pairs
        }
    };
    pairs.sort_unstable();
    warn_of_differences(draft, &pairs, costs, "in cost; the larger cost was taken");
    warn_of_differences(draft, &pairs, existing, "in being built; the link counts as built");
    pairs
}

/// The rule that gives `pairs` again where only some of the links are left. Under `auto`, rows
/// that were kept apart would merge once those without an opposite are gone.
pub(crate) fn settled(draft: &Draft<'_>, pairs: &[Pair]) -> Reciprocal {
    let is_of_arcs = |&[first, _]: &Pair| draft.directions[first as usize] == Direction::Arc;
    match draft.input.options.reciprocal {
        _ if pairs.is_empty() => Reciprocal::Keep,
        Reciprocal::Auto if pairs.iter().all(is_of_arcs) => Reciprocal::Arcs,
        given => given,
    }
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

fn kept_apart(draft: &Draft<'_>, pairs: &[Pair]) -> String {
    format!(
        "links that are listed in both directions were read as two parallel links ({}, such as \
         {}); --reciprocal merge reads each pair as one",
        counted(pairs.len(), "pair"),
        draft.describe(pairs[0][0] as usize),
    )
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
