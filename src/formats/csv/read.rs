//! Reads a table of links or of nodes.

use super::layout::{Head, Subject, Table, is_annotation};
use super::rows::{Dialect, Row, Rows};
use crate::formats::core::bytes::text::{self, is_one_of};
use crate::formats::core::error::{counted, quote};
use crate::formats::core::read::draft::Places;
use crate::formats::core::read::nodes::Standing;
use crate::formats::core::read::number;
use crate::formats::core::read::table::is_same;
use crate::formats::core::write::marks;
use crate::formats::{Decimal, Direction, Draft, Input, LinkAttribute, NodeAttribute, ReadError};
use crate::network::NodeId;

pub(super) fn read(
    input: &Input<'_>,
    dialect: Dialect,
    table: &Table,
    draft: &mut Draft<'_>,
) -> Result<(), ReadError> {
    draft.nodes.positions.doubts_points = dialect.decimal_hint() != Some(Decimal::Point);
    let mut reader = Reader::new(input, table, draft);
    let (mut rows, mut row) = (Rows::new(input.text(), dialect, table.head.end()), Row::default());
    let (mut disguised, mut open_quote) = (None, None);
    while rows.read(&mut row).map_err(|fault| fault.explain(input))? {
        if !row.is_comment {
            reader.row(&row)?;
            open_quote = open_quote.or(row.has_open_quote.then_some(row.span.start));
        } else if row.len() == table.names.len()
            && !input.text()[row.span.clone()].starts_with("# ")
        {
            disguised.get_or_insert(row.span.start);
        }
    }
    reader.finish()?;
    if let Some(at) = disguised {
        draft.warn(format!(
            "{} looks like a row, but was skipped as a comment; if it is a row, put its first \
             name in quotes",
            input.place(at)
        ));
    }
    if let Some(at) = open_quote {
        draft.warn(format!(
            "a cell on {} starts with ', which was read as part of its text; if the cell runs \
             over several lines, put it in double quotes",
            input.place(at)
        ));
    }
    if let (Head::None(_) | Head::Legend(_), Subject::Link { ends, third, .. }) =
        (&table.head, table.subject)
    {
        draft.places = Some(Places { ends, third });
    }
    if input.options().header.is_none() {
        warn_of_first_row(input, table, draft);
    }
    Ok(())
}

/// Whether an earlier run proposed the link in this row. `column` is that of `kecss_new`.
pub(super) fn is_proposed(row: &Row<'_>, column: Option<usize>) -> bool {
    column.is_some_and(|column| number::boolean(row.get(column)) == Some(true))
}

/// Whether a cell of the column `Type` or `directed` calls its row one direction of a link.
pub(super) fn says_directed(table: &Table, row: &Row<'_>, column: usize) -> bool {
    let is_flag = table.names[column].eq_ignore_ascii_case("directed");
    row.get(column).eq_ignore_ascii_case("directed")
        || (is_flag && number::boolean(row.get(column)) == Some(true))
}

struct Reader<'r, 'a, 'd> {
    input: &'r Input<'a>,
    table: &'r Table,
    draft: &'r mut Draft<'d>,
    link_columns: Vec<(usize, LinkAttribute)>,
    /// Found at the first row that is a node.
    node_columns: Option<Vec<(usize, NodeAttribute)>>,
    /// The first row that is a node, in a table of links.
    first_node: Option<usize>,
    /// `Type` and `directed`.
    direction_columns: Vec<usize>,
    new: Option<usize>,
    connectivity: Option<usize>,
}

impl<'r, 'a, 'd> Reader<'r, 'a, 'd> {
    fn new(input: &'r Input<'a>, table: &'r Table, draft: &'r mut Draft<'d>) -> Self {
        let (mut link_columns, mut direction_columns) = (vec![], vec![]);
        if let Subject::Link { ends, .. } = table.subject {
            draft.end_names = Some(ends.map(|end| table.names[end].clone()));
        }
        for (column, name) in table.names.iter().enumerate() {
            match table.subject {
                _ if marks::NAMES.contains(&name.as_str()) => {
                    link_columns.push((column, draft.attribute(name)));
                }
                Subject::Link { ends, .. } if ends.contains(&column) || is_annotation(name) => {}
                Subject::Link { third, .. } => {
                    let attribute = match third == Some(column) {
                        true => draft.attributes.positional(name),
                        false => draft.attribute(name),
                    };
                    link_columns.push((column, attribute));
                    if is_one_of(name, &["type", "directed"]) {
                        direction_columns.push(column);
                    }
                }
                Subject::Node { .. } => {}
            }
        }
        let (new, connectivity) = (table.column(marks::NEW), table.column(marks::CONNECTIVITY));
        Self {
            input,
            table,
            draft,
            link_columns,
            node_columns: None,
            first_node: None,
            direction_columns,
            new,
            connectivity,
        }
    }

