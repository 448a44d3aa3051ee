//! Tables with a column of geometry in WKT.
//!
//! Where columns name the ends, the table is read as any other and its links get their routes.
//! Otherwise it is a map, which is imported and written back as a table.

use std::collections::HashMap;
use std::io::{self, Write};
use std::sync::Arc;

use indexmap::IndexSet;

use super::layout::Table;
use super::rows::{Dialect, Row, Rows};
use super::sample::Sample;
use super::write::cell;
use super::{ends, header};
use crate::formats::core::error::quote;
use crate::formats::core::import::Role;
use crate::formats::core::map::features::{self, Features};
use crate::formats::core::map::geography::Geography;
use crate::formats::core::map::geometry::{Geometry, Position};
use crate::formats::core::map::json::{self, Members, Properties};
use crate::formats::core::map::projection::Projection;
use crate::formats::core::map::wkt::{self, Wkt};
use crate::formats::core::write::marks;
use crate::formats::geojson::{ENDS, NAMED_ENDS};
use crate::formats::{Axes, Confidence, Draft, Format, Import, Input, Original, ReadError};

fn is_shape(cell: &str) -> bool {
    is_line(cell) || cell.len() < 200 && cell.contains('(') && wkt::parse(cell).is_some()
}

fn is_line(cell: &str) -> bool {
    let start = cell.get(..cell.len().min(32)).unwrap_or_default();
    start.to_ascii_uppercase().contains("LINESTRING") && cell.ends_with(')')
}

/// Gives each record that `draft` has from `table` the route in its row, if there is one.
pub(super) fn add_routes(
    input: &Input<'_>,
    dialect: Dialect,
    table: &Table,
    draft: &mut Draft<'_>,
) {
    let is_plane = input.options.coordinates == Some(Axes::Plane);
    let mut map = Geography { is_plane, is_of_table: true, ..Geography::default() };
    let (mut rows, mut row, mut column) =
        (Rows::new(input.text, dialect, table.head.end()), Row::default(), None);
    while matches!(rows.read(&mut row), Ok(true)) && (column.is_some() || map.lines.len() < 100) {
        let record = map.lines.len();
        if draft.offsets.get(record) != Some(&(row.span.start as u32)) {
            continue;
        }
        column = column.or_else(|| row.values().position(is_line));
        let parsed = column.and_then(|column| wkt::parse(row.get(column)));
        let mut geometry = parsed.map(|(geometry, _)| geometry).unwrap_or_default();
        let is_placed = geometry.try_for_each(&mut |position| map.check(*position)).is_ok();
        map.add_line(record as u32, geometry.lines().filter(|_| is_placed));
        map.lines[record].ends = draft.ends[record];
    }
    map.place_ends();
    draft.geography = (!map.vertices.is_empty()).then_some(map);
}

#[derive(Debug)]
pub(crate) struct WktTable;

/// The first rows, the number of the header among them, and the column of the geometry.
fn find<'a>(input: &Input<'a>) -> Option<(Sample<'a>, usize, usize)> {
    Sample::all(input.text, input.options.delimiter).find_map(|sample| {
        let (first, column) = sample
            .rows
            .iter()
            .enumerate()
            .find_map(|(at, row)| Some((at, row.values().position(is_shape)?)))?;
        let header =
            sample.rows[..first].iter().position(|row| row.len() >= sample.rows[first].len())?;
        Some((sample, header, column))
    })
}

