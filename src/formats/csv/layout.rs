//! Finds what a file's rows and columns are.

use std::ops::Range;

use super::header;
use super::matrix::Matrix;
use super::rows::{Dialect, Row};
use super::sample::{Sample, is_number, is_numeric};
use crate::formats::attributes::{COST_NAMES, is_bookkeeping};
use crate::formats::error::{list, quote};
use crate::formats::text::{self, is_one_of};
use crate::formats::{Cost, Input, NodeAttribute, ReadError, marks};

/// Starts the comment that names the annotations' columns in a file without a header. The number
/// of the first such column follows, then a colon and the names.
pub(super) const LEGEND: &str = "# kecss columns from ";
/// The ends of a proposed link in a table of nodes.
pub(super) const NEW_ENDS: [&str; 2] = ["kecss_source", "kecss_target"];

/// The most columns of a table. Short rows are filled up to the header's width when annotated.
const MAX_COLUMNS: usize = 1024;

/// Parts of column names that mean something else than a cost.
const NO_COSTS: [&str; 16] = [
    "cap",
    "bandwidth",
    "bps",
    "speed",
    "rate",
    "load",
    "flow",
    "demand",
    "traffic",
    "volt",
    "count",
    "year",
    "date",
    "time",
    "prob",
    "avail",
];

pub(super) struct Layout {
    pub dialect: Dialect,
    pub shape: Shape,
    /// Whether the file is regular enough to be taken for a graph without its extension.
    pub is_convincing: bool,
    pub warnings: Vec<String>,
}

pub(super) enum Shape {
    Table(Table),
    Matrix(Matrix),
}

pub(super) struct Table {
    pub head: Head,
    /// Where the rows after the head start.
    pub body: usize,
    /// The name of each column. One without a name goes by its number.
    pub names: Vec<String>,
    pub subject: Subject,
}

/// What names the columns.
pub(super) enum Head {
    /// The row, or comment, that starts here.
    Row(usize),
    /// The legend of an earlier run.
    Legend(Range<usize>),
    None,
}

/// What a row is.
#[derive(Clone, Copy)]
pub(super) enum Subject {
    /// A link. `third` is the column that gives its cost for being the third of three.
    Link {
        ends: [usize; 2],
        third: Option<usize>,
    },
    Node {
        id: usize,
    },
}

impl Table {
    pub fn column(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|it| it == name)
    }

    /// The columns of a proposed link's ends.
    pub fn ends(&self) -> Option<[usize; 2]> {
        match self.subject {
            Subject::Link { ends, .. } => Some(ends),
            Subject::Node { .. } => Some([self.column(NEW_ENDS[0])?, self.column(NEW_ENDS[1])?]),
        }
    }
}

pub(super) fn is_annotation(name: &str) -> bool {
    marks::NAMES.contains(&name) || NEW_ENDS.contains(&name)
}

