//! What is drawn, and where: the nodes, the links with their shapes, and the land.

use rustc_hash::FxHashMap;

use super::frame::{Frame, Place};
use super::land::Land;
use super::layout::{self, Point};
use super::map::Map;
use crate::network::{Link, LinkId, NodeId};
use crate::report::{Answer, crosses};

/// Only the cheapest of more links than this are drawn, unless they are in service.
const MOST_UNSELECTED: usize = 60_000;
const MOST_NODES: usize = 200_000;
/// A route's points that are closer than this are drawn as one.
const SHORTEST_STEP: i64 = 30;

/// What a design does with a link. Later kinds are drawn over earlier ones.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Unused,
    /// A candidate, where there is no design.
    Proposed,
    /// One of the file's links, where there is no design.
    Offered,
    /// An audited link, in a file that marks none as built.
    Audited,
    Existing,
    Selected,
    New,
}

impl Kind {
    pub const ALL: [Self; 7] = [
        Self::Unused,
        Self::Proposed,
        Self::Offered,
        Self::Audited,
        Self::Existing,
        Self::Selected,
        Self::New,
    ];

    pub fn of(answer: &Answer, id: LinkId) -> Self {
        let is_new = answer.design.is_new(id);
        match answer.links_in_service().map(|links| links.copies(id)) {
            _ if answer.design.network().links()[id.index()].existing => Self::Existing,
            None if is_new => Self::Proposed,
            None => Self::Offered,
            Some(0) => Self::Unused,
            Some(_) if answer.selection().is_none() => Self::Audited,
            Some(_) if is_new => Self::New,
            Some(_) => Self::Selected,
        }
    }

    /// Its class in the style sheet, and its name on the page.
    pub fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Unused => ("unused", "Not used"),
            Self::Proposed => ("unused", "Proposed"),
            Self::Offered => ("existing", "Available"),
            Self::Audited => ("existing", "In service"),
            Self::Existing => ("existing", "Already built"),
            Self::Selected => ("selected", "To build"),
            Self::New => ("new", "To build, on a new route"),
        }
    }
}

/// A link that is drawn.
pub struct Line<'a> {
    pub id: LinkId,
    pub link: &'a Link,
    pub kind: Kind,
    /// The copies in service. Where there is no design, every link counts once.
    pub copies: u32,
    /// The parts of its shape; none if it is a straight line between its ends.
    pub parts: Vec<Vec<Place>>,
}

pub struct Scene<'a> {
    pub size: Place,
    pub nodes: Vec<Place>,
    pub lines: Vec<Line<'a>>,
    /// The number of links that are not drawn.
    pub left_out: usize,
    pub is_map: bool,
    /// The nodes of a map that have no coordinates.
    pub guessed: Vec<NodeId>,
    /// Where lines were joined across a gap, or split.
    pub joins: Vec<Place>,
    /// The gaps that were nearly closed.
    pub near_misses: Vec<[Place; 2]>,
    pub land: Option<Land>,
}

