//! From a file's records to a network.

use super::attributes::{EXISTING, POSITIONAL, slot};
use super::cost::{self, Origin};
use super::draft::Places;
use super::nodes::Nodes;
use super::reciprocal;
use crate::formats::core::error::{counted, list, quote};
use crate::formats::core::write::marks;
use crate::formats::{
    Coordinates, Cost, Decimal, Direction, Draft, Existing, ReadError, ReadOptions, Reciprocal,
};
use crate::network::{Network, NetworkError};

/// In `Content::links`, a record that is no link: a self-loop.
pub(crate) const NO_LINK: u32 = u32::MAX;

/// What a file says, once all rules are applied.
#[derive(Debug, Clone)]
pub(crate) struct Content {
    pub network: Network,
    /// The link of each record.
    pub links: Vec<u32>,
    /// The number of links that are the file's own. Proposed ones follow them.
    pub own_links: usize,
    /// The rule that pairs off any part of the records as the whole was paired.
    pub reciprocal: Reciprocal,
    /// Whether records are directions of links: some are arcs, or were merged with an opposite.
    pub lists_directions: bool,
    pub is_matrix: bool,
    pub places: Option<Places>,
    pub nodes: Nodes,
    pub coordinates: Option<Coordinates>,
    pub origin: Origin,
    /// The name that finds the costs, if the file spells theirs in several ways.
    pub common_spelling: Option<String>,
    pub decimal: Option<Decimal>,
    pub k: Result<Option<u32>, ReadError>,
    pub warnings: Vec<String>,
}

impl Content {
    /// Fixes in `options` the choices that this reading made, as far as options can say them.
    pub fn settle(&self, options: &mut ReadOptions) {
        options.decimal = self.decimal.or(options.decimal);
        let number = |column: usize| (column + 1).to_string();
        let third = self.places.and_then(|places| places.third);
        options.cost = match &self.origin {
            // A matrix is written with a column `cost`.
            Origin::Attribute(_) if self.is_matrix => None,
            Origin::Attribute(name) if name == POSITIONAL && third.is_some() => {
                third.map(number).map(Cost::Attribute)
            }
            Origin::Attribute(_) if self.common_spelling.is_some() => {
                self.common_spelling.clone().map(Cost::Attribute)
            }
            // In another letter case the name still finds the attribute, and is no keyword.
            Origin::Attribute(name) if name == "distance" => {
                Some(Cost::Attribute("Distance".into()))
            }
            Origin::Attribute(name) => Some(Cost::Attribute(name.clone())),
            Origin::Distance => Some(Cost::Distance),
            Origin::Unit => Some(Cost::Unit),
        };
        if let Some(Places { ends: [source, target], .. }) = self.places {
            (options.source, options.target) = (Some(number(source)), Some(number(target)));
        }
        options.reciprocal = self.reciprocal;
        if options.existing.is_none() && self.network.links().iter().any(|link| link.existing) {
            options.existing = Some(Existing::Attribute(EXISTING.to_owned()));
        }
    }
}

pub(crate) fn assemble(mut draft: Draft<'_>) -> Result<Content, ReadError> {
    if let Some(end) = draft.ends.iter().flatten().find(|end| end.index() >= draft.nodes.ids.len())
    {
        return Err(NetworkError::UnknownNode(end.index()).into());
    }
    draft.nodes.drop_bare_groups(&mut draft.ends);
    warn_of_oddities(&mut draft);
    let coordinates = draft.nodes.take_coordinates();
    let mut existing = existing(&mut draft)?;
    let mut costs = cost::choose(&mut draft, coordinates.as_ref())?;
    price_proposals(&mut draft, &mut costs.values)?;
    let pairs = reciprocal::pair_off(&mut draft, &costs.values, &existing);
    let reciprocal = reciprocal::settled(&draft, &pairs);

    // No error needs a line from here on, so the offsets' memory serves for the links.
    let mut links = std::mem::take(&mut draft.offsets);
    links.fill(NO_LINK);
    for &[first, second] in &pairs {
        links[second as usize] = first;
        let (first, second) = (first as usize, second as usize);
        costs.values[first] = costs.values[first].max(costs.values[second]);
        if !existing.is_empty() {
            existing[first] |= existing[second];
        }
    }
    let mut network = Network::new(draft.nodes.ids.len())?;
    let mut proposed = Vec::new();
    for (record, ([source, target], cost)) in
        released(draft.ends).zip(released(costs.values)).enumerate()
    {
        links[record] = match (links[record], existing.get(record)) {
            _ if draft.directions[record] == Direction::Proposed => {
                proposed.push((record, source, target, cost));
                continue;
            }
            _ if source == target => continue,
            (NO_LINK, Some(true)) => network.add_existing_link(source, target, cost)?.0,
            (NO_LINK, _) => network.add_link(source, target, cost)?.0,
            (first, _) => links[first as usize],
        };
    }
    let own_links = network.link_count();
    let mut proposed = proposed.into_iter().peekable();
    while let Some((record, source, target, cost)) = proposed.next() {
        links[record] = network.add_link(source, target, cost)?.0;
        // In a directed file, the opposite arc of a proposed link follows it.
        if let Some((back, ..)) =
            proposed.next_if(|it| (it.1, it.2, it.3) == (target, source, cost))
        {
            links[back] = links[record];
        }
    }
    Ok(Content {
        network,
        links,
        own_links,
        reciprocal,
        lists_directions: !pairs.is_empty() || draft.directions.contains(&Direction::Arc),
        is_matrix: draft.is_matrix,
        places: draft.places,
        nodes: draft.nodes,
        coordinates,
        common_spelling: draft.attributes.common_spelling(costs.origin.name()),
        origin: costs.origin,
        decimal: costs.decimal,
        k: draft.k,
        warnings: draft.warnings,
    })
}

