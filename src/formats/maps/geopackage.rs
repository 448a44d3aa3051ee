//! GeoPackage: layers in an SQLite database.

use std::io::Read;

use rusqlite::Connection;
use rusqlite::limits::Limit;
use rusqlite::types::ValueRef;

use super::{Holds, choose_layers, wkb};
use crate::formats::core::error::quote;
use crate::formats::core::map::features::Features;
use crate::formats::core::map::geometry::Geometry;
use crate::formats::core::map::json::Properties;
use crate::formats::core::map::projection::Projection;
use crate::formats::{Axes, Confidence, Format, Import, Original, ReadError};

#[derive(Debug)]
pub(crate) struct GeoPackage;

impl Format for GeoPackage {
    fn name(&self) -> &str {
        "gpkg"
    }

    fn extensions(&self) -> &[&str] {
        &["gpkg"]
    }

    fn recognize_bytes(&self, bytes: &[u8]) -> Option<Confidence> {
        Some(if bytes.starts_with(b"SQLite format 3\0") {
            Confidence::Certain
        } else {
            Confidence::No
        })
    }

    fn is_imported(&self) -> bool {
        true
    }

    fn import(&self, original: &Original<'_>) -> Result<Import, ReadError> {
        let database = open(original.bytes).map_err(damaged)?;
        let layers = layers(&database).map_err(damaged)?;
        let mut map = Features::new(original, &Properties::default());
        let named: Vec<_> = layers.iter().map(|layer| (&*layer.name, layer.holds)).collect();
        for index in choose_layers(original, &named, &mut map.warnings)? {
            let (layer, is_plane) =
                (&layers[index], original.input.options.coordinates == Some(Axes::Plane));
            let place = format!("layer {}", quote(&layer.name));
            let projection = if is_plane { Ok(None) } else { layer.projection() };
            map.layer(&format!("{place}, feature"), projection.map_err(|it| it.at_place(place))?);
            layer.read(&database, &mut map)?;
        }
        map.finish()
    }
}

fn damaged(error: rusqlite::Error) -> ReadError {
    let cause = format!("the GeoPackage is damaged: {}", quote(&error.to_string()));
    ReadError::new(cause).remedy("get a new copy of the file")
}

/// Opens a copy in memory. A view can compute without end, so the work is limited by the size.
fn open(bytes: &[u8]) -> rusqlite::Result<Connection> {
    const STEPS: usize = 1000;
    let mut database = Connection::open_in_memory()?;
    // These two bytes may ask for a write-ahead log, which a database in memory cannot have.
    let (before, after) = (bytes.get(..18).unwrap_or(bytes), bytes.get(20..).unwrap_or_default());
    database.deserialize_read_exact(
        "main",
        before.chain(&[1_u8, 1][..]).chain(after),
        bytes.len(),
        true,
    )?;
    database.execute_batch("PRAGMA trusted_schema = OFF")?;
    database
        .set_limit(Limit::SQLITE_LIMIT_LENGTH, i32::try_from(bytes.len()).unwrap_or(i32::MAX))?;
    // The driver panics on a column whose name is not UTF-8, so the schema is read as text first.
    (database.prepare("SELECT sql FROM sqlite_schema")?.query_map([], |row| row.get(0))?)
        .try_for_each(|text: rusqlite::Result<Option<String>>| text.map(drop))?;
    let mut left = 1000 + bytes.len() * 20 / STEPS;
    let is_spent = move || {
        left = left.saturating_sub(1);
        left == 0
    };
    database.progress_handler(STEPS as i32, Some(is_spent))?;
    Ok(database)
}

struct Layer {
    name: String,
    column: String,
    holds: Holds,
    /// Its reference system, as a name and as WKT.
    system: [String; 2],
}

fn layers(database: &Connection) -> rusqlite::Result<Vec<Layer>> {
    let mut query = database.prepare(
        "SELECT table_name, column_name, upper(geometry_type_name), \
         coalesce(organization || ':' || organization_coordsys_id, srs_id || ''), coalesce(definition, '') \
         FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id) LIMIT 10000",
    )?;
    let layers = query.query_map([], |row| {
        let holds = match row.get::<_, String>(2)?.trim_start_matches("MULTI") {
            "POINT" => Holds::Points,
            "POLYGON" | "SURFACE" | "CURVEPOLYGON" => Holds::Other,
            _ => Holds::Lines,
        };
        Ok(Layer {
            name: row.get(0)?,
            column: row.get(1)?,
            holds,
            system: [row.get(3)?, row.get(4)?],
        })
    })?;
    layers.collect()
}

impl Layer {
    fn projection(&self) -> Result<Option<Projection>, ReadError> {
        let [name, definition] = &self.system;
        match Projection::named(name) {
            Err(_) if name == "NONE:0" => Ok(None),
            Err(_) if definition.contains('[') => Projection::defined(definition),
            named => named,
        }
    }

    fn read(&self, database: &Connection, map: &mut Features<'_>) -> Result<(), ReadError> {
        let broken = |map: &Features<'_>, error: rusqlite::Error| {
            map.error(format!("the GeoPackage is damaged: {}", quote(&error.to_string())))
        };
        let query = format!("SELECT * FROM \"{}\"", self.name.replace('"', "\"\""));
        let mut query = database.prepare(&query).map_err(|error| broken(map, error))?;
        let is_truth =
            |kind: Option<&str>| kind.is_some_and(|it| it.eq_ignore_ascii_case("boolean"));
        let columns: Vec<_> =
            query.columns().map(|it| (it.name().to_owned(), is_truth(it.decl_type()))).collect();
        let mut rows = query.raw_query();
        while let Some(row) = rows.next().map_err(|error| broken(map, error))? {
            let (mut properties, mut geometry) = (Properties::default(), Geometry::default());
            for (index, (name, is_truth)) in columns.iter().enumerate() {
                match row.get_ref(index).map_err(|error| broken(map, error))? {
                    ValueRef::Blob(blob) if name.eq_ignore_ascii_case(&self.column) => {
                        let cause = "the geometry is damaged, or it has curves instead of straight \
                             segments";
                        geometry = wkb::geometry(blob).ok_or_else(|| map.error(cause))?;
                    }
                    _ if name.eq_ignore_ascii_case(&self.column) => {}
                    ValueRef::Null => properties.raw(name, "null"),
                    ValueRef::Integer(whole) if *is_truth => properties.raw(name, whole != 0),
                    ValueRef::Integer(whole) => properties.raw(name, whole),
                    ValueRef::Real(number) => properties.number(name, &format!("{number:?}")),
                    ValueRef::Text(text) => properties.text(name, &String::from_utf8_lossy(text)),
                    ValueRef::Blob(bytes) => {
                        properties.text(
                            name,
                            &bytes.iter().map(|it| format!("{it:02X}")).collect::<String>(),
                        );
                    }
                }
            }
            map.push(&properties, geometry)?;
        }
        Ok(())
    }
}
