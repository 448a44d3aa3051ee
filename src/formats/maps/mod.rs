//! The formats of maps that are imported as GeoJSON.

mod archive;

mod dbase;
mod geopackage;
mod kml;
mod shapefile;
mod wkb;

pub(super) use self::geopackage::GeoPackage;
pub(super) use self::kml::{Kml, Kmz};
pub(super) use self::shapefile::Shapefile;
use crate::formats::core::error::{list, quote};
use crate::formats::core::import::Role;
use crate::formats::{Original, ReadError};

/// What the features of a layer are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Holds {
    Lines,
    Points,
    Other,
}

/// The layers to read, by number: one of lines, and the one of points if there is only one of each.
fn choose_layers(
    original: &Original<'_>,
    layers: &[(&str, Holds)],
    warnings: &mut Vec<String>,
) -> Result<Vec<usize>, ReadError> {
    let holding = |what| Vec::from_iter((0..layers.len()).filter(|&it| layers[it].1 == what));
    let names =
        |chosen: &[usize]| list(chosen.iter().map(|&it| layers[it].0)).unwrap_or("none".to_owned());
    let (lines, mut points) = (holding(Holds::Lines), holding(Holds::Points));
    let is_alone = lines.len() == 1;
    let (kind, found) = match original.role == Role::Nodes || lines.is_empty() {
        true => ("points", std::mem::take(&mut points)),
        false => ("lines", lines),
    };
    let wanted = original.input.options.layer.as_ref().filter(|_| original.role != Role::Nodes);
    let named =
        wanted.and_then(|name| found.iter().find(|&&it| layers[it].0.eq_ignore_ascii_case(name)));
    let chosen = match (named, wanted, &found[..]) {
        (Some(&chosen), ..) | (None, None, &[chosen]) => chosen,
        (None, Some(name), _) => {
            let cause = format!(
                "there is no layer of {kind} named {} (the layers are {})",
                quote(name),
                names(&found)
            );
            return Err(ReadError::new(cause).remedy("give --layer with one of those"));
        }
        (.., []) => {
            return Err(ReadError::new(format!("there is no layer of {kind}"))
                .remedy("export the map again with such a layer"));
        }
        _ => {
            let cause = format!("there are several layers of {kind}: {}", names(&found));
            return Err(ReadError::new(cause)
                .remedy("give --layer with one of those, or export only that layer"));
        }
    };
    if original.companion.is_some() {
        points.clear();
    } else if points.len() > 1 || !is_alone && !points.is_empty() {
        warnings.push(format!(
            "it is not clear which layer of points belongs to the lines, so {} were not read; \
             export the right layer, and name that file with --nodes",
            names(&points)
        ));
        points.clear();
    }
    Ok([chosen].into_iter().chain(points).collect())
}
