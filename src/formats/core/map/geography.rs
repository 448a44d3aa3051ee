//! The lines and points of a map, and what became of them.

use std::ops::Range;

use super::geometry::Position;
use super::joins::Joins;
use crate::coordinates::{self, Coordinates, EARTH_RADIUS};
use crate::network::NodeId;

/// A line, or a piece of one. Each is a link record.
#[derive(Debug, Clone)]
pub(crate) struct Line {
    pub feature: u32,
    /// Its place in `Geography::vertices`. A link between named nodes need not have a route.
    pub span: Range<u32>,
    pub ends: [NodeId; 2],
    /// In km, or in the plane's unit.
    pub length: f64,
    /// The part of its feature's cost that it bears.
    pub share: f64,
    /// Whether it starts where `--split` cut a longer line, in this run or an earlier one.
    pub is_cut: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Point {
    pub feature: u32,
    pub position: Position,
    pub node: NodeId,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Geography {
    /// Whether positions are x and y in a plane, and not degrees.
    pub is_plane: bool,
    /// Whether the routes come from a table whose columns name the ends.
    pub is_of_table: bool,
    /// The record of each of the file's own links.
    pub records: Vec<u32>,
    pub vertices: Vec<Position>,
    /// One for each of the file's own link records.
    pub lines: Vec<Line>,
    pub points: Vec<Point>,
    /// The position of each node.
    pub positions: Vec<Option<[f64; 2]>>,
    /// What was joined, if geometry decided the ends.
    pub joins: Option<Joins>,
}

impl Geography {
    /// Adds one line that runs through `parts`. Its ends are still to be set.
    pub fn add_line<'p>(&mut self, feature: u32, parts: impl IntoIterator<Item = &'p [Position]>) {
        let (start, mut length) = (self.vertices.len() as u32, 0.0);
        for part in parts {
            length += self.length(part);
            self.vertices.extend(part);
        }
        let (span, ends) = (start..self.vertices.len() as u32, [NodeId(0); 2]);
        self.lines.push(Line { feature, span, ends, length, share: 1.0, is_cut: false });
    }

    pub fn route(&self, line: &Line) -> &[Position] {
        &self.vertices[line.span.start as usize..line.span.end as usize]
    }

    /// The first and the last position of a line.
    pub fn tips(&self, line: &Line) -> Option<[Position; 2]> {
        Some([*self.route(line).first()?, *self.route(line).last()?])
    }

    /// The length of a record's route, if it has one.
    pub fn length_of(&self, record: usize) -> Option<f64> {
        self.lines.get(record).filter(|line| !line.span.is_empty()).map(|line| line.length)
    }

    pub fn length(&self, route: &[Position]) -> f64 {
        let step =
            |pair: &[Position]| coordinates::distance(!self.is_plane, flat(pair[0]), flat(pair[1]));
        route.windows(2).map(step).sum()
    }

    /// Gives a node its position, unless it has one.
    pub fn place(&mut self, node: NodeId, position: Position) {
        self.positions.resize(self.positions.len().max(node.index() + 1), None);
        self.positions[node.index()].get_or_insert(flat(position));
    }

    /// Places the nodes that have no position at the ends of their routes. A route need not run
    /// from its source to its target, so an end goes to the node whose other routes come closer.
    pub fn place_ends(&mut self) {
        let mut tips: Vec<Vec<[Position; 2]>> = Vec::new();
        for line in &self.lines {
            for end in line.ends.iter().filter(|_| !line.span.is_empty()) {
                tips.resize(tips.len().max(end.index() + 1), Vec::new());
                if tips[end.index()].len() < 3 {
                    tips[end.index()].extend(self.tips(line));
                }
            }
        }
        for index in 0..self.lines.len() {
            let line = self.lines[index].clone();
            let Some([first, last]) = self.tips(&line) else { continue };
            let miss = |end: NodeId, at: Position| -> f64 {
                let gap = |tip: Position| self.length(&[tip, at]);
                tips[end.index()].iter().map(|&[a, b]| gap(a).min(gap(b))).sum()
            };
            let [source, target] = line.ends;
            let is_reversed =
                miss(source, last) + miss(target, first) < miss(source, first) + miss(target, last);
            self.place(source, if is_reversed { last } else { first });
            self.place(target, if is_reversed { first } else { last });
        }
    }

    /// Takes the nodes' positions out. `stated` serves for the nodes that the geometry lacks.
    pub fn coordinates(
        &mut self,
        nodes: usize,
        stated: Option<Coordinates>,
    ) -> Option<Coordinates> {
        let mut positions = std::mem::take(&mut self.positions);
        if positions.is_empty() {
            return stated;
        }
        positions.resize(nodes, None);
        if let Some(stated) = stated.filter(|it| it.is_geographic() != self.is_plane) {
            for (node, position) in (0..).zip(&mut positions) {
                *position = position.or_else(|| stated.get(NodeId(node)));
            }
        }
        Some(Coordinates::new(!self.is_plane, positions))
    }

    /// Why a position cannot be one of this map, if it cannot.
    pub fn check(&self, [x, y, _]: Position) -> Result<(), String> {
        let [wide, high] = if self.is_plane { [1e99; 2] } else { [360.0, 90.0] };
        match x.abs() <= wide && y.abs() <= high {
            true => Ok(()),
            false => Err(format!(
                "the position {x:?}, {y:?} is not a longitude and a latitude, and the file does \
                 not name its reference system"
            )),
        }
    }

    /// A position in space, in metres or in the plane's unit.
    pub fn embed(&self, [x, y, _]: Position) -> [f64; 3] {
        if self.is_plane {
            return [x, y, 0.0];
        }
        let ((sin_x, cos_x), (sin_y, cos_y)) = (x.to_radians().sin_cos(), y.to_radians().sin_cos());
        [cos_y * cos_x, cos_y * sin_x, sin_y].map(|it| it * 1000.0 * EARTH_RADIUS)
    }
}

pub(crate) fn flat([x, y, _]: Position) -> [f64; 2] {
    [x, y]
}

pub(crate) fn raised([x, y]: [f64; 2]) -> Position {
    [x, y, f64::NAN]
}
