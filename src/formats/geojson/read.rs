//! Reads an imported map: first its geometry, which makes the nodes, and then its attributes.

use std::borrow::Cow;

use super::{ENDS, NAMED_ENDS, NODE, PLANE, SHARE, SPLIT, names};
use crate::formats::core::error::{counted, quote};
use crate::formats::core::map::features;
use crate::formats::core::map::geography::{Geography, Point};
use crate::formats::core::map::geometry::{Geometry, Position};
use crate::formats::core::map::json::{self, Members};
use crate::formats::core::map::topology;
use crate::formats::core::read::number;
use crate::formats::core::read::table::ValueKind;
use crate::formats::core::write::marks;
use crate::formats::{Axes, Decimal, Direction, Draft, Input, NodeAttribute, ReadError};
use crate::network::NodeId;

const DEFAULT_SNAP: f64 = 1.0;

pub(super) struct Feature<'a> {
    pub at: usize,
    /// The text of its properties, which is known to be an object or `null`.
    pub json: &'a str,
    pub has_lines: bool,
    pub is_proposed: bool,
    /// Where a proposed line starts and ends.
    tips: Vec<Position>,
}

impl<'a> Feature<'a> {
    pub fn properties(&self) -> Members<'a> {
        Members::of(self.json).unwrap_or_default()
    }
}

/// Whether an earlier run set `mark` on the feature with these properties.
pub(super) fn is_marked(json: &str, mark: &str) -> bool {
    let value = || number::boolean(&Members::of(json).ok()?.text(mark)?);
    json.contains(mark) && value() == Some(true)
}

pub(super) fn read(input: &Input<'_>, draft: &mut Draft<'_>) -> Result<(), ReadError> {
    let options = input.options;
    draft.expect_table(Some(Decimal::Point));
    // A length that a GIS once measured is no better than the line itself.
    draft.prefers_measures = false;
    let head = features::head(input.text);
    let head = Members::of(&head).unwrap_or_default();
    for (name, _) in &head.0 {
        let Some(value) = head.text(name) else { continue };
        if name == "k" {
            draft.set_k(&value, 0);
        }
        draft.state(name, &value, 0)?;
    }
    let is_plane = options.coordinates == Some(Axes::Plane) || head.get(PLANE) == Some("true");
    let (features, mut map) = survey(input, is_plane)?;

    let end_names = names::end_names(&features, head.get(NAMED_ENDS) == Some("true"), draft);
    let used = match end_names {
        Some(end_names) => by_names(&mut map, &features, end_names, draft)?,
        None => {
            topology::connect(&mut map, options.snap.unwrap_or(DEFAULT_SNAP), options.split)?;
            names::declare_places(&map, &features, draft)?;
            Vec::new()
        }
    };
    for point in &map.points {
        let feature = &features[point.feature as usize];
        set_node(point.node, &feature.properties(), feature.at, draft);
    }
    warn_of_unused(&map, &features, used, draft);
    if map.lines.is_empty()
        && options.candidates.is_none()
        && draft.stated.is_none()
        && end_names != Some(ENDS)
    {
        let remedy = "use this file as the --nodes of a map that has lines, or propose links with \
                      --candidates";
        return Err(ReadError::new("the map has no lines").remedy(remedy));
    }
    for line in &map.lines {
        let feature = &features[line.feature as usize];
        link(line.ends, feature, end_names.unwrap_or(ENDS), draft)?;
    }
    for feature in features.iter().filter(|it| it.is_proposed) {
        if draft.wants_proposed_link() {
            let properties = feature.properties();
            let [source, target] =
                ENDS.map(|end| draft.node(&properties.text(end).unwrap_or_default(), feature.at));
            let ends = [source?, target?];
            // In a file of selected links, only this line may still show where its nodes were.
            for (end, &tip) in ends.into_iter().zip(&feature.tips).filter(|_| end_names.is_some()) {
                map.positions.get_mut(end.index()).map(Option::take);
                map.place(end, tip);
            }
            link(ends, feature, ENDS, draft)?;
        }
    }
    let name = |node| draft.nodes.ids.get(node).into_owned();
    let warnings =
        map.joins.iter().flat_map(|joins| joins.warnings(is_plane, name)).collect::<Vec<_>>();
    draft.warnings.extend(warnings);
    warn_of_twins(&map, &features, draft);
    draft.geography = Some(map);
    Ok(())
}

