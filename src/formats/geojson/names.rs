//! Gives the nodes of a map their ids.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use indexmap::IndexMap;

use super::read::Feature;
use super::{ENDS, NODE};
use crate::formats::core::error::{list, quote};
use crate::formats::core::map::geography::Geography;
use crate::formats::core::map::geometry::Geometry;
use crate::formats::core::map::json::Members;
use crate::formats::{Draft, ReadError};
use crate::network::NodeId;

/// The attributes that name a point, best first.
const NAMES: [&str; 8] =
    ["name", "label", "site_name", "node_name", "id", "node_id", "site_id", "site"];

pub(super) fn name_of<'a>(feature: &Feature<'a>) -> Option<Cow<'a, str>> {
    let properties = feature.properties();
    NAMES.iter().find_map(|name| properties.text(name))
}

/// Declares the nodes that geometry made. Each has the name of its first named point, or else its
/// position. A name that is taken gets a number.
pub(super) fn declare_places(
    map: &Geography,
    features: &[Feature<'_>],
    draft: &mut Draft<'_>,
) -> Result<(), ReadError> {
    let (mut names, mut merged) = (HashMap::new(), Vec::new());
    for point in &map.points {
        let Some(name) = name_of(&features[point.feature as usize]) else { continue };
        let first = names.entry(point.node.index()).or_insert_with(|| name.clone());
        merged.extend((*first != name).then(|| format!("{name} with {first}")));
    }
    if let Some(merged) = list(merged) {
        draft.warn(format!(
            "some points with different names are within the --snap distance of each other, so \
             they were read as one node: {merged}"
        ));
    }
    let mut repeats: HashMap<String, usize> = HashMap::new();
    for (node, &[x, y]) in map.positions.iter().flatten().enumerate() {
        let name = match names.get(&node) {
            Some(name) => name.trim().to_owned(),
            None if map.is_plane => format!("({x} {y})"),
            None => {
                let side = |degrees: f64, [plus, minus]: [char; 2]| {
                    if degrees < 0.0 { minus } else { plus }
                };
                format!(
                    "{:.5}{} {:.5}{}",
                    y.abs(),
                    side(y, ['N', 'S']),
                    x.abs(),
                    side(x, ['E', 'W'])
                )
            }
        };
        let mut id = Cow::from(&name);
        while draft.nodes.ids.find(&id).is_some() {
            let count = repeats.entry(name.clone()).and_modify(|count| *count += 1).or_insert(2);
            id = format!("{name} ({count})").into();
        }
        draft.declare_node(&id, 0)?;
    }
    Ok(())
}

/// The attributes that name the ends of the links, unless geometry is to decide.
pub(super) fn end_names<'o>(
    features: &[Feature<'_>],
    is_declared: bool,
    draft: &mut Draft<'o>,
) -> Option<[&'o str; 2]> {
    const FIBRE_STANDARD: [&str; 2] = ["start", "end"];
    let options = draft.input.options;
    if let (Some(source), Some(target)) = (&options.source, &options.target) {
        return Some([source, target]);
    }
    let has_nodes = |feature: &&Feature<'_>| {
        let json = if feature.json.contains("\"start\"") { feature.json } else { "null" };
        let properties = Members::of(json).unwrap_or_default();
        let is_node = |end| {
            properties.get(end).is_some_and(|it| it.starts_with('{'))
                && end_of(&properties, end).is_some()
        };
        FIBRE_STANDARD.into_iter().all(is_node)
    };
    let lines = features.iter().filter(|feature| feature.has_lines && !feature.is_proposed);
    match (lines.clone().filter(has_nodes).count(), lines.count()) {
        _ if is_declared => Some(ENDS),
        (0, 0) => features.iter().any(|it| has_nodes(&it)).then_some(FIBRE_STANDARD),
        (0, _) => None,
        (named, all) if named == all => Some(FIBRE_STANDARD),
        (named, all) => {
            draft.warn(format!(
                "only {named} of the {all} lines have nodes as their `start` and `end`, so all \
                 lines were joined by their geometry"
            ));
            None
        }
    }
}

