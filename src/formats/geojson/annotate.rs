//! Writes a map with one feature for each link and each point, so that a GIS can style them.

use super::read::is_marked;
use super::{ENDS, NAMED_ENDS, NODE, SHARE, SPLIT};
use crate::formats::core::map::features::{self, CLOSING, OPENING};
use crate::formats::core::map::geography::raised;
use crate::formats::core::map::geometry::Geometry;
use crate::formats::core::map::json::{Members, Properties};
use crate::formats::core::read::number::Shortest;
use crate::formats::core::write::marks;
use crate::formats::core::write::pass::{Fate, Pass};
use crate::formats::{Input, Marks, Output, ReadError};

pub(super) fn annotate(
    input: &Input<'_>,
    marks: Option<&Marks<'_>>,
    output: &mut Output<'_>,
) -> Result<(), ReadError> {
    let design = output.design;
    let Some(map) = &design.content.geography else { return Ok(()) };
    output.remove(0..input.text.len());
    let head = features::head(input.text);
    let head = Members::of(&head).unwrap_or_default();
    // Without the other lines, geometry could join and name the ends differently.
    let is_bare = |marks: &Marks<'_>| (0..map.lines.len()).all(|record| marks.copies(record) == 0);
    let names_ends = head.get(NAMED_ENDS) == Some("true")
        || marks.is_some_and(|it| !it.keeps(0) && (map.joins.is_some() || is_bare(it)));
    let mut members = without(&head, |name| name == NAMED_ENDS);
    if names_ends {
        members.raw(NAMED_ENDS, true);
    }
    marks
        .into_iter()
        .flat_map(Marks::values)
        .for_each(|(name, value)| members.number(name, &value));
    write!(output, "{{{}{OPENING}", members.0);

    let mut separator = "\n";
    let mut write =
        |feature: &str| write!(output, "{}{feature}", std::mem::replace(&mut separator, ",\n"));
    let (mut lines, mut points, mut pass) = (&map.lines[..], &map.points[..], Pass::new(marks));
    for (index, (_, text)) in (0..).zip(features::lines(input.text)) {
        let feature = Members::of(text).unwrap_or_default();
        let json = feature.get("properties").unwrap_or("null");
        let properties = Members::of(json).unwrap_or_default();
        let own = || {
            without(&properties, |name| {
                [SHARE, SPLIT, NODE].contains(&name) || ENDS.contains(&name)
            })
        };
        let count = lines.iter().take_while(|it| it.feature == index).count();
        let pieces = lines.split_off(..count).unwrap_or_default();
        let count = points.iter().take_while(|it| it.feature == index).count();
        let places = points.split_off(..count).unwrap_or_default();
        for line in pieces {
            let Fate::Kept(copies) = pass.record(false) else { continue };
            let mut properties = own();
            ENDS.iter()
                .zip(line.ends)
                .for_each(|(name, end)| properties.text(name, &design.node_id(end)));
            if line.share != 1.0 {
                properties.raw(SHARE, Shortest(line.share));
            }
            if line.is_cut {
                properties.raw(SPLIT, true);
            }
            copies.into_iter().for_each(|copies| select(&mut properties, copies));
            let piece = (pieces.len() > 1).then(|| Geometry::Line(map.route(line).to_vec()));
            write(&rewritten(&feature, &properties, piece));
        }
        for point in places {
            let mut properties = own();
            properties.text(NODE, &design.node_id(point.node));
            write(&rewritten(
                &feature,
                &properties,
                (places.len() > 1).then_some(Geometry::Point(point.position)),
            ));
        }
        if pieces.is_empty() && places.is_empty() && !is_marked(json, marks::NEW) {
            write(text);
        }
    }
    for (marks, link) in marks
        .into_iter()
        .flat_map(|it| it.proposals(it.lists_directions()).map(move |link| (it, link)))
    {
        let (mut properties, ids) = (Properties::default(), [&link.source, &link.target]);
        marks
            .cost_attribute()
            .into_iter()
            .for_each(|name| properties.raw(name, Shortest(link.price)));
        ENDS.iter().zip(ids).for_each(|(name, id)| properties.text(name, id));
        select(&mut properties, link.copies);
        properties.raw(marks::NEW, true);
        properties.raw(marks::PRICE, Shortest(link.price));
        let place =
            |id: &&_| design.coordinates()?.get(design.find_node(AsRef::as_ref(id))?).map(raised);
        write(&properties.feature(Geometry::Line(ids.iter().filter_map(place).collect())));
    }
    output.push(CLOSING);
    Ok(())
}

/// The members that are neither annotations nor `dropped`.
fn without(members: &Members<'_>, dropped: impl Fn(&str) -> bool) -> Properties {
    let mut kept = Properties::default();
    let own =
        members.0.iter().filter(|(name, _)| !marks::NAMES.contains(&&**name) && !dropped(name));
    own.for_each(|(name, value)| kept.raw(name, value));
    kept
}

fn select(properties: &mut Properties, copies: u32) {
    properties.raw(marks::SELECTED, copies > 0);
    properties.raw(marks::COPIES, copies);
}

/// `feature` with other properties, and with the geometry of one `piece` of it.
fn rewritten(feature: &Members<'_>, properties: &Properties, piece: Option<Geometry>) -> String {
    let mut members = Properties::default();
    for (name, value) in feature.0.iter().filter(|(name, _)| name != "properties") {
        match (&**name, &piece) {
            ("geometry", Some(piece)) => members.raw(name, piece),
            // A GIS needs ids to be distinct, so the pieces keep theirs under another name.
            ("id", Some(_)) => members.raw("kecss_part_of", value),
            _ => members.raw(name, value),
        }
    }
    members.raw("properties", format_args!("{{{}}}", properties.0));
    format!("{{{}}}", members.0)
}
