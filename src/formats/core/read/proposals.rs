//! Adds proposed links to a network, and prices them.

use super::assemble::Content;
use super::cost::Origin;
use crate::candidates::{self, TooMany};
use crate::formats::core::error::quote;
use crate::formats::{Candidates, Coordinates, Cost, ReadError, ReadOptions};
use crate::network::NodeId;
use crate::options::{Mode, Options};

pub(crate) fn add(
    content: &mut Content,
    options: &ReadOptions,
    request: &Options,
) -> Result<(), ReadError> {
    let nearest = match options.candidates {
        None => return Ok(()),
        _ if content.network.unlisted().is_some() => return Ok(()),
        Some(Candidates::Nearest(count)) => Some(count),
        Some(Candidates::All) => None,
    };
    content.placement.check(&mut content.warnings)?;
    let none = Coordinates::default();
    let coordinates = content.placement.coordinates.as_ref().unwrap_or(&none);
    if let Some(nodes) = content.nodes.unplaced(coordinates) {
        let cause = format!("--candidates needs coordinates, but there are none for {nodes}");
        return Err(ReadError::new(cause).remedy("give each node `lat` and `lon`, or `x` and `y`"));
    }
    let limit = options.limits.links;
    let pricing = options.pricing.filter(|_| nearest.is_none());
    let mut pairs = Vec::new();
    if !pricing.is_some_and(|it| content.leave_unlisted(options, it.at(request))) {
        let coordinates = content.placement.coordinates.as_ref().unwrap_or(&none);
        let room = limit.saturating_sub(content.links.len());
        let proposed = candidates::propose(&content.network, coordinates, nearest, request, room);
        pairs = proposed.map_err(|TooMany| {
            let remedy = "give --candidates nearest:N with a small N, or raise --max-links";
            ReadError::new(format!(
                "together with the proposed links, there are more links than the limit of {limit}"
            ))
            .remedy(nearest.map_or_else(|| options.remedy_for_pairs(remedy), |_| remedy.to_owned()))
        })?;
        if pairs.is_empty() {
            return Ok(());
        }
    }
    let coordinates = content.placement.coordinates.as_ref().unwrap_or(&none);
    if !coordinates.is_geographic()
        && options.coordinates.is_none()
        && options.cost != Some(Cost::Distance)
    {
        let warning = "the proposed links are priced by x and y; check that those are real \
                       positions and not just a drawing's layout, and confirm it with \
                       --coordinates plane or --coordinates degrees";
        content.warnings.push(warning.to_owned());
    }
    if content.own_links == 0 {
        content.origin = Origin::Distance;
    }
    let warning = unit_warning(content, coordinates, options.rate, request.mode);
    content.warnings.extend(warning);
    for (source, target) in pairs.into_iter().map(|(u, v)| (NodeId(u), NodeId(v))) {
        let distance = coordinates.distance(source, target).unwrap_or_default();
        content.network.add_link(source, target, distance * options.rate.unwrap_or(1.0))?;
    }
    Ok(())
}

/// Warns where the file's links that can be bought may be priced in another unit.
fn unit_warning(
    content: &Content,
    coordinates: &Coordinates,
    rate: Option<f64>,
    mode: Mode,
) -> Option<String> {
    /// A rate within this factor of the file's own is taken to be in its unit.
    const PLAUSIBLE: f64 = 3.0;
    let for_sale =
        content.network.links().iter().filter(|link| !link.existing || mode == Mode::Ecsm);
    let mut rates: Vec<f64> = for_sale
        .filter_map(|link| Some(link.cost / coordinates.distance(link.source, link.target)?))
        .filter(|rate| rate.is_finite())
        .collect();
    let middle = rates.len().checked_sub(1)? / 2;
    let own = *rates.select_nth_unstable_by(middle, f64::total_cmp).1;
    let agrees = match (&content.origin, rate) {
        (Origin::Distance, rate) => rate.is_none_or(|rate| rate == 1.0),
        (Origin::Attribute(_), Some(rate)) => (own / PLAUSIBLE..=own * PLAUSIBLE).contains(&rate),
        _ => false,
    };
    let unit = if coordinates.is_geographic() { "km" } else { "unit of x and y" };
    // Three significant digits.
    let own: f64 = format!("{own:.2e}").parse().unwrap_or(own);
    (!agrees).then(|| {
        format!(
            "the file's own costs ({}) may be in another unit than the proposed links: its links \
             cost about {own} per {unit}, but proposed links cost {}; set their price with --rate",
            quote(content.origin.name()),
            rate.unwrap_or(1.0),
        )
    })
}