    fn row(&mut self, row: &Row<'_>) -> Result<(), ReadError> {
        let (at, width) = (row.span.start, self.table.names.len());
        if !matches!(self.table.head, Head::Row(_)) && row.get(2).starts_with("{'") {
            let cause = "the link's attributes are a Python dictionary";
            let remedy =
                "write two nodes and a dictionary on every line, and give --format networkx";
            return Err(self.input.error(at, cause).remedy(remedy));
        }
        if row.len() > width && row.extent() > width {
            let cause = format!(
                "the row has {}, but the table has {width} columns",
                counted(row.extent(), "cell")
            );
            let remedy = "put quotes around names and numbers that contain the delimiter or \
                          spaces, or give --delimiter";
            return Err(self.input.error(at, cause).remedy(remedy));
        }
        match (self.table.node_column(row), is_proposed(row, self.new)) {
            (_, true) if !self.draft.wants_proposed_link() => Ok(()),
            (_, true) => self.link(row, Direction::Proposed),
            (None, false) => self.link(row, self.direction(row)),
            (Some(id), false) => self.node(row, id),
        }
    }

    fn node(&mut self, row: &Row<'_>, id: usize) -> Result<(), ReadError> {
        let at = row.span.start;
        let node = self.draft.declare_node(self.id(row, id)?, at)?;
        self.first_node.get_or_insert(at);
        let columns = self.node_columns.get_or_insert_with(|| {
            let ends = self.table.ends().map_or(Vec::new(), Vec::from);
            let names = self.table.names.iter().enumerate();
            let own = names.filter(|(it, name)| !ends.contains(it) && !is_annotation(name));
            let attribute = |(column, name): (usize, &String)| match column == id {
                false => Some((column, self.draft.node_attribute(name))),
                // The id is an attribute only for one who gives single nodes a requirement.
                true => self
                    .input
                    .options()
                    .require
                    .as_ref()?
                    .attribute()
                    .filter(|it| is_same(it, name))
                    .map(|_| {
                        (column, NodeAttribute { meaning: None, ..self.draft.node_attribute(name) })
                    }),
            };
            own.filter_map(attribute).collect()
        });
        for &(column, attribute) in columns.iter().take_while(|it| it.0 < row.len()) {
            self.draft.set_node(node, attribute, row.get(column), at);
        }
        Ok(())
    }

    /// Rows without ends are nodes only if the links use their ids. Otherwise they are broken links.
    fn finish(self) -> Result<(), ReadError> {
        let (Subject::Link { ends, .. }, Some(at)) = (self.table.subject, self.first_node) else {
            return Ok(());
        };
        let is_declared =
            |end: &NodeId| self.draft.nodes.standings[end.index()] != Standing::Mentioned;
        let mut used = self.draft.ends.iter().flatten();
        match self.draft.stated.is_some()
            || (used.clone().any(is_declared) && used.all(is_declared))
        {
            true => Ok(()),
            false => Err(self.no_node(at, ends[0])),
        }
    }

    fn no_node(&self, at: usize, column: usize) -> ReadError {
        let cause = format!("the row names no node in column {}", quote(&self.table.names[column]));
        self.input.error(at, cause).remedy("fill in the node, or start the row with # to skip it")
    }

    fn id<'x>(&self, row: &'x Row<'_>, column: usize) -> Result<&'x str, ReadError> {
        match row.get(column) {
            "" => Err(self.no_node(row.span.start, column)),
            id => Ok(id),
        }
    }

    fn direction(&self, row: &Row<'_>) -> Direction {
        if self.direction_columns.iter().any(|&column| says_directed(self.table, row, column)) {
            Direction::Arc
        } else {
            Direction::Unstated
        }
    }

