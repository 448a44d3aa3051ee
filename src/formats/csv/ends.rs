//! Finds endpoint columns by the pattern of their names, such as `From Bus` and `To Bus`.

use std::collections::HashMap;

use super::rows::Row;
use crate::formats::core::read::names::squashed;

/// Words that tell the two ends apart, and may stand alone.
const WORDS: &str = "from/to source/target source/destination source/dest src/dst src/dest src/tgt \
                     origin/destination origin/dest orig/dest start/end start/stop begin/end \
                     tail/head init/term upstream/downstream local/remote near/far parent/child \
                     von/nach origen/destino origem/destino origine/destination";

/// Letters and digits that do so beside a noun. The nodes of a file may have such names too.
const LETTERS: &str = "a/z a/b 0/1 1/2 f/t i/j u/v hv/lv us/ds";

/// What else the name of an endpoint column may consist of.
const NOUNS: &str = "node nodes bus site station substation end endpoint point vertex v n side \
                     device router switch host pop hub city town location loc place junction \
                     terminal termination stop airport zone manhole pole tower office facility \
                     clli knoten id uid name label no nr num number code key ref idx index";

/// Two columns whose names match.
#[derive(Debug, Clone, Copy)]
pub(super) struct Match {
    pub ends: [usize; 2],
    /// Whether the names are as good as proof that their row is a header.
    pub is_worded: bool,
    /// Whether they say what they are the start and end of. If not, they may be dates.
    pub has_noun: bool,
}

/// The pairs of columns in `row` that could be the ends, the likelier first.
pub(super) fn matches(row: &Row<'_>) -> Vec<Match> {
    /// Past this, a row is data, and the search would take long.
    const WIDEST: usize = 1024;
    let short = |cell: &str| if cell.len() <= 40 { squashed(cell) } else { String::new() };
    let names: Vec<String> = row.values().take(WIDEST).map(short).collect();
    let markers = [(WORDS, true), (LETTERS, false)].into_iter().flat_map(|(pairs, is_worded)| {
        pairs.split(' ').filter_map(move |pair| Some((pair.split_once('/')?, is_worded)))
    });
    let mut found = Vec::new();
    for ((first, second), is_worded) in markers {
        for (source, name) in names.iter().enumerate() {
            for (at, _) in name.match_indices(first) {
                let (before, after) = (&name[..at], &name[at + first.len()..]);
                let has_noun = name.len() > first.len();
                if (has_noun || is_worded || first == "i") && is_nouns(before) && is_nouns(after) {
                    let other = [before, second, after].concat();
                    let target = names.iter().position(|name| *name == other);
                    found.extend(target.map(|it| Match {
                        ends: [source, it],
                        is_worded,
                        has_noun,
                    }));
                }
            }
        }
    }
    found.sort_by_key(|it| (!it.has_noun, it.ends));
    found.dedup_by_key(|it| it.ends);
    found
}

/// Whether two pairs of columns give the same network in `rows`, as ids and names do.
pub(super) fn agree(rows: &[Row<'_>], first: [usize; 2], second: [usize; 2]) -> bool {
    let (mut forth, mut back) = (HashMap::new(), HashMap::new());
    let mut names =
        rows.iter().flat_map(|row| [0, 1].map(|it| (row.get(first[it]), row.get(second[it]))));
    names.all(|(a, b)| *forth.entry(a).or_insert(b) == b && *back.entry(b).or_insert(a) == a)
}

/// Whether `text` is up to three nouns in a row.
fn is_nouns(text: &str) -> bool {
    fn within(text: &str, most: usize) -> bool {
        let mut rests = NOUNS.split(' ').filter_map(|noun| text.strip_prefix(noun));
        text.is_empty() || (most > 0 && rests.any(|rest| within(rest, most - 1)))
    }
    within(text, 3)
}
