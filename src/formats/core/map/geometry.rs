//! The shape of a feature, and its spelling in GeoJSON.

use std::borrow::Cow;
use std::fmt::{self, Write};

use serde::Deserialize;
use serde::de::{self, Deserializer, SeqAccess, Visitor};

use super::json::without_place;
use crate::formats::core::error::quote;
use crate::formats::core::read::number::Shortest;

/// East, north and height. The height is NaN where there is none.
pub(crate) type Position = [f64; 3];

/// How deep collections of shapes may nest. Real files need two levels.
pub(crate) const MAX_NESTING: usize = 16;

#[derive(Debug, Clone)]
pub(crate) enum Geometry {
    Point(Position),
    Line(Vec<Position>),
    Polygon(Vec<Vec<Position>>),
    /// Any number of the others.
    Multi(Vec<Geometry>),
}

impl Default for Geometry {
    fn default() -> Self {
        Self::Multi(Vec::new())
    }
}

impl Geometry {
    /// Several shapes as one.
    pub fn multi(parts: impl IntoIterator<Item = Self>) -> Self {
        let flat = |part| if let Self::Multi(parts) = part { parts } else { vec![part] };
        Self::Multi(parts.into_iter().flat_map(flat).collect())
    }

    /// The single shapes that this one consists of.
    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Multi(parts) => parts,
            single => std::slice::from_ref(single),
        }
    }

    /// The parts that are lines with two ends.
    pub fn lines(&self) -> impl Iterator<Item = &[Position]> {
        self.parts().iter().filter_map(|part| match part {
            Self::Line(line) if line.len() > 1 => Some(&line[..]),
            _ => None,
        })
    }

    pub fn points(&self) -> impl Iterator<Item = Position> {
        self.parts().iter().filter_map(|it| if let Self::Point(at) = it { Some(*at) } else { None })
    }

    pub fn try_for_each<E>(
        &mut self,
        change: &mut impl FnMut(&mut Position) -> Result<(), E>,
    ) -> Result<(), E> {
        match self {
            Self::Point(position) => change(position),
            Self::Line(line) => line.iter_mut().try_for_each(change),
            Self::Polygon(rings) => rings.iter_mut().flatten().try_for_each(change),
            Self::Multi(parts) => parts.iter_mut().try_for_each(|part| part.try_for_each(change)),
        }
    }

    /// The name that GeoJSON and WKT give to this kind of shape.
    pub fn kind(&self) -> &'static str {
        let is_like = |a: &Self, b: &Self| std::mem::discriminant(a) == std::mem::discriminant(b);
        match self {
            Self::Point(_) => "Point",
            Self::Line(_) => "LineString",
            Self::Polygon(_) => "Polygon",
            Self::Multi(parts) => match parts.first() {
                _ if parts.iter().any(|part| !is_like(part, &parts[0])) => COLLECTION,
                Some(Self::Point(_)) => "MultiPoint",
                Some(Self::Line(_)) => "MultiLineString",
                Some(Self::Polygon(_)) => "MultiPolygon",
                _ => COLLECTION,
            },
        }
    }

    pub fn from_json(json: &str) -> Result<Self, String> {
        let object: Option<Object<'_>> = serde_json::from_str(json)
            .map_err(|error| format!("the geometry is damaged: {}", without_place(&error)))?;
        object.map_or(Ok(Self::default()), Object::geometry)
    }

    fn write_coordinates(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fn list<T>(
            items: &[T],
            out: &mut fmt::Formatter<'_>,
            write: impl Fn(&T, &mut fmt::Formatter<'_>) -> fmt::Result,
        ) -> fmt::Result {
            out.write_char('[')?;
            for (index, item) in items.iter().enumerate() {
                out.write_str(if index > 0 { "," } else { "" })?;
                write(item, out)?;
            }
            out.write_char(']')
        }
        let position = |position: &Position, out: &mut fmt::Formatter<'_>| {
            list(axes(position), out, |value, out| write!(out, "{}", Shortest(*value)))
        };
        match self {
            Self::Point(point) => position(point, out),
            Self::Line(line) => list(line, out, position),
            Self::Polygon(rings) => list(rings, out, |ring, out| list(ring, out, position)),
            Self::Multi(parts) if self.kind() == COLLECTION => list(parts, out, fmt::Display::fmt),
            Self::Multi(parts) => list(parts, out, Self::write_coordinates),
        }
    }
}