impl Layout {
    pub fn detect(input: &Input<'_>) -> Result<Self, ReadError> {
        let mut legends = memchr::memmem::find_iter(input.text().as_bytes(), LEGEND);
        if let Some(layout) = legends.find_map(|start| Self::with_legend(input, start)) {
            return layout;
        }
        let mut headless: Option<(Regularity, Sample<'_>)> = None;
        for sample in Sample::all(input.text()) {
            if let Some(layout) = Self::with_names(input, &sample) {
                return layout;
            }
            let regularity = Regularity::of(&sample);
            if headless.as_ref().is_none_or(|(best, _)| regularity > *best) {
                headless = Some((regularity, sample));
            }
        }
        match headless {
            Some((regularity, sample)) if !sample.body().is_empty() => {
                let layout = Self::without_names(input, &sample)?;
                Ok(Self { is_convincing: regularity.is_convincing(&sample), ..layout })
            }
            Some((_, Sample { fault: Some(fault), .. })) => Err(fault.explain(input)),
            _ => Err(ReadError::new("no row has the two cells of a link")
                .remedy("part cells by commas, semicolons, tabs, bars or spaces")),
        }
    }

    fn new(sample: &Sample<'_>, shape: Shape) -> Self {
        Self { dialect: sample.dialect, shape, is_convincing: true, warnings: Vec::new() }
    }

    /// The layout of a file that had no header when it was annotated.
    fn with_legend(input: &Input<'_>, start: usize) -> Option<Result<Self, ReadError>> {
        let text = input.text();
        if start > 0 && text::before_terminator(text, start) == start {
            return None;
        }
        let span = start..text::line_end(text, start);
        let (first, added) = text[start + LEGEND.len()..span.end].split_once(": ")?;
        let own =
            first.parse::<usize>().ok().filter(|first| (3..=MAX_COLUMNS + 1).contains(first))? - 1;
        let delimiter =
            added.strip_prefix(marks::SELECTED)?.chars().next().filter(char::is_ascii)?;
        let added = added.split(delimiter).filter(|name| !name.is_empty());
        if !added.clone().all(is_annotation) {
            return None;
        }
        if !Sample::new(&text[..start], delimiter as u8, 0).body().is_empty() {
            let error =
                input.error(start, "there are rows above the comment that names the columns");
            return Some(Err(error.remedy("move it above them")));
        }
        let sample = Sample::new(text, delimiter as u8, span.end);
        let names =
            (1..=own).map(|number| number.to_string()).chain(added.map(str::to_owned)).collect();
        let ends = numbered_ends(input).unwrap_or_else(|| first_columns(&sample.rows, own));
        Some(Self::of_links(
            input,
            &sample,
            (Head::Legend(span.clone()), span.end),
            names,
            ends,
            &sample.rows,
        ))
    }

    /// The layout under this sample's dialect, if that shows endpoint columns or a matrix.
    fn with_names(input: &Input<'_>, sample: &Sample<'_>) -> Option<Result<Self, ReadError>> {
        let options = input.options();
        let given = options.source.as_ref().zip(options.target.as_ref());
        let ends_of = |row: &Row<'_>| match given {
            Some((source, target)) => {
                Some([header::given_column(row, source)?, header::given_column(row, target)?])
            }
            None => header::known_ends(row).next(),
        };
        let found = match given {
            Some(_) if numbered_ends(input).is_some() => return None,
            Some(_) => {
                sample.rows.iter().enumerate().find_map(|(index, row)| Some((index, ends_of(row)?)))
            }
            None => header::find(sample),
        };
        // A matrix may have nodes `a` and `b`.
        let is_sure = found.is_some_and(|(index, ends)| sample.rows[index].get(ends[0]).len() > 1);
        if given.is_none()
            && !is_sure
            && let Some((matrix, warning)) = Matrix::detect(sample)
        {
            if let Err(error) = sample.check_titles(input, matrix.start) {
                return Some(Err(error));
            }
            let layout = Self::new(sample, Shape::Matrix(matrix));
            return Some(Ok(Self {
                warnings: warning.map(str::to_owned).into_iter().collect(),
                ..layout
            }));
        }
        if let Some((index, ends)) = found {
            return Some(Self::with_header(input, sample, &sample.rows[index], ends));
        }
        let comment = sample.comment.as_ref()?;
        let ends =
            ends_of(comment).filter(|&ends| header::heads(sample, comment, ends, &sample.rows))?;
        Some(Self::with_header(input, sample, comment, ends))
    }

    fn with_header(
        input: &Input<'_>,
        sample: &Sample<'_>,
        row: &Row<'_>,
        ends: [usize; 2],
    ) -> Result<Self, ReadError> {
        let at = row.span.start;
        let names = names(row);
        let is_repeated = |&end: &usize| names.iter().filter(|it| **it == names[end]).count() > 1;
        if let Some(&end) = ends.iter().find(|end| is_repeated(end)) {
            let cause = format!("two columns are named {}", quote(&names[end]));
            return Err(input.error(at, cause).remedy("give --source and --target by number"));
        }
        let (above, below) =
            sample.rows.split_at(sample.rows.partition_point(|it| it.span.start <= at));
        let mut layout =
            Self::of_links(input, sample, (Head::Row(at), row.span.end), names, ends, below)?;
        let own = row.values().filter(|name| !name.is_empty() && !is_annotation(name)).count();
        if let Some(title) = above.iter().find(|it| it.span.start < at && it.filled() >= own) {
            let (from, to) = (input.line(title.span.start), input.line(at));
            layout
                .warnings
                .push(format!("line {from} was passed over, being above the header on line {to}"));
        }
        if input.options().source.is_none() && header::known_ends(row).count() > 1 {
            let [source, target] = ends.map(|end| quote(row.get(end)));
            layout.warnings.push(format!(
                "the ends were read from {source} and {target}; --source and --target choose others"
            ));
        }
        Ok(layout)
    }

