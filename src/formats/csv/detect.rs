//! Finds a file's layout from its first rows.

use std::collections::HashSet;

use memchr::memmem;

use super::layout::{Head, LEGEND, Layout, Shape, Subject, Table, is_annotation};
use super::matrix::Matrix;
use super::regularity::Regularity;
use super::rows::{Dialect, Row};
use super::sample::{Sample, is_number, is_numeric};
use super::{ends, header};
use crate::formats::core::bytes::text;
use crate::formats::core::error::{list, quote};
use crate::formats::core::read::attributes::POSITIONAL;
use crate::formats::core::read::nodes::Ids;
use crate::formats::core::write::marks;
use crate::formats::{Cost, Delimiter, Header, Input, NodeAttribute, ReadError};

/// The most columns of a table. Short rows are filled up to the header's width when annotated.
const MAX_COLUMNS: usize = 1024;

/// The layout of a network's file.
pub(super) fn layout(input: &Input<'_>) -> Result<Layout, ReadError> {
    let mut legends = memmem::find_iter(input.text().as_bytes(), LEGEND);
    if let Some(layout) = legends.find_map(|start| with_legend(input, start)) {
        return layout;
    }
    let mut best: Option<(Regularity, Sample<'_>)> = None;
    for sample in Sample::all(input.text(), input.options().delimiter) {
        if let Some(layout) = (Detector { input, sample: &sample }).with_names()? {
            return Ok(layout);
        }
        let regularity = Regularity::of(&sample);
        if best.as_ref().is_none_or(|(other, _)| regularity > *other) {
            best = Some((regularity, sample));
        }
    }
    check_rare_delimiters(input)?;
    match best {
        Some((regularity, sample)) if !sample.body().is_empty() => {
            let mut layout = Detector { input, sample: &sample }.without_names()?;
            layout.is_convincing = regularity.is_convincing(&sample);
            Ok(layout)
        }
        Some((_, Sample { fault: Some(fault), .. })) => Err(fault.explain(input)),
        _ => Err(ReadError::new("no row has two cells for the two ends of a link").remedy(
            "separate the cells by commas, semicolons, tabs, vertical bars or spaces, or give \
             --delimiter",
        )),
    }
}

/// Refuses a file whose header shows only under a delimiter that is never guessed.
fn check_rare_delimiters(input: &Input<'_>) -> Result<(), ReadError> {
    let head = text::head(input.text(), 1 << 16);
    let occurs = |&&delimiter: &&u8| memchr::memchr(delimiter, head.as_bytes()).is_some();
    for &delimiter in
        b"#:~^!@$%&/".iter().filter(|_| input.options().delimiter.is_none()).filter(occurs)
    {
        let sample = Sample::new(head, delimiter, 0);
        let Some((row, below)) = sample.rows.split_first() else { continue };
        let names_ends = header::known_ends(row).next().is_some() || !ends::matches(row).is_empty();
        if names_ends && !below.is_empty() && below.iter().all(|it| it.len() == row.len()) {
            let delimiter = Delimiter(delimiter);
            let cause = format!("the cells seem to be separated by `{delimiter}`");
            let remedy = format!("give --delimiter '{delimiter}'");
            return Err(input.error(row.span.start, cause).remedy(remedy));
        }
    }
    Ok(())
}

/// The layout of a companion, for links that name the `known` nodes.
pub(super) fn node_table(input: &Input<'_>, known: &Ids) -> Result<(Dialect, Table), ReadError> {
    let is_header =
        |row: &&Row<'_>| header::id_column(row).is_some() || header::has_coordinates(row);
    for sample in Sample::of_companion(input) {
        // With one column there is no delimiter to find, and names may hold spaces.
        let lone = sample.rows.first().filter(|row| row.len() == 1 && sample.dialect.is_spaced());
        if let Some(row) = lone.filter(is_header) {
            return Ok((Dialect { delimiter: b',' }, nodes(input, row, &sample)?));
        }
        if let Some(row) = sample.body().iter().chain(&sample.comment).find(is_header) {
            let mut table = nodes(input, row, &sample)?;
            if input.places.is_some() || input.options().nodes.is_some() {
                choose_id(&mut table, sample.below(row), known);
            }
            return Ok((sample.dialect, table));
        }
    }
    // A sheet or a file that is known to hold nodes may call their column anything, such as `City`.
    for sample in Sample::of_companion(input)
        .filter(|_| input.places.is_some() || input.options().nodes.is_some())
    {
        let Some((row, below)) = sample.body().split_first() else { continue };
        let mut table = nodes(input, row, &sample)?;
        if choose_id(&mut table, below, known) && !row.values().any(|it| known.find(it).is_some()) {
            return Ok((sample.dialect, table));
        }
    }
    let error = input.error(0, "the table of nodes has no header with an `id` column");
    Err(error.remedy("add a header such as id,lat,lon"))
}

/// Takes the ids from the column that the links use, if they use none of those in the id column, as
/// where a table has both `ID` and `Name`. Returns whether some column is used.
fn choose_id(table: &mut Table, rows: &[Row<'_>], known: &Ids) -> bool {
    let Subject::Node { id } = &mut table.subject else { return false };
    let used = |column: usize| {
        let found = rows.iter().filter_map(|row| known.find(row.get(column)));
        found.collect::<HashSet<_>>().len()
    };
    if used(*id) == 0 {
        let best = (0..table.names.len()).rev().max_by_key(|&column| used(column));
        *id = best.filter(|&column| used(column) > 1).unwrap_or(*id);
    }
    used(*id) > 0
}

/// The layout of a file that had no header when it was annotated, if its legend is at `start`.
fn with_legend(input: &Input<'_>, start: usize) -> Option<Result<Layout, ReadError>> {
    let text = input.text();
    if start > 0 && text::before_terminator(text, start) == start {
        return None;
    }
    let span = start..text::line_end(text, start);
    let (first, added) = text[start + LEGEND.len()..span.end].split_once(": ")?;
    let first: usize = first.parse().ok().filter(|first| (3..=MAX_COLUMNS + 1).contains(first))?;
    let delimiter = added.strip_prefix(marks::SELECTED)?.bytes().next().filter(u8::is_ascii)?;
    let added = added.split(char::from(delimiter)).filter(|name| !name.is_empty());
    if !added.clone().all(is_annotation) {
        return None;
    }
    if !Sample::new(&text[..start], delimiter, 0).body().is_empty() {
        let error = input.error(start, "there are rows above the comment that names the columns");
        return Some(Err(error.remedy("move the comment above those rows")));
    }
    let sample = Sample::new(text, delimiter, span.end);
    let names = (1..first).map(|number| number.to_string()).chain(added.map(str::to_owned));
    let ends = numbered_ends(input).unwrap_or_else(|| first_columns(&sample.rows, first - 1));
    Some(Detector { input, sample: &sample }.links(Head::Legend(span), names.collect(), ends, None))
}

/// Looks at a file under one dialect.
struct Detector<'d, 'a> {
    input: &'d Input<'a>,
    sample: &'d Sample<'a>,
}

impl Detector<'_, '_> {
    fn layout(&self, shape: Shape) -> Layout {
        Layout {
            dialect: self.sample.dialect,
            shape,
            is_convincing: true,
            is_by_pattern: false,
            warnings: Vec::new(),
        }
    }

    /// The layout, if this dialect shows endpoint columns, annotations or a matrix.
    fn with_names(&self) -> Result<Option<Layout>, ReadError> {
        let (sample, options) = (self.sample, self.input.options());
        if let (Some(source), Some(target)) = (&options.source, &options.target) {
            let ends = |row| match numbered_ends(self.input) {
                // Columns that go by number show no header, but the annotations' names do.
                Some(ends) => header::has_annotations(row).then_some(ends),
                None => {
                    Some([header::given_column(row, source)?, header::given_column(row, target)?])
                }
            };
            let found =
                sample.rows.iter().chain(&sample.comment).find_map(|row| Some((row, ends(row)?)));
            return found.map(|(row, ends)| self.with_header(row, ends)).transpose();
        }
        let may_have_header = options.header != Some(Header::No);
        let found = header::find(sample).filter(|_| may_have_header);
        // A matrix may have nodes `a` and `b`, but never has annotations.
        let is_annotated = sample.rows.iter().chain(&sample.comment).any(header::has_annotations);
        if !is_annotated
            && found.is_none_or(|(row, ends)| row.get(ends[0]).len() == 1)
            && let Some((matrix, warning)) = Matrix::detect(sample, options.header)
        {
            sample.check_titles(self.input, matrix.start)?;
            let mut layout = self.layout(Shape::Matrix(matrix));
            layout.warnings.extend(warning.map(str::to_owned));
            return Ok(Some(layout));
        }
        if let Some((row, ends)) = found {
            return self.with_header(row, ends).map(Some);
        }
        // A table of nodes may have columns such as `start` and `end`.
        let is_of_nodes = |has_noun: bool| {
            (options.candidates.is_some() || !has_noun) && header::of_nodes(sample.body()).is_some()
        };
        match header::by_pattern(sample)
            .filter(|(_, it)| may_have_header && !is_of_nodes(it.has_noun))
        {
            Some((row, found)) => {
                Ok(Some(Layout { is_by_pattern: true, ..self.with_header(row, found.ends)? }))
            }
            // The annotations' names show the dialect of a table of nodes.
            None if sample.body().iter().any(header::has_annotations) => {
                self.without_names().map(Some)
            }
            None => Ok(None),
        }
    }

    fn with_header(&self, row: &Row<'_>, ends: [usize; 2]) -> Result<Layout, ReadError> {
        let (input, at) = (self.input, row.span.start);
        let (row, has_row_names) = &aligned(row, self.sample);
        let ends =
            numbered_ends(input).unwrap_or(ends.map(|end| end + usize::from(*has_row_names)));
        let is_repeated = |name: &&str| row.values().filter(|it| it == name).count() > 1;
        let repeated = ends.into_iter().map(|end| row.get(end)).find(is_repeated);
        if let Some(name) = repeated.filter(|_| numbered_ends(input).is_none()) {
            let cause = format!("two columns are named {}", quote(name));
            return Err(input
                .error(at, cause)
                .remedy("give --source and --target as column numbers"));
        }
        let mut layout =
            self.links(Head::Row(row.span.clone()), names(row), ends, header::id_column(row))?;
        if let Shape::Table(table) = &mut layout.shape {
            table.has_row_names = *has_row_names;
        }
        let own = row.values().filter(|name| !name.is_empty() && !is_annotation(name)).count();
        let wide = self.sample.rows.iter().find(|title| title.filled() >= own);
        let broken = self.sample.fault.as_ref().map(|fault| fault.at());
        let passed = wide.map(|title| title.span.start).into_iter().chain(broken).min();
        if let Some(passed) = passed.filter(|&passed| passed < at) {
            let (from, to) = (input.position(passed), input.position(at));
            let warning = format!("{from} was skipped, because it is above the header on {to}");
            layout.warnings.push(warning);
        }
        let rivals = ends::matches(row).into_iter().map(|it| it.ends);
        let rivals = rivals.filter(|&other| !ends::agree(self.sample.below(row), ends, other));
        let mut pairs = header::known_ends(row).chain(rivals);
        if let Some(other) =
            pairs.find(|&it| it != ends).filter(|_| input.options().source.is_none())
        {
            let [[source, target], [first, second]] =
                [ends, other].map(|it| it.map(|end| quote(row.get(end))));
            layout.warnings.push(format!(
                "the ends of the links were read from {source} and {target}, but they could also \
                 be in {first} and {second}; to choose, give --source and --target"
            ));
        }
        Ok(layout)
    }

    /// The layout of a file in which no row names endpoint columns.
    fn without_names(&self) -> Result<Layout, ReadError> {
        let (input, options, rows) = (self.input, self.input.options(), self.sample.body());
        let refuse = |row: &Row<'_>, what: &str, remedy: &str| {
            let columns = list(row.values().filter(|it| !it.is_empty())).unwrap_or_default();
            Err(input.error(row.span.start, format!("{what} among {columns}")).remedy(remedy))
        };
        let numbered = numbered_ends(input);
        if let (Some(source), Some(target), None) = (&options.source, &options.target, numbered) {
            let what = format!("there are no columns {} and {}", quote(source), quote(target));
            return refuse(&rows[0], &what, "correct --source and --target");
        }
        if let Some(row) = header::of_nodes(rows)
            .filter(|_| numbered.is_none() && options.header != Some(Header::No))
        {
            if options.candidates.is_some() {
                return Ok(self.layout(Shape::Table(nodes(input, row, self.sample)?)));
            }
            let remedy = "give --candidates to propose links between these nodes, or name the \
                          endpoint columns with --source and --target";
            return refuse(
                row,
                "this seems to be a table of nodes, because there are no endpoint columns",
                remedy,
            );
        }
        let width = rows.iter().map(Row::len).max().unwrap_or(0);
        let ends = numbered.unwrap_or_else(|| first_columns(rows, width));
        let unknown = match options.header {
            None => header::unknown(rows, ends),
            Some(Header::Yes) => {
                rows.iter().find(|row| row.extent() + 1 >= rows[rows.len() / 2].extent())
            }
            Some(Header::No) => None,
        };
        let given =
            |row| numbered.or_else(|| header::plain_ends(row).filter(|_| options.header.is_some()));
        match (unknown, unknown.and_then(given)) {
            (Some(row), Some(ends)) => return self.with_header(row, ends),
            (Some(row), None) => {
                let what = "there are no endpoint columns such as `source` and `target`";
                return refuse(
                    row,
                    what,
                    "name the columns with --source and --target, or give --header no if this row \
                     is a link",
                );
            }
            (None, _) => self.sample.check_titles(input, rows[0].span.start)?,
        }
        let names = (1..=width).map(|number| number.to_string()).collect();
        let mut layout = self.links(Head::None(rows[0].span.start), names, ends, None)?;
        if numbered.is_none()
            && let Some(row) = self.with_more_than_ends(ends)
        {
            let cause =
                "the row seems to name more than two nodes, or to have names that contain spaces";
            let remedy = "write one link in each row and put such names in quotes, or give \
                          --source and --target";
            return Err(input.error(row.span.start, cause).remedy(remedy));
        }
        if let Some(title) = self.sample.rows.first().filter(|title| title.filled() < 2) {
            let line = input.position(title.span.start);
            let warning = format!("{line} has only one cell, so it was skipped as a title");
            layout.warnings.push(warning);
        }
        let is_bare_word = |row: &&Row<'_>| {
            let third = row.get(ends[1] + 1);
            row.is_bare(ends[1] + 1) && third.starts_with(char::is_alphabetic) && !is_number(third)
        };
        let is_open = self.sample.dialect.is_spaced() && numbered.is_none();
        if let Some(row) = rows.iter().find(is_bare_word).filter(|_| is_open) {
            let (line, word) = (input.position(row.span.start), quote(row.get(ends[1] + 1)));
            layout.warnings.push(format!(
                "{line}: the word {word} in column {} was not read as part of a name; if it is \
                 part of one, put names with spaces in quotes, or use another delimiter",
                ends[1] + 2
            ));
        }
        Ok(layout)
    }

    /// A row of a file without a header whose ends may not be its first two cells, as in an
    /// adjacency list.
    fn with_more_than_ends(&self, ends: [usize; 2]) -> Option<&Row<'_>> {
        let (rows, third) = (self.sample.body(), ends[1] + 1);
        let worded =
            rows.iter().filter(|row| !(row.get(third).is_empty() || is_number(row.get(third))));
        let is_node =
            |name: &str| rows.iter().any(|row| ends.iter().any(|&end| row.get(end) == name));
        let nodes = worded.clone().filter(|row| is_node(row.get(third))).count();
        let is_ragged =
            self.sample.dialect.is_spaced() && rows.iter().any(|row| row.len() != rows[0].len());
        let has_long_names =
            self.sample.dialect.is_spaced() && nodes > 0 && rows[0].len() > third + 1;
        let is_doubtful = is_ragged || has_long_names || 2 * nodes > worded.clone().count();
        worded.filter(|row| !row.get(third).starts_with(['{', '#'])).find(|_| is_doubtful)
    }

    /// The layout of a list of links.
    fn links(
        &self,
        head: Head,
        mut names: Vec<String>,
        ends: [usize; 2],
        id: Option<usize>,
    ) -> Result<Layout, ReadError> {
        check_width(self.input, &names, head.end())?;
        let is_own = |&column: &usize| names.get(column).is_some_and(|name| !is_annotation(name));
        if ends[0] == ends[1] || !ends.iter().all(is_own) {
            let cause = "--source and --target do not name two of the file's columns";
            return Err(self.input.error(head.end(), cause).remedy("check their names or numbers"));
        }
        let rows = &self.sample.rows;
        let rows = &rows[rows.partition_point(|row| row.span.start < head.end())..];
        let is_used = |&column: &usize| rows.iter().any(|row| !row.get(column).is_empty());
        let others = (0..names.len()).filter(|&it| !ends.contains(&it) && !names[it].is_empty());
        let has_header = matches!(head, Head::Row(_));
        let third = match others.filter(is_own).filter(is_used).collect::<Vec<_>>()[..] {
            [third] if third > ends[0].max(ends[1]) => Some(third),
            _ => None,
        };
        // With its unit, a cost is still a cost, and must be refused as one.
        let has_number = |cell: &str| is_number(cell.trim_matches(|it: char| !it.is_ascii_digit()));
        let third = third.filter(|&third| match has_header {
            true => {
                header::may_be_cost(&names[third])
                    && !self.input.options().needs(&names[third])
                    && is_numeric(rows, third)
            }
            false => rows.iter().any(|row| has_number(row.get(third))),
        });
        let mut warning = None;
        match (third, &self.input.options().cost) {
            (Some(third), None) if has_header => {
                let name = quote(&names[third]);
                warning = Some(format!(
                    "costs were read from {name}, because it is the third of three columns; if \
                     that is wrong, give --cost"
                ));
            }
            (Some(third), Some(Cost::Attribute(name))) if *name == names[third] => {}
            (Some(third), _) if !has_header => names[third] = POSITIONAL.to_owned(),
            _ => {}
        }
        let table =
            Table { head, names, subject: Subject::Link { ends, third, id }, has_row_names: false };
        Ok(Layout { warnings: Vec::from_iter(warning), ..self.layout(Shape::Table(table)) })
    }
}