/// The id in the attribute `name`, and the node's own attributes if it is an object.
pub(super) fn end_of<'a>(
    properties: &Members<'a>,
    name: &str,
) -> Option<(Cow<'a, str>, Members<'a>)> {
    match properties.get(name).filter(|value| value.starts_with('{')) {
        Some(object) => {
            let node = Members::of(object).ok()?;
            Some((node.text("id")?, node))
        }
        None => Some((plain(properties.text(name)?), Members::default())),
    }
}

/// A layer may store the id 7 as the real number 7.0, and another as the integer.
fn plain(id: Cow<'_, str>) -> Cow<'_, str> {
    let whole = id.trim().split_once('.').filter(|(whole, zeros)| {
        whole.parse::<i64>().is_ok() && !zeros.is_empty() && zeros.bytes().all(|it| it == b'0')
    });
    whole.map_or(id.trim(), |(whole, _)| whole).to_owned().into()
}

/// Sets the ends of each line from its attributes `names`, and returns the node objects among them.
pub(super) fn connect<'a>(
    map: &mut Geography,
    features: &[Feature<'a>],
    names: [&str; 2],
    draft: &mut Draft<'_>,
) -> Result<Vec<(NodeId, Members<'a>, usize)>, ReadError> {
    let mut objects = Vec::new();
    for index in 0..map.lines.len() {
        let feature = &features[map.lines[index].feature as usize];
        let properties = feature.properties();
        for (end, name) in names.into_iter().enumerate() {
            let stated = if names == ENDS {
                properties.text(name).map(|id| (id, Members::default()))
            } else {
                end_of(&properties, name)
            };
            let Some((id, object)) = stated else {
                let known =
                    list(properties.0.iter().map(|(name, _)| name)).unwrap_or("none".to_owned());
                let cause = format!(
                    "the line names no node in {} (its attributes are {known})",
                    quote(name)
                );
                return Err(draft
                    .input
                    .error(feature.at, cause)
                    .remedy("fill in the node, or correct --source and --target"));
            };
            let count = draft.nodes.ids.len();
            let node = draft.node(&id, feature.at)?;
            map.lines[index].ends[end] = node;
            if node.index() == count && !object.0.is_empty() {
                objects.push((node, object, feature.at));
            }
        }
    }
    Ok(objects)
}

/// The position that a node object states.
pub(super) fn location(object: &Members<'_>) -> Option<[f64; 3]> {
    Geometry::from_json(object.get("location")?).ok()?.points().next()
}

/// Finds the node of each of `points`. The attribute that holds the most ids of nodes is theirs.
pub(super) fn match_points(
    points: &[&Feature<'_>],
    draft: &mut Draft<'_>,
) -> Result<Vec<NodeId>, ReadError> {
    let mut matches: IndexMap<Cow<'_, str>, HashSet<NodeId>> = IndexMap::new();
    for properties in points.iter().map(|point| point.properties()) {
        for (name, _) in &properties.0 {
            let node = end_of(&properties, name).and_then(|(id, _)| draft.nodes.ids.find(&id));
            matches.entry(name.clone()).or_default().extend(node);
        }
    }
    let is_name = |name: &str| NAMES.iter().any(|it| it.eq_ignore_ascii_case(name));
    let best = matches.iter().rev().max_by_key(|(name, nodes)| (nodes.len(), is_name(name)));
    let key = best.filter(|(_, nodes)| !nodes.is_empty()).map(|(name, _)| name);
    let is_written = points.iter().all(|point| point.properties().get(NODE).is_some());
    let declare = |point: &&Feature<'_>| {
        let id = match key {
            _ if is_written => point.properties().text(NODE),
            Some(key) => end_of(&point.properties(), key).map(|(id, _)| id),
            None => name_of(point),
        };
        let nameless = || {
            let error =
                draft.input.error(point.at, "the point has no name that the links could refer to");
            error.remedy("give the point a name, or remove it")
        };
        let id = id.ok_or_else(nameless)?;
        draft.declare_node(&id, point.at)
    };
    points.iter().map(declare).collect()
}
