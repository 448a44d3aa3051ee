//! Where nodes lie, and how far apart.

use crate::network::NodeId;

/// The mean radius of the Earth, in kilometres.
pub(crate) const EARTH_RADIUS: f64 = 6371.0088;

/// The positions of a design's nodes. Some nodes may have none.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Coordinates {
    geographic: bool,
    points: Vec<Option<[f64; 2]>>,
}

impl Coordinates {
    pub(crate) fn new(geographic: bool, points: Vec<Option<[f64; 2]>>) -> Self {
        Self { geographic, points }
    }

    /// Whether positions are `[longitude, latitude]` in degrees, and not `[x, y]` in a plane.
    pub fn is_geographic(&self) -> bool {
        self.geographic
    }

    /// The position of a node.
    pub fn get(&self, node: NodeId) -> Option<[f64; 2]> {
        *self.points.get(node.index())?
    }

    /// Great-circle kilometres, or the straight line in the plane, if both nodes have a position.
    pub fn distance(&self, a: NodeId, b: NodeId) -> Option<f64> {
        // A fixed order makes the result the same in both directions, to the last bit.
        Some(distance(self.geographic, self.get(a.min(b))?, self.get(a.max(b))?))
    }

    /// The number of nodes that have a position.
    pub(crate) fn placed(&self) -> usize {
        self.points.iter().flatten().count()
    }
}

/// Great-circle kilometres between longitudes and latitudes, or the straight line in the plane.
pub(crate) fn distance(geographic: bool, [x1, y1]: [f64; 2], [x2, y2]: [f64; 2]) -> f64 {
    if !geographic {
        return (x2 - x1).hypot(y2 - y1);
    }
    let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
    let parallels = y1.to_radians().cos() * y2.to_radians().cos();
    let angle = haversine(y2 - y1) + parallels * haversine(x2 - x1);
    2.0 * EARTH_RADIUS * angle.clamp(0.0, 1.0).sqrt().asin()
}
