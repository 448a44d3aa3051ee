//! Turns lines and points into a network. Ends and points that lie within the snapping distance of
//! each other, directly or through others, are one node. Lines that merely cross are never joined.
//!
//! It takes time O(n log n) for n vertices.

use indexmap::IndexMap;
use rstar::RTree;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::geography::{Geography, flat};
use super::geometry::Position;
use super::joins::Joins;
use super::nearby::{self, Foot, Place};
use crate::formats::ReadError;
use crate::network::NodeId;

/// Sets the ends of the lines, the nodes of the points, and the nodes' positions. Nodes are numbered
/// as they first occur, among the points and then the lines.
pub(crate) fn connect(map: &mut Geography, snap: f64, splits_lines: bool) -> Result<(), ReadError> {
    let sites = cluster(map, snap);
    if splits_lines {
        split(map, &sites, snap)?;
        // The new ends are joined like any others, so the output reads the same without `--split`.
        cluster(map, snap);
    }
    drop(sites);
    for lines in map.lines.chunk_by_mut(|a, b| a.feature == b.feature).filter(|it| it.len() > 1) {
        let (total, count) = (lines.iter().map(|line| line.length).sum::<f64>(), lines.len());
        for line in lines {
            line.share *= if total > 0.0 { line.length / total } else { 1.0 / count as f64 };
        }
    }
    map.joins = Some(Joins::of(map, snap));
    Ok(())
}

/// The distinct positions of ends and points, each with its node.
fn cluster(map: &mut Geography, snap: f64) -> Vec<(Position, NodeId)> {
    let tips = map.lines.iter().filter_map(|line| map.tips(line)).flatten();
    let mut sites: IndexMap<[u64; 2], Position, FxBuildHasher> = IndexMap::default();
    let site_of: Vec<u32> = (map.points.iter().map(|point| point.position).chain(tips))
        .map(|position| sites.insert_full(flat(position).map(f64::to_bits), position).0 as u32)
        .collect();
    let sites: Vec<Position> = sites.into_values().collect();

    // A site leaves the tree once it is reached, so that a crowd of them takes no quadratic time.
    let places = (0..).zip(&sites).map(|(id, &site)| Place::new(map.embed(site), id));
    let mut tree = RTree::bulk_load(places.collect());
    let (mut nodes, mut open) = (vec![None; sites.len()], Vec::new());
    map.positions.clear();
    for first in 0..sites.len() {
        if nodes[first].is_some() {
            continue;
        }
        let node = NodeId(map.positions.len() as u32);
        map.positions.push(Some(flat(sites[first])));
        nodes[first] = Some(node);
        let at = map.embed(sites[first]);
        // Most sites are alone, and looking is quicker than removing.
        open.extend(tree.locate_within_distance(at, snap * snap).nth(1).map(|_| at));
        while let Some(at) = open.pop() {
            for place in tree.drain_within_distance(at, snap * snap) {
                nodes[place.data as usize] = Some(node);
                open.push(*place.geom());
            }
        }
    }
    let nodes: Vec<NodeId> = nodes.into_iter().flatten().collect();
    let ends = map.lines.iter_mut().flat_map(|line| &mut line.ends);
    for (node, site) in map.points.iter_mut().map(|it| &mut it.node).chain(ends).zip(site_of) {
        *node = nodes[site as usize];
    }
    sites.into_iter().zip(nodes).collect()
}

/// Cuts each line where it comes closest to each node within `snap`.
fn split(map: &mut Geography, sites: &[(Position, NodeId)], snap: f64) -> Result<(), ReadError> {
    let places: Vec<Position> = sites.iter().map(|(position, _)| *position).collect();
    let mut closest: FxHashMap<(usize, NodeId), Foot> = FxHashMap::default();
    let wants = |site: usize, line: usize| !map.lines[line].ends.contains(&sites[site].1);
    nearby::feet(map, &places, snap, wants, |site, foot| {
        let best = closest.entry((foot.line, sites[site].1)).or_insert(foot);
        *best = if foot.distance < best.distance { foot } else { *best };
    })
    .map_err(|_| {
        ReadError::new(
            "--split cannot be used, because too many ends are within the --snap distance of \
             other lines",
        )
        .remedy("give a smaller --snap")
    })?;
    let mut feet: Vec<Foot> = closest.into_values().collect();
    let key = |foot: &Foot| {
        (foot.line, foot.segment, foot.along.to_bits(), foot.position.map(f64::to_bits))
    };
    feet.sort_unstable_by_key(key);

    let (lines, vertices) = (std::mem::take(&mut map.lines), std::mem::take(&mut map.vertices));
    let mut feet = feet.iter().peekable();
    for (index, line) in lines.iter().enumerate() {
        let route = &vertices[line.span.start as usize..line.span.end as usize];
        let (first, mut piece, mut next) = (map.lines.len(), vec![route[0]], 1);
        while let Some(foot) = feet.next_if(|foot| foot.line == index) {
            piece.extend(route.get(next..=foot.segment).unwrap_or_default());
            next = next.max(foot.segment + 1 + usize::from(foot.along == 1.0));
            if piece.last().copied().map(flat) != Some(flat(foot.position)) {
                piece.push(foot.position);
            }
            if piece.len() > 1 && next < route.len() {
                map.add_line(line.feature, [&piece[..]]);
                piece = vec![foot.position];
            }
        }
        piece.extend(&route[next..]);
        map.add_line(line.feature, [&piece[..]]);
        for (number, piece) in map.lines[first..].iter_mut().enumerate() {
            (piece.share, piece.is_cut) = (line.share, line.is_cut || number > 0);
        }
    }
    Ok(())
}