    /// The layout of a file in which no row names endpoint columns.
    fn without_names(input: &Input<'_>, sample: &Sample<'_>) -> Result<Self, ReadError> {
        let rows = sample.body();
        let (first, width) = (&rows[0], rows.iter().map(Row::len).max().unwrap_or(0));
        let no_ends = |row: &Row<'_>, what: &str| {
            let columns = list(row.values().filter(|it| !it.is_empty())).unwrap_or_default();
            input.error(row.span.start, format!("{what} among {columns}"))
        };
        let numbered = numbered_ends(input);
        let options = input.options();
        if let (Some(source), Some(target), None) = (&options.source, &options.target, numbered) {
            let what = format!("there are no columns {} and {}", quote(source), quote(target));
            return Err(no_ends(first, &what).remedy("correct --source and --target"));
        }
        if let Some(row) = header::of_nodes(rows).filter(|_| numbered.is_none()) {
            return match options.candidates {
                Some(_) => Ok(Self::new(sample, Shape::Table(nodes(input, row)?))),
                None => Err(no_ends(row, "this is a table of nodes, with no endpoint columns").remedy(
                    "give --candidates to propose links, or --source and --target if it has links",
                )),
            };
        }
        let ends = numbered.unwrap_or_else(|| first_columns(rows, width));
        // A title may have several cells, but has fewer than the header below it.
        let full = rows.iter().take(10).map(Row::filled).max().unwrap_or(0);
        let index = rows.iter().position(|row| row.filled() == full).unwrap_or(0);
        for index in [0, index] {
            if header::is_unknown(&rows[index], ends, &rows[index + 1..]) {
                return match numbered {
                    Some(_) if ends.iter().all(|&end| end < rows[index].len()) => {
                        Self::with_header(input, sample, &rows[index], ends)
                    }
                    _ => Err(no_ends(
                        &rows[index],
                        "there are no endpoint columns such as `source` and `target`",
                    )
                    .remedy("name them with --source and --target")),
                };
            }
        }
        let names = (1..=width).map(|number| number.to_string()).collect();
        sample.check_titles(input, first.span.start)?;
        let mut layout =
            Self::of_links(input, sample, (Head::None, first.span.start), names, ends, rows)?;
        if let Some(title) = sample.rows.first().filter(|title| title.filled() < 2) {
            let line = input.line(title.span.start);
            layout
                .warnings
                .push(format!("line {line} has only one cell, and was passed over as a title"));
        }
        Ok(layout)
    }

    fn of_links(
        input: &Input<'_>,
        sample: &Sample<'_>,
        (head, body): (Head, usize),
        mut names: Vec<String>,
        ends: [usize; 2],
        rows: &[Row<'_>],
    ) -> Result<Self, ReadError> {
        check_width(input, &names, body)?;
        let is_own = |&end: &usize| names.get(end).is_some_and(|name| !is_annotation(name));
        if ends[0] == ends[1] || !ends.iter().all(is_own) {
            let error =
                input.error(body, "--source and --target do not name two of the file's columns");
            return Err(error);
        }
        let has_header = matches!(head, Head::Row(_));
        let is_used = |&column: &usize| {
            !ends.contains(&column)
                && is_own(&column)
                && rows.iter().any(|row| !row.get(column).is_empty())
        };
        let mut warnings = Vec::new();
        let third = match (0..names.len()).filter(is_used).collect::<Vec<_>>()[..] {
            [third] if third < ends[0].max(ends[1]) => None,
            [third] if has_header => {
                let (name, lower) = (&names[third], names[third].to_lowercase());
                let is_known = is_one_of(name, &COST_NAMES)
                    || is_bookkeeping(name)
                    || NO_COSTS.iter().any(|part| lower.contains(part) && !lower.contains("cost"));
                Some(third).filter(|_| !is_known && is_numeric(rows, third))
            }
            // With its unit, a cost is still a cost, and must be refused as one.
            [third] => Some(third).filter(|_| {
                let is_number =
                    |cell: &str| is_number(cell.trim_matches(|it: char| !it.is_ascii_digit()));
                rows.iter().any(|row| is_number(row.get(third)))
            }),
            _ => None,
        };
        match (third, &input.options().cost) {
            (Some(third), None) if has_header => warnings.push(format!(
                "costs were read from {}, the third of three columns; --cost chooses otherwise",
                quote(&names[third])
            )),
            (Some(third), Some(Cost::Attribute(name))) if *name == names[third] => {}
            (Some(third), _) if !has_header => names[third] = "column".to_owned(),
            _ => {}
        }
        let table = Table { head, body, names, subject: Subject::Link { ends, third } };
        Ok(Self { warnings, ..Self::new(sample, Shape::Table(table)) })
    }
}

