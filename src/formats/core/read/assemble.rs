//! From a file's records to a network.

use super::attributes::{EXISTING, POSITIONAL, Role};
use super::cost::{Costs, Origin};
use super::draft::Places;
use super::groups::{self, GroupSource};
use super::nodes::Nodes;
use super::positions::Placement;
use super::routes;
use super::table::Table;
use super::{built, reciprocal, requirements, suspicions};
use crate::formats::core::error::{counted, list};
use crate::formats::core::map::geography::Geography;
use crate::formats::core::options::Settled;
use crate::formats::core::write::marks;
use crate::formats::core::write::written::ANNOTATE_AGAIN;
use crate::formats::{
    Cost, Decimal, Direction, Draft, Existing, ReadError, ReadOptions, Reciprocal,
};
use crate::network::{LinkId, Network, NetworkError, NodeId};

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
    rows_are_arcs: bool,
    pub is_matrix: bool,
    pub places: Option<Places>,
    pub nodes: Nodes,
    pub placement: Placement,
    pub geography: Option<Geography>,
    /// The attributes of links, by record.
    pub link_table: Table,
    /// The names of the network's risk groups.
    pub group_names: Vec<Box<str>>,
    pub group_source: GroupSource,
    pub origin: Origin,
    /// Whether the file spells the name of its costs in several ways.
    cost_in_any_case: bool,
    pub decimal: Option<Decimal>,
    pub k: Result<Option<u32>, ReadError>,
    pub warnings: Vec<String>,
}

impl Content {
    /// Fixes in `options` the choices that this reading made.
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
            Origin::Attribute(name) => Some(Cost::Attribute(name.clone())),
            Origin::Distance => Some(Cost::Distance),
            Origin::Unit => Some(Cost::Unit),
        };
        options.settled = Settled {
            cost_attribute: match &options.cost {
                Some(cost @ Cost::Attribute(name)) if name.parse().as_ref() != Ok(cost) => {
                    Some(name.clone())
                }
                _ => None,
            },
            cost_in_any_case: self.cost_in_any_case,
            rows_are_arcs: self.rows_are_arcs || options.settled.rows_are_arcs,
            coordinate_decimal: self.placement.decimal,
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
    let is_read_back = draft.stated.is_some();
    let mut placement = draft.nodes.finish(&mut draft.ends, draft.input.options, is_read_back);
    draft.attributes.table.sort();
    warn_of_oddities(&mut draft);
    let mut existing = built::records(&mut draft)?;
    let mut costs = routes::costs(&mut draft, &mut placement)?;
    price_proposals(&mut draft, &mut costs)?;
    let pairing = reciprocal::pair_off(&mut draft, &costs.values, &existing);
    let groups = groups::read(&draft)?;
    let mut network = Network::new(draft.nodes.ids.len())?;
    requirements::apply(&mut draft, &mut network)?;

    // No error needs a line from here on, so the offsets' memory serves for the links.
    let mut links = std::mem::take(&mut draft.offsets);
    links.fill(NO_LINK);
    for &[first, second] in &pairing.pairs {
        links[second as usize] = first;
        let (first, second) = (first as usize, second as usize);
        costs.values[first] = costs.values[first].max(costs.values[second]);
        if !existing.is_empty() {
            existing[first] |= existing[second];
        }
    }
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
    draft.geography.iter_mut().for_each(|map| routes::index(map, &links, own_links));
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
    let mut group_names = Vec::new();
    for (name, [records, nodes]) in groups.members {
        let members = records.iter().map(|&record| links[record as usize]);
        let members = members.filter(|&link| link != NO_LINK).map(LinkId);
        network.add_risk_group(members, nodes.into_iter().map(NodeId))?;
        group_names.push(name);
    }
    Ok(Content {
        group_names,
        group_source: groups.source,
        network,
        links,
        own_links,
        lists_directions: !pairing.pairs.is_empty() || draft.directions.contains(&Direction::Arc),
        reciprocal: pairing.rule,
        rows_are_arcs: pairing.rows_are_arcs,
        is_matrix: draft.is_matrix,
        places: draft.places,
        nodes: draft.nodes,
        placement,
        geography: draft.geography,
        cost_in_any_case: costs
            .role
            .is_some_and(|role| role != Role::Chosen && draft.attributes.spellings(role) > 1),
        link_table: draft.attributes.table,
        origin: costs.origin,
        decimal: costs.decimal,
        k: draft.k,
        warnings: draft.warnings.into_iter().map(crate::spelling::spelled).collect(),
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
    draft.warnings.extend(suspicions::about_ids(draft));
    if draft.nodes.ids.len() == 0 {
        draft.warn("the file has no nodes");
    }
    if let Some(ids) = list(&draft.repeated_nodes) {
        draft.warn(format!(
            "these nodes are declared more than once, and each was read as one node: {ids}"
        ));
    }
    if draft.ignored_proposals > 0 {
        draft.warn(format!(
            "skipped {} that an earlier run proposed; to keep such a link, remove its mark {}",
            counted(draft.ignored_proposals, "link"),
            marks::NEW,
        ));
    }
}

/// Puts the prices of the proposed links into `costs`.
fn price_proposals(draft: &mut Draft<'_>, costs: &mut Costs) -> Result<(), ReadError> {
    let (role, costs) = (costs.role, &mut costs.values);
    if !draft.directions.contains(&Direction::Proposed) {
        return Ok(());
    }
    let prices = draft.attributes.column(Role::Price).take(costs.len(), None, &draft.input)?;
    for record in (0..costs.len()).filter(|&it| draft.directions[it] == Direction::Proposed) {
        costs[record] = prices.values[record];
        if costs[record].is_nan() || draft.ends[record][0] == draft.ends[record][1] {
            let cause = format!("a proposed link needs two ends and a {}", marks::PRICE);
            return Err(draft
                .error_at_record(record, cause)
                .remedy("correct the link, or remove it"));
        }
    }
    let differs = |&&(column, record, cost): &&(Role, usize, Option<f64>)| {
        role.is_none_or(|role| role == column) && cost != Some(costs[record])
    };
    match draft.attributes.proposed_costs.iter().find(differs) {
        Some(&(_, record, _)) => {
            let cause = format!("the cost of a proposed link differs from its {}", marks::PRICE);
            Err(draft.error_at_record(record, cause).remedy(ANNOTATE_AGAIN))
        }
        None => Ok(()),
    }
}

impl From<NetworkError> for ReadError {
    fn from(error: NetworkError) -> Self {
        Self::new(error.to_string())
    }
}