/// Reads the points of a map as the nodes of a network in another format.
pub(super) fn read_nodes(input: &Input<'_>, draft: &mut Draft<'_>) -> Result<(), ReadError> {
    let is_plane = input.options.coordinates == Some(Axes::Plane);
    let (features, map) = survey(input, is_plane)?;
    let points: Vec<_> = map.points.iter().map(|point| &features[point.feature as usize]).collect();
    let axes = match is_plane {
        true => [NodeAttribute::X, NodeAttribute::Y],
        false => [NodeAttribute::LONGITUDE, NodeAttribute::LATITUDE],
    };
    for ((node, feature), point) in
        names::match_points(&points, draft)?.into_iter().zip(points).zip(&map.points)
    {
        set_node(node, &feature.properties(), feature.at, draft);
        for (axis, value) in axes.into_iter().zip(point.position) {
            draft.set_node(node, axis, &format!("{value:e}"), feature.at);
        }
    }
    Ok(())
}

/// The features, and their geometry with a line for each part.
fn survey<'a>(
    input: &Input<'a>,
    is_plane: bool,
) -> Result<(Vec<Feature<'a>>, Geography), ReadError> {
    let (mut features, mut map) = (Vec::new(), Geography { is_plane, ..Geography::default() });
    for (index, (at, line)) in (0..).zip(features::lines(input.text)) {
        let damaged =
            |cause| input.error(at, cause).remedy("correct the feature, or export the map again");
        let members = Members::of(line).map_err(damaged)?;
        let json = members.get("properties").filter(|&it| it != "[]").unwrap_or("null");
        if !json.starts_with(['{', 'n']) || json.contains("\\u") && Members::of(json).is_err() {
            return Err(damaged(
                "the feature's `properties` are not a valid JSON object".to_owned(),
            ));
        }
        let mut geometry =
            Geometry::from_json(members.get("geometry").unwrap_or("null")).map_err(damaged)?;
        geometry.try_for_each(&mut |position| map.check(*position)).map_err(|cause| {
            let remedy = "export the layer with its reference system, or give --coordinates plane";
            input.error(at, cause).remedy(remedy)
        })?;
        let has_lines = geometry.lines().next().is_some();
        let is_proposed = is_marked(json, marks::NEW);
        let tips = geometry.lines().filter(|_| is_proposed).flatten().copied().collect();
        let feature = Feature { at, json, has_lines, is_proposed, tips };
        if !feature.is_proposed {
            let first = map.lines.len();
            geometry.lines().for_each(|line| map.add_line(index, [line]));
            let share = share(&feature).map_err(damaged)?;
            map.lines[first..].iter_mut().for_each(|line| line.share = share);
            map.lines.get_mut(first).into_iter().for_each(|it| it.is_cut = is_marked(json, SPLIT));
            // A point beside a line in one feature only places its label.
            let points = geometry.points().filter(|_| !has_lines);
            map.points.extend(points.map(|position| Point {
                feature: index,
                position,
                node: NodeId(0),
            }));
            input
                .options
                .limits
                .check_links(map.lines.len() as u64)
                .map_err(|it| input.locate(at, it))?;
        }
        features.push(feature);
    }
    Ok((features, map))
}

fn share(feature: &Feature<'_>) -> Result<f64, String> {
    let stated = feature.json.contains(SHARE).then(|| feature.properties().text(SHARE)).flatten();
    stated.map_or(Ok(1.0), |text| {
        let share = number::plain(&text).filter(|share| (0.0..=1.0).contains(share));
        share.ok_or_else(|| format!("{SHARE} is {}, but it must be from 0 to 1", quote(&text)))
    })
}

