//! The coastlines and borders under a map. They are Natural Earth's; `convert.py` describes the file.

use std::io::read_to_string;
use std::sync::LazyLock;

use flate2::read::GzDecoder;

use super::frame::{Frame, Place, SIDE, trace};
use super::layout::{Point, bounds};
use super::map::Globe;

/// On a map of fewer degrees than this, outlines that are a few km off would mislead.
const LEAST_DEGREES: f64 = 1.0;
/// How far the land reaches from the middle of the picture. A window shows more than the picture.
const REACH: Point = [2.0 * SIDE, 1.25 * SIDE];
/// The shortest step that is drawn, near the picture and further away.
const STEPS: [i64; 2] = [200, 800];

struct Outline {
    is_coast: bool,
    points: Vec<Point>,
    /// The south-west corner and the size.
    bounds: (Point, Point),
}

static OUTLINES: LazyLock<Vec<Outline>> = LazyLock::new(|| {
    let text = read_to_string(GzDecoder::new(&include_bytes!("outlines.txt.gz")[..]));
    text.unwrap_or_default().lines().map(outline).collect()
});

fn outline(line: &str) -> Outline {
    let steps: Vec<i32> = line.split(' ').filter_map(|word| word.parse().ok()).collect();
    let mut at = [0, 0];
    let walk = steps.chunks_exact(2).map(|step| {
        at = [at[0] + step[0], at[1] + step[1]];
        at.map(|hundredths| f64::from(hundredths) / 100.0)
    });
    let points: Vec<Point> = walk.collect();
    Outline { is_coast: line.starts_with("coast"), bounds: bounds(points.iter().copied()), points }
}

/// Three SVG paths.
pub struct Land {
    pub sea: String,
    pub coasts: String,
    pub borders: String,
}

impl Land {
    /// What lies in and around the picture, unless that is too small a piece of the globe.
    pub fn around(globe: Globe, frame: &Frame) -> Option<Self> {
        if frame.extent < LEAST_DEGREES {
            return None;
        }
        let place = |degrees: Point| frame.place(globe.flatten(degrees));
        let middle = frame.size.map(|length| length / 2);
        let (west, east) = (place([globe.seam, 90.0]), place([globe.seam + 360.0, -90.0]));
        let low = [0, 1].map(|axis| west[axis].max(middle[axis] - REACH[axis] as i64));
        let high = [0, 1].map(|axis| east[axis].min(middle[axis] + REACH[axis] as i64));
        let mut land = Self { sea: String::new(), coasts: String::new(), borders: String::new() };
        trace(&mut land.sea, &[low, [high[0], low[1]], high, [low[0], high[1]]]);

        for outline in OUTLINES.iter() {
            let ([x, y], [width, height]) = outline.bounds;
            for turn in [-720.0, -360.0, 0.0, 360.0, 720.0] {
                let (from, to) = (place([x + turn, y + height]), place([x + turn + width, y]));
                if (0..2).all(|axis| from[axis] < high[axis] && to[axis] > low[axis]) {
                    let places = outline.points.iter().map(|&[x, y]| place([x + turn, y]));
                    let kept = clip(places, [low, high], middle);
                    match (outline.is_coast, kept.len()) {
                        (true, 4..) => trace(&mut land.coasts, &kept),
                        (false, 2..) => trace(&mut land.borders, &kept),
                        _ => {}
                    }
                }
            }
        }
        Some(land)
    }
}

/// Moves what lies outside a box onto its edge, which keeps a ring closed, and skips short steps.
fn clip(places: impl Iterator<Item = Place>, [low, high]: [Place; 2], middle: Place) -> Vec<Place> {
    let mut kept: Vec<Place> = Vec::new();
    let mut places = places.peekable();
    while let Some(place) = places.next() {
        let place = [0, 1].map(|axis| place[axis].min(high[axis]).max(low[axis]));
        let away = |other: Place| (place[0] - other[0]).abs().max((place[1] - other[1]).abs());
        let step = STEPS[usize::from(away(middle) > SIDE as i64)];
        match &mut kept[..] {
            [.., a, b] if (0..2).any(|axis| a[axis] == b[axis] && b[axis] == place[axis]) => {
                *b = place;
            }
            [.., last] if away(*last) < step && places.peek().is_some() => {}
            _ => kept.push(place),
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    /// By the number of coasts that a line to the north crosses.
    fn is_land([x, y]: Point) -> bool {
        let coasts = OUTLINES.iter().filter(|it| it.is_coast).flat_map(|it| it.points.windows(2));
        let crossings = coasts.flat_map(|step| {
            let ([x1, y1], [x2, y2]) = (step[0], step[1]);
            let crosses =
                move |x: &f64| (x1 < *x) != (x2 < *x) && y1 + (x - x1) / (x2 - x1) * (y2 - y1) > y;
            [x - 360.0, x, x + 360.0].into_iter().filter(crosses)
        });
        crossings.count() % 2 == 1
    }

    #[test]
    fn known_places_are_on_land_or_at_sea() {
        let (paris, chukotka, antarctica) = ([2.35, 48.85], [-177.0, 67.0], [60.0, -80.0]);
        assert!([paris, chukotka, antarctica, [133.9, -23.7]].into_iter().all(is_land));
        let (north_sea, caspian, pacific) = ([3.0, 56.0], [51.0, 42.0], [179.9, 30.0]);
        assert!(![north_sea, caspian, pacific].into_iter().any(is_land));
    }
}
