//! What the routes of links change in a reading: the positions of nodes, and costs.

use super::assemble::NO_LINK;
use super::attributes::Role;
use super::cost::{self, Costs, Origin};
use super::positions::Placement;
use crate::formats::core::map::geography::Geography;
use crate::formats::{Coordinates, Cost, Draft, ReadError};

/// The costs of the records. A distance runs along its route, and the pieces of a feature share the
/// feature's cost. A table's routes change no cost that it has without them.
pub(crate) fn costs(draft: &mut Draft<'_>, placement: &mut Placement) -> Result<Costs, ReadError> {
    let Some(mut map) = draft.geography.take() else { return cost::choose(draft, placement) };
    let is_placed = map.is_of_table && placement.coordinates.is_some();
    let wants_distance = draft.input.options.cost_rule() == Some(Cost::Distance);
    let (measures, nodes) =
        (!map.is_of_table || wants_distance && !is_placed, draft.nodes.ids.len());
    if measures {
        placement.coordinates = map.coordinates(nodes, placement.coordinates.take());
    }
    // A file of selected links may have lost every line, and with them every position.
    if measures && draft.stated.is_some() {
        placement.coordinates.get_or_insert_with(|| Coordinates::new(!map.is_plane, Vec::new()));
    }
    // The x and y of a map are no drawing's layout, so they give costs as degrees do.
    let has_costs =
        draft.attributes.cost_columns().iter().any(|(role, _)| *role <= Role::Positional);
    let is_open = measures && !has_costs && draft.input.options.cost_rule().is_none();
    let mut costs = match is_open && map.is_plane && placement.coordinates.is_some() {
        true => cost::distance(draft, placement)?,
        false => cost::choose(draft, placement)?,
    };
    for (record, (cost, line)) in costs.values.iter_mut().zip(&map.lines).enumerate() {
        match costs.origin {
            Origin::Distance if measures => *cost = map.length_of(record).unwrap_or(*cost),
            Origin::Attribute(_) => *cost *= line.share,
            _ => {}
        }
    }
    placement.coordinates.take_if(|it| it.placed() == 0);
    if !measures && !is_placed {
        placement.coordinates = map.coordinates(nodes, None);
    }
    let fits = placement.coordinates.as_ref().is_none_or(|it| it.is_geographic() != map.is_plane);
    draft.geography = (fits || !map.is_of_table).then_some(map);
    Ok(costs)
}

/// Notes the first record of each of the file's own links.
pub(crate) fn index(map: &mut Geography, links: &[u32], own_links: usize) {
    map.records = vec![0; own_links];
    for (record, &link) in links.iter().enumerate().rev().filter(|(_, link)| **link != NO_LINK) {
        map.records[link as usize] = record as u32;
    }
}
