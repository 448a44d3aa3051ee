//! The distance functions of TSPLIB (Reinelt, 1991).

/// The published optima depend on this radius, in kilometres.
pub(super) const RADIUS: f64 = 6378.388;

/// How the distance of two points is found. Every metric gives whole numbers.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Metric {
    Euclidean,
    /// Euclidean, rounded up.
    Ceiling,
    Manhattan,
    Maximum,
    /// The pseudo-Euclidean distance of `att48` and `att532`.
    Att,
    /// Kilometres between latitudes and longitudes that are written as degrees.minutes.
    Geo,
    /// Metres between latitudes and longitudes in decimal degrees, as in the World TSP.
    Geom,
    /// The time that a diffractometer takes, given the speeds of its three motors.
    Xray([f64; 3]),
}

impl Metric {
    /// The metric of an `EDGE_WEIGHT_TYPE`, and its number of coordinates.
    pub fn named(name: &str) -> Option<(Self, usize)> {
        Some(match name {
            "EUC_2D" => (Self::Euclidean, 2),
            "EUC_3D" => (Self::Euclidean, 3),
            "CEIL_2D" => (Self::Ceiling, 2),
            "MAN_2D" => (Self::Manhattan, 2),
            "MAN_3D" => (Self::Manhattan, 3),
            "MAX_2D" => (Self::Maximum, 2),
            "MAX_3D" => (Self::Maximum, 3),
            "ATT" => (Self::Att, 2),
            "GEO" => (Self::Geo, 2),
            "GEOM" => (Self::Geom, 2),
            "XRAY1" => (Self::Xray([1.0; 3]), 3),
            "XRAY2" => (Self::Xray([1.25, 1.5, 1.15]), 3),
            _ => return None,
        })
    }

    /// The latitude and longitude of a point in decimal degrees, if it lies on the Earth.
    pub fn degrees(self, point: [f64; 3]) -> Option<[f64; 2]> {
        match self {
            Self::Geo => Some([point[0], point[1]].map(|it| it.trunc() + 5.0 * it.fract() / 3.0)),
            Self::Geom => Some([point[0], point[1]]),
            _ => None,
        }
    }

    pub fn distance(self, a: [f64; 3], b: [f64; 3]) -> f64 {
        let nearest = |value: f64| (value + 0.5).floor();
        let [x, y, z] = [0, 1, 2].map(|axis| (a[axis] - b[axis]).abs());
        let squared = x * x + y * y + z * z;
        match self {
            Self::Euclidean => nearest(squared.sqrt()),
            Self::Ceiling => squared.sqrt().ceil(),
            Self::Manhattan => nearest(x + y + z),
            Self::Maximum => nearest(x.max(y).max(z)),
            Self::Att => (squared / 10.0).sqrt().ceil(),
            Self::Geo | Self::Geom => self.on_the_earth(a, b),
            Self::Xray([first, second, third]) => {
                let turn = x.min((x - 360.0).abs());
                nearest(100.0 * (turn / first).max(y / second).max(z / third))
            }
        }
    }

    /// The latitude and longitude of a point on the Earth.
    pub(super) fn radians(self, point: [f64; 3]) -> [f64; 2] {
        /// The published optima depend on this value of π.
        #[allow(clippy::approx_constant)]
        const SHORT_PI: f64 = 3.141592;
        let pi = if self == Self::Geo { SHORT_PI } else { std::f64::consts::PI };
        self.degrees(point).unwrap_or_default().map(|it| pi * it / 180.0)
    }

    fn on_the_earth(self, a: [f64; 3], b: [f64; 3]) -> f64 {
        let ([lat_a, lon_a], [lat_b, lon_b]) = (self.radians(a), self.radians(b));
        let (across, apart) = (lon_a - lon_b, lat_a - lat_b);
        if self == Self::Geo {
            let (q1, q2, q3) = (across.cos(), apart.cos(), (lat_a + lat_b).cos());
            let cosine = 0.5 * ((1.0 + q1) * q2 - (1.0 - q1) * q3);
            return (RADIUS * cosine.clamp(-1.0, 1.0).acos() + 1.0).floor();
        }
        let (sine, cosine) = ((across / 2.0).sin().powi(2), (across / 2.0).cos().powi(2));
        let north = (lat_a + lat_b).sin() * sine - apart.sin() * cosine;
        let ahead = apart.cos() * cosine - (lat_a + lat_b).cos() * sine;
        let angle = (lat_b.cos() * across.sin()).hypot(north).atan2(ahead);
        (1000.0 * RADIUS * angle + 1.0).floor()
    }
}
