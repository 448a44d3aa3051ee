//! A network as plain tables, from which a new file can be written in any format.

use crate::formats::Import;
use crate::formats::core::read::number;
use crate::formats::core::read::table::{Table, ValueKind};
use crate::formats::graphml;

/// Nodes and links with their attributes. A value belongs to the node or link that was added last.
#[derive(Debug)]
pub(crate) struct Plain {
    pub directed: bool,
    /// The attributes of the network as a whole, in one row.
    pub values: Table,
    pub ids: Vec<String>,
    pub nodes: Table,
    pub ends: Vec<[String; 2]>,
    pub links: Table,
    /// The line of the original on which each node, and each link, stands.
    lines: [Vec<u32>; 2],
}

impl Default for Plain {
    fn default() -> Self {
        let [values, nodes, links] = [(); 3].map(|()| {
            let mut table = Table::default();
            table.keeps_all = true;
            table
        });
        let (ids, ends, lines) = Default::default();
        Self { directed: false, values, ids, nodes, ends, links, lines }
    }
}

impl Plain {
    /// Without a `kind`, the values of an attribute show their type.
    pub fn set_value(&mut self, name: &str, text: &str, kind: Option<ValueKind>) {
        set(&mut self.values, 1, name, text, kind);
    }

    pub fn add_node(&mut self, id: &str, line: usize) {
        self.ids.push(id.to_owned());
        self.lines[0].push(line as u32);
    }

    pub fn set_node(&mut self, name: &str, text: &str, kind: Option<ValueKind>) {
        set(&mut self.nodes, self.ids.len(), name, text, kind);
    }

    pub fn add_link(&mut self, ends: [&str; 2], line: usize) {
        self.ends.push(ends.map(str::to_owned));
        self.lines[1].push(line as u32);
    }

    pub fn set_link(&mut self, name: &str, text: &str, kind: Option<ValueKind>) {
        set(&mut self.links, self.ends.len(), name, text, kind);
    }

    /// The network as GraphML, with errors traced to the lines of the original.
    pub fn into_import(self) -> Import {
        let text = graphml::write(&self);
        // A node or link takes one line, and two lines follow them.
        let above = text.lines().count() - self.ids.len() - self.ends.len() - 2;
        let [nodes, links] = self.lines;
        Import::new("graphml", text).with_places("line", [vec![0; above], nodes, links].concat())
    }
}

fn set(table: &mut Table, rows: usize, name: &str, text: &str, kind: Option<ValueKind>) {
    let column = table.add(name, || true);
    if let Some((_, attribute)) = table.get_mut(column).filter(|_| rows > 0 && !text.is_empty()) {
        attribute.set(Some(rows - 1), text, 0);
        kind.into_iter().for_each(|kind| attribute.declare(kind));
    }
}

/// The values of a table, row by row. It takes no time for the cells that are empty.
pub(crate) struct Rows<'a> {
    pub columns: Vec<(&'a str, ValueKind)>,
    /// The row, the column and the text of each value, in order.
    cells: Vec<(usize, usize, &'a str)>,
}

impl<'a> Rows<'a> {
    /// The first `count` rows of `table`.
    pub fn of(table: &'a Table, count: usize) -> Self {
        let columns = table.attributes().map(|(name, values)| (name, values.kind())).collect();
        let mut cells = Vec::new();
        for (column, (_, values)) in table.attributes().enumerate() {
            cells
                .extend(values.rows(count).filter_map(|row| Some((row, column, values.get(row)?))));
        }
        cells.sort_unstable();
        cells.dedup();
        Self { columns, cells }
    }

    /// The columns and texts of a row's values. A truth is spelled `true` or `false`.
    pub fn get(&self, row: usize) -> impl Iterator<Item = (usize, &'a str)> {
        let cells = &self.cells[self.cells.partition_point(|cell| cell.0 < row)..];
        cells.iter().take_while(move |cell| cell.0 == row).map(|&(_, column, text)| {
            let truth =
                number::boolean(text).filter(|_| self.columns[column].1 == ValueKind::Truth);
            (column, truth.map_or(text, |truth| if truth { "true" } else { "false" }))
        })
    }
}