/// Whether some name in the columns `ends` stands for places that lie far apart.
fn contradict(rows: &[Row<'_>], ends: [usize; 2], column: usize) -> bool {
    const FAR_KM: f64 = 5.0;
    let (globe, mut seen) = (Geography::default(), HashMap::<&str, Vec<Position>>::new());
    rows.iter().any(|row| {
        let geometry = wkt::parse(row.get(column)).unwrap_or_default().0;
        let tips = geometry.lines().flat_map(|line| [line[0], line[line.len() - 1]]);
        let tips: Vec<Position> = tips.filter(|&it| globe.check(it).is_ok()).take(64).collect();
        !tips.is_empty()
            && ends.iter().any(|&end| {
                let earlier = seen.entry(row.get(end)).or_insert_with(|| tips.clone());
                earlier.iter().all(|&a| tips.iter().all(|&b| globe.length(&[a, b]) > FAR_KM))
            })
    })
}

impl Format for WktTable {
    fn name(&self) -> &str {
        "wkt"
    }

    fn extensions(&self) -> &[&str] {
        &[]
    }

    fn recognize(&self, head: &Input<'_>) -> Confidence {
        let (options, text) = (head.options, head.text.trim_start());
        let may_be =
            ["LINESTRING", "LineString", "linestring", "POINT"].iter().any(|it| text.contains(it))
                && !text.starts_with(['<', '{', '['])
                && options.source.is_none();
        let Some((sample, at, column)) = may_be.then(|| find(head)).flatten() else {
            return Confidence::No;
        };
        let (row, below) = (&sample.rows[at], &sample.rows[at + 1..]);
        let named =
            header::known_ends(row).next().or_else(|| Some(ends::matches(row).first()?.ends));
        let has = |name: &str| row.values().any(|it| it == name);
        let is_map = match named {
            _ if header::has_coordinates(row)
                && !below.iter().any(|it| is_line(it.get(column))) =>
            {
                false
            }
            _ if has(ENDS[0]) || options.snap.is_some() || options.split => true,
            Some(ends) => !has(marks::SELECTED) && contradict(below, ends, column),
            None => true,
        };
        if is_map { Confidence::Certain } else { Confidence::No }
    }

    fn is_imported(&self) -> bool {
        true
    }

    fn import(&self, original: &Original<'_>) -> Result<Import, ReadError> {
        let input = &original.input;
        let first_row = || {
            Sample::all(input.text, None)
                .find(|it| it.rows.first().is_some_and(|row| row.len() > 1))
        };
        // A table of selected links may have none.
        let (sample, at, column) = find(input)
            .or_else(|| {
                Some((first_row().filter(|_| original.role == Role::Annotated)?, 0, usize::MAX))
            })
            .ok_or_else(|| {
                ReadError::new("no column contains WKT geometry")
                    .remedy("add such a column, with a header above it")
            })?;
        let mut names = IndexSet::new();
        for name in sample.rows[at].values() {
            let numbered = (1..).map(|count| format!("{name}_{count}"));
            names.extend(
                [name.to_owned()].into_iter().chain(numbered).find(|it| !names.contains(it)),
            );
        }
        if let Some(name) = names.get_index(column).filter(|name| name.starts_with("kecss_")) {
            let cause = format!(
                "the geometry is in the column {}, but that name is reserved for annotations",
                quote(name)
            );
            return Err(ReadError::new(cause).remedy("rename the column"));
        }
        let mut members = Properties::default();
        if names.iter().any(|name| name == NAMED_ENDS) {
            members.raw(NAMED_ENDS, true);
        }
        let (mut rows, mut row) =
            (Rows::new(input.text, sample.dialect, sample.rows[at].span.end), Row::default());
        let stated = names.iter().position(|name| name == marks::CONNECTIVITY);
        if let Some((row, column)) = sample.rows.get(at + 1).zip(stated) {
            members.number(marks::CONNECTIVITY, row.get(column));
        }
        let (mut map, mut system, mut line) = (Features::new(original, &members), None, (0, 1));
        map.layer("line", None);
        while rows.read(&mut row).map_err(|fault| fault.explain(input))? {
            let breaks =
                memchr::memchr_iter(b'\n', &input.text.as_bytes()[line.0..row.span.start]).count();
            line = (row.span.start, line.1 + breaks as u32);
            map.number = line.1;
            if row.is_comment {
                continue;
            } else if row.extent() > names.len() {
                return Err(map
                    .error("the row has more cells than the header")
                    .remedy("put quotes around the geometry"));
            }
            let text = row.get(column);
            let searched = if text.is_empty() { row.len() } else { column };
            if row.values().take(searched).any(is_shape) {
                let error =
                    map.error("the row has its geometry in a different column from the first row");
                return Err(error.remedy("keep geometry in one column"));
            }
            let parsed = if text.is_empty() { Some(Default::default()) } else { wkt::parse(text) };
            let (geometry, code) =
                parsed.ok_or_else(|| map.error(format!("{} is not WKT geometry", quote(text))))?;
            if code.is_some() && code != system.as_deref() {
                system = code.map(str::to_owned);
                map.layer(
                    "line",
                    Projection::named(&format!("EPSG:{}", code.unwrap_or_default()))?,
                );
                map.number = line.1;
            }
            let mut properties = Properties::default();
            let is_own = |name: &str| name != NAMED_ENDS && name != marks::CONNECTIVITY;
            for (_, (name, value)) in names
                .iter()
                .zip(row.values())
                .enumerate()
                .filter(|(at, it)| *at != column && is_own(it.0))
            {
                properties.text(name, value);
            }
            map.push(&properties, geometry)?;
        }
        if header::known_ends(&sample.rows[at]).next().is_some() {
            map.warnings.push(
                "the links were joined by their geometry; to join them by the names in two \
                 columns, give --source and --target"
                    .to_owned(),
            );
        }
        let own = names.iter().filter(|name| !name.starts_with("kecss_"));
        let own: IndexSet<String> = own.cloned().collect();
        let (shape, delimiter) = (
            names.get_index(column).cloned().unwrap_or_default(),
            char::from(sample.dialect.delimiter),
        );
        let repack = move |text: &str, writer: &mut dyn Write| {
            table(text, own.clone(), &shape, delimiter, writer)
        };
        Ok(Import { ending: None, repack: Some(Arc::new(repack)), ..map.finish()? })
    }
}

/// Writes an annotated map as a table, whose first columns are `names`.
fn table(
    text: &str,
    mut names: IndexSet<String>,
    shape: &str,
    delimiter: char,
    writer: &mut dyn Write,
) -> io::Result<()> {
    let features = || features::lines(text).map(|(_, line)| Members::of(line).unwrap_or_default());
    let head = features::head(text);
    let head = Members::of(&head).unwrap_or_default();
    for feature in features() {
        let properties =
            Members::of(feature.get("properties").unwrap_or("null")).unwrap_or_default();
        names.extend(properties.0.into_iter().map(|(name, _)| name.into_owned()));
    }
    let shared = [marks::CONNECTIVITY, NAMED_ENDS];
    names.extend(shared.into_iter().filter(|name| head.get(name).is_some()).map(str::to_owned));
    let mut write = |cells: Vec<String>| {
        let cells = Vec::from_iter(cells.iter().map(|it| cell(it, delimiter)));
        writeln!(writer, "{}", cells.join(delimiter.encode_utf8(&mut [0; 4])))
    };
    write(names.iter().cloned().collect())?;
    for feature in features() {
        let properties =
            Members::of(feature.get("properties").unwrap_or("null")).unwrap_or_default();
        let geometry =
            Geometry::from_json(feature.get("geometry").unwrap_or("null")).unwrap_or_default();
        let value = |name: &String| match if shared.contains(&&**name) {
            head.get(name)
        } else {
            properties.get(name)
        } {
            _ if name == shape => Wkt(&geometry).to_string(),
            value => {
                value.and_then(json::value).map(|(text, _)| text.into_owned()).unwrap_or_default()
            }
        };
        write(names.iter().map(value).collect())?;
    }
    Ok(())
}
