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

use crate::network::{Network, Selection};
use crate::options::Options;
use crate::solve::SolveError;
use crate::verify;

/// Examines a network [as it is](as_built) against the requirement of `options`, and chooses nothing.
pub fn audit(network: &Network, options: &Options) -> Result<Audit, SolveError> {
    let links = as_built(network);
    let weakest_cut = verify::weakest_cut_of_selection(network, &links);
    let connectivity = weakest_cut.as_ref().map_or(0, |cut| cut.links);
    let input_connectivity = match links.iter().count() == network.link_count() {
        true => connectivity,
        false => verify::weakest_cut_of_network(network).map_or(0, |cut| cut.links),
    };
    let is_protected = weakest_cut.is_none() || connectivity >= options.k.into();
    Ok(Audit { links, is_protected, connectivity, input_connectivity, weakest_cut })
}

/// The network as it is: its built links if it has any, and otherwise all its links.
pub fn as_built(network: &Network) -> Selection {
    let links = network.links().iter();
    let has_built = links.clone().any(|link| link.existing);
    Selection::new(links.map(|it| u32::from(!it.is_loop() && it.existing == has_built)).collect())
}