impl<'a> Scene<'a> {
    /// `None` where there is nothing to draw, or too much.
    pub fn of(answer: &'a Answer) -> Option<Self> {
        let (network, coordinates) = (answer.design.network(), answer.design.coordinates());
        if !(1..=MOST_NODES).contains(&network.node_count()) {
            return None;
        }
        let position = |node| coordinates?.get(node);
        let map = coordinates.and_then(|coordinates| Map::of(network, coordinates));
        let spread =
            || layout::spread(network, answer.links_in_service().unwrap_or(&Default::default()));
        let points = map.as_ref().map_or_else(spread, |map| map.points.clone());

        let (drawn, left_out) = drawn_links(answer);
        let route = |id: LinkId| {
            let link = &network.links()[id.index()];
            let straight = || Some(vec![position(link.source)?, position(link.target)?]);
            let parts = map.as_ref()?.line(&answer.design.route(id).or_else(straight)?);
            (parts.len() > 1 || parts[0].len() > 2).then_some(parts)
        };
        let routes: Vec<_> = drawn.iter().map(|&id| route(id).unwrap_or_default()).collect();
        let frame = Frame::around(points.iter().chain(routes.iter().flatten().flatten()).copied());
        let nodes: Vec<Place> = points.iter().map(|&point| frame.place(point)).collect();

        let mut parallels = FxHashMap::<_, u32>::default();
        let line = |(id, route): (LinkId, Vec<Vec<Point>>)| {
            let link = &network.links()[id.index()];
            let mut parts: Vec<_> = route.iter().map(|part| thinned(&frame, part)).collect();
            if parts.is_empty() {
                let ends = [link.source.min(link.target), link.source.max(link.target)];
                let rank = *parallels.entry(ends).and_modify(|rank| *rank += 1).or_default();
                parts.extend((rank > 0).then(|| bent(ends.map(|end| nodes[end.index()]), rank)));
            }
            let copies = answer.links_in_service().map_or(1, |links| links.copies(id));
            Line { id, link, kind: Kind::of(answer, id), copies, parts }
        };
        let lines = drawn.into_iter().zip(routes).map(line).collect();
        let (mut joins, mut near_misses) = (Vec::new(), Vec::new());
        if let Some((map, all)) = map.as_ref().zip(answer.design.joins()) {
            let place = |position| frame.place(map.point(position));
            let gaps = all.gaps.iter().map(|gap| gap.to);
            joins.extend(gaps.chain(all.splits.iter().copied()).map(place));
            let gaps = all.near_misses.iter().map(|miss| miss.gap);
            near_misses.extend(gaps.map(|gap| [nodes[gap.node.index()], place(gap.to)]));
        }
        let ids = (0..nodes.len() as u32).map(NodeId::new);
        Some(Self {
            size: frame.size,
            guessed: ids.filter(|&node| map.is_some() && position(node).is_none()).collect(),
            nodes,
            lines,
            left_out,
            joins,
            near_misses,
            is_map: map.is_some(),
            land: map.and_then(|map| Land::around(map.globe?, &frame)),
        })
    }
}

/// The links to draw, those in service first, and the number of the others.
fn drawn_links(answer: &Answer) -> (Vec<LinkId>, usize) {
    let links = answer.design.network().links();
    let matters = |&id: &LinkId| match answer.links_in_service() {
        Some(in_service) => in_service.copies(id) > 0,
        None => answer.weakest_cut().is_some_and(|cut| crosses(&links[id.index()], cut)),
    };
    let (mut drawn, mut others): (Vec<_>, Vec<_>) =
        (0..links.len() as u32).map(LinkId::new).partition(matters);
    let left_out = others.len().saturating_sub(MOST_UNSELECTED);
    if left_out > 0 {
        let by_cost =
            |a: &LinkId, b: &LinkId| links[a.index()].cost.total_cmp(&links[b.index()].cost);
        others.select_nth_unstable_by(MOST_UNSELECTED, by_cost);
        others.truncate(MOST_UNSELECTED);
    }
    drawn.extend(others);
    (drawn, left_out)
}

fn thinned(frame: &Frame, points: &[Point]) -> Vec<Place> {
    let mut places: Vec<Place> = points.iter().map(|&point| frame.place(point)).collect();
    let last = places.pop();
    places.dedup_by(|a, b| (a[0] - b[0]).abs().max((a[1] - b[1]).abs()) < SHORTEST_STEP);
    places.extend(last);
    places
}

/// A parabola. Parallel links bend to alternate sides, further with each `rank`.
fn bent([[x, y], [to_x, to_y]]: [Place; 2], rank: u32) -> Vec<Place> {
    const STEPS: i64 = 10;
    let bend = i64::from(rank.div_ceil(2).min(6)) * if rank.is_multiple_of(2) { 1 } else { -1 };
    let (dx, dy) = (to_x - x, to_y - y);
    let place = |step: i64| {
        let aside = |length: i64| length * bend * 2 * step * (STEPS - step) / (5 * STEPS * STEPS);
        [x + dx * step / STEPS - aside(dy), y + dy * step / STEPS + aside(dx)]
    };
    (0..=STEPS).map(place).collect()
}
