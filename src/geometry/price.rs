//! The price of a link between two points, and the least price across a gap in space.

use super::Metric;
use super::metric::RADIUS;

/// The mean radius of the Earth, in kilometres.
pub const EARTH_RADIUS: f64 = 6371.0088;

/// Great-circle kilometres between longitudes and latitudes, or the straight line in the plane.
pub fn distance(geographic: bool, [x1, y1]: [f64; 2], [x2, y2]: [f64; 2]) -> f64 {
    if !geographic {
        return (x2 - x1).hypot(y2 - y1);
    }
    let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
    let parallels = y1.to_radians().cos() * y2.to_radians().cos();
    let angle = haversine(y2 - y1) + parallels * haversine(x2 - x1);
    2.0 * EARTH_RADIUS * angle.clamp(0.0, 1.0).sqrt().asin()
}

/// How a link is priced from the points at its ends.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Price {
    /// The [`distance`] between the first two coordinates, times a rate.
    Distance { geographic: bool, rate: f64 },
    /// A metric of TSPLIB.
    Tsplib(Metric),
}

impl Price {
    pub(super) fn between(self, a: [f64; 3], b: [f64; 3]) -> f64 {
        match self {
            Self::Distance { geographic, rate } => {
                distance(geographic, [a[0], a[1]], [b[0], b[1]]) * rate
            }
            Self::Tsplib(metric) => metric.distance(a, b),
        }
    }

    /// Where a point lies in the space that [`Self::at_least`] measures. None for an angle so large
    /// that its sine has lost its digits.
    pub(super) fn place(self, point: [f64; 3]) -> Option<[f64; 3]> {
        let [latitude, longitude] = match self {
            Self::Distance { geographic: true, .. } => [point[1], point[0]].map(f64::to_radians),
            Self::Tsplib(metric @ (Metric::Geo | Metric::Geom)) => metric.radians(point),
            // The first axis wraps around, so a gap along it proves nothing.
            Self::Tsplib(Metric::Xray(_)) => return Some([0.0, point[1], point[2]]),
            _ => return Some(point),
        };
        (latitude.abs().max(longitude.abs()) < 20.0).then(|| {
            [latitude.cos() * longitude.cos(), latitude.cos() * longitude.sin(), latitude.sin()]
        })
    }

    /// No link costs less whose ends' places differ by at least `gap` along each axis. That holds for
    /// the prices as they are computed, so the formulas' own rounding is taken off.
    pub(super) fn at_least(self, gap: [f64; 3]) -> f64 {
        let length = || gap.iter().map(|it| it * it).sum::<f64>().sqrt();
        let angle =
            |error: f64| (2.0 * (length() / 2.0).min(1.0).asin() * (1.0 - 1e-7) - error).max(0.0);
        match self {
            Self::Distance { geographic: true, rate } => EARTH_RADIUS * angle(1e-13) * rate,
            Self::Distance { rate, .. } => gap[0].hypot(gap[1]) * (1.0 - 2.0 * f64::EPSILON) * rate,
            Self::Tsplib(Metric::Geo) => (RADIUS * angle(1e-7) + 1.0).floor(),
            Self::Tsplib(Metric::Geom) => (1000.0 * RADIUS * angle(1e-13) + 1.0).floor(),
            Self::Tsplib(metric) => metric.distance([0.0; 3], gap),
        }
    }
}
