//! The coordinates of nodes, as files spell them.

use super::number;
use crate::formats::core::bytes::text::is_one_of;
use crate::formats::core::error::{counted, quote};
use crate::formats::{Axes, Coordinates, Decimal, Input, ReadError, ReadOptions};

/// The names of the four axes: longitude, latitude, x and y.
pub(crate) const AXES: [&[&str]; 4] = [
    &["lon", "lng", "longitude", "long"],
    &["lat", "latitude"],
    &["x", "x_coord"],
    &["y", "y_coord"],
];

/// The largest longitude and latitude. Some files count longitudes from 0 to 360.
const DEGREES: [f64; 2] = [360.0, 90.0];

/// A coordinate such as `402,100`, which each decimal mark reads differently.
#[derive(Debug, Clone, Copy)]
struct Doubt {
    axis: usize,
    node: usize,
    /// The mark in the text. The axis holds the value under this mark.
    mark: Decimal,
    /// The value under the other mark.
    grouped: f64,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Positions {
    /// One for each of `AXES`; NaN where there is none.
    pub axes: [Vec<f64>; 4],
    /// The first bad value among longitudes and latitudes, and among x and y in degrees.
    faults: [Option<ReadError>; 2],
    doubts: Vec<Doubt>,
    /// For the point and for the comma: where the first doubt with that mark is, and its text.
    examples: [Option<String>; 2],
    /// Whether some x or y has proven the point, and the comma.
    proven: [bool; 2],
    /// Whether the table's dialect is one in which points may group thousands.
    pub doubts_points: bool,
}

/// What became of the positions.
#[derive(Debug, Clone, Default)]
pub(crate) struct Placement {
    pub coordinates: Option<Coordinates>,
    /// The decimal mark of x and y, if a value depended on it.
    pub decimal: Option<Decimal>,
    fault: Option<ReadError>,
    cautions: Vec<String>,
}

impl Placement {
    /// Call this before distances are used. Until then, what is wrong with them does not matter.
    pub fn check(&mut self, warnings: &mut Vec<String>) -> Result<(), ReadError> {
        warnings.append(&mut self.cautions);
        self.fault.clone().map_or(Ok(()), Err)
    }

