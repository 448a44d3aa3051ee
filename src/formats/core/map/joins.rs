//! An account of what was joined, and of what nearly was. A join that is not real promises
//! protection, and one that is missed calls for links that nobody needs.

use super::geography::{Geography, flat, raised};
use super::geometry::Position;
use super::nearby::{self, Foot, gap};
use crate::formats::core::error::{counted, quote};
use crate::network::NodeId;

/// Ends that are closer than a millimetre differ by rounding alone.
const TOUCHING: f64 = 1e-3;

/// How the lines of a map were joined. Distances are in metres, or in the unit of a plane.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Joins {
    pub snap: f64,
    /// The ends of lines that share their node with another end or with a point.
    pub ends: usize,
    /// The ends and points that were joined to a node at a distance, the widest first.
    pub gaps: Vec<Gap>,
    /// Where `--split` cut a line.
    pub splits: Vec<[f64; 2]>,
    /// The closest first.
    pub near_misses: Vec<NearMiss>,
    /// Whether the map was too dense to finish the search for near misses.
    pub is_incomplete: bool,
}

/// The way from a node to something that lies beside it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Gap {
    pub node: NodeId,
    pub to: [f64; 2],
    pub distance: f64,
}

/// A node that lies close to another node or to a line, and was not joined to it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct NearMiss {
    pub gap: Gap,
    /// The other node, or the two ends of the line.
    pub other: (NodeId, Option<NodeId>),
}

impl NearMiss {
    /// The options that would join it, where `snap` did not.
    pub fn remedy(&self, snap: f64) -> String {
        // Two significant digits, rounded up.
        let step = 10_f64.powf(self.gap.distance.max(TOUCHING).log10().floor() - 1.0);
        let enough = ((self.gap.distance / step).floor() + 1.0) * step;
        let enough: f64 = format!("{enough:.1e}").parse().unwrap_or(enough);
        match self.other {
            (_, None) => format!("--snap {enough}"),
            _ if self.gap.distance <= snap => "--split".to_owned(),
            _ => format!("--split --snap {enough}"),
        }
    }
}

impl Joins {
    pub(super) fn of(map: &Geography, snap: f64) -> Self {
        let places: Vec<Position> = map.positions.iter().flatten().copied().map(raised).collect();
        let (mut degrees, mut has_point) = (vec![0_u32; places.len()], vec![false; places.len()]);
        map.lines.iter().flat_map(|line| line.ends).for_each(|end| degrees[end.index()] += 1);
        map.points.iter().for_each(|point| has_point[point.node.index()] = true);
        let joined = degrees.iter().zip(has_point).filter(|&(&degree, point)| degree > 1 || point);
        let ends = joined.map(|(&degree, _)| degree as usize).sum();

        let tips = map
            .lines
            .iter()
            .flat_map(|line| line.ends.into_iter().zip(map.tips(line).into_iter().flatten()));
        let sites = map.points.iter().map(|point| (point.node, point.position)).chain(tips);
        let moved = sites.filter(|(node, at)| flat(*at) != flat(places[node.index()]));
        let measure = |(node, at): (NodeId, Position)| Gap {
            node,
            to: flat(at),
            distance: gap(map.embed(at), map.embed(places[node.index()])),
        };
        let mut gaps: Vec<Gap> = moved.map(measure).filter(|it| it.distance > TOUCHING).collect();
        gaps.sort_by(|a, b| b.distance.total_cmp(&a.distance));
        let (near_misses, is_incomplete) = near_misses(map, &places, &degrees, snap);
        let cut = map.lines.iter().filter(|line| line.is_cut);
        let splits = cut.filter_map(|line| Some(flat(map.tips(line)?[0]))).collect();
        Self { snap, ends, gaps, splits, near_misses, is_incomplete }
    }