/// The header `row` with a cell for each column, and whether one had to be added for that.
fn aligned<'a>(row: &Row<'a>, sample: &Sample<'_>) -> (Row<'a>, bool) {
    let (mut row, has_row_names) = (row.clone(), header::lacks_row_names(row, sample.below(row)));
    if has_row_names {
        row.prepend_empty_cell();
    }
    (row, has_row_names)
}

fn nodes(input: &Input<'_>, row: &Row<'_>, sample: &Sample<'_>) -> Result<Table, ReadError> {
    let (row, has_row_names) = &aligned(row, sample);
    let is_coordinate = |name| NodeAttribute::named(name).is_some_and(NodeAttribute::is_coordinate);
    let is_other = |name| !(is_coordinate(name) || is_annotation(name) || name.is_empty());
    let Some(id) = header::id_column(row).or_else(|| row.values().position(is_other)) else {
        let error = input.error(row.span.start, "the table of nodes has no `id` column");
        return Err(error.remedy("add a column with the id of each node"));
    };
    let names = names(row);
    check_width(input, &names, row.span.start)?;
    Ok(Table {
        head: Head::Row(row.span.clone()),
        names,
        subject: Subject::Node { id },
        has_row_names: *has_row_names,
    })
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
    let cause = format!("there are more columns than the limit of {MAX_COLUMNS}");
    Err(input
        .error(at, cause)
        .remedy("remove some columns; if this is a matrix, label its rows and columns"))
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
