//! Adds columns to a table, and writes a matrix as a list of links.

use super::layout::{Head, LEGEND, NEW_ENDS, Subject, Table, is_annotation};
use super::read::{is_proposed, says_directed};
use super::rows::{Dialect, Row, Rows};
use super::write::cell;
use crate::formats::core::bytes::text;
use crate::formats::core::read::number::Shortest;
use crate::formats::core::write::marks;
use crate::formats::core::write::pass::{Fate, Pass};
use crate::formats::{Decimal, Input, Marks, NewLink, Output, ReadError};

pub(super) fn table(
    input: &Input<'_>,
    dialect: Dialect,
    table: &Table,
    marks: Option<&Marks<'_>>,
    output: &mut Output<'_>,
) -> Result<(), ReadError> {
    let text = input.text();
    let is_of_nodes = matches!(table.subject, Subject::Node { .. });
    let writer = marks.map(|marks| Writer::new(dialect, marks, is_of_nodes));
    let columns = Columns::of(table);
    let mut row = Row::default();
    match &table.head {
        Head::Row(span) => {
            Rows::new(text, dialect, span.start)
                .read(&mut row)
                .map_err(|fault| fault.explain(input))?;
            table.align(&mut row);
            columns.strip(&row, output);
            writer.iter().for_each(|writer| writer.names(output));
        }
        Head::Legend(span) if writer.is_some() => output.remove(span.clone()),
        Head::Legend(span) => output.remove(span.start..text::after_terminator(text, span.end)),
        Head::None(start) => output.copy_to(*start),
    }
    if let (Some(writer), Head::Legend(_) | Head::None(_)) = (&writer, &table.head) {
        write!(output, "{LEGEND}{}: {}", columns.own.len() + 1, marks::SELECTED);
        writer.names_after_first(output);
        if matches!(table.head, Head::None(_)) {
            output.start_line();
        }
    }

    let (mut rows, new) = (Rows::new(text, dialect, table.head.end()), table.column(marks::NEW));
    let mut pass = Pass::new(marks.filter(|_| !is_of_nodes));
    // The column and the word by which the file calls a row one direction of a link.
    let is_direction = |&it: &usize| text::is_one_of(&table.names[it], &["type", "directed"]);
    let directions: Vec<usize> = (0..table.names.len()).filter(is_direction).collect();
    let mut directed = None;
    while rows.read(&mut row).map_err(|fault| fault.explain(input))? {
        if row.is_comment {
            continue;
        }
        let is_new = is_proposed(&row, new);
        if directed.is_none() && !is_new {
            let column = directions.iter().find(|&&it| says_directed(table, &row, it));
            directed = column.map(|&column| (column, row.get(column).to_owned()));
        }
        let is_node = !is_new && table.node_column(&row).is_some();
        let fate = if is_node { Fate::Kept(None) } else { pass.record(is_new) };
        let Fate::Kept(copies) = fate else {
            output.remove_line(row.span.clone());
            continue;
        };
        columns.strip(&row, output);
        if let Some(writer) = &writer {
            let missing = columns.own.len() - columns.own.partition_point(|&it| it < row.len());
            (0..missing).for_each(|_| writer.empty_cell(output));
            writer.cells(copies, None, output);
        }
    }
    if let Some(writer) = writer {
        output.copy_to(text.trim_end_matches(['\r', '\n']).len());
        let cost = writer.marks.cost_attribute().and_then(|name| table.column(name));
        let ends = table.ends().filter(|_| !is_of_nodes).unwrap_or([usize::MAX; 2]);
        for link in writer.marks.proposals(writer.marks.lists_directions()) {
            writer.row(&link, true, &columns.own, (ends, cost, directed.as_ref()), output);
        }
    }
    Ok(())
}

/// Replaces the matrix that begins at `start` by a row for each link.
pub(super) fn edge_list(
    input: &Input<'_>,
    dialect: Dialect,
    start: usize,
    marks: &Marks<'_>,
    output: &mut Output<'_>,
) {
    let (writer, design) = (Writer::new(dialect, marks, false), marks.design);
    output.remove(start..input.text().trim_end_matches(['\r', '\n']).len());
    write!(output, "source{0}target{0}cost", char::from(dialect.delimiter));
    writer.names(output);
    let mut write = |link: &NewLink<'_>, is_new| {
        writer.row(link, is_new, &[0, 1, 2], ([0, 1], Some(2), None), output)
    };
    let own = marks.links_from(0).count() - marks.new_links().count();
    marks.links_from(0).take(own).for_each(|link| write(&link, false));

    // A list of links can hold a node that has none only as a self-loop.
    let mut linked = vec![false; design.network().node_count()];
    for link in &design.network().links()[..design.own_links()] {
        (linked[link.source.index()], linked[link.target.index()]) = (true, true);
    }
    for node in
        design.content.nodes.ids.nodes().filter(|node| !linked[node.index()] && marks.keeps(0))
    {
        let id = design.node_id(node);
        write(&NewLink { source: id.clone(), target: id, price: 0.0, copies: 0 }, false);
    }
    marks.new_links().for_each(|link| write(&link, true));
}