pub(crate) const COLLECTION: &str = "GeometryCollection";

/// The two or three values that a position has.
pub(crate) fn axes(position: &Position) -> &[f64] {
    &position[..2 + usize::from(position[2].is_finite())]
}

/// As GeoJSON.
impl fmt::Display for Geometry {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.parts().is_empty() {
            return out.write_str("null");
        }
        let member = if self.kind() == COLLECTION { "geometries" } else { "coordinates" };
        write!(out, r#"{{"type":"{}","{member}":"#, self.kind())?;
        self.write_coordinates(out)?;
        out.write_char('}')
    }
}

#[derive(Deserialize)]
#[serde(expecting = "a geometry")]
struct Object<'a> {
    #[serde(rename = "type", borrow)]
    kind: Cow<'a, str>,
    coordinates: Option<Nest>,
    #[serde(default)]
    geometries: Vec<Object<'a>>,
}

impl Object<'_> {
    fn geometry(self) -> Result<Geometry, String> {
        if self.kind == COLLECTION {
            let parts: Result<Vec<_>, _> =
                self.geometries.into_iter().map(Self::geometry).collect();
            return parts.map(Geometry::multi);
        }
        let single = |nest: Nest| match self.kind.trim_start_matches("Multi") {
            "Point" => nest.position().map(Geometry::Point),
            "LineString" => nest.list(Nest::position).map(Geometry::Line),
            "Polygon" => nest.list(|ring| ring.list(Nest::position)).map(Geometry::Polygon),
            _ => None,
        };
        let geometry = match self.coordinates {
            Some(Nest::List(items)) if items.is_empty() => Some(Geometry::default()),
            Some(nest) if self.kind.starts_with("Multi") => nest.list(single).map(Geometry::Multi),
            nest => nest.and_then(single),
        };
        let kind = || quote(&self.kind);
        geometry
            .ok_or_else(|| format!("the geometry does not have the coordinates of a {}", kind()))
    }
}

/// Coordinates, whose depth is known only once the `type` beside them has been read.
enum Nest {
    Number(f64),
    Position(Position),
    List(Vec<Nest>),
}

impl Nest {
    fn position(self) -> Option<Position> {
        if let Self::Position(position) = self { Some(position) } else { None }
    }

    fn list<T>(self, item: impl Fn(Self) -> Option<T>) -> Option<Vec<T>> {
        if let Self::List(items) = self { items.into_iter().map(item).collect() } else { None }
    }
}

impl<'de> Deserialize<'de> for Nest {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(NestVisitor)
    }
}

struct NestVisitor;

impl<'de> Visitor<'de> for NestVisitor {
    type Value = Nest;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a number or a list")
    }

    fn visit_f64<E>(self, value: f64) -> Result<Nest, E> {
        Ok(Nest::Number(value))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Nest, E> {
        Ok(Nest::Number(value as f64))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Nest, E> {
        Ok(Nest::Number(value as f64))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Nest, A::Error> {
        let first = items.next_element()?;
        if let Some(Nest::Number(x)) = first {
            let y = items
                .next_element()?
                .ok_or_else(|| de::Error::custom("a position has only one number"))?;
            let z = items.next_element::<Option<f64>>()?;
            while z.is_some() && items.next_element::<de::IgnoredAny>()?.is_some() {}
            return Ok(Nest::Position([x, y, z.flatten().unwrap_or(f64::NAN)]));
        }
        let mut list = Vec::from_iter(first);
        while !list.is_empty()
            && let Some(item) = items.next_element()?
        {
            list.push(item);
        }
        Ok(Nest::List(list))
    }
}