    pub fn has_fault(&self) -> bool {
        self.fault.is_some()
    }
}

impl Positions {
    /// Sets one coordinate. `id` names the node for a message.
    pub fn set(
        &mut self,
        (node, axis): (usize, usize),
        text: &str,
        (input, at): (&Input<'_>, usize),
        id: impl FnOnce() -> String,
    ) {
        if is_one_of(text, &["nan", "na", "n/a", "none", "null"]) {
            return;
        }
        let is_angle = axis < 2 || input.options.coordinates == Some(Axes::Degrees);
        let (new, bound) = match is_angle {
            true => (angle(text, ["EW", "NS"][axis % 2]), DEGREES[axis % 2]),
            false => (self.planar((node, axis), text, (input, at)), 1e99),
        };
        if self.axes[axis].len() <= node {
            self.axes[axis].resize(node + 1, f64::NAN);
        }
        let value = &mut self.axes[axis][node];
        let problem = match new {
            None => "is not a number of degrees",
            Some(new) if new.abs() > bound => "is out of range",
            Some(new) if !value.is_nan() && *value != new => "differs from the one given earlier",
            Some(new) => return *value = new,
        };
        // A drawing's x and y are often not numbers, and must not hide a fault that matters.
        if is_angle && self.faults[axis / 2].is_none() {
            let (name, id) = (["longitude", "latitude"][axis % 2], quote(&id()));
            let error =
                input.error(at, format!("the {name} {} of node {id} {problem}", quote(text)));
            let remedy = [
                "correct the value, or choose another source of costs with --cost",
                "correct the value, or change --coordinates",
            ];
            self.faults[axis / 2] = Some(error.remedy(remedy[axis / 2]));
        }
    }

    fn planar(
        &mut self,
        (node, axis): (usize, usize),
        text: &str,
        (input, at): (&Input<'_>, usize),
    ) -> Option<f64> {
        match [Decimal::Point, Decimal::Comma].map(|mark| number::localized(text, mark)) {
            [Some(point), Some(comma)] if point != comma => {
                let (mark, value, grouped) = match point.abs() < comma.abs() {
                    true => (Decimal::Point, point, comma),
                    false => (Decimal::Comma, comma, point),
                };
                self.doubts.push(Doubt { axis, node, mark, grouped });
                self.examples[mark as usize].get_or_insert_with(|| {
                    format!("{}: the coordinate {}", input.place(at), quote(text))
                });
                Some(value)
            }
            [point, comma] => {
                self.proven[0] |= point.is_some() && comma.is_none();
                self.proven[1] |= comma.is_some() && point.is_none();
                point.or(comma)
            }
        }
    }

    /// Finds the decimal mark of x and y, and applies it. Without one, a lone mark is decimal.
    fn settle(&mut self, options: &ReadOptions, is_read_back: bool) -> Placement {
        let decimal = match self.proven {
            _ if self.doubts.is_empty() => None,
            _ if is_read_back => options.settled.coordinate_decimal,
            [true, false] => Some(Decimal::Point),
            [false, true] => Some(Decimal::Comma),
            _ => options.decimal,
        };
        for doubt in self.doubts.iter().filter(|it| decimal.is_some_and(|mark| mark != it.mark)) {
            self.axes[doubt.axis][doubt.node] = doubt.grouped;
        }
        let caution = |mark: Decimal| {
            let how = match decimal {
                Some(_) if decimal == options.decimal || decimal == Some(mark) => return None,
                Some(_) => "with a thousands separator",
                None if mark == Decimal::Point && !self.doubts_points => return None,
                None => "with a decimal mark, but that mark could be a thousands separator",
            };
            let example = self.examples[mark as usize].as_ref()?;
            Some(format!(
                "{example} was read {how}; if that is wrong, set the decimal mark with --decimal"
            ))
        };
        let cautions = [Decimal::Point, Decimal::Comma].into_iter().filter_map(caution).collect();
        Placement { decimal, cautions, ..Placement::default() }
    }

    /// Longitudes and latitudes if there are any, else x and y. `renumber` is applied to each axis.
    pub fn finish(
        mut self,
        options: &ReadOptions,
        is_read_back: bool,
        renumber: impl Fn(&mut Vec<f64>),
    ) -> Placement {
        let mut planar = self.settle(options, is_read_back);
        self.axes.iter_mut().for_each(renumber);
        let ([longitudes, latitudes, xs, ys], [fault, fault_of_xy]) = (self.axes, self.faults);
        let pair = |geographic, xs: &[f64], ys: &[f64]| {
            let point = |(&x, &y): (&f64, &f64)| (!x.is_nan() && !y.is_nan()).then_some([x, y]);
            let coordinates = Coordinates::new(geographic, xs.iter().zip(ys).map(point).collect());
            (coordinates.placed() > 0).then_some(coordinates)
        };
        if let coordinates @ Some(_) = pair(true, &longitudes, &latitudes) {
            let cautions = Vec::from_iter(at_zero(&longitudes, &latitudes));
            return Placement { coordinates, fault, cautions, ..Placement::default() };
        }
        let within = |values: &[f64], bound: f64| !values.iter().any(|it| it.abs() > bound);
        if options.coordinates.is_none()
            && within(&xs, DEGREES[0])
            && within(&ys, DEGREES[1])
            && xs.iter().chain(&ys).any(|it| it.fract().abs() > 0.0)
        {
            let caution = "x and y were read as positions in a plane, but could be longitude and \
                           latitude; give --coordinates degrees or --coordinates plane";
            planar.cautions.push(caution.to_owned());
        }
        let coordinates = pair(options.coordinates == Some(Axes::Degrees), &xs, &ys);
        Placement { coordinates, fault: fault.or(fault_of_xy), ..planar }
    }
}

/// Databases write 0 and 0 for a position that they do not know. That place is in the ocean, so it
/// gets a warning unless other nodes are near it.
fn at_zero(longitudes: &[f64], latitudes: &[f64]) -> Option<String> {
    const NEAR: f64 = 4.0;
    let offsets = || longitudes.iter().zip(latitudes).map(|(x, y)| x.hypot(*y));
    let count = offsets().filter(|&it| it == 0.0).count();
    (count > 0 && !offsets().any(|it| 0.0 < it && it < NEAR)).then(|| {
        format!(
            "distances were measured to latitude 0 and longitude 0 ({}), which often stands for an \
             unknown position; if so, correct it",
            counted(count, "node")
        )
    })
}

pub(crate) fn is_angle(text: &str) -> bool {
    ["EW", "NS"].iter().any(|hemispheres| angle(text, hemispheres).is_some())
}

/// Degrees, perhaps with minutes and seconds, and with a sign or one of the two `hemispheres`, of
/// which the second is negative: `-4.3`, `52.1N`, `W 4° 18' 30"`, `52:06:30`.
fn angle(text: &str, hemispheres: &str) -> Option<f64> {
    if let Some(degrees) = number::lenient(text) {
        return Some(degrees);
    }
    // In `52d06m30s` the last letter stands for seconds.
    let text = text.strip_suffix('s').filter(|it| it.contains('m')).unwrap_or(text);
    let lettered = hemispheres.chars().zip([1.0, -1.0]).find_map(|(letter, sign)| {
        let is_it = |it: char| it.eq_ignore_ascii_case(&letter);
        Some((sign, text.strip_suffix(is_it).or_else(|| text.strip_prefix(is_it))?))
    });
    let (sign, text) = lettered.unwrap_or_else(|| number::split_sign(text));
    let is_separator = |it: char| it.is_whitespace() || "°º˚'′’‘\"″”:dms".contains(it);
    let parts: Vec<&str> = text.split(is_separator).filter(|it| !it.is_empty()).take(4).collect();
    let mut degrees = 0.0;
    for (index, part) in parts.iter().enumerate() {
        let is_last = index + 1 == parts.len();
        let is_sound = |value: &f64| {
            part.starts_with(|it: char| it.is_ascii_digit())
                && (index == 0 || *value <= 60.0)
                && (is_last || value.fract() == 0.0)
        };
        degrees += number::lenient(part).filter(is_sound)? / [1.0, 60.0, 3600.0].get(index)?;
    }
    (!parts.is_empty()).then_some(sign * degrees)
}

#[cfg(test)]
mod tests {
    use super::angle;

    #[test]
    fn angles_have_hemispheres_minutes_and_seconds() {
        for text in ["52.51S", "s 52,51", "52°30'36\"S", "−52 30.6", "-52:30:36", "-52d30m36s"] {
            assert!((angle(text, "NS").unwrap() + 52.51).abs() < 1e-12, "{text}");
        }
        assert_eq!(angle("-0°30'", "NS"), Some(-0.5));
        for text in ["4.3E", "-52S", "52°61'", "52.5°30'", "1 2 3 4", "N", "52°-3'", "N52S"] {
            assert_eq!(angle(text, "NS"), None, "{text}");
        }
    }
}
