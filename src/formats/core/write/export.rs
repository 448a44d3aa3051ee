//! Writes a design as a new file in another format, with one record for each link.

use std::collections::HashSet;
use std::io::{self, Write};

use super::marks;
use super::plain::{Plain, Rows};
use crate::formats::core::map::geography::raised;
use crate::formats::core::map::geometry::Geometry;
use crate::formats::core::map::wkt::Wkt;
use crate::formats::core::read::assemble::NO_LINK;
use crate::formats::core::read::number::{self, Shortest};
use crate::formats::core::read::table::ValueKind;
use crate::formats::{Annotation, Design, Marks, NodeAttribute, csv, geojson, graphml};
use crate::network::{LinkId, NodeId};

/// A format in which any design can be written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Export {
    /// A point for each node, and a line along each link's route.
    GeoJson,
    /// An undirected graph.
    GraphMl,
    /// A workbook with a sheet of links and one of nodes. It needs the feature `workbooks`.
    Xlsx,
    /// The table of links.
    Csv,
    /// The table of nodes that goes with [`Csv`](Self::Csv).
    NodesCsv,
}

impl Export {
    /// The extension of such a file, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::GeoJson => "geojson",
            Self::GraphMl => "graphml",
            Self::Xlsx => "xlsx",
            Self::Csv => "csv",
            Self::NodesCsv => "nodes.csv",
        }
    }

    /// The files that a list such as `geojson,csv` asks for.
    pub(crate) fn list(names: &str) -> Result<Vec<Self>, String> {
        let names: Vec<String> =
            names.split(',').map(|it| it.trim().to_ascii_lowercase()).collect();
        let known = [Self::GeoJson, Self::GraphMl, Self::Xlsx, Self::Csv];
        let known = known.into_iter().filter(|&it| it != Self::Xlsx || cfg!(feature = "workbooks"));
        if let Some(name) =
            names.iter().find(|name| known.clone().all(|it| it.extension() != *name))
        {
            let known = Vec::from_iter(known.map(Self::extension)).join(", ");
            return Err(format!("--export accepts {known}, but not `{}`", name.escape_debug()));
        }
        let mut chosen: Vec<Self> =
            known.filter(|it| names.iter().any(|name| name == it.extension())).collect();
        chosen.extend(chosen.contains(&Self::Csv).then_some(Self::NodesCsv));
        Ok(chosen)
    }
}

impl Design {
    /// Writes the network in another format, with `annotation` if there is one. It must have been
    /// read with [`ReadOptions::keep_attributes`](crate::formats::ReadOptions::keep_attributes).
    pub fn export(
        &self,
        format: Export,
        annotation: Option<Annotation<'_>>,
        mut writer: impl Write,
    ) -> io::Result<()> {
        if !self.options.keep_attributes {
            return Err(io::Error::new(
                io::ErrorKind::InvalidInput,
                "an export needs `keep_attributes`",
            ));
        }
        let marks = annotation.map(|annotation| Marks { design: self, annotation });
        let copies = |link| annotation.map(|it| it.solution.selection.copies(link));
        let is_kept = |&link: &LinkId| {
            let copies = copies(link).unwrap_or(0);
            marks.is_none_or(|it| it.keeps(copies) && !self.is_only_named(link, copies))
        };
        let links: Vec<LinkId> =
            (0..self.network().link_count() as u32).map(LinkId).filter(is_kept).collect();
        let mut plain = Plain::default();
        marks
            .iter()
            .flat_map(Marks::values)
            .for_each(|(name, value)| plain.set_value(name, &value, None));
        self.k().into_iter().flatten().for_each(|k| plain.set_value("k", &k.to_string(), None));
        self.add_nodes(&mut plain, format);
        self.add_links(&mut plain, format, &links, copies);
        match format {
            Export::GraphMl => writer.write_all(graphml::write(&plain).as_bytes()),
            Export::Csv | Export::NodesCsv => {
                csv::write(&sheets(&plain)[usize::from(format != Export::Csv)], writer)
            }
            #[cfg(feature = "workbooks")]
            Export::Xlsx => crate::formats::workbook::write(&sheets(&plain), &mut writer),
            #[cfg(not(feature = "workbooks"))]
            Export::Xlsx => Err(io::Error::new(
                io::ErrorKind::Unsupported,
                "this build cannot write workbooks, because it lacks the feature `workbooks`",
            )),
            Export::GeoJson => {
                let place = |node| self.coordinates()?.get(node).map(raised);
                let point = |node| place(NodeId(node as u32)).map(Geometry::Point);
                let line = |row: usize| {
                    let link = self.network().links()[links[row].index()];
                    let straight = || Some(vec![place(link.source)?, place(link.target)?]);
                    self.course(links[row]).map(<[_]>::to_vec).or_else(straight).map(Geometry::Line)
                };
                let is_plane = self.coordinates().is_some_and(|it| !it.is_geographic());
                geojson::write(&plain, is_plane, point, line, writer)
            }
        }
    }