/// The layout of a companion.
pub(super) fn node_table(input: &Input<'_>) -> Result<(Dialect, Table), ReadError> {
    let is_header =
        |row: &&Row<'_>| header::id_column(row).is_some() || header::has_coordinates(row);
    for sample in Sample::all(input.text()) {
        // With one column there is no delimiter to find, and names may hold spaces.
        let lone = sample.rows.first().filter(|row| row.len() == 1 && sample.dialect.is_spaced());
        if let Some(row) = lone.filter(is_header) {
            return Ok((Dialect { delimiter: b',', ..sample.dialect }, nodes(input, row)?));
        }
        if let Some(row) = sample.body().iter().chain(&sample.comment).find(is_header) {
            return Ok((sample.dialect, nodes(input, row)?));
        }
    }
    let error = input.error(0, "the table of nodes has no header with an `id` column");
    Err(error.remedy("add one, such as id,lat,lon"))
}

fn nodes(input: &Input<'_>, row: &Row<'_>) -> Result<Table, ReadError> {
    let is_coordinate = |name| NodeAttribute::named(name).is_some_and(NodeAttribute::is_coordinate);
    let other =
        || row.values().position(|it| !it.is_empty() && !is_coordinate(it) && !is_annotation(it));
    let id = (header::id_column(row).or_else(other))
        .ok_or_else(|| input.error(row.span.start, "the table of nodes has no `id` column"))?;
    let (head, names) = (Head::Row(row.span.start), names(row));
    check_width(input, &names, row.span.start)?;
    Ok(Table { head, body: row.span.end, names, subject: Subject::Node { id } })
}

fn names(header: &Row<'_>) -> Vec<String> {
    // A first column without a name is a data frame's index.
    let name = |(column, name): (usize, &str)| match name {
        "" if column > 0 => (column + 1).to_string(),
        name => name.to_owned(),
    };
    header.values().enumerate().map(name).collect()
}

fn check_width(input: &Input<'_>, names: &[String], at: usize) -> Result<(), ReadError> {
    if names.iter().filter(|name| !is_annotation(name)).count() <= MAX_COLUMNS {
        return Ok(());
    }
    Err(input.error(at, format!("there are more columns than the limit of {MAX_COLUMNS}")))
}

/// The columns of `--source` and `--target`, if both are given by number.
fn numbered_ends(input: &Input<'_>) -> Option<[usize; 2]> {
    let column = |name: &Option<String>| name.as_ref()?.parse::<usize>().ok()?.checked_sub(1);
    Some([column(&input.options().source)?, column(&input.options().target)?])
}

/// The first column that holds anything, and the next.
fn first_columns(rows: &[Row<'_>], width: usize) -> [usize; 2] {
    let is_used = |&column: &usize| rows.iter().any(|row| !row.get(column).is_empty());
    let first = (0..width.saturating_sub(1)).find(is_used).unwrap_or(0);
    [first, first + 1]
}

/// How well a dialect splits a file that has no header. More is better.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Regularity {
    /// Whether most rows have two ends.
    splits: bool,
    /// Whether the third of three cells is a number, which `a b 1,5` has only if spaces part it.
    has_costs: bool,
    /// The share of the rows that have the commonest width, in fifths.
    fifths: usize,
}

impl Regularity {
    fn of(sample: &Sample<'_>) -> Self {
        let rows = sample.body();
        // Under the wrong dialect, the right delimiter stays inside the ends.
        let foreign: &[char] = match sample.dialect.delimiter {
            b' ' => &[',', ';', '|'],
            b',' => &['\t', ';', '|'],
            _ => &[],
        };
        let is_split = |row: &&Row<'_>| {
            row.filled() > 1
                && !(0..2).any(|end| row.is_bare(end) && row.get(end).contains(foreign))
        };
        let widths: Vec<usize> = rows.iter().filter(is_split).map(Row::extent).collect();
        let count = |width| widths.iter().filter(|&&it| it == width).count();
        let width = widths.iter().copied().max_by_key(|&width| count(width)).unwrap_or(0);
        let splits = 2 * widths.len() > sample.rows.len().min(rows.len() + 2);
        let has_costs = splits && width == 3 && is_numeric(rows, 2);
        Self { splits, has_costs, fifths: 5 * count(width) / rows.len().max(1) }
    }

    fn is_convincing(&self, sample: &Sample<'_>) -> bool {
        let rows = sample.body();
        let is_pair =
            rows.len() > 1 && rows.iter().filter(|row| row.extent() == 2).count() * 2 > rows.len();
        self.splits && self.fifths >= 3 && (is_pair || is_numeric(rows, 2))
    }
}