/// A table's columns, as the user's own and the annotations of an earlier run.
struct Columns {
    own: Vec<usize>,
    stale: Vec<usize>,
}

impl Columns {
    fn of(table: &Table) -> Self {
        let (stale, own) = (0..table.names.len()).partition(|&it| is_annotation(&table.names[it]));
        Self { own, stale }
    }

    /// Copies `row` without its stale cells, as far as the table's last column.
    fn strip(&self, row: &Row<'_>, output: &mut Output<'_>) {
        for (index, &column) in self.stale.iter().take_while(|&&it| it < row.len()).enumerate() {
            // A cell goes with the delimiter before it, unless no cell of the user's precedes it.
            output.remove(match index == column {
                true => row.place(column).start..row.place(column + 1).start,
                false => row.place(column - 1).end..row.place(column).end,
            });
        }
        output.copy_to(row.place(self.own.len() + self.stale.len() - 1).end);
    }
}

struct Writer<'w> {
    dialect: Dialect,
    marks: &'w Marks<'w>,
    /// The columns that are added.
    names: Vec<&'static str>,
    connectivity: String,
}

impl<'w> Writer<'w> {
    fn new(dialect: Dialect, marks: &'w Marks<'w>, with_ends: bool) -> Self {
        let mut names = if with_ends { NEW_ENDS.to_vec() } else { Vec::new() };
        names.extend([marks::SELECTED, marks::COPIES, marks::CONNECTIVITY]);
        if marks.has_proposals() {
            names.extend([marks::NEW, marks::PRICE]);
        }
        Self { dialect, marks, names, connectivity: marks.connectivity().to_string() }
    }

    fn delimiter(&self, output: &mut Output<'_>) {
        output.push(char::from(self.dialect.delimiter).encode_utf8(&mut [0; 4]));
    }

    fn names(&self, output: &mut Output<'_>) {
        self.delimiter(output);
        output.push(self.names[0]);
        self.names_after_first(output);
    }

    fn names_after_first(&self, output: &mut Output<'_>) {
        for name in &self.names[1..] {
            self.delimiter(output);
            output.push(name);
        }
    }

    fn empty_cell(&self, output: &mut Output<'_>) {
        self.delimiter(output);
        self.text("", output);
    }

    /// Writes a value so that it is read again as it is.
    fn text(&self, value: &str, output: &mut Output<'_>) {
        output.push(&cell(value, char::from(self.dialect.delimiter)));
    }

    /// Writes the added cells of a row: of a node if there are no `copies`, else of a link.
    fn cells(&self, copies: Option<u32>, new: Option<&NewLink<'_>>, output: &mut Output<'_>) {
        for &name in &self.names {
            self.delimiter(output);
            match (name, copies, new) {
                (marks::SELECTED, Some(copies), _) => {
                    output.push(if copies > 0 { "true" } else { "false" })
                }
                (marks::COPIES, Some(copies), _) => write!(output, "{copies}"),
                (marks::CONNECTIVITY, ..) => output.push(&self.connectivity),
                (marks::NEW, Some(_), _) => write!(output, "{}", new.is_some()),
                (marks::PRICE, _, Some(link)) => write!(output, "{}", Shortest(link.price)),
                (_, _, Some(link)) if name == NEW_ENDS[0] => self.text(&link.source, output),
                (_, _, Some(link)) => self.text(&link.target, output),
                _ => self.text("", output),
            }
        }
    }

    /// Writes a whole row with the `own` columns, of which some take the ends, the cost and the
    /// word for a direction.
    fn row(
        &self,
        link: &NewLink<'_>,
        is_new: bool,
        own: &[usize],
        (ends, cost, directed): ([usize; 2], Option<usize>, Option<&(usize, String)>),
        output: &mut Output<'_>,
    ) {
        output.start_line();
        for (index, &column) in own.iter().enumerate() {
            if index > 0 {
                self.delimiter(output);
            }
            match ends.iter().position(|&end| end == column) {
                Some(end) => self.text([&link.source, &link.target][end], output),
                None if Some(column) == cost => self.text(&self.cost(link.price), output),
                None => {
                    self.text(directed.filter(|it| it.0 == column).map_or("", |it| &it.1), output)
                }
            }
        }
        self.cells(Some(link.copies), is_new.then_some(link), output);
    }

    fn cost(&self, cost: f64) -> String {
        let text = Shortest(cost).to_string();
        match self.marks.design.content.decimal {
            Some(Decimal::Comma) => text.replace('.', ","),
            _ => text,
        }
    }
}