    fn add_nodes(&self, plain: &mut Plain, format: Export) {
        let nodes = &self.content.nodes;
        let rows = Rows::of(&nodes.table, nodes.ids.len());
        let means = |is_coordinate: bool| {
            let meanings = rows.columns.iter().filter_map(|(name, _)| NodeAttribute::named(name));
            meanings.into_iter().any(|it| it.is_coordinate() == is_coordinate)
        };
        let lacks_axes =
            format != Export::GeoJson && (self.content.geography.is_some() || !means(true));
        let coordinates = self.coordinates().filter(|_| lacks_axes);
        let axes = if coordinates.is_some_and(|it| it.is_geographic()) {
            ["lon", "lat"]
        } else {
            ["x", "y"]
        };
        let taken = coordinates.iter().flat_map(|_| axes).chain(is_table(format).then_some("id"));
        let (names, has_labels) = (free_names(&rows, &Vec::from_iter(taken)), means(false));
        for node in nodes.ids.nodes() {
            plain.add_node(&self.node_id(node), 0);
            for (column, text) in rows.get(node.index()) {
                names[column]
                    .iter()
                    .for_each(|name| plain.set_node(name, text, Some(rows.columns[column].1)));
            }
            if let Some(label) = self.label(node).filter(|_| !has_labels) {
                plain.set_node("label", label, Some(ValueKind::Text));
            }
            for (axis, value) in
                axes.iter().zip(coordinates.and_then(|it| it.get(node)).into_iter().flatten())
            {
                plain.set_node(axis, &Shortest(value).to_string(), Some(ValueKind::Number));
            }
        }
    }

