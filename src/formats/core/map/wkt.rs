//! Geometry as well-known text (WKT), such as `LINESTRING (4.35 50.85, 4.4 51.22)`.

use std::fmt;

use super::geometry::{COLLECTION, Geometry, MAX_NESTING, Position, axes};
use crate::formats::core::read::number::Shortest;

/// Reads WKT, also with the `SRID=…;` that PostGIS puts before it.
pub(crate) fn parse(text: &str) -> Option<(Geometry, Option<&str>)> {
    let (code, rest) = match text.split_once(';') {
        Some((system, rest)) => (Some(system.trim().strip_prefix("SRID=")?), rest),
        None => (None, text),
    };
    let mut parser = Parser { rest, has_height: true };
    let geometry = parser.geometry(0)?;
    parser.rest.trim().is_empty().then_some((geometry, code))
}

struct Parser<'a> {
    rest: &'a str,
    /// Whether a third number is a height, and not a measure.
    has_height: bool,
}

impl Parser<'_> {
    fn take(&mut self, word: &str) -> bool {
        let rest = self.rest.trim_start();
        let is_there = rest.get(..word.len()).is_some_and(|it| it.eq_ignore_ascii_case(word));
        self.rest = if is_there { &rest[word.len()..] } else { rest };
        is_there
    }

    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let mut items = Vec::new();
        if self.take("EMPTY") {
            return Some(items);
        }
        while self.take(if items.is_empty() { "(" } else { "," }) {
            items.push(item(self)?);
        }
        (!items.is_empty() && self.take(")")).then_some(items)
    }

    fn position(&mut self) -> Option<Position> {
        let (numbers, rest) = self.rest.split_at(self.rest.find([',', ')'])?);
        self.rest = rest;
        let number = |word: &str| word.parse().ok().filter(|it: &f64| !it.is_infinite());
        match numbers.split_whitespace().take(5).map(number).collect::<Option<Vec<_>>>()?[..] {
            [x, y, z] | [x, y, z, _] if self.has_height => Some([x, y, z]),
            [x, y] | [x, y, _] => Some([x, y, f64::NAN]),
            _ => None,
        }
    }

    fn geometry(&mut self, depth: usize) -> Option<Geometry> {
        let is_multi = self.take("MULTI");
        let kind =
            ["Point", "LineString", "Polygon", COLLECTION].into_iter().find(|it| self.take(it))?;
        self.has_height = self.take("ZM") || self.take("Z") || !self.take("M");
        let single = |parser: &mut Self| match kind {
            // The points of a multi-point may lack their brackets.
            "Point" if is_multi && !parser.rest.trim_start().starts_with(['(', 'E']) => {
                parser.position().map(Geometry::Point)
            }
            "Point" => match parser.list(Self::position)?[..] {
                [] => Some(Geometry::default()),
                [position] => Some(Geometry::Point(position)),
                _ => None,
            },
            "LineString" => parser.list(Self::position).map(Geometry::Line),
            "Polygon" => parser.list(|ring| ring.list(Self::position)).map(Geometry::Polygon),
            _ if depth < MAX_NESTING => {
                parser.list(|it| it.geometry(depth + 1)).map(Geometry::multi)
            }
            _ => None,
        };
        if is_multi { self.list(single).map(Geometry::multi) } else { single(self) }
    }
}

/// Displays a geometry as WKT. One without any part is no text.
pub(crate) struct Wkt<'a>(pub &'a Geometry);

impl fmt::Display for Wkt<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.parts().is_empty() {
            return Ok(());
        }
        write!(out, "{} {}", self.0.kind().to_ascii_uppercase(), body(self.0))
    }
}

fn body(geometry: &Geometry) -> String {
    fn list<T>(items: &[T], item: impl Fn(&T) -> String) -> String {
        let items: Vec<String> = items.iter().map(item).collect();
        if items.is_empty() { "EMPTY".to_owned() } else { format!("({})", items.join(", ")) }
    }
    let position = |position: &Position| {
        axes(position).iter().map(|&it| Shortest(it).to_string()).collect::<Vec<_>>().join(" ")
    };
    match geometry {
        Geometry::Point(point) => list(&[*point], position),
        Geometry::Line(line) => list(line, position),
        Geometry::Polygon(rings) => list(rings, |ring| list(ring, position)),
        Geometry::Multi(parts) if geometry.kind() == COLLECTION => {
            list(parts, |it| Wkt(it).to_string())
        }
        Geometry::Multi(parts) => list(parts, body),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_gives_the_same_shape() {
        for (text, expected) in [
            ("linestring(1 2,3.5 -4e0)", "LINESTRING (1 2, 3.5 -4)"),
            ("SRID=4326;LINESTRING M (1 2 9, 3 4 9)", "LINESTRING (1 2, 3 4)"),
            (
                "MultiLineStringZM((1 2 3 9,4 5 6 9),EMPTY)",
                "MULTILINESTRING ((1 2 3, 4 5 6), EMPTY)",
            ),
            ("MULTIPOINT (1 2, (3 4))", "MULTIPOINT ((1 2), (3 4))"),
            (
                "GEOMETRYCOLLECTION (POINT (1 2), POLYGON ((1 2)))",
                "GEOMETRYCOLLECTION (POINT (1 2), POLYGON ((1 2)))",
            ),
            ("POINT EMPTY", ""),
        ] {
            assert_eq!(Wkt(&parse(text).unwrap().0).to_string(), expected);
        }
        let deep = "GEOMETRYCOLLECTION(".repeat(100_000);
        for text in ["", "POINT (1)", "POINT (1 2", "POINT (1 2, 3 4)", "LINESTRING (1 2) x", &deep]
        {
            assert!(parse(text).is_none(), "{text}");
        }
    }
}
