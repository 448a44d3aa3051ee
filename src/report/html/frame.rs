//! The picture's own units, and paths in them.

use std::fmt::Write;

use super::layout::{Point, bounds};

/// The longer side of the picture, in units fine enough for whole numbers at any zoom.
pub const SIDE: f64 = 200_000.0;
/// The margin, as a share of the side. Labels need it.
const MARGIN: f64 = 0.05;

/// A point of the picture.
pub type Place = [i64; 2];

/// Fits points into the picture.
pub struct Frame {
    corner: Point,
    /// The length that [`SIDE`] stands for.
    pub extent: f64,
    /// The width and height, with the margins.
    pub size: Place,
}

impl Frame {
    pub fn around(points: impl Iterator<Item = Point>) -> Self {
        let (corner, size) = bounds(points);
        let extent = size[0].max(size[1]).max(f64::MIN_POSITIVE);
        let size = size.map(|length| ((length / extent + 2.0 * MARGIN) * SIDE) as i64);
        Self { corner, extent, size }
    }

    pub fn place(&self, point: Point) -> Place {
        [0, 1]
            .map(|axis| (((point[axis] - self.corner[axis]) / self.extent + MARGIN) * SIDE) as i64)
    }
}

/// Adds a line through `places` to an SVG path. A line of no length with round ends is a dot that
/// keeps its size at any zoom.
pub fn trace(path: &mut String, places: &[Place]) {
    let Some([x, y]) = places.first() else { return };
    write!(path, "M{x} {y}{}", if places.len() == 1 { "h0" } else { "" }).ok();
    for step in places.windows(2) {
        write!(path, "l{} {}", step[1][0] - step[0][0], step[1][1] - step[0][1]).ok();
    }
}
