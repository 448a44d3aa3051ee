//! Where nodes lie, and how far apart.

pub(crate) use crate::geometry::{EARTH_RADIUS, distance};
use crate::geometry::{Price, Sites};
use crate::network::NodeId;

/// The positions of a network's nodes. Some nodes may have none.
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

    /// The first `nodes` nodes, with a link between any two at `rate` times their distance.
    pub(crate) fn sites(&self, nodes: usize, rate: f64) -> Option<Sites> {
        let points = self.points.get(..nodes)?.iter().map(|it| it.map(|[x, y]| [x, y, 0.0]));
        let price = Price::Distance { geographic: self.geographic, rate };
        Sites::new(price, points.collect::<Option<_>>()?)
    }

    /// The number of nodes that have a position.
    pub(crate) fn placed(&self) -> usize {
        self.points.iter().flatten().count()
    }
}