    fn link(&mut self, row: &Row<'_>, direction: Direction) -> Result<(), ReadError> {
        let (input, at) = (self.input, row.span.start);
        let ends = self.table.ends().ok_or_else(|| {
            input.error(at, "the proposed link has no ends").remedy("remove the row")
        })?;
        let ids = [self.id(row, ends[0])?, self.id(row, ends[1])?];
        let is_name = |end: usize| ids[end] == self.table.names[ends[end]] && ids[end].len() > 1;
        if matches!(self.table.head, Head::Row(_))
            && is_name(0)
            && is_name(1)
            && row.values().take(row.extent()).eq(self.table.names.iter().take(row.extent()))
        {
            return Err(input.error(at, "the header is repeated").remedy("remove this row"));
        }
        let nodes = [self.draft.node(ids[0], at)?, self.draft.node(ids[1], at)?];
        let record = self.draft.link(nodes, direction, at)?;
        for &(column, attribute) in self.link_columns.iter().take_while(|it| it.0 < row.len()) {
            self.draft.set(record, attribute, row.get(column), at);
        }
        match self.connectivity.map(|column| row.get(column)) {
            None | Some("") => Ok(()),
            Some(value) => self.draft.state(marks::CONNECTIVITY, value, at),
        }
    }
}

/// A header of unknown words cannot be told from a link until all rows are known, nor a link from
/// a header `a,b`.
fn warn_of_first_row(input: &Input<'_>, table: &Table, draft: &mut Draft<'_>) {
    let Subject::Link { ends, .. } = table.subject else { return };
    if let Head::Row(span) = &table.head {
        let is_node = |end: &usize| draft.nodes.ids.find(&table.names[*end]).is_some();
        let width = table.names.iter().filter(|name| !is_annotation(name)).count();
        if width == 2 && ends.iter().any(is_node) {
            let line = input.position(span.start);
            draft.warn(format!(
                "{line} was read as a header, although it names a node; if it is a link, give \
                 --header no"
            ));
        }
    } else if starts_with_places(input, table, draft) {
        draft.warn(
            "the first row was read as a link, but it counts 0, 1, … like the header that pandas \
             writes for unnamed columns; give --header yes or --header no",
        );
    } else if starts_with_counts(draft) {
        draft.warn(format!(
            "the first row, {}, was read as a link, but it could be the number of nodes and the \
             number of links; if it is, start it with # to skip it",
            draft.describe(0)
        ));
    } else if let [first, rest @ ..] = &draft.ends[..]
        && !rest.is_empty()
        && !rest.iter().flatten().any(|end| first.contains(end))
    {
        draft.warn(format!(
            "the first row, {}, was read as a link, but no other link touches it; if it is a \
             header, give --header yes, or give its names as --source and --target",
            draft.describe(0)
        ));
    }
}

/// Whether the first row of a file without a header numbers the columns from 0. Many lists of two
/// columns start with the link 0 – 1, so there it counts only if no other link has a node 0.
fn starts_with_places(input: &Input<'_>, table: &Table, draft: &Draft<'_>) -> bool {
    let Some((&at, [first, rest @ ..])) = draft.offsets.first().map(|at| (at, &draft.ends[..]))
    else {
        return false;
    };
    let line = text::lines(&input.text()[at as usize..]).next().unwrap_or_default().1;
    let width = table.names.iter().filter(|name| !is_annotation(name)).count();
    let cells =
        line.split(|it: char| !it.is_alphanumeric() && it != '.').filter(|it| !it.is_empty());
    cells.take(width).map(number::whole).eq((0..width as u64).map(Some))
        && (width > 2 || !rest.iter().flatten().any(|end| *end == first[0]))
}

/// Whether the first link, of a file without a header, reads as `NODES LINKS` of the other rows.
fn starts_with_counts(draft: &Draft<'_>) -> bool {
    let [first, rest @ ..] = &draft.ends[..] else { return false };
    let ids = &draft.nodes.ids;
    let [Some(nodes), Some(links)] = first.map(|end| number::whole(&ids.get(end))) else {
        return false;
    };
    let is_alone = |end: &&NodeId| !rest.iter().flatten().any(|other| other == *end);
    let own_ends = &first[usize::from(first[0] == first[1])..];
    links == rest.len() as u64
        && nodes >= (ids.len() - own_ends.iter().filter(is_alone).count()) as u64
}
