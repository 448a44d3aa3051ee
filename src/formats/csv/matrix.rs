//! Square matrices of costs.

use super::rows::{Dialect, Row, Rows};
use super::sample::{SAMPLE, Sample, is_number};
use crate::formats::core::bytes::text::is_one_of;
use crate::formats::core::error::{counted, list, quote};
use crate::formats::core::read::number;
use crate::formats::{Direction, Draft, Header, Input, ReadError};
use crate::network::NodeId;

const MAY_BE_LINKS: &str = "the three rows were read as a matrix of costs; if they are three \
                            links, give --source 1 --target 2";
const MAY_BE_COSTS: &str =
    "the matrix's first row and column were read as labels; if they are costs, give --header no";
const MAY_BE_LABELS: &str = "the matrix's first row and column were read as costs; if they are \
                             labels, give --header yes";

pub(super) struct Matrix {
    /// Where the first row starts, be it labels or cells.
    pub start: usize,
    /// Where the rows of cells start.
    body: usize,
    size: usize,
    /// The labels of the columns, if there are any.
    labels: Vec<String>,
    /// Whether each row starts with its label.
    labelled_rows: bool,
}

fn is_no_link(cell: &str) -> bool {
    is_gap(cell) || number::lenient(cell) == Some(0.0)
}

/// Whether a cell is empty, or holds what people and programs write for "no link".
fn is_gap(cell: &str) -> bool {
    const GAPS: [&str; 12] =
        ["", "-", "--", "–", "—", "∞", "inf", "+inf", "infinity", "nan", "na", "n/a"];
    !cell.starts_with(|first: char| first.is_ascii_digit()) && is_one_of(cell, &GAPS)
}