/// Makes each feature one link between the nodes that it names. Returns the features that are nodes
/// without a position.
fn by_names(
    map: &mut Geography,
    features: &[Feature<'_>],
    end_names: [&str; 2],
    draft: &mut Draft<'_>,
) -> Result<Vec<u32>, ReadError> {
    let (mut parts, mut unplaced) =
        (std::mem::take(&mut map.lines).into_iter().peekable(), Vec::new());
    for (index, feature) in (0..).zip(features).filter(|(_, it)| !it.is_proposed) {
        match parts.next_if(|part| part.feature == index) {
            Some(mut line) => {
                while let Some(part) = parts.next_if(|part| part.feature == index) {
                    (line.span.end, line.length) = (part.span.end, line.length + part.length);
                }
                map.lines.push(line);
            }
            None if map.points.binary_search_by_key(&index, |it| it.feature).is_ok() => {}
            None if end_names.iter().any(|end| feature.properties().text(end).is_some()) => {
                map.add_line(index, []);
            }
            None => unplaced.extend(feature.properties().text(NODE).map(|_| index)),
        }
    }
    let objects = names::connect(map, features, end_names, draft)?;
    let indices = map.points.iter().map(|point| point.feature).chain(unplaced.iter().copied());
    let points: Vec<_> = indices.map(|index| &features[index as usize]).collect();
    for (index, node) in names::match_points(&points, draft)?.into_iter().enumerate() {
        match map.points.get_mut(index) {
            Some(point) => {
                point.node = node;
                let position = point.position;
                map.place(node, position);
            }
            None => set_node(node, &points[index].properties(), points[index].at, draft),
        }
    }
    for (node, object, at) in objects {
        if map.positions.get(node.index()).is_none_or(Option::is_none) {
            let id = draft.nodes.ids.get(node).into_owned();
            draft.declare_node(&id, at)?;
        }
        set_node(node, &object, at, draft);
        let position = names::location(&object).filter(|it| map.check(*it).is_ok());
        position.into_iter().for_each(|position| map.place(node, position));
    }
    map.place_ends();
    Ok(unplaced)
}

fn set_node(node: NodeId, properties: &Members<'_>, at: usize, draft: &mut Draft<'_>) {
    for (name, value) in properties.0.iter().filter(|(name, _)| name != NODE) {
        let Some((text, kind)) = json::value(value) else { continue };
        let mut attribute = draft.node_attribute(name);
        // The geometry says where a point is, whatever its attributes say.
        attribute.meaning = attribute.meaning.filter(|_| !attribute.is_coordinate());
        draft.type_node_attribute(attribute, kind);
        draft.set_node(node, attribute, &text, at);
    }
}

fn link(
    ends: [NodeId; 2],
    feature: &Feature<'_>,
    end_names: [&str; 2],
    draft: &mut Draft<'_>,
) -> Result<(), ReadError> {
    let direction = if feature.is_proposed { Direction::Proposed } else { Direction::Unstated };
    let record = draft.link(ends, direction, feature.at)?;
    let has_comma = draft.input.options.decimal == Some(Decimal::Comma);
    for (name, value) in feature.properties().0 {
        let is_own = ![SHARE, SPLIT, NODE].contains(&&*name) && !ENDS.contains(&&*name);
        let Some((mut text, kind)) = json::value(value).filter(|_| is_own) else { continue };
        if end_names.contains(&&*name) && value.starts_with('{') {
            continue;
        }
        let attribute = draft.attribute(&name);
        // A JSON number has a point, whatever mark the numbers in strings have.
        if has_comma && kind == ValueKind::Number && !name.starts_with("kecss_") {
            text = Cow::Owned(text.replace('.', ","));
        }
        draft.attributes.declare(attribute, kind);
        draft.set(record, attribute, &text, feature.at);
    }
    Ok(())
}

fn warn_of_unused(
    map: &Geography,
    features: &[Feature<'_>],
    nodes: Vec<u32>,
    draft: &mut Draft<'_>,
) {
    let mut is_used: Vec<bool> = features.iter().map(|it| it.is_proposed).collect();
    let used = map.lines.iter().map(|it| it.feature).chain(map.points.iter().map(|it| it.feature));
    used.chain(nodes).for_each(|feature| is_used[feature as usize] = true);
    let mut unused = features.iter().zip(is_used).filter(|(_, is_used)| !is_used);
    if let Some((first, _)) = unused.next() {
        let (count, first) =
            (counted(1 + unused.count(), "feature"), draft.input.position(first.at));
        draft.warn(format!("skipped {count} without a line or a point; the first is {first}"));
    }
}

/// A line that was drawn twice would protect itself, and one that is shorter than `--snap` is lost.
fn warn_of_twins(map: &Geography, features: &[Feature<'_>], draft: &mut Draft<'_>) {
    /// How much longer a line may be when it is drawn again with other vertices.
    const REDRAWN: f64 = 1e-3;
    let lines = || map.lines.iter().filter(|line| !line.span.is_empty());
    let mut sorted: Vec<_> = lines().filter(|line| line.ends[0] != line.ends[1]).collect();
    sorted.sort_unstable_by_key(|line| (line.ends, line.length.to_bits(), line.feature));
    let twins = sorted.windows(2).filter(|pair| {
        pair[0].ends == pair[1].ends && pair[1].length <= pair[0].length * (1.0 + REDRAWN)
    });
    let loops = lines().filter(|line| line.ends[0] == line.ends[1]).map(|line| line.feature);
    for (found, what) in [
        (
            Vec::from_iter(twins.map(|pair| pair[0].feature.max(pair[1].feature))),
            "with the same ends and length as another line; such a line is read as a separate \
             link, so it counts as protection",
        ),
        (Vec::from_iter(loops), "with both ends at the same node; such a line is never selected"),
    ] {
        if let Some(&first) = found.iter().min() {
            let (count, first) =
                (counted(found.len(), "line"), draft.input.position(features[first as usize].at));
            draft.warn(format!("the map has {count} {what}; the first is {first}"));
        }
    }
}
