//! What fails in a network or a design, and how likely that is. Nothing here needs an LP.

mod availability;
mod detour;
mod exposure;
mod graph;
mod groups;
#[cfg(test)]
mod tests;

pub use availability::{Interval, probability_disconnected};
pub use detour::{Detour, longest_detour};
pub use exposure::{Element, SingleFailure, single_failures};

pub use crate::outcome::Audit;

use crate::network::{LinkId, Network, NodeId, Selection};
use crate::options::Options;
use crate::outcome::{Breach, Cut};
use crate::spec::{Spec, SpecError};
use crate::verify;

/// Examines a network [as it is](as_built) against the requirement of `options`, and chooses nothing.
pub fn audit(network: &Network, options: &Options) -> Result<Audit, SpecError> {
    let links = as_built(network);
    let weakest_cut = verify::weakest_cut_of_selection(network, &links);
    let connectivity = weakest_cut.as_ref().map_or(0, |cut| cut.links);
    let input_connectivity = match links.iter().count() == network.link_count() {
        true => connectivity,
        false => verify::weakest_cut_of_network(network).map_or(0, |cut| cut.links),
    };
    let spec = Spec::new(network, options);
    let (breach, missing_link) = if spec.is_plain() && !spec.partial {
        let short = weakest_cut.as_ref().filter(|cut| cut.links < spec.k.into());
        (short.and_then(|cut| breach_at(cut, &spec, &links)), None)
    } else {
        let compiled = spec.compile()?;
        let breach = verify::breaches_of(&spec, &compiled, &links).into_iter().next();
        let mut forced = compiled.forced.iter().copied().map(LinkId::new);
        let missing = forced.find(|&link| breach.is_none() && links.copies(link) == 0);
        (breach, missing)
    };
    let is_protected = breach.is_none() && missing_link.is_none();
    Ok(Audit {
        links,
        is_protected,
        connectivity,
        input_connectivity,
        weakest_cut,
        breach,
        missing_link,
    })
}

/// The failure of every link in a cut.
fn breach_at(cut: &Cut, spec: &Spec, links: &Selection) -> Option<Breach> {
    let is_inside = |node: NodeId| cut.nodes.binary_search(&node).is_ok();
    let crosses = |id: &LinkId| {
        let link = spec.network.links()[id.index()];
        is_inside(link.source) != is_inside(link.target)
    };
    Some(Breach {
        pair: [*cut.nodes.first()?, (0..).map(NodeId::new).find(|&node| !is_inside(node))?],
        requirement: spec.k,
        side: cut.nodes.clone(),
        nodes: Vec::new(),
        groups: Vec::new(),
        links: links.iter().map(|(id, _)| id).filter(crosses).collect(),
    })
}

/// The network as it is: its built links if it has any, and otherwise all its links.
pub fn as_built(network: &Network) -> Selection {
    let links = network.links().iter();
    let has_built = links.clone().any(|link| link.existing);
    Selection::new(links.map(|it| u32::from(!it.is_loop() && it.existing == has_built)).collect())
}