/// Yields `items` while giving their memory back, so that a large file's records and its network
/// never both exist whole.
fn released<T>(mut items: Vec<T>) -> impl Iterator<Item = T> {
    items.reverse();
    std::iter::from_fn(move || {
        if items.capacity() - items.len() > 1 << 18 {
            items.shrink_to_fit();
        }
        items.pop()
    })
}

fn warn_of_oddities(draft: &mut Draft<'_>) {
    draft.warnings.extend(draft.nodes.suspicions());
    if draft.nodes.ids.len() == 0 {
        draft.warn("the file holds no nodes");
    }
    if let Some(ids) = list(&draft.repeated_nodes) {
        draft.warn(format!("nodes that are declared more than once were read as one: {ids}"));
    }
    if draft.ignored_proposals > 0 {
        draft.warn(format!(
            "left out {} that an earlier run proposed; take the mark {} off a link to keep it",
            counted(draft.ignored_proposals, "link"),
            marks::NEW,
        ));
    }
}

/// Whether each record is built. Empty if none is.
fn existing(draft: &mut Draft<'_>) -> Result<Vec<bool>, ReadError> {
    let records = draft.ends.len();
    let declared = draft.attributes.declares(slot::EXISTING);
    match &draft.input.options.existing {
        Some(Existing::All) => Ok(vec![true; records]),
        _ if declared => {
            let column =
                draft.attributes.columns[slot::EXISTING].take(records, None, &draft.input)?;
            Ok(column.values.iter().map(|&value| value == 1.0).collect())
        }
        // A file of selected links may have lost every link that had the attribute.
        _ if draft.stated.is_some() => Ok(Vec::new()),
        Some(Existing::Attribute(name)) if (0..records).any(|it| draft.is_own_link(it)) => {
            let known = list(draft.attributes.names()).unwrap_or_else(|| "none".to_owned());
            let cause = format!("the links have no attribute {} (they have {known})", quote(name));
            Err(ReadError::new(cause).remedy("give --existing with one of those, `all` or `none`"))
        }
        _ => Ok(Vec::new()),
    }
}

/// Puts the prices of the proposed links into `costs`.
fn price_proposals(draft: &mut Draft<'_>, costs: &mut [f64]) -> Result<(), ReadError> {
    if !draft.directions.contains(&Direction::Proposed) {
        return Ok(());
    }
    let prices = draft.attributes.columns[slot::PRICE].take(costs.len(), None, &draft.input)?;
    for record in (0..costs.len()).filter(|&it| draft.directions[it] == Direction::Proposed) {
        costs[record] = prices.values[record];
        if costs[record].is_nan() || draft.ends[record][0] == draft.ends[record][1] {
            let cause = format!("a proposed link needs two ends and a {}", marks::PRICE);
            return Err(draft
                .error_at_record(record, cause)
                .remedy("correct it, or remove the link"));
        }
    }
    Ok(())
}

impl From<NetworkError> for ReadError {
    fn from(error: NetworkError) -> Self {
        Self::new(error.to_string())
    }
}