    /// What the user must know. `name` gives the id of a node.
    pub fn warnings(&self, is_plane: bool, name: impl Fn(NodeId) -> String) -> Vec<String> {
        const NAMED: usize = 10;
        let name = |node| quote(&name(node));
        let length = |distance: f64| {
            let rounded: f64 = format!("{distance:.2e}").parse().unwrap_or(distance);
            format!(
                "{}{}",
                if distance < TOUCHING { 0.0 } else { rounded },
                if is_plane { "" } else { " m" }
            )
        };
        let mut warnings = Vec::new();
        if let Some(widest) = self.gaps.first() {
            warnings.push(format!(
                "--snap {} joined ends or points that do not touch ({} of them); the widest gap \
                 is {} at {}; check these joins, because a false one shows protection that does \
                 not exist",
                self.snap,
                self.gaps.len(),
                length(widest.distance),
                name(widest.node),
            ));
        }
        if !self.splits.is_empty() {
            warnings
                .push(format!("--split joined lines at {}", counted(self.splits.len(), "place")));
        }
        let describe = |miss: &NearMiss| {
            let other = match miss.other {
                (node, None) => name(node),
                (source, Some(target)) => format!("the line {} – {}", name(source), name(target)),
            };
            let (node, distance) = (name(miss.gap.node), length(miss.gap.distance));
            format!("{node} is {distance} from {other} ({})", miss.remedy(self.snap))
        };
        let named: Vec<String> = self.near_misses.iter().take(NAMED).map(describe).collect();
        match self.near_misses.len() {
            0 => {}
            1 => warnings.push(format!("1 near miss was not joined: {}", named[0])),
            count => warnings.push(format!(
                "{count} near misses were not joined{}: {}",
                if count > NAMED { ", and these are the closest" } else { "" },
                named.join("; ")
            )),
        }
        if self.is_incomplete {
            warnings.push(
                "the lines are so close together that some near misses may not have been found"
                    .to_owned(),
            );
        }
        warnings
    }
}

/// For each node, the closest line that it does not touch, if that is close enough to be meant.
fn near_misses(
    map: &Geography,
    places: &[Position],
    degrees: &[u32],
    snap: f64,
) -> (Vec<NearMiss>, bool) {
    /// A miss is near within this many times the snapping distance.
    const SNAPS: f64 = 10.0;
    /// For a loose end, it is also near within this part of a typical line, up to 5 km.
    const PART_OF_LINE: f64 = 0.05;
    let mut lengths: Vec<f64> = map.lines.iter().map(|line| line.length).collect();
    let Some(middle) = lengths.len().checked_sub(1).map(|last| last / 2) else {
        return Default::default();
    };
    let typical = *lengths.select_nth_unstable_by(middle, f64::total_cmp).1;
    let loose = PART_OF_LINE * if map.is_plane { typical } else { 1000.0 * typical.min(100.0) };
    let reach = |node: usize| (SNAPS * snap).max(if degrees[node] < 2 { loose } else { 0.0 });

    let pair = |a: NodeId, b: NodeId| (a.min(b), a.max(b));
    let mut linked: Vec<_> =
        map.lines.iter().map(|line| pair(line.ends[0], line.ends[1])).collect();
    linked.sort_unstable();
    let is_linked =
        |node: usize, end: NodeId| linked.binary_search(&pair(NodeId(node as u32), end)).is_ok();
    let wants = |node: usize, line: usize| !map.lines[line].ends.contains(&NodeId(node as u32));
    let mut closest: Vec<Option<Box<Foot>>> = vec![None; places.len()];
    let searched = nearby::feet(map, places, loose.max(SNAPS * snap), wants, |node, foot| {
        // The far end of a short spur is close to every line at its near end.
        let line = &map.lines[foot.line];
        let is_spur = |(end, tip): (NodeId, Position)| {
            is_linked(node, end)
                && gap(map.embed(tip), map.embed(places[node])) <= 2.0 * reach(node)
        };
        if foot.distance <= reach(node)
            && closest[node].as_ref().is_none_or(|best| foot.distance < best.distance)
            && !line.ends.into_iter().zip(map.tips(line).into_iter().flatten()).any(is_spur)
        {
            closest[node] = Some(Box::new(foot));
        }
    });

    let miss = |(node, foot): (u32, Box<Foot>)| {
        let (node, line) = (NodeId(node), &map.lines[foot.line]);
        let to_end = |(end, tip): (NodeId, Position)| {
            let distance = gap(map.embed(tip), map.embed(places[node.index()]));
            NearMiss { gap: Gap { node, to: flat(tip), distance }, other: (end, None) }
        };
        let ends = line.ends.into_iter().zip(map.tips(line).into_iter().flatten()).map(to_end);
        let nearer = ends.min_by(|a, b| a.gap.distance.total_cmp(&b.gap.distance));
        // An end that overshoots another one lies on its line, but is meant for its end.
        nearer.filter(|it| it.gap.distance <= (2.0 * foot.distance).max(SNAPS * snap)).unwrap_or(
            NearMiss {
                gap: Gap { node, to: flat(foot.position), distance: foot.distance },
                other: (line.ends[0], Some(line.ends[1])),
            },
        )
    };
    let found = (0..).zip(closest).filter_map(|(node, foot)| Some((node, foot?)));
    let mut misses: Vec<NearMiss> = found.map(miss).collect();
    misses.sort_by(|a, b| a.gap.distance.total_cmp(&b.gap.distance));
    let mut seen = std::collections::HashSet::new();
    misses.retain(|it| it.other.1.is_some() || seen.insert(pair(it.gap.node, it.other.0)));
    (misses, searched.is_err())
}