/// Whether three rows are a symmetric square.
fn is_symmetric(rows: &[Row<'_>]) -> bool {
    rows.len() == 3
        && [(1, 0), (2, 0), (2, 1)].iter().all(|&(i, j)| rows[i].get(j) == rows[j].get(i))
}

impl Matrix {
    /// The matrix that a sample shows, with a warning if it could be read in another way.
    pub fn detect(
        sample: &Sample<'_>,
        header: Option<Header>,
    ) -> Option<(Self, Option<&'static str>)> {
        let rows = sample.body();
        let (first, below) = rows.split_first()?;
        let is_whole = sample.rows.len() < SAMPLE;
        let labelled = |skip: usize, labelled_rows| Self {
            start: first.span.start,
            body: first.span.end,
            size: first.extent() - skip,
            labels: first.values().take(first.extent()).skip(skip).map(str::to_owned).collect(),
            labelled_rows,
        };
        let unlabelled = |labelled_rows| Self {
            start: first.span.start,
            body: first.span.start,
            size: rows.iter().map(Row::extent).max().unwrap_or(1) - usize::from(labelled_rows),
            labels: Vec::new(),
            labelled_rows,
        };
        let fits = |matrix: &Self| {
            let rows = if matrix.labels.is_empty() { rows } else { below };
            (rows.len() == matrix.size || !is_whole && rows.len() < matrix.size)
                && matrix.is_hollow_square(rows)
        };
        let (cornered, bare) = (labelled(1, true), unlabelled(false));
        let (corner, second) = (first.get(0), below.first()?);

        if let Some(header) = header {
            let is_plain = |it: &Self| it.size + usize::from(it.labelled_rows) > 3;
            let found = match header {
                Header::Yes if cornered.size > 2 && cornered.labels_repeat(below) => Some(cornered),
                Header::Yes => [cornered, labelled(0, true), labelled(0, false)]
                    .into_iter()
                    .find(|it| fits(it) && (is_plain(it) || it.labels_repeat(below))),
                Header::No => [unlabelled(true), bare]
                    .into_iter()
                    .find(|it| fits(it) && (is_plain(it) || is_symmetric(rows))),
            };
            return found.map(|matrix| (matrix, None));
        }
        // Without labels, a symmetric matrix still repeats its first row in its first column.
        if bare.size > 2 && corner == second.get(1) && fits(&bare) {
            let numbers: Option<Vec<u64>> =
                cornered.labels.iter().map(|it| number::whole(it)).collect();
            let could_be_labels = numbers.is_some_and(|it| it.is_sorted_by(|a, b| a < b))
                && cornered.labels_repeat(below);
            return match bare.size {
                3 => is_symmetric(rows).then_some((bare, Some(MAY_BE_LINKS))),
                _ if !could_be_labels => Some((bare, None)),
                _ if corner.is_empty() => Some((cornered, Some(MAY_BE_COSTS))),
                _ => Some((bare, Some(MAY_BE_LABELS))),
            };
        }
        let has_corner = !is_number(corner) && corner != second.get(0);
        if (cornered.size > 2 || corner.is_empty()) && has_corner && cornered.labels_repeat(below) {
            return Some((cornered, None));
        }
        // Without that evidence, only a square of numbers with an empty diagonal is a matrix, and
        // only if it is too wide for a list of links.
        let is_distinct = |matrix: &Self| {
            matrix.size + usize::from(matrix.labelled_rows) > 3 || matrix.labels_repeat(below)
        };
        let shapes = [cornered, labelled(0, true), labelled(0, false), unlabelled(true), bare];
        let mut fitting = shapes.into_iter().filter(fits);
        fitting
            .find(|it| is_distinct(it) || (it.size == 3 && is_symmetric(below)))
            .map(|it| (it, None))
    }

    /// Whether the rows start with the columns' labels, and go on with numbers.
    fn labels_repeat(&self, rows: &[Row<'_>]) -> bool {
        let known = rows.iter().filter(|row| self.labels.iter().any(|it| it == row.get(0)));
        let mut known: Vec<&str> = known.map(|row| row.get(0)).collect();
        known.sort_unstable();
        known.dedup();
        let is_cost = |row: &&Row<'_>| {
            row.values().skip(1).take(3).filter(|it| !is_gap(it) && !is_number(it)).count() < 2
        };
        self.labelled_rows
            && known.len() > 1
            && 4 * known.len() >= 3 * rows.len()
            && 2 * rows.iter().filter(is_cost).count() > rows.len()
    }

    /// Whether the rows hold numbers, and none on the diagonal.
    fn is_hollow_square(&self, rows: &[Row<'_>]) -> bool {
        let skip = usize::from(self.labelled_rows);
        let is_sound = |(index, row): (usize, &Row<'_>)| {
            is_no_link(row.get(skip + index))
                && row.extent() <= skip + self.size
                && row.values().skip(skip).all(|cell| is_gap(cell) || is_number(cell))
        };
        let with_cells = rows.iter().filter(|row| row.extent() > skip).count();
        2 * with_cells >= rows.len() && rows.iter().enumerate().all(is_sound)
    }

    pub fn read(
        &self,
        input: &Input<'_>,
        dialect: Dialect,
        draft: &mut Draft<'_>,
    ) -> Result<(), ReadError> {
        draft.is_matrix = true;
        let cell = draft.attributes.positional("cell");
        let skip = usize::from(self.labelled_rows);
        let mut row = Row::default();
        let mut labels = self.labels.clone();
        if labels.is_empty() {
            let mut rows = Rows::new(input.text(), dialect, self.body);
            while labels.len() < self.size && rows.read(&mut row).map_err(|it| it.explain(input))? {
                if !row.is_comment {
                    let number = || (labels.len() + 1).to_string();
                    labels.push(if self.labelled_rows { row.get(0).to_owned() } else { number() });
                }
            }
        }
        for (index, label) in labels.iter().enumerate() {
            if label.is_empty() || draft.node(label, self.start)?.index() != index {
                let cause = format!("the matrix has an empty or repeated label: {}", quote(label));
                return Err(input
                    .error(self.start, cause)
                    .remedy("give each node a different label"));
            }
        }

        let (mut seen, mut respelled) = (vec![false; labels.len()], Vec::new());
        let (mut rows, mut count) = (Rows::new(input.text(), dialect, self.body), 0);
        while rows.read(&mut row).map_err(|fault| fault.explain(input))? {
            if row.is_comment {
                continue;
            }
            let refuse = |cause: String| {
                let remedy =
                    "correct the row; if this is a list of links, give --source and --target";
                Err(input.error(row.span.start, cause).remedy(remedy))
            };
            let labelled = draft.nodes.ids.find(row.get(0)).filter(|_| self.labelled_rows);
            // Another spelling of a label counts by its place, if the empty diagonal confirms it.
            let is_placed = count < labels.len() && (skip == 0 || is_no_link(row.get(1 + count)));
            let source = labelled.or(is_placed.then_some(NodeId(count as u32)));
            let Some(source) = source.filter(|it| !std::mem::replace(&mut seen[it.index()], true))
            else {
                let label = quote(row.get(0));
                return refuse(format!("the row {label} of the matrix has no matching column"));
            };
            if self.labelled_rows && labelled.is_none() {
                respelled.push(format!("{} as {}", row.get(0), labels[count]));
            }
            // A short row is sound only if its cells start in the first column.
            let is_shifted = row.len() < skip + self.size
                && number::lenient(row.get(skip + source.index())).is_some_and(|it| it != 0.0);
            if row.extent() > skip + labels.len() || is_shifted {
                let cells = counted(row.extent() - skip, "cell");
                return refuse(format!(
                    "the row has {cells}, but the matrix has {} columns",
                    labels.len()
                ));
            }
            for (target, value) in row.values().skip(skip).enumerate() {
                if target != source.index() && !is_no_link(value) {
                    let at = row.place(skip + target).start;
                    let record = draft.link([source, NodeId(target as u32)], Direction::Arc, at)?;
                    draft.set(record, cell, value, at);
                }
            }
            count += 1;
        }
        if let Some(rows) = list(respelled) {
            draft.warn(format!(
                "some rows have another label than their column, and were matched by position: \
                 {rows}"
            ));
        }
        if count < self.size {
            let cause =
                format!("the matrix has {} columns but {}", self.size, counted(count, "row"));
            return Err(input
                .error(self.start, cause)
                .remedy("a matrix must have as many rows as columns"));
        }
        Ok(())
    }
}
