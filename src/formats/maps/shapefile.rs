//! Shapefiles, loose or in a zip archive.

use std::io::Cursor;

use shapefile::{Shape, ShapeReader};

use super::archive::{self, Archive};
use super::dbase::Table;
use super::{Holds, choose_layers};
use crate::formats::core::error::quote;
use crate::formats::core::map::features::Features;
use crate::formats::core::map::geometry::{Geometry, Position};
use crate::formats::core::map::json::Properties;
use crate::formats::core::map::projection::Projection;
use crate::formats::{Axes, Confidence, Format, Import, Original, ReadError};

const PARTS: [&str; 4] = ["dbf", "prj", "cpg", "shx"];

#[derive(Debug)]
pub(crate) struct Shapefile;

impl Format for Shapefile {
    fn name(&self) -> &str {
        "shapefile"
    }

    fn extensions(&self) -> &[&str] {
        &["shp"]
    }

    fn recognize_bytes(&self, bytes: &[u8]) -> Option<Confidence> {
        Some(if bytes.starts_with(&[0, 0, 0x27, 0x0A]) {
            Confidence::Certain
        } else {
            archive::recognize(bytes, "shp")
        })
    }

    fn is_imported(&self) -> bool {
        true
    }

    fn part_extensions(&self, extension: &str) -> &[&str] {
        if extension == "shp" { &PARTS } else { &[] }
    }

    fn import(&self, original: &Original<'_>) -> Result<Import, ReadError> {
        let mut map = Features::new(original, &Properties::default());
        if !original.bytes.starts_with(b"PK") {
            layer(
                original,
                "feature",
                original.bytes,
                PARTS.map(|it| original.part(it)),
                &mut map,
            )?;
            return map.finish();
        }
        let mut archive = Archive::open(original.bytes, original.input.options.limits)?;
        let names = archive.names("shp");
        let shapes =
            names.iter().map(|(index, _)| archive.read(*index)).collect::<Result<Vec<_>, _>>()?;
        let holds = |shapes: &Vec<u8>| match shapes.get(32).map(|kind| kind % 10) {
            Some(3) => Holds::Lines,
            Some(1 | 8) => Holds::Points,
            _ => Holds::Other,
        };
        let layers: Vec<_> = names
            .iter()
            .map(|(_, it)| it.rsplit('/').next().unwrap_or(it))
            .zip(shapes.iter().map(holds))
            .collect();
        for index in choose_layers(original, &layers, &mut map.warnings)? {
            let mut parts = [const { None }; 4];
            for (part, extension) in parts.iter_mut().zip(PARTS) {
                let found =
                    archive.names(extension).into_iter().find(|(_, name)| *name == names[index].1);
                *part = found.map(|(number, _)| archive.read(number)).transpose()?;
            }
            let unit = format!("layer {}, feature", quote(layers[index].0));
            layer(
                original,
                &unit,
                &shapes[index],
                parts.each_ref().map(Option::as_deref),
                &mut map,
            )?;
        }
        map.finish()
    }
}

fn layer(
    original: &Original<'_>,
    unit: &str,
    shapes: &[u8],
    [table, system, code_page, index]: [Option<&[u8]>; 4],
    map: &mut Features<'_>,
) -> Result<(), ReadError> {
    let options = original.input.options;
    let system = system.filter(|_| options.coordinates != Some(Axes::Plane));
    map.layer(
        unit,
        system.map(|it| Projection::defined(&String::from_utf8_lossy(it))).transpose()?.flatten(),
    );
    let whole = |cause: &str| {
        ReadError::new(cause).remedy("get a new copy of all the files of the Shapefile")
    };
    let table =
        table.ok_or_else(|| whole("the .dbf file, which has the attributes, is missing"))?;
    let label = options.encoding.as_deref().or(code_page.and_then(|it| str::from_utf8(it).ok()));
    let mut table =
        Table::open(table, label).ok_or_else(|| whole("the .dbf file is damaged or incomplete"))?;
    if table.is_guessed {
        map.warnings.push(
            "the .dbf file is not UTF-8, so it was read as Windows-1252; if names look wrong, \
             give --encoding"
                .to_owned(),
        );
    }
    let reader = match index {
        Some(index) => ShapeReader::with_shx(Cursor::new(shapes), Cursor::new(index)),
        None => ShapeReader::new(Cursor::new(shapes)),
    };
    for shape in reader.map_err(|_| whole("the .shp or .shx file is damaged"))?.iter_shapes() {
        let shape = shape.map_err(|error| {
            map.error(format!("the shape is damaged: {}", quote(&error.to_string())))
        })?;
        match table.next().ok_or_else(|| map.error("the .dbf file has no row for this shape"))? {
            Some(properties) => map.push(&properties, geometry(&shape))?,
            None => map.number += 1,
        }
    }
    table.next().map_or(Ok(()), |_| {
        Err(map.error("the .shp file has no shape for this row of the .dbf file"))
    })
}

fn geometry(shape: &Shape) -> Geometry {
    macro_rules! position {
        ($point:expr $(, $z:ident)?) => {{
            let position: Position = [$point.x, $point.y, [$($point.$z,)? f64::NAN][0]];
            position
        }};
    }
    macro_rules! lines {
        ($parts:expr $(, $z:ident)?) => {
            $parts.map(|part| part.iter().map(|it| position!(it $(, $z)?)).collect::<Vec<_>>())
        };
    }
    let parts: Vec<Geometry> = match shape {
        Shape::Point(it) => vec![Geometry::Point(position!(it))],
        Shape::PointM(it) => vec![Geometry::Point(position!(it))],
        Shape::PointZ(it) => vec![Geometry::Point(position!(it, z))],
        Shape::Multipoint(it) => {
            it.points().iter().map(|it| Geometry::Point(position!(it))).collect()
        }
        Shape::MultipointM(it) => {
            it.points().iter().map(|it| Geometry::Point(position!(it))).collect()
        }
        Shape::MultipointZ(it) => {
            it.points().iter().map(|it| Geometry::Point(position!(it, z))).collect()
        }
        Shape::Polyline(it) => lines!(it.parts().iter()).map(Geometry::Line).collect(),
        Shape::PolylineM(it) => lines!(it.parts().iter()).map(Geometry::Line).collect(),
        Shape::PolylineZ(it) => lines!(it.parts().iter(), z).map(Geometry::Line).collect(),
        // A layer of areas holds no network.
        _ => Vec::new(),
    };
    <[_; 1]>::try_from(parts).map_or_else(Geometry::Multi, |[single]| single)
}