    /// Each link gets its `cost` and, if any is built, `existing`. So the export gives the same
    /// design without the options that the input needed.
    fn add_links(
        &self,
        plain: &mut Plain,
        format: Export,
        links: &[LinkId],
        copies: impl Fn(LinkId) -> Option<u32>,
    ) {
        let (content, all) = (&self.content, self.network().links());
        let rows = Rows::of(&content.link_table, content.links.len());
        let mut records = vec![usize::MAX; all.len()];
        for (record, &link) in
            content.links.iter().enumerate().rev().filter(|(_, it)| **it != NO_LINK)
        {
            records[link as usize] = record;
        }
        let has_built =
            all.iter().any(|link| link.existing) || content.link_table.find("existing").is_some();
        let has_routes = format != Export::GeoJson
            && content.geography.as_ref().is_some_and(|it| !it.is_of_table);
        let taken = [
            ("source", is_table(format)),
            ("target", is_table(format)),
            ("cost", true),
            ("existing", has_built),
            ("WKT", has_routes),
        ];
        let mut names =
            free_names(&rows, &Vec::from_iter(taken.iter().filter(|it| it.1).map(|it| it.0)));
        for (column, (name, _)) in rows.columns.iter().enumerate() {
            let repeats = |link: usize| {
                let text = rows.get(records[link]).find(|it| it.0 == column).map(|it| it.1);
                text.is_none_or(|text| match *name {
                    "cost" => number::plain(text) == Some(all[link].cost),
                    _ => number::boolean(text) == Some(all[link].existing),
                })
            };
            names[column].take_if(|_| {
                matches!(*name, "cost" | "existing") && (0..content.own_links).all(repeats)
            });
        }
        let mut written = HashSet::new();
        for &id in links {
            let link = all[id.index()];
            // Parallel links all run one way, since opposite ones could be read as one link.
            let ends = if written.contains(&[link.target, link.source]) {
                [link.target, link.source]
            } else {
                [link.source, link.target]
            };
            written.insert(ends);
            plain.add_link([&self.node_id(ends[0]), &self.node_id(ends[1])], 0);
            let cost = Shortest(link.cost).to_string();
            plain.set_link("cost", &cost, Some(ValueKind::Number));
            if has_built {
                plain.set_link("existing", &link.existing.to_string(), None);
            }
            for (column, text) in rows.get(records[id.index()]) {
                names[column]
                    .iter()
                    .for_each(|name| plain.set_link(name, text, Some(rows.columns[column].1)));
            }
            if let Some(copies) = copies(id) {
                plain.set_link(marks::SELECTED, &(copies > 0).to_string(), None);
                plain.set_link(marks::COPIES, &copies.to_string(), None);
            }
            if self.is_new(id) {
                plain.set_link(marks::NEW, "true", None);
                plain.set_link(marks::PRICE, &cost, Some(ValueKind::Number));
            }
            if let Some(route) = self.course(id).filter(|_| has_routes) {
                plain.set_link("WKT", &Wkt(&Geometry::Line(route.to_vec())).to_string(), None);
            }
        }
    }
}

fn is_table(format: Export) -> bool {
    matches!(format, Export::Csv | Export::NodesCsv | Export::Xlsx)
}

/// The name under which each attribute is written: with a number if its own is `taken`, and none if
/// it is an annotation of an earlier run.
fn free_names(rows: &Rows<'_>, taken: &[&str]) -> Vec<Option<String>> {
    let is_used =
        |name: &String| rows.columns.iter().any(|(other, _)| other.eq_ignore_ascii_case(name));
    let free = |&(name, _): &(&str, _)| match taken.iter().any(|it| it.eq_ignore_ascii_case(name)) {
        _ if marks::NAMES.contains(&name) => None,
        true => (1..).map(|count| format!("{name}_{count}")).find(|it| !is_used(it)),
        false => Some(name.to_owned()),
    };
    rows.columns.iter().map(free).collect()
}

/// A table: the columns that name its links or nodes, and then their attributes.
pub(crate) struct Sheet<'a> {
    leading: &'static [&'static str],
    ids: &'a [String],
    rows: Rows<'a>,
}

impl<'a> Sheet<'a> {
    pub fn width(&self) -> usize {
        self.leading.len() + self.rows.columns.len()
    }

    /// The header and then each row, as the column, text and type of each cell that is filled.
    pub fn rows(&self) -> impl Iterator<Item = Vec<(usize, &'a str, ValueKind)>> {
        let text = |(column, text)| (column, text, ValueKind::Text);
        let header = self.leading.iter().copied().chain(self.rows.columns.iter().map(|it| it.0));
        let body = self.ids.chunks(self.leading.len()).enumerate().map(move |(row, ids)| {
            let value = |(column, text): (usize, _)| {
                (ids.len() + column, text, self.rows.columns[column].1)
            };
            ids.iter()
                .map(String::as_str)
                .enumerate()
                .map(text)
                .chain(self.rows.get(row).map(value))
                .collect()
        });
        [header.enumerate().map(text).collect()].into_iter().chain(body)
    }
}

fn sheets(plain: &Plain) -> [Sheet<'_>; 2] {
    let (links, nodes) =
        (Rows::of(&plain.links, plain.ends.len()), Rows::of(&plain.nodes, plain.ids.len()));
    [
        Sheet { leading: &["source", "target"], ids: plain.ends.as_flattened(), rows: links },
        Sheet { leading: &["id"], ids: &plain.ids, rows: nodes },
    ]
}
